"""Search for the matrix on which a law errs most while it is in its range.

From each start, random steps change the logs of the entries. A step is kept if the law stays in
range and its error for the Bethe permanent grows. What this finds is a lower limit of the worst.
"""

import math

import numpy as np
from scipy.linalg import circulant
from timing import header, row

from blockperm import BlockMatrix, ConvergenceError, log_ratio
from blockperm.asymptotics.laws import Prediction
from blockperm.laws import LAWS

STEPS = 400
# Each start is a pattern and a block size. A step moves equal entries of the pattern together.
STARTS = {
    "diagonal, n = 8": (np.eye(8), 1),
    "diagonal, n = 12": (np.eye(12), 1),
    "circulant, n = 11": (circulant(range(11)), 1),
    "circulant, n = 16": (circulant(range(16)), 1),
    "ring of 5 blocks of 3": (circulant(range(5)), 3),
    "ring of 8 blocks of 2": (circulant(range(8)), 2),
    "cube, n = 16": (np.arange(16)[:, None] ^ np.arange(16), 1),
    "triangle, n = 14": (np.subtract.outer(range(14), range(14)), 1),
    "any 3 x 3 blocks of 4": (np.arange(9).reshape(3, 3), 4),
    "any entries, n = 9": (np.arange(81).reshape(9, 9), 1),
}


def error_in_range(law: str, logs: np.ndarray, size: int) -> float:
    """The law's error, or -inf out of its range."""
    A = BlockMatrix.from_log(logs, [size] * len(logs), [size] * len(logs))
    try:
        prediction = Prediction(A)
        if prediction.doubt_about(law):
            return -math.inf
        return abs(prediction.log_ratio(law=law) - log_ratio(A))
    except (ValueError, ConvergenceError):
        return -math.inf


def climb(law: str, pattern: np.ndarray, size: int) -> float:
    """The largest error that the search finds, starting from the all-one matrix."""
    rng = np.random.default_rng(0)
    kinds, kind_of = np.unique(pattern, return_inverse=True)
    logs, largest = np.zeros(len(kinds)), -math.inf
    for _ in range(STEPS):
        moved = rng.random(len(kinds)) < rng.random()
        trial = logs + moved * rng.normal(0, 10 ** rng.uniform(-1.5, 0.7), len(kinds))
        if (error := error_in_range(law, trial[kind_of], size)) > largest:
            logs, largest = trial, error
    return largest


if __name__ == "__main__":
    laws = [law for law in LAWS.values() if law.key != "crossover"]  # It needs two types.
    header("start", *(law.name for law in laws))
    for name, start in STARTS.items():
        errors = (climb(law.key, *start) for law in laws)
        row(name, *(f"{error:.2g}" if error >= 0 else "never in range" for error in errors))
