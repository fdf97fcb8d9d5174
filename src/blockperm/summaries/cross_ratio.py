"""Every positive matrix of Fig. 1's size, n = 5 with two types, as a point on one of three curves.

Scaling a row or a column changes no ratio. So a ratio depends on the 2 × 2 base only through its
*cross ratio* κ = b₁₁ b₂₂ / (b₁₂ b₂₁), where type 1 is the smaller block on each side. The *shape*
is the size of that block, as (rows, columns). `docs/proof.md` has the derivation.
"""

import json
import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_ratio
from blockperm.storage.tables import Row

N = 5
LINES = {"degree2": (math.pi * N / math.e) ** (1 / 4), "bethe": math.sqrt(2 * math.pi * N / math.e)}
DECADES = 10  # The curves run from κ = 10^-DECADES to κ = 10^DECADES.

Shape = tuple[int, int]
# For the base [[κ, 1], [1, 1]]: the coefficients of 1, κ, κ², … in perm, and in perm_B,2².
POLYNOMIALS = {
    (1, 1): ((96, 24), (4008, 1920, 282)),
    (1, 2): ((72, 48), (2286, 2880, 1044)),
    (2, 2): ((36, 72, 12), (585, 2232, 2538, 792, 63)),
}
# R = (perm / perm_B,2)² is proved to be above the first of these, and at most the second.
R_BOUNDS = Fraction(96, 47), Fraction(160, 69)
# The least and the greatest ratio over its line. For the Bethe permanent they are only observed.
BANDS = {
    "degree2": tuple(math.sqrt(bound) / LINES["degree2"] for bound in R_BOUNDS),
    "bethe": (0.87, 1.49),
}


class Fig1Curves(NamedTuple):
    """The three curves, a study's matrices on them, and how many were left out for each reason.

    Each point is a row with the keys `shape` and `x`, which is κ, and its ratios over their lines
    under `degree2` and `bethe`. A matrix also has its `instance`.
    """

    curves: list[Row]
    matrices: list[Row]
    left_out: dict[str, int]


def curves_and_matrices(ensemble: Iterable[Row], comparison: Iterable[Row]) -> Fig1Curves:
    """What the figure `every_ensemble` draws.

    Parameters
    ----------
    ensemble, comparison : iterable of dict
        The rows of these two tables of one study. A missing ratio is NaN.

    Returns
    -------
    Fig1Curves
        The curves do not depend on the study. The matrices' heights are the study's own ratios,
        so a matrix that lies on its curve confirms it.

    Examples
    --------
    >>> matrix = {"n": 5, "base": "[[8, 1], [2, 1]]", "row_sizes": "[4, 1]", "col_sizes": "[2, 3]"}
    >>> ratios = {"ratio_degree2": 1.5, "ratio_bethe": 3.3}
    >>> found = curves_and_matrices([matrix, matrix | {"n": 6}], [ratios, ratios])
    >>> found.matrices[0]["shape"], round(found.matrices[0]["x"], 9), found.left_out
    ((1, 2), 0.25, {'n other than 5': 1})
    """
    matrices, left_out = [], Counter[str]()
    for matrix, ratios in zip(ensemble, comparison, strict=True):
        try:
            point = _shape_and_cross_ratio(matrix)
        except _NotOnTheCurves as reason:
            left_out[str(reason)] += 1
            continue
        for name, line in LINES.items():
            point[name] = float(ratios[f"ratio_{name}"]) / line
        matrices.append(point | {"instance": matrix.get("instance")})
    return Fig1Curves(curves(), matrices, dict(left_out))


def curves() -> list[Row]:
    """Points on each curve: by the formula at degree 2, and by the solver for Bethe."""
    points = []
    for shape, (permanent, degree2_squared) in POLYNOMIALS.items():
        for x in np.logspace(-DECADES, DECADES, 10 * DECADES + 1).tolist():
            degree2 = float(polyval(x, permanent)) / math.sqrt(polyval(x, degree2_squared))
            bethe = math.exp(log_ratio(matrix_with(shape, x)))
            over_lines = {"degree2": degree2 / LINES["degree2"], "bethe": bethe / LINES["bethe"]}
            points.append({"shape": shape, "x": x} | over_lines)
    return points


def matrix_with(shape: Shape, x: Any) -> BlockMatrix:
    """The matrix of this shape whose base is [[x, 1], [1, 1]]."""
    rows, columns = shape
    return BlockMatrix([[x, 1], [1, 1]], [rows, N - rows], [columns, N - columns])


class _NotOnTheCurves(Exception):
    """Its text says what the matrix has that keeps it out of the figure."""


def _shape_and_cross_ratio(matrix: Row) -> Row:
    if int(matrix["n"]) != N:
        raise _NotOnTheCurves(f"n other than {N}")
    base = np.array(json.loads(matrix["base"]), float)
    if base.shape != (2, 2):
        raise _NotOnTheCurves("other than two types a side")
    if not base.all():
        raise _NotOnTheCurves("a zero entry")

    row_sizes, col_sizes = json.loads(matrix["row_sizes"]), json.loads(matrix["col_sizes"])
    smaller_blocks_first = np.ix_(np.argsort(row_sizes), np.argsort(col_sizes))
    logs = np.log10(base[smaller_blocks_first])  # A product of entries might overflow.
    log_x = float(logs[0, 0] + logs[1, 1] - logs[0, 1] - logs[1, 0])
    if abs(log_x) > DECADES:
        raise _NotOnTheCurves("a cross ratio beyond the axis")
    # Transposing turns the shape (2, 1) into (1, 2), and changes neither x nor the ratios.
    shape = tuple(sorted((min(row_sizes), min(col_sizes))))
    return {"shape": shape, "x": 10**log_x}
