"""The spanning-tree law on matrices without blocks: its error beside the others', and its time."""

import time
import warnings

import numpy as np
from timing import header, row

from blockperm import (
    BlockMatrix,
    OutOfRangeWarning,
    log_bethe_permanent,
    log_ratio,
    predicted_log_ratio,
)
from blockperm.asymptotics.laws import Prediction, all_one_log_ratio

N, DRAWS = 20, 100
ENTRIES = {"uniform": lambda rng, n: 1 - rng.random((n, n))} | {
    f"log-normal, σ = {sigma}": lambda rng, n, sigma=sigma: rng.lognormal(0, sigma, (n, n))
    for sigma in (1, 2, 3)
}


def errors(A: np.ndarray) -> list[float]:
    """The errors for the Bethe permanent, in the order of the table's columns."""
    prediction = Prediction(BlockMatrix.from_dense(A))
    values = [all_one_log_ratio(N), prediction.log_ratio()]
    values.append(prediction.log_ratio(law="second_order"))
    trees = prediction.log_ratio(law="trees")
    values += [trees - prediction.trees_next_term(), trees]
    return list(np.abs(log_ratio(A) - np.array(values)))


def print_errors() -> None:
    header("entries", "line", "leading", "second-order", "without c", "spanning-tree", "its worst")
    for name, draw in ENTRIES.items():
        rng = np.random.default_rng(0)
        found = np.array([errors(draw(rng, N)) for _ in range(DRAWS)])
        figures = *np.median(found, axis=0), found[:, -1].max()
        row(name, *(f"{figure:#.2g}" for figure in figures))


def seconds(function, base: np.ndarray, sizes: list[int]) -> float:
    """The least of three CPU times, each on a new matrix, since a matrix remembers its results."""
    times = []
    for _ in range(3):
        start = time.process_time()
        function(BlockMatrix(base, sizes, sizes))
        times.append(time.process_time() - start)
    return min(times)


def print_times() -> None:
    header("matrix", "n", "Bethe permanent, s", "the law, s", "times the Bethe permanent")
    rng = np.random.default_rng(0)
    cases = [(name, ENTRIES[name](rng, 1000), [1] * 1000) for name in list(ENTRIES)[::2]]
    cases += [("two types", np.array([[3, 1], [1, 2]]), [n // 2] * 2) for n in (10, 10**9)]
    for name, base, sizes in cases:
        bethe = seconds(log_bethe_permanent, base, sizes)
        law = seconds(lambda A: predicted_log_ratio(A, law="trees"), base, sizes)
        row(name, f"{sum(sizes):,}", f"{bethe:.2g}", f"{law:.2g}", f"{law / bethe:.1f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", OutOfRangeWarning)
    print_errors()
    print_times()
