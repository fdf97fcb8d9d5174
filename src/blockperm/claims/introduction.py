"""Section I: definitions, bounds, Fig. 1 and the earlier laws."""

import math
from itertools import product

import numpy as np

from blockperm.claims import cases
from blockperm.claims.model import Check, claim, equal, falls_like_one_over_n, farthest, ordered
from blockperm.definitions.sums import cover_average, permutation_sum
from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_bethe_permanent, log_permanent, log_ratio
from blockperm.permanents.rational import exact_bethe_power
from blockperm.studies.tables import Row

_CLOSE = 0.1  # Our reading of "follow closely".


@claim("Eq. (1)", "identity")
def permanent() -> Check:
    """perm(A) is the sum over all permutations.

    Largest relative difference from each of the three fast methods, n ≤ 5.
    """
    return equal(
        (math.exp(log_permanent(A, method=method)), permutation_sum(A))
        for A, method in product(cases.SMALL, ("lattice", "contour", "dense"))
    )


@claim("Eq. (3)", "numerical")
def bethe_bounds() -> Check:
    """1 ≤ perm / perm_B ≤ 2^(n/2).

    Largest breach, in logs, over 200 random matrices.
    """
    return ordered((0, log_ratio(A), A.n / 2 * math.log(2)) for A in cases.random_matrices())


@claim("Eq. (3)", "identity")
def lower_bound_is_tight() -> Check:
    """The lower bound is attained.

    perm / perm_B of the 8 × 8 triangular all-one matrix.
    """
    return Check(1, math.exp(log_ratio(np.tri(8))), 1e-11)


@claim("Eq. (3)", "identity")
def upper_bound_is_tight() -> Check:
    """The upper bound is attained.

    perm / perm_B of four 2 × 2 all-one blocks on the diagonal, n = 8.
    """
    return Check(2**4, math.exp(log_ratio(np.kron(np.eye(4), np.ones((2, 2))))), 1e-10)


def _distance_from_line(rows: list[Row], name: str) -> Check:
    over_line = [float(row[f"ratio_{name}"]) / float(row[f"all_one_ratio_{name}"]) for row in rows]
    return Check(0, float(np.quantile(np.abs(np.subtract(over_line, 1)), 0.9)), _CLOSE)


@claim("Fig. 1", "numerical", "scatter/comparison.csv")
def bethe_concentrates(rows: list[Row]) -> Check:
    """At n = 5 and m = 2, perm / perm_B is close to √(2πn/e).

    Relative distance from the line within which 90 % of our ensemble lies.
    """
    return _distance_from_line(rows, "bethe")


@claim("Fig. 1", "numerical", "scatter/comparison.csv")
def degree2_concentrates(rows: list[Row]) -> Check:
    """At n = 5 and m = 2, perm / perm_B,2 is close to (πn/e)^¼.

    Relative distance from the line within which 90 % of our ensemble lies.
    """
    return _distance_from_line(rows, "degree2")


@claim("Eq. (4)", "identity")
def covers() -> Check:
    """perm_B,M^M is the mean permanent of the M-covers.

    All covers against the lattice recursion, in rationals: n = 3, M = 2 and n = 2, M = 3.
    """
    pairs = (cases.TINY[0], 2), (cases.section_iv(2), 3)
    return equal(((cover_average(A, M), exact_bethe_power(A, M)) for A, M in pairs), 0)


@claim("Eq. (5)", "identity")
def degree_one() -> Check:
    """perm_B,1 = perm.

    The average over 1-covers against the sum over permutations, in rationals.
    """
    return equal(((cover_average(A, 1), permutation_sum(A)) for A in cases.TINY), 0)


@claim("Eq. (6)", "numerical")
def degree_moves_towards_bethe() -> Check:
    """perm_B,M moves towards perm_B as M grows.

    Largest breach, in logs, of perm_B ≤ perm_B,8 ≤ … ≤ perm_B,1, for n ≤ 5.
    """
    degrees = (None, *range(8, 0, -1))
    return ordered([log_bethe_permanent(A, M) for M in degrees] for A in cases.SMALL)


@claim("Eq. (6)", "numerical")
def degree_limit() -> Check:
    """perm_B,M tends to perm_B.

    The growth rate of perm_B,M^M, extrapolated from M = 8 and 16, over perm_B; n = 3.
    """
    A = BlockMatrix.from_dense([[1, 2, 3], [4, 5, 6], [7, 8, 9]])

    def rate(M: int) -> float:
        return M * log_bethe_permanent(A, M) - (M - 1) * log_bethe_permanent(A, M - 1)

    return Check(1, math.exp((15 * rate(16) - 7 * rate(8)) / 8 - log_bethe_permanent(A)), 0.02)


@claim("Eq. (7)", "identity")
def two_factors() -> Check:
    """perm / perm_B = (perm / perm_B,2) (perm_B,2 / perm_B).

    Largest relative difference between the logs of the two sides.
    """
    return equal(
        (log_ratio(A, 2) + log_bethe_permanent(A, 2) - log_bethe_permanent(A), log_ratio(A))
        for A in cases.BLOCKS
    )


def _over_square(A: BlockMatrix) -> float:
    return math.exp(log_ratio(A) - 2 * log_ratio(A, 2))


@claim("Eq. (8)", "numerical")
def squaring_heuristic() -> Check:
    """perm / perm_B ≈ (perm / perm_B,2)².

    The left side over the right, for Section IV's matrix at n = 12, 100 and 10⁶.
    """
    quotients = np.array([_over_square(cases.section_iv(n)) for n in (12, 100, 10**6)])
    allowed = farthest(1, quotients / math.sqrt(2), _CLOSE)
    return farthest(1, quotients, _CLOSE).under("up to the factor √2, as the paper notes", allowed)


@claim("after Eq. (9)", "numerical")
def heuristic_factor() -> Check:
    """For the all-one matrix, Eq. (8) holds up to a factor √2.

    The left side over the right at n = 10⁶.
    """
    return Check(math.sqrt(2), _over_square(cases.all_one(10**6)), 1e-5)


@claim("Eq. (9)", "numerical")
def all_one_bethe_law() -> Check:
    """For the all-one matrix, perm / perm_B ~ √(2πn/e).

    Slope of log |error| against log n, from n = 10³ to 10⁴.
    """
    return falls_like_one_over_n(
        [lambda n: log_ratio(cases.all_one(n)) - math.log(2 * math.pi * n / math.e) / 2]
    )


@claim("Eq. (9)", "numerical")
def all_one_degree2_law() -> Check:
    """For the all-one matrix, perm / perm_B,2 ~ (πn/e)^¼.

    Slope of log |error| against log n, from n = 10³ to 10⁴.
    """
    return falls_like_one_over_n(
        [lambda n: log_ratio(cases.all_one(n), 2) - math.log(math.pi * n / math.e) / 4]
    )
