"""Run a notebook's code in this process."""

from pathlib import Path

from blockperm.runner.notebooks import Notebook

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"


def draw(name, **chosen):
    """The notebook's figure, with these parameters and not saved."""
    notebook = Notebook(NOTEBOOKS / f"{name}.ipynb", chosen)
    before, _, after = notebook.code.partition("output = None")
    names = {}
    exec(before, names)
    names |= notebook.parameters | {"output": None, "save": lambda figure, output: None}
    exec(after.lstrip(" "), names)
    return names["figure"]
