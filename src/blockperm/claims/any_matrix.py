"""The law for matrices without blocks, against exact ratios."""

import math
from functools import cache

import numpy as np

from blockperm.claims.computed import log_ratio, prediction
from blockperm.claims.model import Check, Control, claim, farthest
from blockperm.matrix.block import BlockMatrix

_LARGEST_FOR_DEGREE_2 = 10


@cache
def _without_blocks() -> list[BlockMatrix]:
    rng = np.random.default_rng(0)
    return [
        BlockMatrix.from_dense(rng.lognormal(sigma=sigma, size=(n, n)))
        for sigma in (0.5, 1, 2)
        for n in (_LARGEST_FOR_DEGREE_2, 18, 18, 18)
    ]


@claim(
    "not in the paper",
    "numerical",
    Control("The theorem's formula is as close.", law="leading"),
    source="ours",
)
def spanning_tree_law(law: str = "trees") -> Check:
    """Without blocks, the spanning-tree law gives the log-ratio to within its own likely error.

    The largest error over the likely error, on 12 log-normal matrices with σ from 0.5 to 2: for the
    Bethe permanent at n = 10 and 18, and for degree 2 at n = 10.

    The law is a standard limit for a large degree. That it holds here is observed, not proved.
    """
    shares = []
    for A in _without_blocks():
        for degree in (None, 2) if A.n <= _LARGEST_FOR_DEGREE_2 else (None,):
            error = log_ratio(A, degree) - prediction(A).log_ratio(degree, law)
            shares.append(abs(error) / (prediction(A).stated_error("trees") or math.nan))
    return farthest(0, shares, 1)
