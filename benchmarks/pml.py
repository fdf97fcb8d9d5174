"""The entropy error of the pattern fit beside two peers, and the time of `blockperm pml`."""

import json
import subprocess
import sys
import tempfile
import time
import warnings
from itertools import product
from pathlib import Path

import numpy as np
from timing import ROOT, header, row

from blockperm.pml import Profile, SupportWarning, fit, log_pattern_probability
from blockperm.pml.clumping import clumped
from blockperm.pml.fitting import support_range

CORBET = ROOT / "data/inputs/corbet.csv"
COMMAND = (sys.executable, "-m", "blockperm")
EXPONENTS = {"uniform": 0, "Zipf": 1}
SEEDS = 5


def sample(law: str, draws: int, support: int, seed: int) -> tuple[np.ndarray, float]:
    """Seeded counts, and -Σ log p(draw) / N: the entropy without the noise of sampling."""
    chances = np.arange(1.0, support + 1) ** -EXPONENTS[law]
    chances /= chances.sum()
    counts = np.random.default_rng(seed).multinomial(draws, chances)
    return counts[counts > 0], -counts @ np.log(chances) / draws


def entropy(levels: np.ndarray, sizes: np.ndarray) -> float:
    """In nats."""
    return -sizes * levels @ np.log(levels)


def trial(counts: np.ndarray, truth: float) -> tuple:
    """The three entropy errors; the fit's gain on its start, its levels and its CPU seconds."""
    frequencies, symbols = np.unique(counts, return_counts=True)
    profile = Profile(dict(zip(frequencies, symbols, strict=True)))
    began = time.process_time()
    best = fit(profile)
    seconds = time.process_time() - began
    sizes, log_rates = clumped(profile, *support_range(profile, None, None))
    start = np.exp(log_rates) / profile.length, sizes
    degree = 1 if best.objective == "exact" else None
    gain = best.log_objective - log_pattern_probability(profile, *start, degree)
    entropies = best.entropy, entropy(*start), entropy(frequencies / profile.length, symbols)
    return *(abs(value - truth) for value in entropies), gain, len(best.levels), seconds


def entropy_table() -> None:
    """One row a law and size: errors as mean (worst) over the seeds, in nats."""
    warnings.simplefilter("ignore", SupportWarning)
    fit(Profile.from_counts([30, 4, 2, 1]))  # Compile the kernels first.
    errors = "fit", "clumping start", "plain frequencies"
    header("source", "draws", "support", *errors, "least gain", "most levels", "most seconds")
    for law, share, draws in product(EXPONENTS, (10, 1), (10**3, 3000, 10**4, 10**5, 10**6)):
        trials = [trial(*sample(law, draws, draws // share, seed)) for seed in range(SEEDS)]
        *misses, gains, levels, seconds = np.transpose(trials)
        cells = [f"{miss.mean():.3f} ({miss.max():.3f})" for miss in misses]
        cells += f"{gains.min().round(1) + 0:.1f}", int(levels.max()), f"{seconds.max():.1f}"
        row(law, f"{draws:,}", f"{draws // share:,}", *cells)


def measure(source: list[str], levels: int | None) -> tuple:
    """Run the command once, and describe the run in cells of a Markdown table."""
    options = ["--json", *(["--levels", str(levels)] if levels else [])]
    start = time.perf_counter()
    done = subprocess.run([*COMMAND, "pml", *source, *options], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(done.stderr)
    result = json.loads(done.stdout)
    return levels or "not given", len(result["levels"]), result["objective"], f"{seconds:.1f}"


def command_table() -> None:
    """One row a run of the whole command, start-up included."""
    header("sample", "`--levels`", "levels used", "objective", "seconds")
    for levels in (None, 2, 3):
        row("Corbet's butterflies", *measure([str(CORBET), "--profile"], levels))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "zipf.txt"
        for draws, levels in (10**5, None), (10**6, None), (10**6, 4):
            np.savetxt(path, sample("Zipf", draws, draws // 10, 0)[0], fmt="%d")
            row(f"Zipf, {draws:,} draws of {draws // 10:,} symbols", *measure([str(path)], levels))


if __name__ == "__main__":
    entropy_table()
    command_table()
