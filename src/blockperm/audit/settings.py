"""Hold the validated config, which every other check starts from, to the config as written."""

from collections.abc import Iterator, Mapping
from typing import Any

from blockperm.audit.account import Finding

_DEFAULTS = {"laws": "uniform", "types": 2}


def check_settings(written: Mapping[str, Any], validated: Mapping[str, Any]) -> Iterator[Finding]:
    """For each value that the user wrote, or left to its default: how it was lost, or None."""
    studies = {
        name: {"seed": written["seed"], **_DEFAULTS} | _given(study)
        if study["kind"] == "random"
        else study
        for name, study in _given(written["studies"]).items()
    }
    return _kept("", {**written, "studies": studies}, validated)


def _given(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {str(key): value for key, value in keys.items() if value is not None}


def _kept(key: str, written: Any, used: Any) -> Iterator[Finding]:
    if isinstance(used, Mapping):
        # A text in the place of keys is a file, or a pattern of files.
        for inner, value in _given(written).items() if isinstance(written, Mapping) else ():
            yield from _kept(f"{key}.{inner}", value, used.get(inner))
        return
    asked, found = _flat(written), _flat(used)
    right = {*asked} <= {*found} if key.endswith(".degrees") else asked == found
    yield None if right else f"the config, key {key[1:]}: {written}, but the run took {used}"


def _flat(value: Any) -> list[Any]:
    if isinstance(value, list):
        return [leaf for item in value for leaf in _flat(item)]
    try:
        return [repr(float(value) + 0.0)]
    except (TypeError, ValueError):
        return [value]
