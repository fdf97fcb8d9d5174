"""The all-one example of Appendix C, quantity by quantity."""

import math
from functools import partial

import numpy as np

from blockperm.asymptotics.critical import critical_point
from blockperm.asymptotics.laws import log_asymptotic_coefficient
from blockperm.asymptotics.spectrum import transition_matrix
from blockperm.claims import cases
from blockperm.claims.model import ROUNDING, Check, Claim, claim, equal, falls_like_one_over_n
from blockperm.definitions.generating import squared_by_coefficient
from blockperm.studies.all_one import BLOCK_SIZE, quantities

_WHERE = "Appendix C, all-one example"
_M = 3
_all_one = partial(cases.grown, np.ones((_M, _M), int), [1] * _M, [1] * _M)
_STATEMENTS = {
    "critical_point": "The critical point has every coordinate 1/m.",
    "amplitude": "The amplitude P(w) is 1.",
    "gradient_norm": "The gradient has norm √(2/m).",
    "hessian_diagonal": "The full Hessian has −1/m on its diagonal.",
    "hessian_cross": "The full Hessian has −1/m² between each tᵢ and each uⱼ.",
    "tangential_hessian": "The tangential Hessian is −I/m.",
    "hessian_det": "det 𝓗 = (2m)^(1−m).",
    "growth": "w^(−r) = m^(2n).",
    "coefficient": "Eq. (25) becomes m^(2n+1) / (2πn/m)^(m−1).",
    "squared_permanent": "With Stirling's formula, that gives 2πn (n/e)^(2n) for perm².",
}


def _measure(name: str) -> Check:
    closed, computed = quantities(_M)[name]
    return Check(closed, computed, ROUNDING * abs(closed))


QUANTITIES = [
    Claim(
        f"example_{name}",
        _WHERE,
        "identity",
        statement,
        f"The general code's value at m = {_M}, n = {_M * BLOCK_SIZE}.",
        partial(_measure, name),
    )
    for name, statement in _STATEMENTS.items()
]


@claim(_WHERE, "wording")
def example_eigenvalue() -> Check:
    """λ₁ = 1 is the only non-zero eigenvalue of the all-one base matrix B.

    The largest eigenvalue at m = 3.
    """
    A = _all_one(_M)
    point = critical_point(A)
    of_b, of_s = np.linalg.eigvalsh([A.base, transition_matrix(A.base, point.t, point.u)])[:, -1]
    return Check(1, of_b, ROUNDING, "with S in the place of B", of_s)


@claim(_WHERE, "numerical")
def example_recovers_factorial() -> Check:
    """The asymptotic coefficient recovers perm ~ n!, and m cancels.

    Slope of log |error| against log n, from n = 3,000 to 30,000; m = 3.
    """

    def error(n: int) -> float:
        labels = 2 * _M * math.lgamma(n // _M + 1)
        return log_asymptotic_coefficient(_all_one(n), 1) + labels - 2 * math.lgamma(n + 1)

    return falls_like_one_over_n([error], (3000, 30_000))


@claim("Appendix C, last remark", "identity")
def example_multinomial() -> Check:
    """Expanding the generating function gives perm² = n!² exactly.

    In rationals, at m = 3 and n = 9.
    """
    return equal([(squared_by_coefficient(_all_one(9), 1), math.factorial(9) ** 2)], 0)
