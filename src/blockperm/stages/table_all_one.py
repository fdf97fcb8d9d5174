"""Tabulate the all-one example of Appendix C."""

from pathlib import Path
from typing import Annotated

from blockperm.provenance.record import RECIPE_HELP, add_record
from blockperm.summaries.all_one import COLUMNS, rows
from blockperm.summaries.latex import write_both


def run(
    output: Annotated[Path, "the CSV file to write; its LaTeX is written beside it"],
    recipe: Annotated[Path | None, RECIPE_HELP] = None,
) -> None:
    write_both(output.with_suffix(""), rows(), COLUMNS)
    add_record([output.with_suffix(".tex")], recipe)
