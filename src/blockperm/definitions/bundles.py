"""Degree M at small n, by counting bundles: r parallel edges in one cell of the matrix.

With Σ_t (M - t)! z^t / (M! t!) = exp Σ_r α_r z^r, in which α_1 to α_M are positive,

    perm_{B,M}^M = M!^{2n} Σ_m Π_{e,r} (α_r b_e^r)^{m_er} / m_er! · Π_v G_v.

Block e holds m_er bundles of r edges. G_v counts the ways to deal the bundles of type v's blocks
to its n_v rows or columns, so that each gets M edges. No row is visited by itself.
"""

import math
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq, fmpq_mpoly_ctx

from blockperm.definitions.precise import scaled
from blockperm.definitions.two_types import CYCLE, free_range, shared_sizes, table, two_by_two
from blockperm.matrix.block import MatrixLike
from blockperm.matrix.errors import LimitError
from blockperm.matrix.runtime import Floats, Ints
from blockperm.matrix.validation import as_degree

MAX_DEGREE = 8
MAX_EDGES = 200
MAX_COUNTS = 30_000
MAX_ARRAY = 5_000_000


def log_bundle_sum(A: MatrixLike, degree: int) -> arb:
    """log perm_{B,M} for two types a side, to 1e-12: n <= 66 for M = 3, sizes <= 21 for M = 4.

    For each table of edges, the sum over m is the trace of a product round the cycle of blocks.

    >>> round(math.exp(3 * log_bundle_sum([[1, 2], [3, 4]], 3)), 9)  # 4³ + 4²·6 + 4·6² + 6³
    520.0
    """
    from scipy.special import gammaln

    matrix, degree = two_by_two(A), as_degree(degree)
    sizes, widths = shared_sizes(matrix), np.arange(1, min(degree, MAX_DEGREE) + 1)
    shape = tuple((degree * max(sizes) // widths[1:] + 1).tolist())
    if degree > MAX_DEGREE or degree * matrix.n > MAX_EDGES or math.prod(shape) > MAX_COUNTS:
        raise LimitError(f"there are too many ways to bundle degree {degree} at n = {matrix.n}")
    # The counts of bundles of 2 to M edges have a place in an array of this shape, and places add.
    wide = np.indices(shape).reshape(degree - 1, math.prod(shape)).T
    used = wide @ widths[1:]
    log_ways = {size: _log_ways(size, degree, shape) for size in set(sizes)}
    log_alpha = np.log(_bundle_weights(degree))

    def block(e: tuple[int, int], edges: int) -> tuple[Ints, Floats]:
        places = np.flatnonzero(used <= edges)
        m = np.c_[edges - used[places], wide[places]]
        return places, edges * float(matrix.U[e].log()) + m @ log_alpha - gammaln(m + 1).sum(1)

    total, (low, high) = 0.0, free_range(matrix, degree)
    for first in range(low, high + 1):
        blocks = list(map(block, CYCLE, table(matrix, degree, first)))
        # Each block's weight is shared between its two types, which keeps the entries in range.
        steps = [
            np.exp(log_ways[size][here[:, None] + there] + (left[:, None] + right) / 2)
            for size, (here, left), (there, right) in zip(
                sizes, blocks, blocks[1:] + blocks[:1], strict=True
            )
        ]
        turn = int(len(steps[1]) < len(steps[0]))  # Close the cycle at its thinner pair of blocks.
        total += np.sum((steps[turn] @ steps[turn + 1]).T * (steps[turn - 2] @ steps[turn - 1]))
    with ctx.workprec(256):
        return arb(math.log(total) / degree) + matrix.log_factors


def _bundle_weights(degree: int) -> list[float]:
    """α_1 to α_M, from F' = (log F)' F."""
    series = [Fraction(1, math.perm(degree, t) * math.factorial(t)) for t in range(degree + 1)]
    alpha = [Fraction(0)]
    for t in range(1, degree + 1):
        alpha.append(series[t] - Fraction(sum(r * alpha[r] * series[t - r] for r in range(t)), t))
    return [float(weight) for weight in alpha[1:]]


def _log_ways(size: int, degree: int, shape: tuple[int, ...]) -> Floats:
    """log(M!^{n_v} G_v) at each place, from the n_v-th power of the polynomial of one row."""
    context = fmpq_mpoly_ctx.get(("z", degree), "lex")
    marks, one_row = context.gens(), [context.constant(1)]
    for t in range(1, degree + 1):  # The coefficients of exp Σ_r z_r s^r.
        one_row.append(sum(fmpq(r, t) * marks[r - 1] * one_row[t - r] for r in range(1, t + 1)))
    logs = np.full(shape, -np.inf)
    for m, coefficient in ((math.factorial(degree) * one_row[-1]) ** size).terms():
        counts = tuple(map(int, m))
        logs[counts[1:]] = math.log(int((coefficient * math.prod(map(math.factorial, counts))).p))
    return logs.ravel()


def log_doubled_cell_sum(A: MatrixLike) -> arb:
    """log perm_{B,2} for any types, to 1e-12: up to about n = 45 with three, and 22 with four.

    Row type i holds c_i bundles of two edges, and column type j holds d_j. Given those, the
    single edges and the bundles are dealt apart, each by a product of linear forms.

    >>> round(math.exp(2 * log_doubled_cell_sum([[1, 1, 1]] * 3)), 9)
    21.0
    """
    matrix = scaled(A)
    order = np.argsort(matrix.cols)
    rows, cols = np.array(matrix.rows), np.array(matrix.cols)[order]
    u = matrix.U.astype(float)[:, order]
    entries = math.prod((rows + 1).tolist()) * math.prod((2 * cols[:-1] + 1).tolist())
    if entries > MAX_ARRAY or 2 * matrix.n > MAX_EDGES:
        raise LimitError(f"there are too many ways to place doubled cells at n = {matrix.n}")
    singles = _coefficients(u * cols, rows, cols, 2)
    terms = _coefficients(u**2 * cols / 2, rows, cols, 1) * np.flip(singles)
    counts: Any = np.indices(terms.shape, sparse=True)
    for size, c in zip(matrix.rows, counts, strict=False):
        terms *= np.array([float(math.comb(size, i)) for i in range(size + 1)])[c]
    last = sum(counts[: len(rows)]) - sum(counts[len(rows) :])
    for size, d in zip(cols.tolist(), [*counts[len(rows) :], last], strict=True):
        terms *= np.where((d >= 0) & (d <= size), _column_weights(size).take(d, mode="clip"), 0)
    with ctx.workprec(256):
        return arb(math.log(terms.sum()) / 2) + matrix.log_factors


def _column_weights(size: int) -> Floats:
    """(2l - 2d)! (l)_d, over the powers of l by which the linear forms were scaled."""
    weights = (
        math.factorial(2 * (size - d)) * math.perm(size, d) / (4 * size**2) ** (size - d) / size**d
        for d in range(size + 1)
    )
    return np.fromiter(weights, float)


def _coefficients(forms: Floats, rows: Ints, cols: Ints, step: int) -> Floats:
    """[y^(step d)] Π_i (Σ_j forms_ij y_j)^(step c_i), for all c <= k and d <= l.

    The last y is set to 1, since its exponent follows from the others.
    """

    def times(polynomials: Any, form: Floats) -> Any:
        product = form[-1] * polynomials
        for axis, weight in enumerate(form[:-1], 1 - len(form)):
            product.swapaxes(axis, 0)[1:] += weight * polynomials.swapaxes(axis, 0)[:-1]
        return product

    polynomials: Any = np.zeros(step * cols[:-1] + 1)
    polynomials.flat[0] = 1
    for form, size in zip(forms[::-1], rows[::-1], strict=True):
        powers = [polynomials]
        for _ in range(size):
            powers.append(reduce(times, [form] * step, powers[-1]))
        polynomials = np.stack(powers)
    coefficients: Floats = polynomials[(..., *[slice(None, None, step)] * (len(cols) - 1))]
    return coefficients
