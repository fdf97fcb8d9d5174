"""Section I: definitions, bounds, Fig. 1 and the earlier laws."""

import math
from collections.abc import Iterable
from itertools import product

import numpy as np

from blockperm.claims import cases
from blockperm.claims.computed import (
    coefficient,
    cover_average,
    exact_bethe_power,
    log_bethe_maximum,
    log_bethe_permanent,
    log_ratio,
    permutation_sum,
)
from blockperm.claims.model import (
    Check,
    Control,
    claim,
    equal,
    falls_like_one_over_n,
    farthest,
    ordered,
)
from blockperm.matrix.block import BlockMatrix
from blockperm.storage.tables import Row
from blockperm.summaries.tally import CONDITIONAL, DEFINITION, FIG_1, REMARK

_CLOSE = 0.1  # Our reading of "follow closely".
_ONE_TO_NINE = BlockMatrix.from_dense([[1, 2, 3], [4, 5, 6], [7, 8, 9]])


@claim(
    "Eq. (1)",
    "identity",
    Control("perm(A) is the mean over all permutations.", mean=True),
    role=DEFINITION,
)
def permanent(mean: bool = False) -> Check:
    """perm(A) is the sum over all permutations.

    Largest relative difference from each of the four fast methods, n ≤ 5.
    """
    pairs = []
    for A, method in product(cases.SMALL, ("lattice", "contour", "dense", "sparse")):
        stated = permutation_sum(A) / (math.factorial(A.n) if mean else 1)
        pairs.append((math.exp(log_bethe_permanent(A, 1, method=method)), stated))
    return equal(pairs)


@claim("Eq. (3)", "numerical", Control("The upper bound is 2^(0.45 n).", rate=0.45))
def bethe_bounds(rate: float = 1 / 2) -> Check:
    """1 ≤ perm / perm_B ≤ 2^(n/2).

    Largest breach, in logs, over 200 random matrices.
    """
    return ordered((0, log_ratio(A), rate * A.n * math.log(2)) for A in cases.random_matrices())


@claim(
    "Eq. (3)", "numerical", Control("The bound is reached with 10⁻² off the diagonal.", off=1e-2)
)
def lower_bound_is_tight(off: float = 1e-4) -> Check:
    """The lower bound is tight.

    perm / perm_B of the 8 × 8 matrix with 1 on its diagonal and 10⁻⁴ elsewhere.

    A triangular matrix attains the bound, but falls into 1 × 1 parts and so tests nothing.
    """
    return Check(1, math.exp(log_ratio(cases.near_identity(off))), 1e-6)


@claim("Eq. (3)", "identity", Control("Two 4 × 4 all-one blocks attain the bound.", blocks=2))
def upper_bound_is_tight(blocks: int = 4) -> Check:
    """The upper bound is tight.

    perm / perm_B of four 2 × 2 all-one blocks on the diagonal, n = 8.
    """
    A = BlockMatrix(np.eye(blocks), [8 // blocks] * blocks, [8 // blocks] * blocks)
    return Check(2**4, math.exp(log_ratio(A)), 1e-10)


def _distances(rows: Iterable[Row], name: str, power: float, *constants: float) -> list[float]:
    """For each line (constant × n)^power, the distance within which 90 % of the ratios lie.

    A ratio that is missing counts as far from every line.
    """
    ratios, n = np.array([(row[f"ratio_{name}"] or 0, row["n"]) for row in rows], float).T
    return [float(np.quantile(np.abs(ratios / (c * n) ** power - 1), 0.9)) for c in constants]


def _concentrates(distance: float, other_line: str, its_distance: float, settled_by: str) -> Check:
    """Check the distance from the paper's line, and note if another line would pass as well."""
    note = (
        f"These matrices cannot tell the paper's line from {other_line}, for which the distance is "
        f"{its_distance:.3f}. The constant is tested at large n, by {settled_by}."
    )
    return Check(0, distance, _CLOSE, note=note if its_distance <= _CLOSE else "")


@claim(
    "Fig. 1",
    "numerical",
    Control("The line is √(πn/e).", constant=math.pi / math.e),
    reads="published scatter",
    main_result=FIG_1,
)
def bethe_concentrates(rows: Iterable[Row], constant: float = 2 * math.pi / math.e) -> Check:
    """At n = 5 and m = 2, perm / perm_B is close to √(2πn/e).

    Relative distance from the line within which 90 % of our ensemble lies.

    The paper names no distribution for the entries or the block sizes. Ours are uniform.
    """
    stated, near = _distances(rows, "bethe", 1 / 2, constant, 2)
    return _concentrates(stated, "√(2n)", near, "all_one_bethe_law and bethe_law")


@claim(
    "Fig. 1",
    "numerical",
    Control("The line is (2πn/e)^¼.", constant=2 * math.pi / math.e),
    reads="published scatter",
    main_result=FIG_1,
)
def degree2_concentrates(rows: Iterable[Row], constant: float = math.pi / math.e) -> Check:
    """At n = 5 and m = 2, perm / perm_B,2 is close to (πn/e)^¼.

    Relative distance from the line within which 90 % of our ensemble lies.

    The paper names no distribution for the entries or the block sizes. Ours are uniform, and the
    claim degree2_band covers every other.
    """
    stated, near = _distances(rows, "degree2", 1 / 4, constant, 1)
    return _concentrates(stated, "n^¼", near, "all_one_degree2_law and `theorem`")


@claim(
    "Eq. (4)",
    "identity",
    Control("perm_B,M is the square root of that mean, whatever M is.", root=2),
    role=DEFINITION,
)
def covers(root: int | None = None) -> Check:
    """perm_B,M^M is the mean permanent of the M-covers.

    All covers against the lattice recursion, in rationals: n = 3, M = 2 and n = 2, M = 3.
    """
    pairs = (cases.DENSE_3, 2), (cases.section_iv(2), 3)
    return equal(
        ((cover_average(A, M) ** M, exact_bethe_power(A, M) ** (root or M)) for A, M in pairs), 0
    )


@claim("Eq. (5)", "identity", Control("perm_B,1 = perm².", power=2))
def degree_one(power: int = 1) -> Check:
    """perm_B,1 = perm.

    The average over 1-covers against the sum over permutations, in rationals.
    """
    return equal(((cover_average(A, 1), permutation_sum(A) ** power) for A in cases.TINY), 0)


@claim("beyond Eq. (6)", "numerical", Control("perm_B,M rises as M grows.", sign=-1), source="ours")
def degree_moves_towards_bethe(sign: int = 1) -> Check:
    """perm_B,M falls towards perm_B as M grows.

    Largest breach, in logs, of perm_B ≤ perm_B,6 ≤ … ≤ perm_B,1, for n ≤ 5.

    Only observed. The paper states the limit, and no order.
    """
    degrees = (None, *range(6, 0, -1))
    return ordered([sign * log_bethe_permanent(A, M) for M in degrees] for A in cases.SMALL)


@claim("Eq. (6)", "numerical", Control("The limit is 1.005 perm_B.", times=1.005))
def degree_limit(times: float = 1) -> Check:
    """The upper limit of perm_B,M is perm_B.

    The growth rate of perm_B,M^M, extrapolated from M = 8 and 16, over perm_B; n = 3.
    """
    A = _ONE_TO_NINE

    def rate(M: int) -> float:
        return M * log_bethe_permanent(A, M) - (M - 1) * log_bethe_permanent(A, M - 1)

    # The rate between M - 1 and M differs from its limit by a multiple of 1 / (M - 1/2).
    limit = (15.5 * rate(16) - 7.5 * rate(8)) / 8
    return Check(1, math.exp(limit - log_bethe_permanent(A)) / times, 0.002)


@claim(
    "Eq. (7)",
    "identity",
    Control("The second factor is perm_B / perm_B,2.", power=-1),
    role=DEFINITION,
)
def two_factors(power: int = 1) -> Check:
    """perm / perm_B = (perm / perm_B,2) (perm_B,2 / perm_B).

    Largest relative difference; n ≤ 12. The second factor comes from the generating function and
    the barrier method, and the other two ratios from the fast methods.

    This is true of any three numbers, so the row only tests that the routes agree.
    """
    pairs = []
    for A in cases.BLOCKS:
        degree2 = math.sqrt(cases.labellings(A) * coefficient(A, 2))
        second = degree2 / math.exp(log_bethe_maximum(A))
        pairs.append((math.exp(log_ratio(A, 2)) * second**power, math.exp(log_ratio(A))))
    return equal(pairs)


def _over_square(A: BlockMatrix) -> float:
    """The left side of Eq. (8) over the right."""
    return math.exp(log_ratio(A) - 2 * log_ratio(A, 2))


@claim(
    "Eq. (8)",
    "numerical",
    Control("The two sides differ by a factor 2.", factor=2),
    recorded=CONDITIONAL,
    role=REMARK,
)
def squaring_heuristic(factor: float = math.sqrt(2)) -> Check:
    """perm / perm_B ≈ (perm / perm_B,2)².

    The left side over the right, for Section IV's matrix at n = 12, 100 and 10⁶. We read "≈" as
    within 10 %.

    The paper offers Eq. (8) as a heuristic, and itself gives the factor √2 for the
    all-one matrix, after Eq. (9).
    """
    quotients = np.array([_over_square(cases.section_iv(n)) for n in (12, 100, 10**6)])
    amended = farthest(1, quotients / factor, 0.1).observed
    return farthest(1, quotients, 0.1)._replace(condition="up to a factor √2", restricted=amended)


@claim("after Eq. (9)", "numerical", Control("The factor is √2 exactly, also at n = 100.", n=100))
def heuristic_factor(n: int = 10**6) -> Check:
    """For the all-one matrix, Eq. (8) holds up to a factor √2.

    The left side over the right at n = 10⁶.
    """
    return Check(math.sqrt(2), _over_square(cases.all_one(n)), 1e-5)


@claim("Eq. (9)", "numerical", Control("The ratio grows like √(2n).", constant=2))
def all_one_bethe_law(constant: float = 2 * math.pi / math.e) -> Check:
    """For the all-one matrix, perm / perm_B ~ √(2πn/e).

    Slope of log |error| against log n, from n = 10³ to 10⁴.
    """
    return falls_like_one_over_n(
        [lambda n: log_ratio(cases.all_one(n)) - math.log(constant * n) / 2]
    )


@claim("Eq. (9)", "numerical", Control("The ratio grows like n^¼.", constant=1))
def all_one_degree2_law(constant: float = math.pi / math.e) -> Check:
    """For the all-one matrix, perm / perm_B,2 ~ (πn/e)^¼.

    Slope of log |error| against log n, from n = 10³ to 10⁴.
    """
    return falls_like_one_over_n(
        [lambda n: log_ratio(cases.all_one(n), 2) - math.log(constant * n) / 4]
    )
