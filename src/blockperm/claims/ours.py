"""Laws that the paper does not state. Each row's note says what stands behind it."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, product

import numpy as np

from blockperm.claims import cases
from blockperm.claims.computed import (
    cover_average,
    critical_point,
    exact_bethe_power,
    local_geometry,
    log_over_sinkhorn,
    log_ratio,
    prediction,
)
from blockperm.claims.laws import law_error
from blockperm.claims.model import (
    Check,
    Control,
    claim,
    equal,
    falls_like_one_over_n,
    power_law,
)
from blockperm.matrix.block import BlockMatrix

_ours = partial(claim, "not in the paper", source="ours")
_MOST_TYPES = {3: 3, 4: 2}  # For each degree. With more types, large n is out of reach.
# Families with two row types, from well mixed to nearly falling into two blocks.
_COUPLED = [
    cases.family(base, rows, cols)
    for off in np.logspace(0, -8, 9).tolist()
    for base, rows, cols in (
        ([[1, off], [off, 1]], [1, 1], [1, 1]),
        ([[2, 1, off], [off, 3 * off, 1]], [3, 2], [1, 2, 2]),
    )
]


def _weighted_blow_up(A: BlockMatrix, degree: int, weight: Callable[[int], int]) -> int:
    """The permanent of A ⊗ J_M with weights, for a matrix A of integers and the degree M.

    A ⊗ J_M repeats each entry of A over an M × M cell. Each permutation's product is multiplied,
    for each cell, by the weight of the number of its entries in that cell.
    """
    a = A.to_dense().astype(int).tolist()

    @cache
    def from_row(i: int, free: frozenset[int]) -> int:
        """The M copies of row i take M of the free columns, in any of M! orders."""
        if not free:
            return 1
        total = 0
        for taken in combinations(free, degree):
            cells = [column // degree for column in taken]
            edges = (cells.count(j) for j in range(A.n))
            term = math.prod(entry**t * weight(t) for entry, t in zip(a[i], edges, strict=True))
            total += term * from_row(i + 1, free.difference(taken))
        return math.factorial(degree) * total

    return from_row(0, frozenset(range(A.n * degree)))


@_ours("identity", Control("w(t) = M^t (M−t)! t! / M!.", ordered=True))
def cover_identity(ordered: bool = False) -> Check:
    """perm_B,M^M = perm(A ⊗ J_M / M) E[Π w(T)], with w(t) = M^t (M−t)! / M!. The mean is over the
    weighted permutations of A ⊗ J_M, and T counts the edges in each M × M cell. J_M is the
    all-one matrix of size M.

    In rationals, for M = 2, 3 and 4: against the mean over covers at n = 2, and against the
    lattice recursion at n = 3 for M ≤ 3.

    The first step of our proof, which is not peer-reviewed.
    """

    def stated(A: BlockMatrix, M: int) -> Fraction:
        def weight(t: int) -> int:  # M! w(t), which is whole.
            return int(M**t * math.factorial(M - t) * (math.factorial(t) if ordered else 1))

        scale = M ** (A.n * M) * math.factorial(M) ** (A.n**2)
        return Fraction(_weighted_blow_up(A, M, weight), scale)

    two, three = BlockMatrix.from_dense([[5, 1], [2, 3]]), cases.DENSE_3
    pairs = [(stated(two, M), cover_average(two, M, up_to_relabelling=True)) for M in (2, 3, 4)]
    return equal(pairs + [(stated(three, M), exact_bethe_power(three, M)) for M in (2, 3)], 0)


@_ours("numerical", Control("The ρ factor has the power ¼, as for degree 2.", rho_power=1 / 2))
def bethe_law(rho_power: float = 1) -> Check:
    """perm / perm_B ~ Λ^½, where Λ = (2πn/e) Π e^(−ρᵢ) / (1 − ρᵢ).

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.

    Our proof is not peer-reviewed: docs/proof.md#one-law-for-every-degree. The paper's authors
    announce their own result for this ratio, in Section V.
    """
    return cases.converges(lambda A: law_error(A, None, rho_power))


@_ours("numerical", Control("The ρ factor has the power ¼, as for degree 2.", rho_power=3 / 4))
def degree3_law(rho_power: float = 1) -> Check:
    """perm / perm_B,M ~ M^(−1/2M) Λ^((M−1)/2M), for M = 3.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.

    Our proof is not peer-reviewed: docs/proof.md#one-law-for-every-degree.
    """
    return cases.converges(lambda A: law_error(A, 3, rho_power), _MOST_TYPES[3])


@_ours("numerical", Control("The ρ factor has the power ⅓, as for degree 3.", rho_power=8 / 9))
def degree4_law(rho_power: float = 1) -> Check:
    """perm / perm_B,M ~ M^(−1/2M) Λ^((M−1)/2M), for M = 4.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worse of two matrices with two types.

    Our proof is not peer-reviewed: docs/proof.md#one-law-for-every-degree.
    """
    return cases.converges(lambda A: law_error(A, 4, rho_power), _MOST_TYPES[4])


@_ours("identity", Control("The first factor is m, not 2m.", times=1 / 2))
def hessian_determinant(times: float = 1) -> Check:
    """det 𝓗 = 2m Π kᵢ Π lⱼ / ‖r‖^(2m), whatever B is.

    Largest relative difference from the determinant of 𝓗, by differences of λ₁; m ≤ 4.

    It follows from Eq. (25) and sinkhorn_law.
    """
    return equal(
        (times * critical_point(A).hessian_det, np.linalg.det(local_geometry(A).hessian))
        for A in cases.BLOCKS
    )


@_ours("numerical", Control("The product has the power −1.", power=-1))
def sinkhorn_law(power: float = -1 / 2) -> Check:
    """perm / perm_scS ~ √(2πn) Π (1 − ρᵢ)^(−½).

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices.

    This is McCullagh's determinant formula, and the second step of our proof.
    """

    def error(A: BlockMatrix) -> float:
        law = math.log(2 * math.pi * A.n) / 2 + power * np.log1p(-critical_point(A).rho).sum()
        return float(log_over_sinkhorn(A) - law)

    return cases.converges(error)


def _refined_error(law: str, share: float, degree: int | None, A: BlockMatrix) -> float:
    """log(ratio / law), for a law that adds a term to the leading one. `share` scales that term."""
    leading = prediction(A).log_ratio(degree)
    refined = prediction(A).log_ratio(degree, law=law)
    return log_ratio(A, degree) - leading - share * (refined - leading)


@_ours("numerical", Control("The 1/n term is 1 % smaller.", share=0.99))
def second_order_law(share: float = 1) -> Check:
    """With its 1/n term, the law for degree 2 and for Bethe is off by O(1/n²).

    Slope of log |error| against log n, from n = 300 to 1,000; worst of three matrices.

    A formal expansion: we have no bound on its remainder.
    """
    errors = (
        error
        for degree in (2, None)
        for error in cases.along_families(partial(_refined_error, "second_order", share, degree))
    )
    return power_law(-2, errors, (300, 1000), 0.05)


@_ours("numerical", Control("The 1/n term is 1 % smaller.", share=0.99))
def second_order_degrees(share: float = 1) -> Check:
    """With its 1/n term, the law for M = 3 and 4 is off by O(1/n²) too.

    Slope of log |error| against log n, from n = 10³ to 10⁴; worst of three matrices for M = 3, and
    of the two with two types for M = 4.

    A formal expansion: we have no bound on its remainder.
    """
    errors = (
        error
        for degree, types in _MOST_TYPES.items()
        for error in cases.along_families(
            partial(_refined_error, "second_order", share, degree), types
        )
    )
    return power_law(-2, errors, (1000, 10_000), 0.05)


@_ours("numerical", Control("Its correction to the leading law is 1 % smaller.", share=0.99))
def crossover_law(share: float = 1) -> Check:
    """With two row types and large blocks, the crossover law is off by O(1/n), however weakly the
    types are coupled.

    Slope of the log of the largest error, from n = 10³ to 10⁴: over degree 2 and Bethe, two and
    three column types, and couplings from 1 to 10⁻⁸.

    A heuristic. It is less accurate when a block is small, and the leading law can be the better
    one within its own range.
    """

    def worst(n: int) -> float:
        pairs = product(_COUPLED, (2, None))
        errors = [_refined_error("crossover", share, M, grown(n)) for grown, M in pairs]
        return float(np.abs(errors).max())

    note = f"The largest error at n = 1,000 is {worst(1000):.2g}."
    return falls_like_one_over_n([worst])._replace(note=note)
