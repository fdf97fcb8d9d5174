"""Fail if a verdict on the built-in cases is not the recorded one, or a control is not rejected."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from blockperm.studies import tally
from blockperm.studies.files import write_file
from blockperm.studies.tables import Row, read_table


def run(
    claims: Annotated[Path, "the run's claims.csv"],
    output: Annotated[Path, "the text file to write the verdict to"],
) -> None:
    rows = list(read_table(claims))
    if "recorded_verdict" not in rows[0]:
        raise ValueError(f"{claims} has no controls or recorded verdicts: rerun the rule `claims`")
    faults: list[str] = []
    reports: list[str] = []
    for row in rows:
        found = reports if row["inputs"] == tally.CHANGED else faults
        found += (f"  {row['claim']}: {surprise}" for surprise in _surprises(row))
    if faults:
        raise ValueError("\n".join([f"{claims} is not as recorded:", *faults]))
    heading = ["On your own study or seed, which does not fail the run:"] if reports else []
    write_file(output, "\n".join([tally.headline(rows), *heading, *reports, ""]))


def _surprises(row: Row) -> Iterator[str]:
    if row["observed"] == "nan":
        yield "it could not be computed; see data/logs/claims.log"
        return
    if row["verdict"] != row["recorded_verdict"]:
        yield f'the verdict is "{row["verdict"]}", but "{row["recorded_verdict"]}" was recorded'
    if row["control_result"] != tally.REJECTED:
        yield f'its control "{row["control"]}" {row["control_result"] or "could not be computed"}'
