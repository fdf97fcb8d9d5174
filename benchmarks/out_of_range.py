"""How far the theorem is off on random matrices, with and without the out-of-range warning."""

import warnings

import numpy as np
from timing import header, row

from blockperm import BlockMatrix, log_ratio, predicted_log_ratio

DRAWS = 6000


def draw(rng: np.random.Generator) -> BlockMatrix:
    """Two or three uneven types, n from 10 to 10⁴, and log-normal entries with a heavy diagonal."""
    types, n = rng.integers(2, 4), int(10 ** rng.uniform(1, 4))
    rows, cols = 1 + rng.multinomial(n - types, rng.dirichlet([0.5] * types, size=2))
    logs = rng.normal(0, rng.choice([1, 3]), (types, types)) + rng.choice([0, 3, 6]) * np.eye(types)
    # Types mix slowly only where the sizes of the rows match those of the columns.
    return BlockMatrix.from_log(logs, rows, rows if rng.random() < 0.5 else cols)


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    errors: dict[bool, list[float]] = {False: [], True: []}
    for _ in range(DRAWS):
        A = draw(rng)
        with warnings.catch_warnings(record=True, action="always") as doubts:
            predicted = predicted_log_ratio(A, degree=2)
        errors[bool(doubts)].append(abs(predicted - log_ratio(A, degree=2)))
    header("warned", "matrices", "largest error of the log-ratio")
    for warned, found in errors.items():
        row("yes" if warned else "no", f"{len(found):,}", f"{max(found):.2g}")
