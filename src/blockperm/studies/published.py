"""How a run's settings differ from those of the published run.

Users edit `config/config.yaml` itself, so the package keeps a copy of it. After changing the
shipped config, run `cp config/config.yaml src/blockperm/studies/published.yaml`. No result is
looked at, so an error in the numerics cannot pass for a change of settings.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from blockperm.studies.config import validated
from blockperm.studies.files import read_json, sha256

HEADING = "This run differs from the published one"
CONFIG: dict[str, Any] = validated(
    yaml.safe_load(Path(__file__).with_suffix(".yaml").read_bytes())
).model_dump()
INPUT_SHA256 = {
    "data/inputs/corbet.csv": "84fde676d99f110938b2e84c57f8784065aedbb4fe5245554f8dc294aa2444be"
}
_LONGEST_VALUE = 60


def changes(
    config: Mapping[str, Any], figure_parameters: Mapping[str, Mapping[str, Any]]
) -> list[str]:
    """Each setting of the published run that this one changes, in a phrase.

    `config` is validated and dumped, and `figure_parameters` has the values that each notebook is
    run with. A study or a figure that is only added changes nothing.
    """
    found = list(_differences("seed", config["seed"], CONFIG["seed"]))
    for name, published in CONFIG["studies"].items():
        study = config["studies"].get(name)
        if study and study.get("seed") == config["seed"]:  # It follows the common one.
            study = study | {"seed": published.get("seed")}
        if study:
            study = study | {"shard_size": published["shard_size"]}  # It changes no result.
        found += _differences(f"studies.{name}", study, published)
    found += _differences("pml", config["pml"], CONFIG["pml"])
    for name, published in CONFIG["figures"].items():
        used = figure_parameters.get(name)
        if used is not None:
            keys = {*(published or {}), *(config["figures"].get(name) or {})}
            used = {key: value for key, value in used.items() if key in keys}
        found += _differences(f"figures.{name}", used, published or {})
    edited = (p for p, then in INPUT_SHA256.items() if Path(p).is_file() and sha256(p) != then)
    return [*found, *(f"{path} is edited" for path in edited)]


def notice(found: Sequence[str]) -> str:
    """The changes under their heading, one a line; nothing if there are none."""
    return "\n".join([f"{HEADING}:", *(f"  {change}" for change in found)]) if found else ""


def is_published(study: Path) -> bool:
    """Whether the `settings.json` in a study's folder is the published one.

    A folder with none, such as the snapshot's, counts as published.
    """
    if not (study / "settings.json").exists():
        return True
    settings = read_json(study / "settings.json")
    if study.name != "pml":
        published = CONFIG["studies"].get(study.name)
        shared = settings.keys() & published.keys() if published else ()
        return bool(published) and not any(
            any(_differences(key, settings[key], published[key])) for key in shared
        )
    by_checksum = {checksum: path for path, checksum in INPUT_SHA256.items()}
    for sample in settings["samples"].values():
        if "sha256" in sample:  # The path differs between installs; the checksum does not.
            sample["path"] = by_checksum.get(sample.pop("sha256"))
    published = CONFIG["pml"] | {"seed": CONFIG["seed"]}
    return not any(_differences("pml", settings | {"landscape": published["landscape"]}, published))


def _differences(key: str, now: Any, then: Any) -> Iterator[str]:
    if isinstance(now, Mapping) and isinstance(then, Mapping):
        tag = next((tag for tag in ("kind", "law") if now.get(tag) != then.get(tag)), None)
        for inner in [tag] if tag else {**then, **now}:  # Another kind has other keys.
            yield from _differences(f"{key}.{inner}", now.get(inner), then.get(inner))
    elif now is None and then is not None:
        yield f"{key} is left out"
    elif then is None and now is not None:
        yield f"{key} is added" if isinstance(now, Mapping) else f"{key} is set to {_shown(now)}"
    elif now != then:
        yield f"{key} is {_shown(now)}, not {_shown(then)}"


def _shown(value: Any) -> str:
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE].rstrip()} …"
