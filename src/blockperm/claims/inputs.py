"""Whether a study was run with the settings on which the verdicts were recorded.

The settings are repeated here because a user may edit `config/config.yaml` itself. No result is
looked at, so an error in the numerics cannot pass for a change of study.
"""

import json
from pathlib import Path
from typing import Any

_DRAWN = {"support": 500, "length": 3200}
_CORBET = "84fde676d99f110938b2e84c57f8784065aedbb4fe5245554f8dc294aa2444be"
_RECORDED: dict[str, dict[str, Any]] = {
    "scatter": {"laws": ["uniform"], "n": [5], "types": [2], "draws": 1000, "seed": 2026},
    "concentration": {
        "laws": ["uniform", "exponential", "lognormal", "pml"],
        "n": [5, 10, 20],
        "types": [2, 3, 4],
        "draws": 200,
        "seed": 2026,
    },
    "pml": {
        "samples": {"corbet": {"law": "recorded", "sha256": _CORBET}}
        | {law: {"law": law, **_DRAWN} for law in ("uniform", "two_level", "zipf")},
        "seed": 2026,
    },
}


def is_built_in(study: Path) -> bool:
    """From the `settings.json` in a study's folder. With none, as in the snapshot, it is."""
    file = study / "settings.json"
    if not file.exists():
        return True
    settings = json.loads(file.read_text(encoding="utf-8"))
    for sample in settings.get("samples", {}).values():
        sample.pop("path", None)  # It differs between installs; the checksum does not.
    return all(settings.get(key) == value for key, value in _RECORDED[study.name].items())
