"""The asymptotic forms of the two coefficients: Eqs. (25) and (26), and Appendices C and D.

Throughout, v and 𝓗 come from differences of λ₁, as the paper defines them.
"""

import math

import numpy as np

from blockperm.claims import cases
from blockperm.claims.computed import critical_point, local_geometry, log_bethe_permanent
from blockperm.claims.model import Check, Control, claim
from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_scaled_sinkhorn_permanent

_REMARK = "Appendix C, remark on the gradient"
_RESCALING = 3
_LOG_2PI = math.log(2 * math.pi)


def _log_coefficient(A: BlockMatrix, degree: int) -> float:
    return 2 * log_bethe_permanent(A, degree) - sum(math.lgamma(k + 1) for k in cases.sizes(A))


def _log_growth(A: BlockMatrix) -> float:
    """w^(−r)."""
    point = critical_point(A)
    return float(-cases.sizes(A) @ np.r_[point.log_t, point.log_u])


def _log_growth_by_sinkhorn(A: BlockMatrix) -> float:
    r = cases.sizes(A)
    return float(2 * A.n + 2 * log_scaled_sinkhorn_permanent(A) - r @ np.log(r))


def _log_amplitude(A: BlockMatrix, degree: int) -> float:
    """P(w)."""
    rho = critical_point(A).rho
    gibbs = -np.log1p(-rho).sum()
    return float(gibbs if degree == 1 else (gibbs + 1 + rho.sum()) / 2)


def _log_hessian_det(A: BlockMatrix) -> float:
    return float(np.linalg.slogdet(local_geometry(A).hessian)[1])


def _log_shared_factor(A: BlockMatrix, degree: int) -> float:
    """n √(2m) P(w) / (‖r‖^m √det 𝓗), and for degree 2 also over √(πn)."""
    r = cases.sizes(A)
    squared = math.log(len(r) * A.n**2) - len(r) / 2 * math.log(r @ r) - _log_hessian_det(A)
    return (squared - (degree - 1) * math.log(math.pi * A.n)) / 2 + _log_amplitude(A, degree)


def _coefficient_form(degree: int, times: float, by_sinkhorn: bool = False) -> Check:
    def error(A: BlockMatrix) -> float:
        growth = _log_growth_by_sinkhorn(A) if by_sinkhorn else _log_growth(A)
        form = growth + _log_shared_factor(A, degree) - (len(A.base) - 1) * _LOG_2PI
        return _log_coefficient(A, degree) - form - math.log(times)

    return cases.converges(error)


@claim("Eq. (25)", "numerical", Control("It has √m for √(2m).", times=2**-0.5))
def gibbs_asymptotic_form(times: float = 1) -> Check:
    """The asymptotic form of the coefficient for perm², with its constant.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices. 𝓗 comes
    from differences of λ₁, not from our closed form.
    """
    return _coefficient_form(1, times)


@claim("Eq. (26)", "numerical", Control("It has √(1/πn) for √(e/πn).", times=math.e**-0.5))
def degree2_asymptotic_form(times: float = 1) -> Check:
    """The asymptotic form of the coefficient for perm_B,2², with its constant.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices. 𝓗 comes
    from differences of λ₁, not from our closed form.
    """
    return _coefficient_form(2, times)


def _log_gradient(A: BlockMatrix) -> float:
    return math.log(_RESCALING * local_geometry(A).norm)


def _rescaled_error(A: BlockMatrix, degree: int, power: int) -> float:
    """The error of Appendix C's estimate of [z^r] P (3Q)^(−α), with ‖∇(3Q)‖ to this power."""
    alpha, r = 1 / degree, cases.sizes(A)
    log_norm = math.log(r @ r) / 2
    curvature = (len(r) - 2) * (_LOG_2PI + log_norm) + _log_hessian_det(A)
    hankel = (alpha - 1) * (log_norm - _log_gradient(A)) - math.lgamma(alpha)
    estimate = (math.log(len(r)) - curvature) / 2 + hankel - power * _log_gradient(A)
    estimate += _log_growth(A) + _log_amplitude(A, degree)
    return _log_coefficient(A, degree) - alpha * math.log(_RESCALING) - estimate


@claim(_REMARK, "numerical", Control("The norm enters squared.", power=2))
def gradient_to_power_one(power: int = 1) -> Check:
    """At a pole, α = 1, the gradient's norm enters the estimate to the power one.

    Slope of log |error| from n = 10³ to 10⁴, with Q replaced by 3Q; worst of three matrices.
    """
    return cases.converges(lambda A: _rescaled_error(A, 1, power))


@claim(_REMARK, "numerical", Control("The norm enters squared.", power=2))
def gradient_at_branch_point(power: int = 1) -> Check:
    """At α = ½ too, with ‖r‖ / ‖∇Q‖ for n, the power one makes the estimate scale as it must.

    Slope of log |error| from n = 10³ to 10⁴, with Q replaced by 3Q; worst of three matrices.
    """
    return cases.converges(lambda A: _rescaled_error(A, 2, power))


@claim(_REMARK, "numerical", Control("The squared form is right.", off_by=0))
def gradient_squared(off_by: int = 1) -> Check:
    """With the norm squared, the estimate is wrong: by the factor ‖∇Q‖, which rescaling Q changes.

    Slope of log |error| once that factor is removed, from n = 10³ to 10⁴, with Q replaced by 3Q;
    worst of three matrices.
    """
    return cases.converges(lambda A: _rescaled_error(A, 1, 2) - off_by * _log_gradient(A))


@claim(
    "Appendix D, proposition",
    "numerical",
    Control("It has (2π)^m for (2π)^(m−1).", times=1 / (2 * math.pi)),
)
def gibbs_form_by_sinkhorn(times: float = 1) -> Check:
    """Eq. (25), rewritten with the scaled Sinkhorn permanent.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _coefficient_form(1, times, by_sinkhorn=True)


@claim(
    "Appendix D, proposition", "numerical", Control("It has √(e/2πn) for √(e/πn).", times=2**-0.5)
)
def degree2_form_by_sinkhorn(times: float = 1) -> Check:
    """Eq. (26), rewritten with the scaled Sinkhorn permanent.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _coefficient_form(2, times, by_sinkhorn=True)


def _ratio_form(degree: int, times: float) -> Check:
    def error(A: BlockMatrix) -> float:
        form = _LOG_2PI + np.log(cases.sizes(A)).sum() / 2 + _log_shared_factor(A, degree)
        excess = log_bethe_permanent(A, degree) - log_scaled_sinkhorn_permanent(A)
        return float(2 * excess - form - math.log(times))

    return cases.converges(error)


@claim("Appendix D, last lemma", "numerical", Control("It has πn for 2πn.", times=1 / 2))
def permanent_over_sinkhorn(times: float = 1) -> Check:
    """The asymptotic form of (perm / perm_scS)².

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _ratio_form(1, times)


@claim(
    "Appendix D, last lemma",
    "numerical",
    Control("It has √(1/n) for √(e/πn).", times=math.sqrt(math.pi / math.e)),
)
def degree2_over_sinkhorn(times: float = 1) -> Check:
    """The asymptotic form of (perm_B,2 / perm_scS)².

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _ratio_form(2, times)
