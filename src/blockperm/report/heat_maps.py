"""A small picture of a matrix that is too large to show as numbers."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

SHADES = 32


def heat_map(matrix: ArrayLike, side: int) -> dict[str, Any]:
    """The matrix in at most `side` by `side` tiles, each shaded by the mean of its entries.

    A tile of zeros has the shade 0. The others run from 1 for `low` to `SHADES` for `high`, on a
    log scale.

    >>> heat_map([[0, 0, 1, 2], [0, 0, 8, 8]], side=2)
    {'shades': [[0, 1], [0, 32]], 'low': 1.5, 'high': 8.0}
    """
    tiles = np.asarray(matrix, dtype=float)
    for _ in ("rows", "columns"):
        step = math.ceil(len(tiles) / side)
        strips = np.split(tiles, range(step, len(tiles), step))
        # Dividing first keeps the sum from overflowing.
        tiles = np.transpose([(strip / len(strip)).sum(axis=0) for strip in strips])
    shades, positive = np.zeros(tiles.shape, dtype=int), tiles > 0
    if not positive.any():
        return {"shades": shades.tolist(), "low": 0.0, "high": 0.0}
    low, high = float(tiles[positive].min()), float(tiles.max())
    ends = np.log([min(low, high / 1.001), high])  # Rounding alone must not draw a pattern.
    shades[positive] = np.interp(np.log(tiles[positive]), ends, [1, SHADES]).round()
    return {"shades": shades.tolist(), "low": low, "high": high}
