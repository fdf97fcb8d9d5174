"""Read a study's matrices from the user's files."""

from pathlib import Path
from typing import Annotated

from blockperm.readers.matrices import read_matrix_entry
from blockperm.storage.files import read_json
from blockperm.storage.tables import write_table
from blockperm.studies.instances import row_of


def run(
    settings: Annotated[Path, "the study's settings.json, which names the files"],
    output: Annotated[Path, "the ensemble.csv to write"],
) -> None:
    study = read_json(settings)
    files = enumerate(study["matrices"].items(), start=study["instances"][0])
    rows = (
        row_of(instance, name, read_matrix_entry(file), file.get("family"))
        for instance, (name, file) in files
    )
    write_table(output, rows)
