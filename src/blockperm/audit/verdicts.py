"""Hold each verdict of `claims.csv` to the numbers beside it."""

from collections.abc import Iterator
from pathlib import Path

from blockperm.audit.account import Finding
from blockperm.studies import tally
from blockperm.studies.tables import read_table

# The column with a number, the column with its outcome, and the outcomes that say it was near.
_OUTCOMES = (
    ("observed", "verdict", (tally.IDENTITY, tally.SUPPORTED)),
    ("control_observed", "control_result", (tally.PASSES,)),
)


def check_verdicts(table: Path) -> Iterator[Finding]:
    """A statement holds as written just if it is observed within its tolerance."""
    for number, row in enumerate(read_table(table), 1):
        for value, outcome, accepted in _OUTCOMES if row["verdict"] != tally.NOT_JUDGED else ():
            near = abs(float(row[value] or "nan") - float(row["expected"])) <= float(
                row["tolerance"]
            )
            where = f"{table}, row {number} ({row['claim']}), column {outcome}"
            right = near == (row[outcome] in accepted)
            yield None if right else f"{where}: {row[outcome]}, which does not follow from {value}"
