"""Laws that the paper does not state. We observe them; nothing here proves them."""

import math

import numpy as np

from blockperm.asymptotics.critical import critical_point
from blockperm.asymptotics.laws import Prediction
from blockperm.claims import cases
from blockperm.claims.model import Check, claim, equal, falls_like_one_over_n
from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_permanent, log_ratio, log_scaled_sinkhorn_permanent

_WHERE = "not in the paper"


def _error(A: BlockMatrix, degree: int | None) -> float:
    return log_ratio(A, degree) - Prediction(A).log_ratio(degree)


@claim(_WHERE, "numerical")
def bethe_law() -> Check:
    """perm / perm_B ~ Λ^½, where Λ = (2πn/e) Π e^(−ρᵢ) / (1 − ρᵢ).

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return cases.converges(lambda A: _error(A, None))


@claim(_WHERE, "numerical")
def degree3_law() -> Check:
    """perm / perm_B,M ~ M^(−1/2M) Λ^((M−1)/2M), for M = 3.

    Slope of log |error| from n = 12 to 24, for Section IV's matrix.
    """
    return falls_like_one_over_n([lambda n: _error(cases.section_iv(n), 3)], (12, 24), 0.25)


@claim(_WHERE, "numerical")
def degree4_law() -> Check:
    """The same law for M = 4.

    Slope of log |error| from n = 8 to 16, for Section IV's matrix.
    """
    return falls_like_one_over_n([lambda n: _error(cases.section_iv(n), 4)], (8, 16), 0.25)


@claim(_WHERE, "numerical")
def hessian_determinant() -> Check:
    """det 𝓗 = 2m Π kᵢ Π lⱼ / ‖r‖^(2m), whatever B is.

    Largest relative difference from the determinant of 𝓗; m ≤ 4.
    """
    points = map(critical_point, cases.BLOCKS)
    return equal((point.hessian_det, np.linalg.det(point.hessian)) for point in points)


@claim(_WHERE, "numerical")
def sinkhorn_law() -> Check:
    """perm / perm_scS ~ √(2πn) Π (1 − ρᵢ)^(−½), which is McCullagh's determinant formula.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """

    def error(A: BlockMatrix) -> float:
        law = math.log(2 * math.pi * A.n / np.prod(1 - critical_point(A).rho)) / 2
        return log_permanent(A) - log_scaled_sinkhorn_permanent(A) - law

    return cases.converges(error)
