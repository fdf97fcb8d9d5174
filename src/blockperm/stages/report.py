"""Write figures/report.html, figures/proof.html, and a page of each executed notebook."""

from pathlib import Path
from typing import Annotated

from blockperm.report.pages import pages
from blockperm.storage.files import read_json, write_file


def run(
    settings: Annotated[Path, "the run's settings.json"],
    folder: Annotated[Path, "the run's folder, which holds data/results and figures"],
    proofs: Annotated[Path, "the manual's page of proofs, docs/proof.md"],
) -> None:
    for path, page in pages(folder, read_json(settings), proofs.read_text(encoding="utf-8")):
        write_file(path, page)
