"""Time `blockperm pml` as a user runs it, start-up included: `python benchmarks/pml.py`."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

CORBET = Path(__file__).parents[1] / "data" / "inputs" / "corbet.csv"
COMMAND = (sys.executable, "-c", "from blockperm.cli.main import main; raise SystemExit(main())")


def zipf_counts(tokens: int, types: int) -> list[int]:
    """A seeded sample from the law in which type i has probability proportional to 1 / i."""
    weights = 1 / np.arange(1, types + 1)
    return np.random.default_rng(0).multinomial(tokens, weights / weights.sum()).tolist()


def measure(source: list[str], levels: int, objective: str) -> str:
    """Run the command once, and describe the run in cells of a Markdown table."""
    options = ["--levels", str(levels), "--objective", objective, "--json"]
    start = time.perf_counter()
    done = subprocess.run([*COMMAND, "pml", *source, *options], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(done.stderr)
    result = json.loads(done.stdout)
    exact = "out of reach" if result["log_pattern_probability"] is None else "given"
    return f"{objective} | {levels} | {len(result['levels'])} | {exact} | {seconds:.1f}"


def main() -> None:
    """Print one row a run."""
    corbet = [str(CORBET), "--profile"]
    for objective in ("exact", "bethe"):  # Compile the kernels first.
        measure(corbet, 3, objective)
    print("| sample | objective | levels allowed | levels used | exact probability | seconds |")
    print("| --- " * 6 + "|")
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
                    print(f"| {name} | {measure(source, levels, objective)} |", flush=True)


if __name__ == "__main__":
    main()
