"""The targets from a clean start, against a workflow of six one-line-plot notebooks."""

import os
import statistics
import tempfile
from pathlib import Path

from timing import ROOT, header, row, snakemake

ROUNDS = 3
BASELINE = ROOT / "benchmarks/baseline/Snakefile"

if __name__ == "__main__":
    seconds: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "run")
        snakemake(folder, "data/logs/permanents.compiled", "data/logs/asymptotics.compiled")
        for _ in range(ROUNDS):  # Interleaved, so that a drift in the machine's speed hits all.
            runs = {
                "six notebooks": snakemake(folder, snakefile=BASELINE),
                "six notebooks, started as ours are": snakemake(folder, "ours", snakefile=BASELINE),
                "`paper`": snakemake(folder, "paper"),
                "`all`": snakemake(folder, "all"),
            }
            for name, (elapsed, _) in runs.items():
                seconds.setdefault(name, []).append(elapsed)
        os.environ["NUMBA_CACHE_DIR"] = f"{scratch}/empty"
        seconds["`all`, compiling first"] = [snakemake(folder, "all")[0]]
    header("run", "seconds", "times the six notebooks")
    baseline = statistics.median(seconds["six notebooks"])
    for name, times in seconds.items():
        row(name, f"{statistics.median(times):.1f}", f"{statistics.median(times) / baseline:.1f}")
