"""The matrices on which the claims are checked; the choice is ours."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from blockperm.claims.model import Check, falls_like_one_over_n
from blockperm.matrix.block import BlockMatrix

SEED = 2026
_SECTION_IV = [[Fraction(q, 10) ** mu for mu in (2, 1)] for q in (6, 4)]
_TWO = [[9, 1], [2, 7]]
_THREE = [[9, 1, 3], [2, 7, 1], [1, 2, 8]]
_FOUR = [[9, 1, 3, 2], [2, 7, 1, 4], [1, 2, 8, 3], [5, 1, 1, 6]]


def grown(base: Any, rows: list[int], cols: list[int], n: int) -> BlockMatrix:
    """The matrix of size n whose block sizes have the given proportions."""
    return BlockMatrix(base, [n * k // sum(rows) for k in rows], [n * k // sum(cols) for k in cols])


section_iv = partial(grown, _SECTION_IV, [1, 1], [1, 1])
all_one = partial(grown, [[1]], [1], [1])
_FAMILIES = (
    section_iv,
    partial(grown, _TWO, [4, 6], [6, 4]),
    partial(grown, _THREE, [3, 5, 2], [6, 2, 2]),
)
EQUATION_2 = BlockMatrix(_TWO, [3, 2], [4, 1])
TINY = (BlockMatrix.from_dense(_THREE), section_iv(4), BlockMatrix.from_dense(_FOUR))
SMALL = (*TINY, EQUATION_2)
BLOCKS = (
    EQUATION_2,
    section_iv(12),
    BlockMatrix(_THREE, [3, 4, 2], [5, 2, 2]),
    BlockMatrix(_FOUR, [1, 2, 3, 1], [2, 2, 1, 2]),
)


def random_matrices() -> Iterator[BlockMatrix]:
    """200 dense matrices with n from 2 to 9 and log-normal entries of four widths."""
    rng = np.random.default_rng(SEED)
    for draw in range(200):
        n = 2 + draw // 25
        yield BlockMatrix.from_dense(rng.lognormal(0, (0.1, 1, 3, 10)[draw % 4], (n, n)))


def converges(error: Callable[[BlockMatrix], float]) -> Check:
    """The rate at which `error` falls, for two types with small and large ρ and for three types."""

    def along(family: Callable[[int], BlockMatrix], n: int) -> float:
        return error(family(n))

    return falls_like_one_over_n(partial(along, family) for family in _FAMILIES)
