"""Gather the figures, the tables and the claims on one page."""

from pathlib import Path
from typing import Annotated

from blockperm.audit.report import render
from blockperm.studies.files import read_json, write_file


def run(
    settings: Annotated[Path, "the run's settings.json"],
    template: Annotated[Path, "the page's template"],
    claims: Annotated[Path, "the run's claims.csv"],
    output: Annotated[Path, "the page to write"],
) -> None:
    write_file(output, render(template, claims, read_json(settings)))
