"""Read a study's matrices from the user's files."""

from pathlib import Path
from typing import Annotated, Any

from blockperm.readers.matrices import read_matrix_entry
from blockperm.storage.files import read_json
from blockperm.storage.private_paths import located
from blockperm.storage.tables import Row, write_table
from blockperm.studies.instances import row_of


def run(
    settings: Annotated[Path, "the study's settings.json, which names the files"],
    output: Annotated[Path, "the ensemble.csv to write"],
) -> None:
    study = read_json(settings)
    files = enumerate(study["matrices"].items(), start=study["instances"][0])
    write_table(output, (_row(instance, name, file) for instance, (name, file) in files))


def _row(instance: int, name: str, file: dict[str, Any]) -> Row:
    matrix = read_matrix_entry(file | {"path": located(file["path"])})
    return row_of(instance, name, matrix, file.get("family"))
