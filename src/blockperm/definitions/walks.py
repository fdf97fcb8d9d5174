"""Closed walks on the trellis of column types, Appendix B."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

from blockperm.matrix.errors import LimitError

MAX_WALKS = 10**6


def walk_kernel(base: Any, t: Any, u: Any) -> Any:
    """W_jj' = Σ_i b_ij t_i b_ij' u_j', as nested lists, for numbers or polynomials."""
    types = range(len(u))
    return [
        [sum(b[j] * mark * b[k] * u[k] for b, mark in zip(base, t, strict=True)) for k in types]
        for j in types
    ]


def trellis_sum(kernel: Sequence[Sequence[Any]], length: int) -> Any:
    """Σ W_{j_1 j_2} ... W_{j_h j_1} over all closed walks of h = `length` steps.

    >>> trellis_sum([[1, 1], [1, 0]], 6)  # A Lucas number.
    18
    """
    if length < 1:
        raise ValueError(f"a closed walk has at least one step, not {length}")
    if length > 100 or len(kernel) ** length > MAX_WALKS:
        raise LimitError(f"walks are listed up to 100 steps and {MAX_WALKS:,} in number")
    return sum(
        math.prod(kernel[walk[step - 1]][walk[step]] for step in range(length))
        for walk in product(range(len(kernel)), repeat=length)
    )
