"""The set-up, a large study and the tests, beside release 1.0.0. Needs git and the network."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from timing import ROOT, header, row

COMMITS = {"1.0.0": "46059e4", "now": "HEAD"}
TABLES = "data/results/million/{ensemble,permanents,predictions,comparison}.csv"
STEPS = {
    "`make setup`, without caches": "make setup",
    "a study of 100,000 matrices": f".venv/bin/snakemake {TABLES} --cores 8 "
    "--configfile config/million.yaml --config 'studies={million: {draws: 1e5}}'",
    "`make test`": "make test",
}


def seconds(command: str, folder: Path) -> float:
    environment = os.environ | {"PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1", "PYTHONPATH": ""}
    start = time.perf_counter()
    done = subprocess.run(
        ["bash", "-c", command], cwd=folder, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        clones = [Path(scratch, name) for name in COMMITS]
        for clone, commit in zip(clones, COMMITS.values(), strict=True):
            subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
            subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
        header("step", "1.0.0, seconds", "now, seconds", "ratio")
        for step, command in STEPS.items():
            old, new = (seconds(command, clone) for clone in clones)
            row(step, f"{old:.0f}", f"{new:.0f}", f"{new / old:.2f}")
