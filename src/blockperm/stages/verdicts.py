"""Fail if an identity failed."""

from pathlib import Path
from typing import Annotated

from blockperm.claims.model import FAILS
from blockperm.studies.files import write_file
from blockperm.studies.tables import read_table


def run(
    claims: Annotated[Path, "the run's claims.csv"],
    output: Annotated[Path, "the text file to write the verdict to"],
) -> None:
    rows = list(read_table(claims))
    failed = [row for row in rows if row["verdict"] == FAILS]
    if broken := [r["claim"] for r in failed if r["kind"] == "identity" or r["observed"] == "nan"]:
        raise ValueError(f"{claims}: identities failed, or were not computed: {', '.join(broken)}")
    write_file(output, f"All {sum(row['kind'] == 'identity' for row in rows)} identities hold.\n")
