"""Refresh the snapshot in data/published and figures/published."""

from pathlib import Path
from typing import Annotated

from blockperm.audit.snapshot import publish
from blockperm.studies.files import read_json


def run(settings: Annotated[Path, "the run's settings.json"]) -> None:
    plan = read_json(settings)
    publish([Path(file) for file in (*plan["snapshot"], *plan["published_pictures"])])
