"""Write the numbers of the README's verdict and findings as LaTeX macros."""

from pathlib import Path
from typing import Annotated

from blockperm.article import headlines
from blockperm.article.facts import collect, drawn_figures
from blockperm.provenance.record import RECIPE_HELP, add_record
from blockperm.storage.files import read_json
from blockperm.summaries.latex import write_macros


def run(
    settings: Annotated[Path, "the run's settings.json"],
    output: Annotated[Path, "the LaTeX file to write"],
    recipe: Annotated[Path | None, RECIPE_HELP] = None,
) -> None:
    facts = collect(Path(), drawn_figures(read_json(settings)))
    write_macros(output, headlines.macros(facts), headlines.changed_studies(facts))
    add_record([output], recipe)
