"""`sampled_log_ratio`: whether its standard errors are honest, and how it compares with a peer.

Give `honesty`, `populations` or `peer` to run only one of the three parts.
"""

import math
import os
import sys
import time
from collections.abc import Callable

import families
import numba
import numpy as np
from numpy.random import Generator
from scipy.linalg import block_diag
from timing import header, row

from blockperm import BlockMatrix, ConvergenceError, LimitError, log_ratio, sampled_log_ratio
from blockperm.permanents.choose import choose
from blockperm.permanents.logs import Excess
from blockperm.permanents.sampling import POPULATIONS, Sample


def small(rng: Generator) -> BlockMatrix:
    """No repeated row, n up to 10, log-normal entries, and in half of them a heavy diagonal."""
    n = rng.integers(2, 11)
    logs = rng.normal(0, rng.uniform(0, 3), (n, n)) + rng.choice([0, rng.uniform(0, 9)]) * np.eye(n)
    return BlockMatrix.from_log(logs, [1] * n, [1] * n)


def blocks(rng: Generator) -> BlockMatrix:
    """Two or three types, n up to 120, from well mixed to barely mixing."""
    types = rng.integers(2, 4)
    sizes = rng.integers(1, 41, types)
    logs = rng.normal(0, 1, (types, types)) + rng.uniform(0, 9) * np.eye(types)
    return BlockMatrix.from_log(logs, sizes, sizes)


def heavy_tails(rng: Generator) -> BlockMatrix:
    """As in the laws' calibration."""
    return families.heavy_tails(rng).matrix


def kernel(rng: Generator) -> BlockMatrix:
    """As in the laws' calibration."""
    return families.kernel(rng).matrix


def _weighted(pattern: np.ndarray, rng: Generator) -> BlockMatrix:
    """The 0/1 matrix itself, or half the time with log-normal entries in place of its ones."""
    sigma = rng.choice([0, rng.uniform(0, 2)])
    return BlockMatrix.from_dense((pattern > 0) * rng.lognormal(0, sigma, pattern.shape))


def _sparse_pattern(rng: Generator, n: int, per_row: float) -> np.ndarray:
    return np.eye(n) + (rng.random((n, n)) < (per_row - 1) / n)


def random_graphs(rng: Generator) -> BlockMatrix:
    """Each entry is present with the same chance, of 0.2 to 0.9, and n is up to 20."""
    n = rng.integers(4, 21)
    return _weighted(_sparse_pattern(rng, n, 1 + n * rng.uniform(0.2, 0.9)), rng)


def sparse(rng: Generator) -> BlockMatrix:
    """The sum of three random permutations, with n up to 60."""
    n = rng.integers(15, 61)
    return _weighted(sum(np.eye(n)[rng.permutation(n)] for _ in range(3)), rng)


def lattices(rng: Generator) -> BlockMatrix:
    """Dimers on a grid, tube or torus, 2 to 8 wide, with n up to 160."""
    width = 2 * rng.integers(1, 5)
    length = 2 * rng.integers(2, 160 // width + 1)
    across, along = (
        np.eye(size, k=1) + rng.integers(2) * np.eye(size, k=1 - size) for size in (width, length)
    )
    edges = np.kron(across, np.eye(length)) + np.kron(np.eye(width), along)
    is_black = np.add.outer(np.arange(width), np.arange(length)).ravel() % 2 == 0
    return _weighted((edges + edges.T)[np.ix_(is_black, ~is_black)], rng)


def rings(rng: Generator) -> BlockMatrix:
    """A ring of up to 40 blocks of 1 to 4 rows, each joined to the next."""
    sizes = rng.integers(1, 5, rng.integers(3, 41))
    return _weighted(families.cycle(len(sizes)).repeat(sizes, 0).repeat(sizes, 1), rng)


def barely_matchable(rng: Generator) -> BlockMatrix:
    """Triangular but for a few entries, or one long cycle with a few chords."""
    if rng.integers(2):
        n = rng.integers(6, 21)
        pattern = np.triu(_sparse_pattern(rng, n, rng.uniform(3, n)))
    else:
        n = rng.integers(20, 101)
        pattern = np.eye(n) + np.eye(n, k=1)
    pattern[-1, 0] = 1
    pattern[tuple(rng.integers(n, size=(2, rng.integers(6))))] = 1
    return _weighted(pattern, rng)


def reducible(rng: Generator) -> BlockMatrix:
    """Up to 20 small blocks on the diagonal, and above them entries that lie in no matching."""
    sizes = rng.integers(1, 9, rng.integers(2, 21))
    pattern = block_diag(*(_sparse_pattern(rng, n, 4) for n in sizes))
    return _weighted(pattern + np.triu(rng.random(pattern.shape) < 0.1), rng)


def two_classes(rng: Generator) -> BlockMatrix:
    """Stretches of full blocks in a ring, with one entry from each block to the next.

    A permutation takes all of those links or none. The two classes weigh about the same, but
    not after some of the rows: this kind is made to mislead sampling.
    """
    stretches = rng.integers(2, 5)
    sizes = np.repeat(
        rng.permutation(4)[:stretches] + 1, rng.integers(5, 100 // stretches, stretches)
    )
    entries, ends = block_diag(*(np.ones((size, size)) for size in sizes)), np.cumsum(sizes)
    entries[ends - 1, ends % ends[-1]] = sizes * rng.lognormal(0, 1.5) ** (1 / len(sizes))
    return BlockMatrix.from_dense(entries)


KINDS = (small, blocks, heavy_tails, kernel)
KINDS_WITH_ZEROS = (
    random_graphs,
    sparse,
    lattices,
    rings,
    barely_matchable,
    reducible,
    two_classes,
)


def _errors(
    draw: Callable[[Generator], BlockMatrix], count: int, populations: int
) -> dict[str, list[float]]:
    """Each sampled ratio's error, in units of its standard error; NaN where it is refused."""
    rng = np.random.default_rng(0)
    errors: dict[str, list[float]] = {"Bethe": [], "degree 2": []}
    for seed in range(count):
        A = draw(rng)
        with_degree2 = _is_quick_at_degree_two(A)
        sample = Sample(A, seed, populations, with_degree2=with_degree2)
        for name, degree in {"Bethe": None, "degree 2": 2}.items():
            if degree and not with_degree2:
                continue
            try:
                bethe = Excess(A, None)()
                value, error = sample.degree_two_ratio() if degree else sample.bethe_ratio(bethe)
            except ConvergenceError:
                value = error = math.nan
            errors[name].append(abs(value - log_ratio(A, degree)) / error)
    return errors


def _is_quick_at_degree_two(A: BlockMatrix) -> bool:
    try:
        return sum(plan.cost for plan in choose(A.parts, 2, None)) < 2e8
    except LimitError:
        return False


def honesty(count: int = 100, populations: int = POPULATIONS) -> None:
    """Errors against exact values, in units of their standard error."""
    header("kind", "ratio", "values", "refused", "within 2.5", "largest")
    for draw in (*KINDS, *KINDS_WITH_ZEROS):
        for name, found in _errors(draw, count, populations).items():
            given, refused = np.array(found)[~np.isnan(found)], np.isnan(found).sum()
            if len(given):
                within = (given <= 2.5).sum()
                row(draw.__name__, name, len(given), refused, within, f"{given.max():.1f}")


@numba.njit
def _log_weights(u, count):
    """Plain sequential importance sampling: each row takes a free column in proportion to U."""
    n, logs = len(u), np.zeros(count)
    for draw in range(count):
        free = np.arange(n)
        for i in range(n):
            total = 0.0
            for place in range(i, n):
                total += u[i, free[place]]
            logs[draw] += math.log(total)
            mark, place = np.random.random() * total, i  # noqa: NPY002
            while place < n - 1 and (mark := mark - u[i, free[place]]) > 0:
                place += 1
            free[i], free[place] = free[place], free[i]
    return logs


def _plain_standard_error(u: np.ndarray, seconds: float) -> float:
    """That of log perm(U), after this much time."""
    end, batches = time.process_time() + seconds, []
    while time.process_time() < end:
        batches.append(_log_weights(u, 200))
    logs = np.concatenate(batches)
    weights = np.exp(logs - logs.max())
    return float(weights.std() / weights.mean() / math.sqrt(len(weights)))


def peer() -> None:
    """The standard error of the Bethe log-ratio, beside the plain method's in the same time."""
    os.environ["OMP_NUM_THREADS"] = "1"
    rng = np.random.default_rng(0)
    sampled_log_ratio(np.ones((3, 3)))
    _log_weights(np.ones((3, 3)), 1)
    header("entries", "n", "core-seconds", "standard error", "plain method", "times ours")
    for sigma, n in ((None, 200), (1, 200), (2, 100), (None, 1000)):
        A = BlockMatrix.from_dense(rng.lognormal(0, sigma, (n, n)) if sigma else rng.random((n, n)))
        start = time.process_time()
        ours = sampled_log_ratio(A).standard_error
        seconds = time.process_time() - start
        plain = _plain_standard_error(A.parts[0].draws(), seconds)
        name = f"log-normal, σ = {sigma}" if sigma else "uniform"
        row(name, n, f"{seconds:.1f}", f"{ours:.2g}", f"{plain:.2g}", f"{plain / ours:.1f}")


PARTS = {"honesty": honesty, "populations": lambda: honesty(10, 128), "peer": peer}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
