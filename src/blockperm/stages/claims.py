"""Check each computable statement of the paper, and each law of ours."""

from pathlib import Path
from typing import Annotated

from blockperm.claims.table import markdown, rows
from blockperm.storage import schema
from blockperm.storage.files import write_file
from blockperm.storage.tables import write_table


def run(
    results: Annotated[Path, "the folder of the run's tables"],
    output: Annotated[Path, "the claims.csv to write"],
    readable: Annotated[Path, "the same as Markdown"],
    fig1_study: Annotated[str, "the study that Fig. 1 draws"] = "scatter",
) -> None:
    measured = list(rows(results, fig1_study))
    write_table(output, measured, schema.names(schema.CLAIMS))
    write_file(readable, markdown(measured))
