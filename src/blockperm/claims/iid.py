"""Equation (10): the law for matrices with independent, identically distributed entries."""

import math
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from blockperm.claims import cases
from blockperm.claims.model import Check, claim, equal, falls_like_one_over_n
from blockperm.definitions.sums import permutation_sum
from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_bethe_permanent
from blockperm.permanents.rational import exact_bethe_power


def moment_ratio(n: int, kappa: Any) -> Any:
    """E[perm²] / E[perm_B,2²] for i.i.d. entries with κ = E[a²] / E[a]², to order κ^60 / 60!.

    It is [xⁿ] e^{(κ-1)x} / (1-x) over [xⁿ] e^{(κ-1/2)x} / √(1-x).
    """
    terms = range(min(n, 60) + 1)
    above = sum((kappa - 1) ** s / math.factorial(s) for s in terms)
    central = [Fraction(math.comb(2 * n, n), 4**n)]
    for left in range(n, n - terms[-1], -1):
        central.append(central[-1] * 2 * left / (2 * left - 1))
    return above / sum(
        central[s] * (kappa - Fraction(1, 2)) ** s / math.factorial(s) for s in terms
    )


@claim("Eq. (10)", "identity")
def iid_closed_form() -> Check:
    """The second moments for i.i.d. entries have a closed form, used in the next two rows.

    Against all 512 matrices of size 3 with entries 1 or 3, in rationals.
    """
    every = [
        BlockMatrix(np.reshape(a, (3, 3)), [1] * 3, [1] * 3) for a in product((1, 3), repeat=9)
    ]
    moments = (
        sum(permutation_sum(A) ** 2 for A in every),
        sum(exact_bethe_power(A, 2) for A in every),
    )
    return equal([(moments[0] / moments[1], moment_ratio(3, Fraction(5, 4)))], 0)


@claim("Eq. (10)", "numerical")
def iid_law() -> Check:
    """For i.i.d. entries, γ_B,2(n) ~ (πn/e)^¼.

    Slope of the closed form's log |error| from n = 10³ to 10⁴; uniform and exponential entries.
    """

    def error(n: int, kappa: float) -> float:
        return math.log(moment_ratio(n, kappa)) / 2 - math.log(math.pi * n / math.e) / 4

    return falls_like_one_over_n([lambda n: error(n, 4 / 3), lambda n: error(n, 2)])


@claim("Eq. (10)", "numerical")
def iid_sampled() -> Check:
    """Sampling agrees with the closed form of γ_B,2(n).

    1,000 matrices with n = 6 and uniform entries; the tolerance is four standard errors.
    """
    sample = map(BlockMatrix.from_dense, np.random.default_rng(cases.SEED).random((1000, 6, 6)))
    squares = np.exp([[2 * log_bethe_permanent(A, M) for M in (1, 2)] for A in sample])
    means = squares.mean(axis=0)
    gamma = math.sqrt(means[0] / means[1])
    standard_error = gamma / 2 * np.diff(squares / means).std(ddof=1) / math.sqrt(len(squares))
    return Check(math.sqrt(moment_ratio(6, 4 / 3)), gamma, 4 * standard_error)
