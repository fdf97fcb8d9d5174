"""The all-one example of Appendix C, quantity by quantity."""

import math
from functools import cache, partial

import numpy as np

from blockperm.asymptotics.laws import log_asymptotic_coefficient
from blockperm.asymptotics.spectrum import transition_matrix
from blockperm.claims import cases
from blockperm.claims.computed import coefficient, critical_point
from blockperm.claims.model import (
    ROUNDING,
    Check,
    Claim,
    Control,
    claim,
    equal,
    falls_like_one_over_n,
)
from blockperm.studies import all_one
from blockperm.studies.tally import CONDITIONAL

_WHERE = "Appendix C, all-one example"
_M = 3
_N = _M * all_one.BLOCK_SIZE
_all_one = cases.family(np.ones((_M, _M), int), [1] * _M, [1] * _M)
_quantities = cache(all_one.quantities)
# Each statement, then its control in words and as a factor on the closed form.
_STATEMENTS = {
    "critical_point": ("The critical point has every coordinate 1/m.", "1/√m", _M**0.5),
    "amplitude": ("The amplitude P(w) is 1.", "√e", math.e**0.5),
    "gradient_norm": ("The gradient has norm √(2/m).", "√(1/m)", 2**-0.5),
    "hessian_diagonal": ("The full Hessian has −1/m on its diagonal.", "+1/m", -1),
    "hessian_cross": ("The full Hessian has −1/m² between each tᵢ and each uⱼ.", "−1/m", _M),
    "tangential_hessian": ("The tangential Hessian is −I/m.", "−I/m²", 1 / _M),
    "hessian_det": ("det 𝓗 = (2m)^(1−m).", "(2m)^(−m)", 1 / (2 * _M)),
    "growth": ("w^(−r) = m^(2n).", "m^(2n+1)", _M),
    "coefficient": ("Eq. (25) becomes m^(2n+1) / (2πn/m)^(m−1).", "m^(2n) / (2πn/m)^(m−1)", 1 / _M),
    "squared_permanent": (
        "With Stirling's formula, that gives 2πn (n/e)^(2n) for perm².",
        "πn (n/e)^(2n)",
        1 / 2,
    ),
}
_BY_CLOSED_FORM = "Eq. (25) is evaluated with our closed form for det 𝓗; see hessian_determinant."


def _measure(name: str, times: float = 1) -> Check:
    closed, computed = _quantities(_M)[name]
    return Check(times * closed, computed, ROUNDING * abs(closed))


QUANTITIES = [
    Claim(
        f"example_{name}",
        _WHERE,
        "identity",
        statement,
        f"The general code's value at m = {_M}, n = {_N}.",
        partial(_measure, name),
        Control(f"The value is {wrong}.", times=times),
        _BY_CLOSED_FORM if name in ("coefficient", "squared_permanent") else "",
    )
    for name, (statement, wrong, times) in _STATEMENTS.items()
]


@claim(_WHERE, "identity", Control("Q = 1 − Σ tᵢ uᵢ.", all_pairs=False))
def example_singular_function(all_pairs: bool = True) -> Check:
    """Q = 1 − (Σ tᵢ) (Σ uⱼ).

    Against 1 − λ₁ and det(I − S), at a random point; m = 3.
    """
    t, u = np.random.default_rng(cases.SEED).random((2, _M)) / _M
    s, stated = (
        transition_matrix(_all_one(_M).base, t, u),
        1 - (t.sum() * u.sum() if all_pairs else t @ u),
    )
    return equal([(stated, 1 - np.linalg.eigvalsh(s)[-1]), (stated, np.linalg.det(np.eye(_M) - s))])


@claim(_WHERE, "wording", Control("The eigenvalue is 1/m.", stated=1 / _M), recorded=CONDITIONAL)
def example_eigenvalue(stated: float = 1) -> Check:
    """λ₁ = 1 is the only non-zero eigenvalue of the all-one base matrix B.

    The largest eigenvalue at m = 3.
    """
    A = _all_one(_M)
    point = critical_point(A)
    of_b, of_s = np.linalg.eigvalsh([A.base, transition_matrix(A.base, point.t, point.u)])[:, -1]
    return Check(stated, of_b, ROUNDING, "with S in the place of B", of_s)


@claim(_WHERE, "numerical", Control("A factor √m remains.", remaining=_M**0.5))
def example_recovers_factorial(remaining: float = 1) -> Check:
    """The asymptotic coefficient recovers perm ~ n!, and m cancels.

    Slope of log |error| against log n, from n = 3,000 to 30,000; m = 3.
    """

    def error(n: int) -> float:
        squared = log_asymptotic_coefficient(_all_one(n), 1) + 2 * _M * math.lgamma(n // _M + 1)
        return squared / 2 - math.lgamma(n + 1) - math.log(remaining)

    return falls_like_one_over_n([error], (3000, 30_000))._replace(note=_BY_CLOSED_FORM)


@claim("Appendix C, last remark", "identity", Control("It gives n!.", power=1))
def example_multinomial(power: int = 2) -> Check:
    """Expanding the generating function gives perm² = n!² exactly.

    In rationals, at m = 3 and n = 9.
    """
    A = _all_one(9)
    return equal([(cases.labellings(A) * coefficient(A, 1), math.factorial(9) ** power)], 0)
