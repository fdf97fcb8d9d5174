"""Time `blockperm pml` as a user runs it, start-up included."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import ROOT, header, row

CORBET = ROOT / "data/inputs/corbet.csv"
COMMAND = (sys.executable, "-m", "blockperm")


def zipf_counts(tokens: int, types: int) -> list[int]:
    """A seeded sample from the law in which type i has probability proportional to 1 / i."""
    weights = 1 / np.arange(1, types + 1)
    return np.random.default_rng(0).multinomial(tokens, weights / weights.sum()).tolist()


def measure(source: list[str], levels: int, objective: str) -> tuple:
    """Run the command once, and describe the run in cells of a Markdown table."""
    options = ["--levels", str(levels), "--objective", objective, "--json"]
    start = time.perf_counter()
    done = subprocess.run([*COMMAND, "pml", *source, *options], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(done.stderr)
    result = json.loads(done.stdout)
    exact = "out of reach" if result["log_pattern_probability"] is None else "given"
    return objective, levels, len(result["levels"]), exact, f"{seconds:.1f}"


def main() -> None:
    """Print one row a run."""
    corbet = [str(CORBET), "--profile"]
    for objective in ("exact", "bethe"):  # Compile the kernels first.
        measure(corbet, 3, objective)
    header("sample", "objective", "levels allowed", "levels used", "exact probability", "seconds")
    with tempfile.TemporaryDirectory() as folder:
        zipf = Path(folder) / "zipf.txt"
        zipf.write_text("".join(f"{count}\n" for count in zipf_counts(1_000_000, 30_000)))
        samples = {
            "Corbet's butterflies": (corbet, {"exact": (2, 3, 4), "bethe": (10,)}),
            "Zipf, 10^6 tokens of 30,000 types": ([str(zipf)], {"exact": (4,), "bethe": (10, 20)}),
        }
        for name, (source, runs) in samples.items():
            for objective, counts in runs.items():
                for levels in counts:
                    row(name, *measure(source, levels, objective))


if __name__ == "__main__":
    main()
