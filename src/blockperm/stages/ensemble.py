"""Generate a study's matrices."""

from pathlib import Path
from typing import Annotated

from blockperm.studies.ensembles import generate
from blockperm.studies.files import read_json
from blockperm.studies.tables import write_table


def run(
    settings: Annotated[Path, "the study's settings.json"],
    output: Annotated[Path, "the ensemble.csv to write"],
) -> None:
    study = read_json(settings)
    write_table(output, generate(study, *study["instances"]))
