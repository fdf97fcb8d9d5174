"""The asymptotic results of Sections III and IV, by their rates of convergence."""

import math

import numpy as np

from blockperm.asymptotics.critical import critical_point
from blockperm.asymptotics.laws import log_asymptotic_coefficient, predicted_log_ratio
from blockperm.claims import cases
from blockperm.claims.model import Check, claim, farthest
from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_bethe_permanent, log_ratio, log_scaled_sinkhorn_permanent

_SECTION_IV_SIZES = range(2, 13, 2)


def _sizes(A: BlockMatrix) -> np.ndarray:
    return np.concatenate([A.row_sizes, A.col_sizes])


def _log_coefficient(A: BlockMatrix, degree: int) -> float:
    return 2 * log_bethe_permanent(A, degree) - sum(math.lgamma(size + 1) for size in _sizes(A))


def _over_line(A: BlockMatrix) -> float:
    return log_ratio(A, 2) - math.log(math.pi * A.n / math.e) / 4


@claim("Eq. (25)", "numerical")
def gibbs_asymptotic_form() -> Check:
    """The asymptotic form of the coefficient for perm², with its constant.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return cases.converges(lambda A: _log_coefficient(A, 1) - log_asymptotic_coefficient(A, 1))


@claim("Eq. (26)", "numerical")
def degree2_asymptotic_form() -> Check:
    """The asymptotic form of the coefficient for perm_B,2², with its constant.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return cases.converges(lambda A: _log_coefficient(A, 2) - log_asymptotic_coefficient(A, 2))


@claim("Theorem, Eqs. (11), (27)", "numerical")
def theorem() -> Check:
    """perm / perm_B,2 ~ (πn/e)^¼ Π (e^(−ρᵢ) / (1 − ρᵢ))^¼.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return cases.converges(lambda A: log_ratio(A, 2) - predicted_log_ratio(A, 2))


@claim("Corollary, Eqs. (12), (28)", "numerical")
def corollary() -> Check:
    """For small ρ₂, perm / perm_B,2 ~ (πn/e)^¼ (1 + O(Σ ρᵢ²)).

    The power of ρ₂ in the exact excess over (πn/e)^¼ at n = 10⁹, from ρ₂ = 0.008 to 0.03.
    """
    pair = [cases.grown([[1, off], [off, 1]], [1, 1], [1, 1], 10**9) for off in (5 / 6, 0.7)]
    excesses, rhos = np.log(np.abs([(_over_line(A), critical_point(A).rho[0]) for A in pair])).T
    return Check(2, (excesses[1] - excesses[0]) / (rhos[1] - rhos[0]), 0.05)


@claim("Section IV", "numerical")
def section_iv_rho() -> Check:
    """ρ₂ ≈ 0.0102.

    For n = 2, 4, …, 12; the tolerance is half of the last printed digit.
    """
    return farthest(
        0.0102, (critical_point(cases.section_iv(n)).rho for n in _SECTION_IV_SIZES), 5e-5
    )


@claim("Section IV", "numerical")
def section_iv_factor() -> Check:
    """The theorem's ρ factor is negligible for this matrix.

    The exact ratio over (πn/e)^¼ at n = 10⁹.
    """
    return Check(1, math.exp(_over_line(cases.section_iv(10**9))), 1e-3)


@claim("Section IV, Fig. 3", "numerical")
def section_iv_follows_line() -> Check:
    """The ratio follows (πn/e)^¼ closely already for small n.

    The ratio over the line, farthest from 1 among n = 2, 4, …, 12.
    """
    return farthest(1, (math.exp(_over_line(cases.section_iv(n))) for n in _SECTION_IV_SIZES), 0.1)


def _error_with_power(A: BlockMatrix, power: int, scale: float) -> float:
    """Appendix C's estimate of [z^r] P / (scale Q), with the gradient's norm to this power."""
    point, r = critical_point(A), _sizes(A)
    norm, free = math.sqrt(r @ r), len(r) - 2
    curvature = free * math.log(2 * math.pi * norm) + math.log(np.linalg.det(point.hessian))
    amplitude = -r @ np.r_[point.log_t, point.log_u] - np.log1p(-point.rho).sum()
    estimate = amplitude + (math.log(len(r)) - curvature) / 2 - power * math.log(scale * norm / A.n)
    return float(_log_coefficient(A, 1) - math.log(scale) - estimate)


@claim("Appendix C, remark on the gradient", "numerical")
def gradient_to_power_one() -> Check:
    """The gradient's norm enters the estimate to the power one.

    Slope of log |error| from n = 10³ to 10⁴, with Q replaced by 3Q; worst of three matrices.
    """
    return cases.converges(lambda A: _error_with_power(A, 1, 3))


@claim("Appendix C, the form that the remark rejects", "numerical")
def gradient_squared() -> Check:
    """The gradient's norm enters squared. The paper says that this is wrong, so it should fail.

    As in the previous row.
    """
    return cases.converges(lambda A: _error_with_power(A, 2, 3))


def _log_shared_factor(A: BlockMatrix, degree: int) -> float:
    """√(2m) n / (‖r‖^m √det 𝓗) times the spectral factor of Appendix D's forms."""
    point, r = critical_point(A), _sizes(A)
    spectral = -np.log1p(-point.rho).sum()
    if degree == 2:
        spectral = (spectral + point.rho.sum() + math.log(math.e / (math.pi * A.n))) / 2
    geometric = len(r) * A.n**2 / (math.sqrt(r @ r) ** len(r) * np.linalg.det(point.hessian))
    return float(math.log(geometric) / 2 + spectral)


def _rewritten_coefficient(degree: int) -> Check:
    def error(A: BlockMatrix) -> float:
        r = _sizes(A)
        growth = 2 * A.n + 2 * log_scaled_sinkhorn_permanent(A) - r @ np.log(r)
        form = growth + _log_shared_factor(A, degree) - (len(r) / 2 - 1) * math.log(2 * math.pi)
        return float(_log_coefficient(A, degree) - form)

    return cases.converges(error)


def _rewritten_ratio(degree: int) -> Check:
    def error(A: BlockMatrix) -> float:
        form = math.log(2 * math.pi) + np.log(_sizes(A)).sum() / 2 + _log_shared_factor(A, degree)
        return float(2 * (log_bethe_permanent(A, degree) - log_scaled_sinkhorn_permanent(A)) - form)

    return cases.converges(error)


@claim("Appendix D, proposition", "numerical")
def gibbs_form_by_sinkhorn() -> Check:
    """Eq. (25), rewritten with the scaled Sinkhorn permanent.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _rewritten_coefficient(1)


@claim("Appendix D, proposition", "numerical")
def degree2_form_by_sinkhorn() -> Check:
    """Eq. (26), rewritten with the scaled Sinkhorn permanent.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _rewritten_coefficient(2)


@claim("Appendix D, last lemma", "numerical")
def permanent_over_sinkhorn() -> Check:
    """The asymptotic form of (perm / perm_scS)².

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _rewritten_ratio(1)


@claim("Appendix D, last lemma", "numerical")
def degree2_over_sinkhorn() -> Check:
    """The asymptotic form of (perm_B,2 / perm_scS)².

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.
    """
    return _rewritten_ratio(2)
