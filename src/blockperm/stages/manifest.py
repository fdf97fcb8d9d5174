"""Record the commit, the config, the versions, and the checksum of each input and output."""

import json
import platform
from pathlib import Path
from typing import Annotated

from blockperm import __version__
from blockperm.provenance.origin import revision
from blockperm.runner.dependencies import versions
from blockperm.runner.records import versions_that_made
from blockperm.storage.files import read_json, sha256, write_file
from blockperm.storage.private_paths import located
from blockperm.storage.seals import FORMAT_VERSION


def run(
    settings: Annotated[Path, "the run's settings.json"],
    output: Annotated[Path, "the manifest.json to write"],
) -> None:
    plan = read_json(settings)
    config, outputs = plan["config"], sorted(plan["outputs"])
    seeds = {name: study["seed"] for name, study in config["studies"].items() if "seed" in study}
    # What else is installed, or what a notebook of the user's imports, is the user's own affair.
    ours = versions(["blockperm"])
    made_with = {
        path: {library: version for library, version in used.items() if library in ours}
        for path, used in versions_that_made().items()
    }
    manifest = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        **revision(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "packages": {name: ours[name] for name in ours if name not in ("python", "blockperm")},
        "config": config,
        "seeds": seeds | {"pml": config["seed"]},
        "input_sha256": {name: sha256(located(name)) for name in sorted(plan["inputs"])},
        "sha256": {path: sha256(path) for path in outputs},
        "versions": {path: made_with.get(path) for path in outputs},
    }
    write_file(output, json.dumps(manifest, indent=1) + "\n")
