"""Read a study's matrices from the user's files."""

from pathlib import Path
from typing import Annotated, Any

from blockperm.matrix.block import BlockMatrix
from blockperm.readers.matrices import read_matrix
from blockperm.studies.files import read_json
from blockperm.studies.instances import row_of
from blockperm.studies.tables import write_table


def run(
    settings: Annotated[Path, "the study's settings.json, which names the files"],
    output: Annotated[Path, "the ensemble.csv to write"],
) -> None:
    study = read_json(settings)
    files = enumerate(study["matrices"].items(), start=study["instances"][0])
    write_table(output, (row_of(instance, name, _read(file)) for instance, (name, file) in files))


def _read(file: dict[str, Any]) -> BlockMatrix:
    return read_matrix(file["path"], file["rows"], file["cols"], variable=file["variable"])
