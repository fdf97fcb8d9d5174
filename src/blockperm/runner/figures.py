"""Turn the config's section `figures` into the notebook, parameters and style of each figure."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from blockperm.config.schema import Config
from blockperm.runner.notebooks import Notebook

Find = Callable[[str], str]  # Gives the real path of a file, which may be a packaged one.
BUILT_IN_STYLES = ("paper", "talk")


def figures_of(config: Config, find: Find) -> dict[str, Notebook]:
    """The figures by name. Each study that the user adds gets an overview, `study_NAME`."""
    overviews = {f"study_{study}": study for study in config.own_studies}
    figures = {}
    for name in {**config.figures, **overviews}:
        entry, default = dict(config.figures.get(name) or {}), name
        has_own_notebook = name in config.figures and _path(name, find).is_file()
        if name in overviews and not has_own_notebook and "notebook" not in entry:
            shown = config.studies[overviews[name]].show.model_dump(exclude_none=True)
            entry, default = {"study": overviews[name]} | shown | entry, "overview"
        try:
            figures[name] = _figure(entry, default, find)
        except ValueError as error:
            raise ValueError(f"figures.{name}: {error}") from None
    return figures


def _figure(entry: dict[str, Any], default_notebook: str, find: Find) -> Notebook:
    """The figure for one entry of the config, whose keys are the notebook's parameters.

    Two keys are special: `notebook` chooses the notebook, and `style` the style. But a notebook
    that has a parameter of either name gets that key as a parameter.
    """
    path = _path(default_notebook, find)
    if "notebook" in entry and not _has_parameter(path, "notebook"):
        path = _path(str(entry.pop("notebook")), find)
    if not path.is_file():
        raise ValueError(
            f"there is no file {path}. To draw this figure with another notebook, give that "
            "notebook's name, without folder and suffix, as in `notebook: fig3_ratio_vs_n`."
        )
    if "style" not in entry or _has_parameter(path, "style"):
        return Notebook(path, entry)
    style = str(entry.pop("style"))
    if style not in BUILT_IN_STYLES and not Path(style).is_file():
        raise ValueError(
            f"style must be paper, talk or the path of a Matplotlib style sheet, "
            f"but there is no file {style!r} in {Path.cwd()}"
        )
    return Notebook(path, entry, style)


def _path(notebook: str, find: Find) -> Path:
    return Path(find(f"notebooks/{notebook}.ipynb"))


def _has_parameter(path: Path, name: str) -> bool:
    return path.is_file() and name in Notebook(path, {}).parameter_names
