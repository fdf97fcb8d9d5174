"""Summarise a study as CSV and as booktabs LaTeX."""

from pathlib import Path
from typing import Annotated

from blockperm.provenance.record import RECIPE_HELP, add_record
from blockperm.storage.tables import read_table
from blockperm.summaries.latex import write_both
from blockperm.summaries.result_tables import SUMMARIES


def run(
    name: Annotated[str, f"the summary: {', '.join(SUMMARIES)}"],
    source: Annotated[Path, "the table of results to summarise"],
    output: Annotated[Path, "the CSV file to write; its LaTeX is written beside it"],
    changed: Annotated[list[str], "those of its studies that have changed settings"] = [],  # noqa: B006
    recipe: Annotated[Path | None, RECIPE_HELP] = None,
) -> None:
    if name not in SUMMARIES:
        raise ValueError(f"there is no summary {name!r}: choose from {', '.join(SUMMARIES)}")
    write_both(output.with_suffix(""), *SUMMARIES[name](read_table(source)), changed)
    add_record([output.with_suffix(".tex")], recipe)
