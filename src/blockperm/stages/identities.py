"""Fail if a claim's verdict differs from the one recorded in the code, or its control passes."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from blockperm.storage import layout
from blockperm.storage.files import write_file
from blockperm.storage.tables import Row, read_table
from blockperm.summaries import tally


def run(
    claims: Annotated[Path, "the run's claims.csv"],
    output: Annotated[Path, "the text file to write the verdict to"],
) -> None:
    rows = list(read_table(claims))
    judged = [row for row in rows if row["verdict"] != tally.NOT_JUDGED]
    faults = [f"  {row['claim']}: {fault}" for row in judged for fault in _faults(row)]
    if faults:
        heading = f"In {claims}, these checks did not turn out as the code has recorded:"
        raise ValueError("\n".join([heading, *faults]))
    write_file(output, tally.headline(rows) + "\n")


def _faults(row: Row) -> Iterator[str]:
    if row["observed"] == "nan":
        yield f"it could not be computed; see {(layout.LOGS / 'claims.log').as_posix()}"
        return
    if row["verdict"] != row["recorded_verdict"]:
        verdicts = (
            f'the verdict is "{row["verdict"]}", but "{row["recorded_verdict"]}" was recorded'
        )
        yield f"{verdicts}. {row['note']}".strip()
    if row["control_result"] == tally.PASSES:
        yield f'its control "{row["control"]}" passes, so the check cannot tell right from wrong'
    elif row["control_result"] != tally.REJECTED:
        yield f'its control "{row["control"]}" could not be computed'
