"""How the cost depends on n, and what the largest matrices within reach cost."""

import resource
import time
from functools import partial

import numpy as np
from timing import best_time, header, row

from blockperm import BlockMatrix, log_bethe_permanent

# Degree, n, and the numbers of row and column types.
LARGEST = [
    (1, 10**9, 4, 200),
    (1, 10**9, 5, 200),
    (1, 10**9, 6, 200),
    (2, 10**9, 3, 200),
    (2, 10**9, 4, 4),
    (2, 10**9, 4, 200),
    (2, 15, 15, 15),
    (3, 40, 2, 2),
    (4, 20, 2, 2),
    (None, 10**9, 200, 200),
    (None, 1000, 1000, 1000),
]


def compute(degree: int | None, n: int, base: np.ndarray) -> float:
    """Build the matrix with nearly equal blocks, and compute one of its permanents."""
    sizes = (np.diff(np.arange(types + 1) * n // types) for types in base.shape)
    return log_bethe_permanent(BlockMatrix(base, *sizes), degree)


def random_base(rows: int, cols: int) -> np.ndarray:
    """Seeded entries, uniform on (0.1, 1)."""
    return np.random.default_rng(0).uniform(0.1, 1, (rows, cols))


if __name__ == "__main__":
    header("types", "degree", "n = 10⁴, ms", "n = 10⁹, ms", "ratio")
    for types in (2, 3):
        for degree in (1, 2):
            base = random_base(types, types)
            small, large = (best_time(partial(compute, degree, n, base)) for n in (10**4, 10**9))
            row(types, degree, f"{1e3 * small:.3g}", f"{1e3 * large:.3g}", f"{large / small:.2f}")
    for degree in (None, 3):  # Load the other kernels.
        compute(degree, 4, random_base(2, 2))
    header("degree", "n", "types", "seconds")
    for degree, n, rows, cols in LARGEST:
        start = time.perf_counter()
        compute(degree, n, random_base(rows, cols))
        row(degree or "Bethe", f"{n:,}", f"{rows} × {cols}", f"{time.perf_counter() - start:.2g}")
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")
