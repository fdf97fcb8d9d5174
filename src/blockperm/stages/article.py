"""Typeset the replication article from the tables and figures of the run in this folder."""

from pathlib import Path
from typing import Annotated

from blockperm.article.typeset import article
from blockperm.studies.files import read_json, write_file


def run(
    settings: Annotated[Path, "the run's settings.json"],
    output: Annotated[Path, "the PDF to write"],
) -> None:
    plan = read_json(settings)
    figures = {figure["name"]: figure["tables"] for figure in plan["figures"]}
    write_file(output, article(Path(), plan["config"]["seed"], figures))
