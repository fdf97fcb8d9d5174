"""Whether a run has the settings of the published run, and where it differs.

Users edit `config/config.yaml` itself, so the package keeps a copy of it, `published.yaml`, which
`make publish` writes. Only settings are compared, never results: an error in the numerics cannot
pass for a change of settings. Every answer about a study comes from `study_changes`.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from blockperm.config.schema import shipped_studies, validated
from blockperm.storage.files import read_json, sha256

Settings = Mapping[str, Any]
HEADING = "This run differs from the published one"
_FILE = Path(__file__).with_name("published.yaml")
CONFIG: dict[str, Any] = validated(yaml.safe_load(_FILE.read_bytes())).model_dump()
INPUT_SHA256 = {
    "data/inputs/corbet.csv": "84fde676d99f110938b2e84c57f8784065aedbb4fe5245554f8dc294aa2444be"
}
# The configs of earlier releases lack some of these, and still count as published.
_MAY_BE_LEFT_OUT = {
    "studies.no_blocks",
    "studies.no_blocks_exact",
    "figures.any_matrix",
    "figures.any_matrix.exact_study",
    "figures.every_ensemble",
}
_LONGEST_VALUE = 60


def study_changes(name: str, settings: Settings) -> list[str]:
    """How the settings of a study, or of "pml", differ from the published ones, in phrases.

    A key that `settings` lacks is not compared, and nor are those that change no result.

    >>> study_changes("scatter", {"kind": "random", "n": [3], "shard_size": 10})
    ['studies.scatter.n is 3, not 5']
    """
    if name == "pml":
        place, published = "pml", CONFIG["pml"] | {"seed": CONFIG["seed"]}
    elif name in CONFIG["studies"]:
        place, published = f"studies.{name}", CONFIG["studies"][name]
    else:
        return [f"studies.{name} is added"]
    keys = [key for key in published if key in settings and key not in ("shard_size", "show")]
    now, then = ({key: side[key] for key in keys} for side in (settings, published))
    found = list(_differences(place, now, then))
    if name == "pml":
        for path, checksum in INPUT_SHA256.items():
            if Path(path).is_file() and sha256(path) != checksum:
                found.append(f"{path} is edited")
    return found


def is_published(study: Path) -> bool:
    """Whether the `settings.json` in a study's folder has no `study_changes`.

    A folder without that file, such as the snapshot's, counts as published.
    """
    if not (study / "settings.json").exists():
        return True
    settings = read_json(study / "settings.json")
    # The path of a shipped data file differs between installs, so its checksum identifies it.
    path_of = {checksum: path for path, checksum in INPUT_SHA256.items()}
    for sample in settings.get("samples", {}).values():
        if "sha256" in sample:
            sample["path"] = path_of.get(sample.pop("sha256"))
    return not study_changes(study.name, settings)


def changes(config: Settings, figure_parameters: Mapping[str, Settings]) -> list[str]:
    """Each setting of the published run that this run changes, in a phrase.

    `config` is the validated config, and `figure_parameters` has the values that each notebook is
    run with. A study or a figure that is only added is no change.
    """
    found = list(_differences("seed", config["seed"], CONFIG["seed"]))
    shipped = shipped_studies(config["studies"], config["figures"])
    for name in CONFIG["studies"]:
        if name not in shipped:
            found.append(f"studies.{name} is left out")
            continue
        study = dict(config["studies"][name])
        if study.get("seed") == config["seed"]:
            del study["seed"]  # A change of the common seed is named once, above.
        found += study_changes(name, study)
    found += study_changes("pml", config["pml"])
    for name in CONFIG["figures"]:
        if name in figure_parameters:
            found += _figure_changes(name, config["figures"][name] or {}, figure_parameters[name])
        else:
            found.append(f"figures.{name} is left out")
    allowed = {f"{place} is left out" for place in _MAY_BE_LEFT_OUT}
    return [change for change in found if change not in allowed]


def notice(found: Sequence[str]) -> str:
    """The changes under their heading, one a line; nothing if there are none."""
    return "\n".join([f"{HEADING}:", *(f"  {change}" for change in found)]) if found else ""


def _figure_changes(name: str, chosen: Settings, parameters: Settings) -> Iterator[str]:
    """Compare the keys that either config states; the others keep the notebook's defaults."""
    defaults = {"notebook": name, "style": "paper"}
    published = CONFIG["figures"][name] or {}
    stated = {key: value for key, value in parameters.items() if key in published or key in chosen}
    return _differences(f"figures.{name}", {**defaults, **chosen, **stated}, defaults | published)


def _differences(place: str, now: Any, then: Any) -> Iterator[str]:
    if isinstance(now, Mapping) and isinstance(then, Mapping):
        # A study of another kind, or a sample of another law, has other keys: name only that.
        other_kind = [key for key in ("kind", "law") if now.get(key) != then.get(key)]
        for key in other_kind or {**then, **now}:
            yield from _differences(f"{place}.{key}", now.get(key), then.get(key))
    elif now == then:
        return
    elif now is None:
        yield f"{place} is left out"
    elif then is None and isinstance(now, Mapping):
        yield f"{place} is added"
    elif then is None:
        yield f"{place} is set to {_shown(now)}"
    else:
        yield f"{place} is {_shown(now)}, not {_shown(then)}"


def _shown(value: Any) -> str:
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE].rstrip()} …"
