"""Typeset the replication article from the tables and figures of the run in this folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from blockperm.article.facts import collect, drawn_figures
from blockperm.article.numbers import Facts, source_data
from blockperm.article.typeset import typeset
from blockperm.provenance.origin import revision
from blockperm.provenance.record import RECIPE_HELP, add_record
from blockperm.storage import layout
from blockperm.storage.files import read_json, write_file
from blockperm.storage.tables import write_table


def run(
    settings: Annotated[Path, "the run's settings.json"],
    output: Annotated[
        Path, "the PDF to write; the numbers that it quotes go into a table beside it"
    ],
    recipe: Annotated[Path | None, RECIPE_HELP] = None,
) -> None:
    pdf, facts = article(read_json(settings))
    write_table(layout.source_data(output), source_data(facts))
    write_file(output, pdf)
    add_record([output], recipe)


def article(plan: Mapping[str, Any]) -> tuple[bytes, Facts]:
    """The PDF, which names the present commit, and the facts that it quotes."""
    figures = drawn_figures(plan)
    facts = collect(Path(), figures)
    seed = plan["config"]["seed"]
    return typeset(Path(), facts, seed, figures, plan["changes"], revision=revision()), facts
