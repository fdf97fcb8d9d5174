"""A small picture of a matrix that is too large to show as numbers."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

SHADES = 32


def heat_map(matrix: ArrayLike, side: int) -> dict[str, Any]:
    """The matrix in at most `side` by `side` tiles, each shaded by its largest entry.

    A tile of zeros has the shade 0. The others run from 1 for `low` to `SHADES` for `high`, on a
    log scale. Unlike a mean, the largest entry cannot overflow, and keeps a thin band visible.

    >>> heat_map([[0, 0, 1, 2], [0, 0, 8, 8]], side=2)
    {'shades': [[0, 1], [0, 32]], 'low': 2.0, 'high': 8.0}
    """
    tiles = np.asarray(matrix, dtype=float)
    for axis, length in enumerate(tiles.shape):
        starts = range(0, length, math.ceil(length / side))
        tiles = np.maximum.reduceat(tiles, starts, axis)
    shades, positive = np.zeros(tiles.shape, dtype=int), tiles > 0
    if not positive.any():
        return {"shades": shades.tolist(), "low": 0.0, "high": 0.0}
    low, high = float(tiles[positive].min()), float(tiles.max())
    shades[positive] = np.interp(np.log(tiles[positive]), np.log([low, high]), [1, SHADES]).round()
    return {"shades": shades.tolist(), "low": low, "high": high}
