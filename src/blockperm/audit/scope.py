"""Which files of a run can be held to the snapshot, and why the others cannot.

A study is always compared, so that a changed config does not pass for the snapshot's. A figure
is compared if it was drawn as the snapshot's was. Folders of earlier releases are allowed for.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from blockperm.studies import layout, published
from blockperm.studies.config import SHIPPED
from blockperm.studies.files import read_json

RECORD = layout.PUBLISHED_RESULTS / "settings.json"
EARLIER_SNAPSHOT = "an earlier release wrote this snapshot"
_ARTICLE = layout.source_data(layout.ARTICLE)
# The study `degrees` of releases 1.0.0 and 1.1.0, whose configs differ in no other shared setting.
_EARLIER_DEGREES = [2, 3, 4], [2, 4, 6, 8, 10, 12, 16, 20, 24], ["large_rho"], [[9, 1], [2, 7]]


def record(settings: Mapping[str, Any]) -> dict[str, Any]:
    """What the snapshot keeps of the settings of the run that it is a copy of."""
    studies = settings["config"]["studies"]
    return {
        "studies": {name: studies[name] for name in SHIPPED if name in studies},
        "figures": {
            figure["name"]: figure.get("parameters")
            for figure in settings["figures"]
            if not figure["name"].startswith("study_")
        },
    }


def is_current(settings: Mapping[str, Any]) -> bool:
    """Whether this release wrote a run's settings. A stage may be called in an older run."""
    return "changes" in settings


def is_earlier(home: Path) -> bool:
    """Whether the snapshot below `home` is from before source data and settings were kept."""
    sources = (home / layout.PUBLISHED_FIGURES).glob("*.source.csv")
    claims = home / layout.PUBLISHED_RESULTS / layout.CLAIMS.name
    return claims.exists() and not (home / RECORD).exists() and not any(sources)


def left_out(settings: Mapping[str, Any], home: Path) -> dict[Path, str]:
    """The files that are not compared with the snapshot below `home`, each with the reason."""
    files = [Path(file) for file in settings["snapshot"]]
    if is_earlier(home):
        worded = (f for f in files if f.suffix == ".tex" or f == layout.CLAIMS)
        return dict.fromkeys(worded, EARLIER_SNAPSHOT)
    if not (home / RECORD).exists() or not is_current(settings):
        return {}
    now, then, reasons = record(settings), read_json(home / RECORD), dict[Path, str]()
    degrees = [made["studies"].get("degrees") for made in (now, then)]
    if sum(map(_is_earlier_study, degrees)) == 1:
        affected = [layout.CLAIMS, *(f for f in files if f.name.endswith(".source.csv"))]
        affected += [file for file in files if file.parent == layout.RESULTS / "degrees"]
        reasons |= dict.fromkeys(affected, "the config is an earlier release's")
    if now["studies"].keys() != then["studies"].keys():
        reasons.setdefault(_ARTICLE, "the snapshot has other studies")
    for name in now["figures"] | then["figures"]:
        if why := _drawn_otherwise(name, settings, now, then, home):
            reasons.setdefault(_source(name), why)
            if name in published.CONFIG["figures"]:
                reasons.setdefault(_ARTICLE, "the snapshot has other figures")
    return {file: why for file, why in reasons.items() if file in files}


def drawn_studies(settings: Mapping[str, Any]) -> dict[str, str]:
    """The study of each figure that has one: as the config says, or by the notebook's default."""
    chosen = settings["config"]["figures"]
    values = {
        f["name"]: f["parameters"] | (chosen.get(f["name"]) or {}) for f in settings["figures"]
    }
    return {name: str(used["study"]) for name, used in values.items() if "study" in used}


def input_file(path: str, inputs: list[str]) -> Path:
    """A file that the config names: the folder's own, or else the shipped one among `inputs`."""
    shipped = (file for file in inputs if file.endswith(f"/{path}"))
    return Path(path if Path(path).exists() else next(shipped, path))


def _source(figure: str) -> Path:
    return layout.source_data(layout.FIGURES / f"{figure}.png")


def _is_earlier_study(study: Any) -> bool:
    if not study or study["kind"] != "scaled":
        return False
    first, *_ = study["matrices"].values()
    given = {key: value for key, value in first.items() if value is not None}
    found = study["degrees"], study["n"], list(study["matrices"]), given.pop("base")
    return found == _EARLIER_DEGREES and given == {"rows": [1, 1], "cols": [1, 1]}


def _drawn_otherwise(
    name: str, settings: Mapping[str, Any], now: Any, then: Any, home: Path
) -> str:
    if name not in then["figures"]:
        return "the snapshot has no such figure"
    own, beside = (folder / f"notebooks/{name}.ipynb" for folder in (Path(), home))
    if own.exists() and beside.exists() and own.read_bytes() != beside.read_bytes():
        return "this folder has its own notebook"
    if now["figures"].get(name) != then["figures"][name]:
        return "the snapshot's figure has other parameters"
    tables = (table for f in settings["figures"] if f["name"] == name for table in f["tables"])
    if any(Path(table).parts[0] not in (*then["studies"], "pml") for table in tables):
        return "it draws a study that the snapshot lacks"
    return ""
