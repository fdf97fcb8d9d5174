"""Draw a figure by executing its notebook under papermill."""

from pathlib import Path
from typing import Annotated

from blockperm.runner.kernel import execute
from blockperm.studies.files import read_json


def run(
    notebook: Annotated[Path, "the source notebook"],
    parameters: Annotated[Path, "a JSON file with the values of its parameters"],
    png: Annotated[Path, "the picture to write; its PDF is written beside it"],
    executed: Annotated[Path, "where to keep the executed notebook"],
) -> None:
    values = read_json(parameters) | {"output": str(png).removesuffix(".png")}
    execute(str(notebook), str(executed), values)
