"""The content of each settings file: what one step reads of the config, and no more.

Users publish these files, so they call each input file by its public name.
"""

from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from blockperm.config import published
from blockperm.config.schema import RecordedSample
from blockperm.config.studies import FileStudy
from blockperm.runner.plan import RunPlan
from blockperm.storage import layout
from blockperm.storage.files import sha256
from blockperm.storage.private_paths import keep_locations, public_names, with_public_names
from blockperm.summaries.captions import caption

# The keys of a study that have no effect on its matrices.
_NOT_FOR_THE_ENSEMBLE = {"degrees", "shard_size", "sample", "populations", "show"}


def settings_for(plan: RunPlan, file: str) -> Any:
    """What the settings file at this path is to hold."""
    folder = Path(file).parent
    if folder == layout.RESULTS:
        return public(plan, _run(plan))
    if folder == layout.RESULTS / "pml":
        study = plan.config.pml.model_dump(exclude={"landscape"}, exclude_none=True)
        samples = {name: _with_checksum(plan, s) for name, s in study["samples"].items()}
        return study | {"samples": samples, "seed": plan.config.seed}
    return _study(plan, *plan.instances_in(folder))


def public(plan: RunPlan, settings: Any) -> Any:
    """The settings with a public name in place of each path that is outside the run's folder."""
    return with_public_names(settings, _public_names(plan))


def changes(plan: RunPlan) -> list[str]:
    """How the run's settings differ from the published ones."""
    parameters = {name: notebook.parameters for name, notebook in plan.figures.items()}
    return published.changes(public(plan, plan.config.model_dump()), public(plan, parameters))


def input_files(plan: RunPlan) -> list[str]:
    """The public names of the config's data files. This also notes where jobs will find them.

    If a file is absent, this raises a `ValueError` that names its key.
    """
    names = _public_names(plan)
    keep_locations({name: plan.find(path) for path, name in names.items()})
    return list(names.values())


def input_checksums(plan: RunPlan, study: str) -> dict[str, str]:
    """The checksum of each data file of a study, or of "pml", by its public name."""
    paths = _paths(plan, study).values()
    return {_public_names(plan)[path]: _checksum(plan, path) for path in paths}


def _paths(plan: RunPlan, study: str) -> dict[str, str]:
    """The paths that the config gives for a study, or for "pml", by their keys."""
    if study == "pml":
        samples = plan.config.pml.samples.items()
        return {f"pml.samples.{k}": s.path for k, s in samples if isinstance(s, RecordedSample)}
    settings = plan.studies[study]
    files = settings.matrices if isinstance(settings, FileStudy) else {}
    return {f"studies.{study}.matrices.{label}": file.path for label, file in files.items()}


@cache
def _public_names(plan: RunPlan) -> dict[str, str]:
    paths = []
    for study in ("pml", *plan.studies):
        for key, path in _paths(plan, study).items():
            if not Path(plan.find(path)).is_file():
                raise ValueError(
                    f"{key}: there is no file {path!r} (paths start from {Path.cwd()})"
                )
            paths.append(path)
    return public_names(paths)


@cache
def _checksum(plan: RunPlan, path: str) -> str:
    return sha256(plan.find(path))


def _with_checksum(plan: RunPlan, entry: dict[str, Any]) -> dict[str, Any]:
    """Where an entry names a file, the settings change whenever that file's content does."""
    if "path" not in entry:
        return entry
    path = entry["path"]
    return entry | {"path": _public_names(plan)[path], "sha256": _checksum(plan, path)}


def _study(plan: RunPlan, name: str, start: int, stop: int) -> dict[str, Any]:
    study = plan.studies[name]
    if not isinstance(study, FileStudy):
        return study.model_dump(exclude=_NOT_FOR_THE_ENSEMBLE) | {"instances": [start, stop]}
    files = islice(study.matrices.items(), start, stop)
    matrices = {label: _with_checksum(plan, file.model_dump()) for label, file in files}
    return {"kind": study.kind, "matrices": matrices, "instances": [start, stop]}


def _run(plan: RunPlan) -> dict[str, Any]:
    return {
        "config": plan.config.model_dump(),
        "figures": [
            {
                "name": name,
                "title": notebook.title,
                "caption": notebook.caption,
                "tables": notebook.tables,
                "paper": name in plan.paper_figures,
                "parameters": notebook.parameters,
                "notebook": Path(notebook.path).stem,
                "style": notebook.style,
            }
            for name, notebook in plan.figures.items()
        ],
        "tables": {
            name: [source, caption(plan.config, name)] for name, source in plan.tables.items()
        },
        "inputs": input_files(plan),
        "outputs": plan.outputs,
        "snapshot": plan.snapshot,
        "verified": plan.verified,
        "published_pictures": plan.published_pictures,
        "written": plan.written,
        "changes": changes(plan),
    }
