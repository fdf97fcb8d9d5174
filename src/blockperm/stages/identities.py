"""Fail if a verdict is not the recorded one, or a control is not rejected."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from blockperm.studies import layout, tally
from blockperm.studies.files import write_file
from blockperm.studies.tables import Row, read_table


def run(
    claims: Annotated[Path, "the run's claims.csv"],
    output: Annotated[Path, "the text file to write the verdict to"],
) -> None:
    rows = list(read_table(claims))
    if "recorded_verdict" not in rows[0]:
        raise ValueError(f"{claims} has no controls or recorded verdicts: rerun the rule `claims`")
    faults = [
        f"  {row['claim']}: {surprise}"
        for row in rows
        if row["inputs"] != tally.CHANGED
        for surprise in _surprises(row)
    ]
    if faults:
        raise ValueError("\n".join([f"{claims} is not as recorded:", *faults]))
    write_file(output, tally.headline(rows) + "\n")


def _surprises(row: Row) -> Iterator[str]:
    if row["observed"] == "nan":
        yield f"it could not be computed; see {(layout.LOGS / 'claims.log').as_posix()}"
        return
    if row["verdict"] != row["recorded_verdict"]:
        yield f'the verdict is "{row["verdict"]}", but "{row["recorded_verdict"]}" was recorded'
    if row["control_result"] != tally.REJECTED:
        yield f'its control "{row["control"]}" {row["control_result"] or "could not be computed"}'
