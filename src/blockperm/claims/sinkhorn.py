"""Appendix D and the conclusion: Sinkhorn scaling, and how the critical point follows from it."""

import math

import numpy as np

from blockperm.asymptotics.critical import critical_point
from blockperm.claims import cases
from blockperm.claims.model import Check, claim, equal, ordered
from blockperm.definitions.sums import permutation_sum
from blockperm.definitions.variational import sinkhorn_factors
from blockperm.matrix.block import BlockMatrix, matched_parts
from blockperm.permanents.bethe import solve
from blockperm.permanents.logs import log_permanent, log_scaled_sinkhorn_permanent


@claim("Appendix D, first two lemmas", "identity")
def block_scaling() -> Check:
    """One factor for each type makes the full matrix doubly stochastic.

    Largest relative difference of a row or column sum from 1; m ≤ 4.
    """
    pairs = []
    for A in cases.BLOCKS:
        x, y = sinkhorn_factors(A)
        u = x.repeat(A.row_sizes)[:, None] * A.to_dense() * y.repeat(A.col_sizes)
        pairs += [(u.sum(axis=0), 1), (u.sum(axis=1), 1)]
    return equal(pairs)


@claim("Appendix D, proof of the theorem", "identity")
def perron_vectors() -> Check:
    """M has the eigenvalues of S, the right Perron vector y and the left one l / y.

    Largest relative difference, with the factors y from plain alternating scaling; m ≤ 4.
    """
    pairs = []
    for A in cases.BLOCKS:
        point, y, sizes = critical_point(A), sinkhorn_factors(A)[1], A.col_sizes
        m = (point.u / sizes)[:, None] * (A.base.T * point.t) @ A.base * sizes
        values = np.sort(np.linalg.eigvals(m).real)[::-1]
        pairs += [(m @ y, y), (sizes / y @ m, sizes / y), (values, np.r_[1, point.rho])]
    return equal(pairs)


@claim("Appendix D, step (a) of the derivative", "wording")
def derivative_step() -> Check:
    """kᵢ xᵢ Σⱼ (lⱼ / yⱼ) bᵢⱼ = kᵢ, with x and y for the paper's right and left arrows.

    The quotient of its values for i = 1 and 2, which no rescaling of x and y changes.
    """
    A = cases.EQUATION_2
    x, y = sinkhorn_factors(A)
    printed, mended = (A.row_sizes * x * (A.base @ (A.col_sizes * y**power)) for power in (-1, 1))
    expected = A.row_sizes[0] / A.row_sizes[1]
    condition = "with lⱼ yⱼ in the place of lⱼ / yⱼ; the conclusion stands"
    return Check(expected, printed[0] / printed[1], 1e-11, condition, mended[0] / mended[1])


@claim("Appendix D", "identity")
def sinkhorn_factorisation() -> Check:
    """perm(A) = eⁿ perm_scS(A) perm(U).

    Largest relative difference, with both permanents summed over permutations; n ≤ 5.
    """
    pairs = []
    for A in cases.SMALL:
        u = BlockMatrix(np.outer(*sinkhorn_factors(A)) * A.base, A.row_sizes, A.col_sizes)
        factor = math.exp(A.n + log_scaled_sinkhorn_permanent(A))
        pairs.append((factor * permutation_sum(u), permutation_sum(A)))
    return equal(pairs)


def _excess(A: BlockMatrix) -> float:
    return log_permanent(A) - log_scaled_sinkhorn_permanent(A)


def _least_excess(n: int) -> float:
    return n + math.lgamma(n + 1) - n * math.log(n)


@claim("Appendix D, bounds", "numerical")
def sinkhorn_bounds() -> Check:
    """eⁿ n! / nⁿ ≤ perm / perm_scS ≤ eⁿ.

    Largest breach, in logs, over 200 random matrices.
    """
    return ordered((_least_excess(A.n), _excess(A), A.n) for A in cases.random_matrices())


@claim("Appendix D, bounds", "identity")
def sinkhorn_bounds_are_tight() -> Check:
    """The all-one matrix and the identity matrix attain these bounds.

    Largest relative difference of the logs at n = 8.
    """
    identity = BlockMatrix.from_dense(np.eye(8))
    return equal([(_excess(cases.all_one(8)), _least_excess(8)), (_excess(identity), 8)])


@claim("Appendix D, proof of the proposition", "identity")
def exponential_growth() -> Check:
    """w^(−r) = k^(−k) l^(−l) e^(2n) perm_scS².

    Largest relative difference; m ≤ 4.
    """
    pairs = []
    for A in cases.BLOCKS:
        point, r = critical_point(A), np.r_[A.row_sizes, A.col_sizes]
        right = math.exp(2 * A.n + 2 * log_scaled_sinkhorn_permanent(A) - r @ np.log(r))
        pairs.append((np.prod(np.r_[point.t, point.u] ** -r), right))
    return equal(pairs)


@claim("Section V", "numerical")
def sum_product_is_like_sinkhorn() -> Check:
    """Sum-product behaves like Sinkhorn scaling on these matrices.

    Slope of the largest |log(belief / U)| from n = 10³ to 10⁴; worst of three matrices.
    """

    def distance(A: BlockMatrix) -> float:
        (part,) = matched_parts(A)
        return float(np.abs(solve(part, "sum_product").log_p - part.scaling.log_p).max())

    return cases.converges(distance)
