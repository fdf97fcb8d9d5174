"""The truncated series G that the degree-2 contour integral carries.

    G = Σ_c Π_j w_j(c_j) [z^c] Π_i (1 + Σ_j z_j P_ij² e^{2iθ_j} / (2 l_j L_i²))^{k_i},
    w_j(c) = Π_{a<c} 2 l_j / (2 (l_j - a) - 1).

c_j counts the doubled edges in the columns of type j, and is nearly Poisson with a small mean.
"""

import math
from functools import lru_cache

import numpy as np

from blockperm.matrix.runtime import Floats, Ints
from blockperm.permanents.grid import CUTOFF

_FAR = 60  # A Poisson law with a mean of at most 1/2 has no mass to speak of beyond this.


def _weights(size: int, most: int) -> Floats:
    a = np.arange(min(size, most))
    return np.cumprod(np.r_[1.0, 2 * size / (2 * (size - a) - 1)], dtype=float)


def shells(p: Floats, rows: Ints, cols: Ints) -> Floats:
    """Bounds on the terms of G of each total degree, as far as they matter."""
    bounds = np.ones(1)
    for mean, size in zip(rows @ (p * p) / (2 * cols), cols.tolist(), strict=True):
        weights = _weights(size, _FAR)
        poisson = np.cumprod(np.r_[1.0, mean / np.arange(1, len(weights))])
        bounds = np.convolve(bounds, weights * poisson)
    tails = np.cumsum(bounds[::-1])[::-1]
    return bounds[tails > math.exp(-CUTOFF)]


def count_monomials(cols: Ints, top: int) -> Floats:
    """How many monomials have total degree at most 0, 1, ..., `top`."""
    counts = np.ones(1)
    for size in cols.tolist():
        counts = np.convolve(counts, np.ones(min(size, top) + 1))[: top + 1]
    return np.cumsum(counts)


def monomials(cols: Ints, top: int) -> tuple[Ints, Ints, Floats]:
    """The monomials in order of degree: where each degree ends, their divisors, their Π w."""
    exponents, ends, divisors = _monomials(tuple(np.minimum(cols, top).tolist()), top)
    weights = np.ones(len(exponents))
    for j, size in enumerate(cols.tolist()):
        weights *= _weights(size, top)[exponents[:, j]]
    return ends, divisors, weights


@lru_cache(maxsize=8)
def _monomials(caps: tuple[int, ...], top: int) -> tuple[Ints, Ints, Ints]:
    """`divisors[c, j]` is the place of z^c / z_j, or one past the end where there is none."""
    exponents = np.zeros((1, 0), np.int64)
    for cap in caps:
        room = top - exponents.sum(axis=1)
        exponents = np.vstack(
            [np.insert(exponents[room >= c], exponents.shape[1], c, axis=1) for c in range(cap + 1)]
        )
    exponents = exponents[np.argsort(exponents.sum(axis=1), kind="stable")]
    ends = np.cumsum(np.bincount(exponents.sum(axis=1), minlength=top + 1))
    strides = np.cumprod([1, *(cap + 1 for cap in caps[:-1])])
    keys = exponents @ strides
    by_key = np.argsort(keys)
    divisors = by_key[np.searchsorted(keys[by_key], keys[:, None] - strides)]
    return exponents, ends, np.where(exponents > 0, divisors, len(keys))
