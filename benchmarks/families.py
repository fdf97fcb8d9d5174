"""Families of random matrices on which the laws are calibrated, chosen to be hard for them."""

from typing import NamedTuple

import exact_sums
import numpy as np
from numpy.random import Generator
from scipy.linalg import block_diag, circulant

from blockperm import BlockMatrix


class Case(NamedTuple):
    """A matrix, with the log of its permanent if the library is not to compute that."""

    matrix: BlockMatrix
    log_perm: float | None = None


def uneven(rng: Generator) -> Case:
    """Two or three uneven types, n from 10 to 10⁴, and log-normal entries with a heavy diagonal."""
    types, n = rng.integers(2, 4), int(10 ** rng.uniform(1, 4))
    rows, cols = 1 + rng.multinomial(n - types, rng.dirichlet([0.5] * types, size=2))
    logs = rng.normal(0, rng.choice([1, 3]), (types, types)) + rng.choice([0, 3, 6]) * np.eye(types)
    # Types mix slowly only where the sizes of the rows match those of the columns.
    return Case(BlockMatrix.from_log(logs, rows, rows if rng.random() < 0.5 else cols))


def weak_cut(rng: Generator) -> Case:
    """Two row types that share up to five column types, n up to 10⁶, and any coupling."""
    types, n = rng.integers(2, 6), int(10 ** rng.uniform(1, 6))
    cols = 1 + rng.multinomial(n - types, rng.dirichlet([0.7] * types))
    first = np.arange(types) < rng.integers(1, types)
    size = max(1, cols[first].sum() - rng.choice([0, 0, 0, 1, 3, 10]))
    logs = rng.normal(0, 1, (2, types)) + rng.uniform(0, np.log(n) + 4) * np.array([first, ~first])
    return Case(BlockMatrix.from_log(logs, [size, n - size], cols))


def dense(rng: Generator) -> Case:
    """No repeated row, n up to 20, and in half of them zeros off the diagonal."""
    n = rng.integers(6, 21)
    logs = rng.normal(0, rng.uniform(0.1, 2), (n, n)) + rng.choice([0, 0, 1, 3]) * np.eye(n)
    zeros = rng.random((n, n)) < rng.choice([0, rng.uniform(0, 0.6)]) - np.eye(n)
    return Case(BlockMatrix.from_log(np.where(zeros, -np.inf, logs), [1] * n, [1] * n))


def chain(rng: Generator) -> Case:
    """Three or four types in a line, n up to 1,000, and in half of them only neighbours meet."""
    types = rng.integers(3, 5)
    sizes = (10 ** rng.uniform(0, 2.4, types)).astype(int)
    distance = abs(np.arange(types)[:, None] - np.arange(types))
    logs = rng.normal(0, 0.5, (types, types)) - rng.uniform(0, 4) * distance
    logs[distance > rng.choice([1, types])] = -np.inf
    return Case(BlockMatrix.from_log(logs, sizes, sizes))


def heavy_tails(rng: Generator) -> Case:
    """No repeated row, n from 12 to 22, and log-normal entries with σ up to 3."""
    n = rng.integers(12, 23)
    return Case(BlockMatrix.from_log(rng.normal(0, rng.uniform(0.3, 3), (n, n)), [1] * n, [1] * n))


def kernel(rng: Generator) -> Case:
    """A Gaussian kernel of any width between two sets of 12 to 22 points, in 1 to 3 dimensions."""
    n = rng.integers(12, 23)
    left, right = rng.random((2, n, rng.integers(1, 4)))
    distances = np.square(left[:, None] - right).sum(axis=2)
    return Case(BlockMatrix.from_log(-distances * 10 ** rng.uniform(0, 2), [1] * n, [1] * n))


def _noise(rng: Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Factors that are all 1 in a third of the draws, and otherwise log-normal."""
    return rng.lognormal(0, rng.choice([0, rng.uniform(0, 0.3), rng.uniform(0, 1.2)]), shape)


def _varied(rng: Generator, pattern: np.ndarray) -> Case:
    """The pattern with noise. If n ≤ 20, half of them get entries from 1e-9 to 1 for the zeros."""
    filling = 10 ** -(9 * rng.random() ** 3) if len(pattern) <= 20 and rng.random() < 0.5 else 0
    entries = np.where(pattern > 0, pattern, filling) * _noise(rng, pattern.shape)
    return Case(BlockMatrix.from_dense(entries))


def cycle(length: int) -> np.ndarray:
    """I + S, for the cyclic shift S."""
    return np.eye(length) + np.roll(np.eye(length), 1, axis=1)


def _lattice(rng: Generator, *, planar: bool) -> Case:
    sides = 2 * rng.integers(2, rng.choice([4, 10]), 2)
    across, down = _noise(rng, (2, *sides))
    across *= rng.choice([1, rng.uniform(0.3, 1)])
    if planar:
        across[:, -1] = down[-1] = 0
    matrix, log_perm = exact_sums.dimers(across, down)
    if len(matrix) <= 20:
        return _varied(rng, matrix)
    return Case(BlockMatrix.from_dense(matrix), log_perm)


def grid(rng: Generator) -> Case:
    """Dimers on a planar grid with sides from 4 to 18."""
    return _lattice(rng, planar=True)


def torus(rng: Generator) -> Case:
    """Dimers on a torus with sides from 4 to 18."""
    return _lattice(rng, planar=False)


def tube(rng: Generator) -> Case:
    """A closed tube of up to 40 layers. Each is a ring or a full block, of 2 to 4 rows."""
    width = rng.integers(2, 5)
    layer = cycle(width) if rng.random() < 0.6 else np.ones((width, width))
    return _varied(rng, np.kron(cycle(int(3 * 13.5 ** rng.random())), layer))


def ring_of_blocks(rng: Generator) -> Case:
    """A ring of 3 to 200 blocks of 2 to 3,000 rows, even or not, each joined to the next."""
    length = int(3 * 67 ** rng.random())
    sizes = np.ceil(2 * 1500 ** rng.random() * _noise(rng, (length,))).astype(int)
    own, onward = _noise(rng, (2, length))
    onward *= rng.choice([1, 10 ** rng.uniform(-2, 1)])
    if rng.random() < 0.3:  # One huge block makes n large, and leaves the ring as thin as it was.
        factor = int(10 ** rng.uniform(1, 2.5))
        sizes[0] *= factor
        own[0] *= factor
    base = np.diag(own) + np.roll(np.diag(onward), 1, axis=1)
    return Case(BlockMatrix(base, sizes, sizes), exact_sums.ring_of_blocks(own, onward, sizes))


def circulant_graph(rng: Generator) -> Case:
    """A circulant: any diagonals or a band if n ≤ 20, or else a narrow band with n up to 80."""
    n = rng.integers(8, 21) if rng.random() < 0.8 else rng.integers(21, 81)
    count = rng.integers(3, n if n <= 20 else 7)
    first = np.arange(n) < count
    if n <= 20 and rng.random() < 0.5:
        first = rng.permutation(first)
    return _varied(rng, circulant(first * _noise(rng, (n,))))


def hypercube(rng: Generator) -> Case:
    """The perfect matchings of a cube of 3 to 5 dimensions, with a weight for each direction."""
    corners = np.arange(2 ** rng.integers(2, 5))
    flipped = corners[:, None] ^ corners
    pattern = (np.bitwise_count(flipped) <= 1) * _noise(rng, corners.shape)[flipped]
    return _varied(rng, pattern)


def regular_graph(rng: Generator) -> Case:
    """A sum of 3 to 12 random permutation matrices, with n from 10 to 20."""
    n = rng.integers(10, 21)
    return _varied(rng, sum(rng.permutation(np.eye(n)) for _ in range(rng.integers(3, 13))))


def heavy_diagonal(rng: Generator) -> Case:
    """All ones, with up to 1.2 n added to the diagonal, and n from 6 to 150."""
    n = int(6 * 25 ** rng.random())
    extra = n * rng.uniform(0, 1.2) * _noise(rng, (n,))
    return Case(BlockMatrix.from_dense(1 + np.diag(extra)), exact_sums.ones_plus_diagonal(extra))


def staircase(rng: Generator) -> Case:
    """Ones on and below a staircase that runs a little above the diagonal, with n up to 120."""
    n = int(8 * 15 ** rng.random())
    ahead = np.ceil(n ** rng.random() * _noise(rng, (n,)))
    lengths = np.sort(np.minimum(np.arange(1, n + 1) + ahead, n))
    entries = 1.0 * (np.arange(n) < lengths[:, None])
    return Case(BlockMatrix.from_dense(entries), np.log(lengths - np.arange(n)).sum())


def cauchy(rng: Generator) -> Case:
    """The entries 1 / (x_i + y_j), for log-normal x and y with σ up to 15, and n up to 50."""
    x, y = rng.lognormal(0, 15 ** rng.random(), (2, rng.integers(8, 51)))
    return Case(BlockMatrix.from_dense(1 / (x[:, None] + y)), exact_sums.cauchy(x, y))


def clusters(rng: Generator) -> Case:
    """Two to five dense clusters with n ≤ 20 in all, joined by a few entries or by small ones."""
    sizes = 2 + rng.multinomial(rng.integers(4, 11), rng.dirichlet([1] * rng.integers(2, 6)))
    inside = block_diag(*(np.ones((size, size)) for size in sizes))
    between = rng.random(inside.shape) < rng.choice([1, rng.uniform(0.05, 0.5)])
    return _varied(rng, np.maximum(inside, between * 10 ** rng.uniform(-2.5, 0)))


def handles(rng: Generator) -> Case:
    """One to four thin tubes, each joined at both ends to one block of up to 10⁶ rows."""
    width, layers, copies = rng.integers(2, 5), int(2 * 12 ** rng.random()), rng.choice([1, 1, 4])
    layer = cycle(width) if rng.random() < 0.7 else np.ones((width, width))
    own, onward = layer * _noise(rng, (2, layers, width, width))
    size = int(10 ** rng.uniform(1.3, 6))
    return with_handles(own, onward, size, rng.uniform(0.3, 1.5) / np.sqrt(size), copies)


def with_handles(own: np.ndarray, onward: np.ndarray, size: int, link: float, copies: int) -> Case:
    """The matrix that `exact_sums.handles` describes. The last of `onward` is not used."""
    width = own.shape[1]
    one = block_diag(*own) + np.pad(block_diag(*onward[:-1]), ((0, width), (width, 0)))
    base = block_diag(*[one] * copies, 1)
    place = np.arange(len(base) - 1) % len(one)
    base[:-1, -1], base[-1, :-1] = link * (place >= len(one) - width), link * (place < width)
    sizes = [1] * (len(base) - 1) + [size]
    log_perm = exact_sums.handles(own, onward[:-1], size, link, copies)
    return Case(BlockMatrix(base, sizes, sizes), log_perm)


# How many matrices of each family are drawn.
DRAWS = {
    **{uneven: 1000, weak_cut: 1000, dense: 600, chain: 300, heavy_tails: 400, kernel: 400},
    **{grid: 200, torus: 200, tube: 300, ring_of_blocks: 600, circulant_graph: 600},
    **{hypercube: 300, regular_graph: 300, heavy_diagonal: 400, staircase: 300, cauchy: 200},
    **{clusters: 500, handles: 400},
}
