"""Draw a figure by executing its notebook under papermill."""

import json
import os
import sys
from pathlib import Path
from typing import Annotated

from blockperm.provenance.record import RECIPE_HELP, add_record
from blockperm.runner.reads import Reads
from blockperm.storage.files import read_json
from blockperm.storage.layout import RESULTS, source_data
from blockperm.storage.schema import SOURCE_COLUMNS
from blockperm.storage.tables import write_table

# Papermill's libraries import these if they can, which takes longer than drawing most figures.
# Black formats the cell of parameters, and the others validate web addresses and durations.
_UNUSED_MODULES = ("black", "rfc3987_syntax", "rfc3986_validator", "isoduration")


def run(
    notebook: Annotated[Path, "the source notebook"],
    parameters: Annotated[Path, "a JSON file with the values of its parameters"],
    png: Annotated[Path, "the picture to write; its PDF and source data are written beside it"],
    executed: Annotated[Path, "where to keep the executed notebook"],
    tables: Annotated[list[Path] | None, "the tables that the workflow has built for it"] = None,
    style: Annotated[str, "paper (the default), talk, or a Matplotlib style sheet"] = "paper",
    recipe: Annotated[Path | None, RECIPE_HELP] = None,
) -> None:
    os.environ["BLOCKPERM_STYLE"] = style  # The kernel inherits it, and `new_figure` reads it.
    for module in _UNUSED_MODULES:
        sys.modules.setdefault(module, None)  # type: ignore[arg-type]
    from blockperm.runner.kernel import execute

    values = read_json(parameters)

    def note(files: list[Path]) -> None:
        if tables is not None:
            # The job's stamp has a style sheet's checksum already.
            others = [file for file in files if file != Path(style)]
            Reads(png.stem, notebook, values).keep(others, tables)

    source_data(png).unlink(missing_ok=True)
    output = {"output": str(png.with_suffix(""))}
    read = execute(str(notebook), str(executed), values | output, note)
    if tables is None:  # By hand, a notebook may write whatever it likes.
        return
    pictures = [png, png.with_suffix(".pdf")]
    for picture in pictures:
        if not picture.exists():
            raise ValueError(f"{notebook} wrote no {picture}: end it with `save(figure, output)`")
    if not source_data(png).exists():  # The notebook saves its pictures by itself.
        write_table(source_data(png), [], SOURCE_COLUMNS)
    # A subprocess or a C library reads a table unseen, but the notebook then spells its path.
    text = notebook.read_text(encoding="utf-8") + json.dumps(values)
    read += (table for table in tables if table.as_posix() in text)
    # The studies' settings are in the record already.
    settings = set(RESULTS.rglob("settings.json"))
    add_record(pictures, recipe, (file for file in read if file.is_file() and file not in settings))
