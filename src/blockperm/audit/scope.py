"""Which files of a run can be compared with the snapshot, and why the others cannot.

A study is always compared, so that a changed config does not pass for the snapshot's. A figure
is compared only if it was drawn as the snapshot's was. To tell, the snapshot keeps a *record*
of the release and the settings that made it. *Home* is the folder that holds the snapshot.

A folder may keep a snapshot that another release wrote. Each release words its texts and lays out
its figures in its own way, so then only the numbers of the studies and summaries are compared.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from blockperm import __version__
from blockperm.audit.snapshot import published_path
from blockperm.config.schema import shipped_studies
from blockperm.storage import layout
from blockperm.storage.files import read_json

Settings = Mapping[str, Any]
RECORD = layout.PUBLISHED_RESULTS / "settings.json"
_ARTICLE = layout.source_data(layout.ARTICLE)


def record(settings: Settings) -> dict[str, Any]:
    """The record of a run, given its settings.json."""
    studies = settings["config"]["studies"]
    shipped = shipped_studies(studies, settings["config"]["figures"])
    return {
        "release": __version__,
        "studies": {name: studies[name] for name in shipped},
        "figures": {
            figure["name"]: {key: figure[key] for key in ("notebook", "style", "parameters")}
            for figure in settings["figures"]
            if not figure["name"].startswith("study_")
        },
    }


def stored_record(home: Path) -> Any:
    """The record of the snapshot; empty if it has none."""
    return read_json(home / RECORD) if (home / RECORD).exists() else {}


def is_of_another_release(home: Path) -> bool:
    """Whether there is a snapshot, and its record names another release or none."""
    has_snapshot = (home / published_path(layout.CLAIMS)).exists()
    return has_snapshot and stored_record(home).get("release") != __version__


def worded_columns(columns: Iterable[str]) -> list[str]:
    """The columns of a study's table that each release words in its own way."""
    return [c for c in columns if c.startswith("method") or c.endswith(("doubt", "missing"))]


def left_out(settings: Settings, home: Path) -> dict[Path, str]:
    """The files of a run that are not compared with the snapshot, each with the reason."""
    files, then = [Path(file) for file in settings["snapshot"]], stored_record(home)
    if is_of_another_release(home):
        worded = [x for x in files if x.name.endswith((".tex", ".source.csv", layout.CLAIMS.name))]
        return dict.fromkeys(worded, "another release wrote this snapshot, in its own words")
    if not then:
        return {}
    now, reasons = record(settings), dict[Path, str]()
    # The article quotes from the snapshot's studies and figures, but from none that is added.
    if now["studies"].keys() != then["studies"].keys():
        reasons[_ARTICLE] = "the snapshot has other studies"
    if then["figures"].keys() - now["figures"].keys():
        reasons[_ARTICLE] = "the snapshot has a figure that this run lacks"
    for figure in settings["figures"]:
        if why := _why_incomparable(figure, now, then, home):
            reasons[layout.source_data(layout.FIGURES / f"{figure['name']}.png")] = why
            if figure["name"] in then["figures"]:
                reasons[_ARTICLE] = "the snapshot's figures were drawn otherwise"
    return {file: why for file, why in reasons.items() if file in files}


def _why_incomparable(figure: Settings, now: Settings, then: Settings, home: Path) -> str:
    """Why a figure may rightly differ from the snapshot's; nothing if it may not."""
    name = figure["name"]
    if name not in then["figures"]:
        return "the snapshot has no such figure"
    if now["figures"][name] != then["figures"][name]:
        return "the snapshot's figure has another notebook, style or parameter"
    own = Path(f"notebooks/{figure['notebook']}.ipynb")
    if own.exists() and (home / own).exists() and own.read_bytes() != (home / own).read_bytes():
        return "this folder has its own notebook"
    studies = {Path(table).parts[0] for table in figure["tables"]}
    if studies - {*then["studies"], "pml"}:
        return "the figure draws a study that the snapshot lacks"
    return ""
