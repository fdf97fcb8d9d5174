"""Our bounds on Fig. 1's ratios, which hold whatever the matrices are drawn from."""

import json
from collections.abc import Iterable
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polydiv, polymul, polysub, polyval

from blockperm.claims.computed import exact_bethe_power
from blockperm.claims.model import Check, Control, NothingToJudge, claim, ordered
from blockperm.storage.tables import Row
from blockperm.summaries import cross_ratio
from blockperm.summaries.cross_ratio import BANDS, POLYNOMIALS, R_BOUNDS, matrix_with

_X_MINUS_ONE_SQUARED = np.array([Fraction(1), Fraction(-2), Fraction(1)])  # Ints divide to floats.
curves = cache(cross_ratio.curves)


@claim(
    "beyond Fig. 1",
    "identity",
    Control("The lower bound is 2.043, in place of 96/47 = 2.0426.", least=Fraction("2.043")),
    source="ours",
)
def degree2_band(least: Fraction = R_BOUNDS[0], greatest: Fraction = R_BOUNDS[1]) -> Check:
    """Every positive matrix with n = 5 and two types has 96/47 < (perm / perm_B,2)² ≤ 160/69. So
    its ratio is between 0.9217 and 0.9822 of Fig. 1's line.

    How many steps of our proof fail, in rationals. For each of the three pairs of block sizes, we
    test the polynomials for perm and perm_B,2² at enough points to fix them, and then the signs of
    the coefficients that give the two bounds.

    The proof: docs/proof.md#fig-1-for-every-distribution. The band is special to small n: from
    n = 6 on, the ratio can lie above the line.
    """
    steps = []
    for shape, coefficients in POLYNOMIALS.items():
        permanent, degree2_squared = (np.array(values, object) for values in coefficients)
        for x in range(1, 6):  # Five points fix a polynomial of degree at most 4.
            A = matrix_with(shape, x)
            steps.append(exact_bethe_power(A, 1) == polyval(x, permanent))
            steps.append(exact_bethe_power(A, 2) == polyval(x, degree2_squared))

        permanent_squared = polymul(permanent, permanent)
        above_least = polysub(permanent_squared, least * degree2_squared)
        steps.append(min(above_least) >= 0 and max(above_least) > 0)

        below_greatest = polysub(greatest * degree2_squared, permanent_squared)
        quotient, remainder = polydiv(below_greatest, _X_MINUS_ONE_SQUARED)
        steps.append(min(quotient) >= 0 and not any(remainder))
    return Check(0, len(steps) - sum(steps), 0)


def _has_fig1_size(matrix: Row) -> bool:
    sides = (json.loads(matrix[side]) for side in ("row_sizes", "col_sizes"))
    return all(sum(sizes) == cross_ratio.N and len(sizes) <= 2 for sizes in sides)


@claim(
    "beyond Fig. 1",
    "numerical",
    Control("The same holds for 1.1 times the ratio.", times=1.1),
    source="ours",
    reads="any Fig. 1",
)
def fig1_lies_in_band(rows: Iterable[Row], times: float = 1) -> Check:
    """In this run's Fig. 1, each matrix with n = 5 and at most two types a side lies in the band
    of degree2_band.

    The most by which (perm / perm_B,2)² leaves that band, over every such matrix of the study,
    whatever its seed and distribution. The ends are included, since a zero entry can attain them.
    """
    squares = {
        row["instance"]: (times * float(row["ratio_degree2"])) ** 2
        for row in rows
        if row["ratio_degree2"] and _has_fig1_size(row)
    }
    if not squares:
        raise NothingToJudge("Fig. 1's study has no such matrix with a degree-2 ratio.")
    least, greatest = map(float, R_BOUNDS)
    check = ordered((least, square, greatest) for square in squares.values())
    if check.accepts(check.observed):
        return check
    middle = (least + greatest) / 2
    instances, values = list(squares), np.array(list(squares.values()))
    farthest_out = instances[np.abs(values - middle).argmax()]
    return check._replace(note=f"Instance {farthest_out} lies farthest outside the band.")


@claim("beyond Fig. 1", "numerical", Control("It stays below 1.45.", greatest=1.45), source="ours")
def bethe_band(greatest: float = BANDS["bethe"][1]) -> Check:
    """For positive matrices with n = 5 and two types, perm / perm_B is between 0.87 and 1.49 of
    Fig. 1's line.

    The most by which it leaves that range, for all three pairs of block sizes, on a grid of
    b₁₁ b₂₂ / (b₁₂ b₂₁) from 10⁻¹⁰ to 10¹⁰.

    This is only observed, and not proved.
    """
    return ordered((BANDS["bethe"][0], point["bethe"], greatest) for point in curves())
