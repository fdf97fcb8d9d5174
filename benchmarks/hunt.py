"""Search for the matrix on which a law errs most while it is in its range.

Each shape of matrix has a few free numbers, and random steps change them. A step is kept if it
brings the law nearer to its range or, within the range, raises its error for the Bethe permanent.
What this finds is only a lower limit of the worst error.
"""

import math
from collections.abc import Callable

import exact_sums
import numpy as np
from families import Case, cycle, with_handles
from scipy.linalg import circulant
from timing import header, row

from blockperm import BlockMatrix, ConvergenceError, log_bethe_permanent, log_permanent
from blockperm.asymptotics.laws import Prediction
from blockperm.laws import LAWS, LEADING

SEARCHES, STEPS = 3, 200
Shape = tuple[int, Callable[[np.ndarray], Case]]  # How many logs are free, and what they make.


def pattern(kinds: np.ndarray, size: int = 1) -> Shape:
    """Blocks of one size. Those of the same kind have the same entry, and the kind -1 is 0."""
    sizes = [size] * len(kinds)

    def build(logs: np.ndarray) -> Case:
        return Case(BlockMatrix.from_log(np.r_[logs, -np.inf][kinds], sizes, sizes))

    return kinds.max() + 1, build


def band(n: int, width: int) -> Shape:
    return pattern(circulant(np.where(np.arange(n) < width, np.arange(n), -1)))


def ring(length: int) -> Shape:
    """A ring whose blocks take turns between two sizes and two entries."""

    def build(logs: np.ndarray) -> Case:
        sizes = np.resize(1 + length * np.abs(1 + logs[:2]), length).astype(int)
        own, onward = np.ones(length), np.resize(np.exp(logs[2:]), length)
        base = np.diag(own) + np.roll(np.diag(onward), 1, axis=1)
        return Case(BlockMatrix(base, sizes, sizes), exact_sums.ring_of_blocks(own, onward, sizes))

    return 4, build


def handle(width: int, layers: int, copies: int) -> Shape:
    """Tubes of equal layers on a block of 10,000 rows."""

    def build(logs: np.ndarray) -> Case:
        entries = np.exp(logs.clip(-8, 8))
        own, onward = (
            np.tile(cycle(width) * circulant(first), (layers, 1, 1))
            for first in entries[1:].reshape(2, width)
        )
        return with_handles(own, onward, 10_000, entries[0] / 100, copies)

    return 2 * width + 1, build


PLACES = np.arange(16)
SHAPES = {
    "diagonal, n = 12": pattern(np.eye(12, dtype=int)),
    "circulant, n = 11": pattern(circulant(range(11))),
    "circulant, n = 16": pattern(circulant(PLACES)),
    "cube, n = 16": pattern(PLACES[:, None] ^ PLACES),
    "Toeplitz, n = 16": pattern(PLACES[:, None] - PLACES + 15),
    "any entries, n = 9": pattern(np.arange(81).reshape(9, 9)),
    "any 3 x 3 blocks of 4": pattern(np.arange(9).reshape(3, 3), 4),
    "circulant of 5 blocks of 3": pattern(circulant(range(5)), 3),
    "circulant of 8 blocks of 2": pattern(circulant(range(8)), 2),
    "band of 5, n = 12": band(12, 5),
    "band of 7, n = 18": band(18, 7),
    "ring of 6 blocks": ring(6),
    "ring of 30 blocks": ring(30),
    "handle of 3 layers of 2": handle(2, 3, 1),
    "handle of 5 layers of 3": handle(3, 5, 1),
    "4 handles of 2 layers of 3": handle(3, 2, 4),
}


def score(law: str, case: Case) -> float:
    """The law's error in range. Out of range it is minus the likely error, or else -inf."""
    A = case.matrix
    try:
        prediction = Prediction(A)
        if prediction.doubt_about(law):
            return -math.inf if law == LEADING.key else -(prediction.stated_error(law) or math.inf)
        log_perm = log_permanent(A) if case.log_perm is None else case.log_perm
        return abs(prediction.log_ratio(law=law) - (log_perm - log_bethe_permanent(A)))
    except (ValueError, ConvergenceError):
        return -math.inf


def climb(law: str, shape: Shape, seed: int) -> float:
    """The best score that the search finds, starting from logs of 0."""
    rng, (count, build) = np.random.default_rng(seed), shape
    logs, best = np.zeros(count), -math.inf
    for _ in range(STEPS):
        moved = rng.random(count) < rng.random()
        trial = logs + moved * rng.normal(0, 10 ** rng.uniform(-1.5, 0.7), count)
        if (found := score(law, build(trial))) > best:
            logs, best = trial, found
    return best


if __name__ == "__main__":
    laws = [law for law in LAWS.values() if law.key != "crossover"]  # It needs two types.
    header("shape", *(law.name for law in laws))
    for name, shape in SHAPES.items():
        errors = (max(climb(law.key, shape, seed) for seed in range(SEARCHES)) for law in laws)
        row(name, *(f"{error:.2g}" if error >= 0 else "never in range" for error in errors))
