"""Summarise a study by family, n and number of types: as CSV, as booktabs LaTeX and as macros."""

from pathlib import Path
from typing import Annotated

from blockperm.provenance.record import RECIPE_HELP, add_record
from blockperm.storage.files import write_file
from blockperm.storage.tables import write_table
from blockperm.summaries import families_latex
from blockperm.summaries.families import by_family


def run(
    study: Annotated[Path, "the folder of the study's tables, which has the study's name"],
    output: Annotated[
        Path, "the CSV file to write; its .tex and .macros.tex are written beside it"
    ],
    ratios: Annotated[list[str] | None, "the ratios in the LaTeX table; by default all"] = None,
    laws: Annotated[list[str] | None, "the laws in the LaTeX table; by default all"] = None,
    recipe: Annotated[Path | None, RECIPE_HELP] = None,
) -> None:
    rows = by_family(study)
    table = families_latex.table(rows, ratios, laws)
    macros = families_latex.macros(study.absolute().name, rows)
    write_table(output, rows)
    write_file(output.with_suffix(".tex"), table)
    write_file(output.with_suffix(".macros.tex"), macros)
    add_record([output.with_suffix(".tex"), output.with_suffix(".macros.tex")], recipe)
