"""Write the numbers of Section IV and Fig. 1 as LaTeX macros."""

from pathlib import Path
from typing import Annotated

from blockperm.provenance.record import RECIPE_HELP, add_record
from blockperm.storage.tables import read_table
from blockperm.summaries.latex import write_macros
from blockperm.summaries.result_tables import macros


def run(
    section_iv: Annotated[Path, "table_section_iv.csv"],
    spread: Annotated[Path, "table_spread.csv"],
    output: Annotated[Path, "the LaTeX file to write"],
    changed: Annotated[list[str], "those of its studies that have changed settings"] = [],  # noqa: B006
    recipe: Annotated[Path | None, RECIPE_HELP] = None,
) -> None:
    write_macros(output, macros(list(read_table(section_iv)), list(read_table(spread))), changed)
    add_record([output], recipe)
