"""The truncated series G that the contour integral carries from degree 2 on.

    G = Σ_m Π_j (c_j(m) / (M l_j)!) [ζ^m] Π_i (R_i / L_i^M)^{k_i}

is the identity of `definitions.bundle_identity`, where m_rj counts the bundles of r uses in the
columns of type j. At θ = 0 no term is negative. A term is kept if its counts have a rarity, as
`bundles` defines it, below a limit. Rarities are rounded down to whole *grades*.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.runtime import Floats, InnerKernel, Ints
from blockperm.permanents import bundles

Complexes = NDArray[np.complex128]
Places = NDArray[np.uint32]


class Outline(NamedTuple):
    """What is known of the series before it is built.

    `means[r - 2, i, j]` is the mean number of bundles of r uses in a block. `counts` has the row
    types first. There are about `size` monomials, and a sum without its last g grades takes
    about `steps[g]` steps.
    """

    means: Floats
    counts: bundles.Counts
    limit: int
    size: float
    steps: NDArray[Any]


class Monomials(NamedTuple):
    """The ζ^m in order of rarity, from place 1 on. Place 0 stands for a term that is absent.

    Those up to a grade end at `ends[grade]`, and hold at most `most_uses[grade]` uses.
    `divisors[r - 2, c, j]` is the place of ζ^c / ζ_rj, and `weights` are the columns' factors.
    """

    ends: Ints
    most_uses: Ints
    divisors: Places
    weights: Floats


class RowTerms(NamedTuple):
    """The terms of each row type's R^k, one for each count of bundles, in the order of Horner.

    Type i's begin at `starts[i]`. `last_kind` is r - 2 for the smallest bundle that a term has.
    """

    starts: Ints
    grades: Ints
    uses: Ints
    last_kind: Ints
    coefficients: Floats


class Series(NamedTuple):
    """G, ready to be summed. `means` is as in `Outline`."""

    means: Floats
    monomials: Monomials
    row_terms: RowTerms


_NONE = np.zeros(1, np.int64)
NO_SERIES = Series(
    np.zeros((0, 1, 1)),
    Monomials(_NONE, _NONE, np.zeros((0, 1, 1), np.uint32), np.zeros(1)),
    RowTerms(_NONE, _NONE, _NONE, _NONE, np.zeros(1)),
)


def outline(p: Floats, rows: Ints, cols: Ints, degree: int, cutoff: float) -> Outline | None:
    """Size the series, or return None if one type alone has too many counts."""
    powers = np.arange(1.0, degree)[:, None, None]
    means = bundles.strengths(degree)[:, None, None] * (rows[:, None] * p) * (p / cols) ** powers
    # Each row type drops terms, and so does each variable.
    limit = int(cutoff + math.log(len(rows) * len(cols) * (degree - 1)))
    while len(means) > 1 and means[-1].sum() < math.exp(-limit):
        means = means[:-1]
    of_types = np.concatenate([means.sum(axis=2), means.sum(axis=1)], axis=1).T.copy()
    counts = bundles.likely_counts(of_types, degree * np.concatenate([rows, cols]), limit)
    if counts is None:
        return None
    grades = np.minimum(counts.rarity, limit).astype(np.int64)
    by_grade = np.ones(1)
    for column in grades.T[len(rows) :]:
        by_grade = np.convolve(by_grade, np.bincount(column, minlength=limit))[:limit]
    ends = by_grade.cumsum()
    row_terms = np.bincount(grades[:, : len(rows)].ravel(), minlength=limit)
    steps = np.convolve(row_terms, ends + 4.0)[limit - 1 :: -1]
    return Outline(means, counts, limit, float(ends[-1]), steps)


def build(outline: Outline, rows: Ints, cols: Ints, degree: int) -> Series:
    """List the terms."""
    counts, limit = outline.counts, outline.limit
    packing, fewer = bundles.packing(counts, np.concatenate([rows, cols]), degree, limit)

    row, backwards = (counts.rarity[::-1, : len(rows)] < limit).T.nonzero()
    term = len(packing) - 1 - backwards
    last_kind = (counts.vectors > 0).argmax(axis=1)
    last_kind[0] = len(outline.means) - 1
    row_terms = RowTerms(
        row.searchsorted(np.arange(len(rows) + 1)),
        counts.rarity[term, row].astype(np.int64),
        counts.uses[term],
        last_kind[term],
        packing[term, row],
    )

    # c_j(m) / (M l)! is the chance that the bundles fit, over that of as many single uses.
    slots, taken = degree * cols, np.arange(counts.uses.max())[:, None]
    crowding = np.ones((len(taken) + 1, len(cols)))
    np.cumprod(slots / np.maximum(slots - taken, 1), axis=0, out=crowding[1:])
    orders = _FACTORIALS[counts.vectors].prod(axis=1, keepdims=True)
    weights = packing[:, len(rows) :] * orders * crowding[counts.uses]
    monomials = _monomials(counts.rarity[:, len(rows) :], weights, counts.uses, fewer, limit)
    return Series(outline.means, monomials, row_terms)


_FACTORIALS = np.array([float(math.factorial(count)) for count in range(171)])


def _monomials(rarities: Floats, weights: Floats, uses: Ints, fewer: Ints, limit: int) -> Monomials:
    """Take a count for each column type in turn, while the rarities total less than `limit`."""
    rarity, weight, used = np.zeros(1), np.ones(1), np.zeros(1, np.int64)
    divisors = np.zeros((1, 0), np.int64)
    for own_rarity, own_weight in zip(rarities.T, weights.T, strict=True):
        # Each monomial so far goes on with the likeliest counts, so its successors form a run.
        own = own_rarity.argsort(kind="stable")
        rank = own.argsort()
        runs = own_rarity[own].searchsorted(limit - rarity)
        firsts = runs.cumsum() - runs
        old = np.arange(len(runs)).repeat(runs)
        offset = np.arange(len(old)) - firsts[old]
        new = own[offset]
        earlier = np.where(divisors[old] < 0, -1, firsts[divisors[old]] + offset[:, None])
        latest = np.where(fewer[new] < 0, -1, firsts[old, None] + rank[fewer[new]])
        divisors = np.concatenate([earlier, latest], axis=1)
        rarity, weight = rarity[old] + own_rarity[new], weight[old] * own_weight[new]
        used = used[old] + uses[new]
    grades = np.minimum(rarity, limit - 1).astype(np.int8)
    order = grades.argsort(kind="stable")
    places = np.zeros(len(order) + 1, np.uint32)
    places[order] = np.arange(1, len(order) + 1)
    ends = np.bincount(grades, minlength=limit).cumsum()
    padded = np.concatenate([order[:1], order])
    by_kind = places[divisors[padded]].reshape(len(padded), -1, fewer.shape[1]).transpose(2, 0, 1)
    most_uses = np.maximum.accumulate(used[order])[ends - 1]
    return Monomials(ends + 1, most_uses, np.ascontiguousarray(by_kind), weight[padded])


@InnerKernel
def multiply_by_row(
    series: Series, i: int, top: int, factors: Complexes, single: complex, work: Complexes
) -> int:
    """Multiply `work[0]` by row type i's R^k, up to grade `top`, by Horner's rule in each kind.

    `factors[r - 2, j]` goes with ζ_rj, and `single` is L. As L may vanish on a node, it is never
    divided by: the product lacks only L^(Mk - d), and d is returned.
    """
    ends, _, divisors, _ = series.monomials
    starts, grades, uses, last_kind, coefficients = series.row_terms
    kinds, width = factors.shape
    depth = 0
    for term in range(starts[i], starts[i + 1]):
        if grades[term] <= top:
            depth = max(depth, uses[term])
    # The rows of `work` after the first hold each kind's sum so far, and are 0 between sums.
    power, exponent = 1 + 0j, 0
    for term in range(starts[i], starts[i + 1]):
        if grades[term] > top:
            continue
        if exponent > depth - uses[term]:
            power, exponent = 1 + 0j, 0
        while exponent < depth - uses[term]:
            power, exponent = power * single, exponent + 1
        end, scale = np.uint64(ends[top - grades[term]]), coefficients[term] * power
        for kind in range(last_kind[term] + 1):
            for back in range(np.uint64(1), end):
                c = end - back
                total = scale * work[kind, c]
                for j in range(width):
                    total += factors[kind, j] * work[kind + 1, divisors[kind, c, j]]
                work[kind + 1, c] = total
            if kind:
                for place in range(end):
                    work[kind, place] = 0
            scale = 1 + 0j
    for place in range(np.uint64(ends[top])):
        work[0, place], work[kinds, place] = work[kinds, place], 0
    return depth
