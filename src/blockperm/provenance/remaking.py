"""From a record to the config that makes its file again, and to what else that needs."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from blockperm import __version__
from blockperm.config import published
from blockperm.config.schema import validated
from blockperm.provenance.origin import PIPELINE, describe, revision
from blockperm.provenance.reading import Figure, Record, short
from blockperm.storage import layout
from blockperm.storage.files import sha256
from blockperm.storage.private_paths import is_private


def config_for(record: Record) -> dict[str, Any]:
    """A whole, validated config: the published one, with the record's studies and figures."""
    default = published.CONFIG
    studies = dict(record.studies)
    pml = dict(studies.pop("pml", default["pml"]))
    seed = pml.pop("seed", default["seed"])
    figures = {name: _entry(name, figure) for name, figure in record.figures.items()}
    # The article's record has all that it describes. With more, it would read differently.
    if Path(record.file) not in (layout.ARTICLE, layout.HEADLINES):
        changed = [name for name in studies if published.study_changes(name, studies[name])]
        # A published figure may not suit a study whose settings have changed.
        suitable = {
            name: entry
            for name, entry in default["figures"].items()
            if (entry or {}).get("study") not in changed
        }
        studies, figures = default["studies"] | studies, suitable | figures
    config = {"seed": seed, "studies": studies, "pml": pml, "figures": figures}
    if path := next(filter(_leads_outside, _texts(config)), None):
        raise ValueError(f"the record names a path outside the run's folder: {path}")

    checked = validated(config).model_dump(exclude_none=True)
    for section in ("studies", "pml"):
        checked[section] = _cancelling(checked[section], default[section])
    return checked


def _entry(name: str, figure: Figure) -> dict[str, Any]:
    """A figure's entry in the config."""
    entry = {key: value for key, value in figure.parameters.items() if key in figure.stated}
    if figure.notebook != name:
        entry["notebook"] = figure.notebook
    if figure.style != "paper":
        entry["style"] = figure.style
    return entry


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for inner in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(inner)


def _leads_outside(text: str) -> bool:
    """No run records such a path. A pattern such as /*/a names no folder, but would match some."""
    return is_private(text) or (text.startswith("/") and any(sign in text for sign in "*?["))


def _cancelling(settings: Any, default: Any) -> Any:
    """The settings, with null for each key that only the default has.

    So the config also works after --configfile, where Snakemake merges it into the default one.
    """
    if not (isinstance(settings, Mapping) and isinstance(default, Mapping)):
        return settings
    absent = {key: None for key in default if key not in settings and default[key] is not None}
    return {key: _cancelling(value, default.get(key)) for key, value in settings.items()} | absent


def needs(record: Record) -> list[str]:
    """What the new folder needs beside the config: all that this installation does not bring."""
    files = {f"notebooks/{f.notebook}.ipynb": f.sha256 for f in record.figures.values()}
    found = [
        f"{name} ({short(checksum)})"
        for name, checksum in (files | record.inputs).items()
        if not _is_shipped(name, checksum)
    ]
    other_commit = record.commit not in (None, revision()["commit"])
    if record.release != __version__ or record.dirty or other_commit:
        found.append(f"blockperm {record.release}, {describe(record.commit, record.dirty)}")
    return found


def _is_shipped(name: str, checksum: str) -> bool:
    """Whether `blockperm reproduce` finds this file by itself."""
    folders = (PIPELINE / folder for folder in ("notebooks", "data/inputs"))
    shipped = [file for folder in folders for file in folder.iterdir() if file.is_file()]
    return PIPELINE / name in shipped and sha256(PIPELINE / name) == checksum
