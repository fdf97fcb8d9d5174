"""The targets from a clean start, against a workflow of six one-line-plot notebooks."""

import os
import statistics
import tempfile
from pathlib import Path

from timing import ROOT, header, row, snakemake

ROUNDS = 3

if __name__ == "__main__":
    seconds: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "run")
        snakemake(folder, "data/logs/permanents.compiled")
        for place in range(ROUNDS):  # Interleaved, so that a drift in the machine's speed hits all.
            runs = {
                "six notebooks": snakemake(folder, snakefile=ROOT / "benchmarks/baseline/Snakefile")
            }
            runs |= {f"`{target}`": snakemake(folder, target) for target in ("paper", "all")}
            for target in ("paper", "all"):
                os.environ["NUMBA_CACHE_DIR"] = f"{scratch}/{target}{place}"
                runs[f"`{target}`, compiling first"] = snakemake(folder, target)
                del os.environ["NUMBA_CACHE_DIR"]
            for name, (elapsed, _) in runs.items():
                seconds.setdefault(name, []).append(elapsed)
    header("run", "seconds", "times the six notebooks")
    baseline = statistics.median(seconds["six notebooks"])
    for name, times in seconds.items():
        row(name, f"{statistics.median(times):.1f}", f"{statistics.median(times) / baseline:.1f}")
