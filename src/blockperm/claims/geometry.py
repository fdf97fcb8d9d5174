"""Appendix C: the critical point and the singular variety around it, for m from 2 to 4."""

from collections.abc import Iterator

import numpy as np

from blockperm.asymptotics.critical import CriticalPoint, critical_point
from blockperm.asymptotics.spectrum import transition_matrix
from blockperm.claims import cases
from blockperm.claims.model import ROUNDING, Check, claim, equal, farthest, ordered
from blockperm.definitions.perron import perron_derivatives
from blockperm.definitions.variational import sinkhorn_factors
from blockperm.definitions.walks import walk_kernel
from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.runtime import Floats


def _points() -> Iterator[tuple[BlockMatrix, CriticalPoint]]:
    return ((A, critical_point(A)) for A in cases.BLOCKS)


@claim("Appendices C and D", "identity")
def leading_eigenvalue() -> Check:
    """λ₁ = 1 at the critical point.

    The largest eigenvalue of S, farthest from 1; m ≤ 4.
    """
    kernels = (transition_matrix(A.base, point.t, point.u) for A, point in _points())
    return farthest(1, (np.linalg.eigvalsh(s)[-1] for s in kernels), ROUNDING)


@claim("Section III, after Eq. (16)", "numerical")
def spectral_gap() -> Check:
    """λ₁ > λ₂ ≥ … ≥ 0, so that every ρᵢ lies in [0, 1).

    How many of these inequalities fail; m ≤ 4.
    """
    gaps = (np.diff([1, *point.rho, 0]) for _, point in _points())
    return Check(0, sum(int(not gap[0] < 0) + int((gap[1:] > 0).sum()) for gap in gaps), 0)


@claim("Appendix C, critical point equations", "identity")
def gradient_alignment() -> Check:
    """r = η ∇_log λ₁ with η = n.

    Largest relative difference, with λ₁ differenced in 256-bit arithmetic; m ≤ 4.
    """
    return equal(
        (A.n * perron_derivatives(A.base, point.t, point.u)[0], np.r_[A.row_sizes, A.col_sizes])
        for A, point in _points()
    )


@claim("Appendix C, proof that η = n", "identity")
def homogeneity() -> Check:
    """The derivatives of log λ₁ by log t sum to 1, and so do those by log u.

    Both sums at the critical point; m ≤ 4.
    """
    gradients = (perron_derivatives(A.base, point.t, point.u)[0] for A, point in _points())
    return farthest(1, (gradient.reshape(2, -1).sum(axis=1) for gradient in gradients), ROUNDING)


@claim("Appendix C, scaling invariance", "identity")
def scaling_invariance() -> Check:
    """S(a t, u / a) = S(t, u).

    Largest relative difference for a = 0.01 and 7; m ≤ 4.
    """
    return equal(
        (transition_matrix(A.base, a * w.t, w.u / a), transition_matrix(A.base, w.t, w.u))
        for A, w in _points()
        for a in (0.01, 7)
    )


@claim("Proposition, before Eq. (25)", "wording")
def unique_critical_point() -> Check:
    """The positive critical point is unique.

    Largest relative difference between the solutions of two independent solvers; m ≤ 4.
    """
    as_found, as_products = [], []
    for A, point in _points():
        x, y = sinkhorn_factors(A)
        t, u = A.row_sizes * x**2, A.col_sizes * y**2
        as_found.append((np.r_[t, u], np.r_[point.t, point.u]))
        as_products.append((np.outer(t, u), np.outer(point.t, point.u)))
    return equal(as_found).under("up to (a t, u / a), which changes no result", equal(as_products))


@claim("Appendix C, minimality", "numerical")
def minimal_point() -> Check:
    """The positive critical point is minimal: no singularity lies inside its torus.

    The most by which an eigenvalue of W exceeds 1 in size, at 1,000 points of each torus.
    """
    rng, chains = np.random.default_rng(cases.SEED), []
    for A, point in _points():
        turns = np.exp(1j * rng.normal(0, np.geomspace(1e-3, 3, 1000), (2, len(point.t), 1000)))
        t, u = np.array([point.t, point.u])[:, :, None] * turns
        kernels = np.moveaxis(np.array(walk_kernel(A.base.tolist(), list(t), list(u))), 2, 0)
        chains.append((np.abs(np.linalg.eigvals(kernels)).max(), 1))
    return ordered(chains)


@claim("Appendix C, singular decomposition", "identity")
def amplitudes() -> Check:
    """det(I − S) = (1 − λ₁) Π (1 − ρᵢ λ₁) and tr S = λ₁ (1 + Σ ρᵢ), which give both amplitudes.

    Largest relative difference on the ray to the critical point, at λ₁ = 0.9; m ≤ 4.
    """
    pairs = []
    for A, point in _points():
        s, values = transition_matrix(A.base, 0.9 * point.t, point.u), 0.9 * np.r_[1, point.rho]
        pairs += [
            (np.linalg.det(np.eye(len(s)) - s), np.prod(1 - values)),
            (s.trace(), values.sum()),
        ]
    return equal(pairs)


def _hessian_eigenvalues(A: BlockMatrix, point: CriticalPoint) -> Floats:
    gradient, second = perron_derivatives(A.base, point.t, point.u)
    basis = np.linalg.svd([gradient, np.repeat([1, -1], len(point.t))])[2][2:]
    values: Floats = np.linalg.eigvalsh(basis @ second @ basis.T / np.linalg.norm(gradient))
    return values


@claim("Appendix C, tangential Hessian", "identity")
def hessian() -> Check:
    """𝓗 = −Vᵀ ∇²Q V / ‖v‖.

    Eigenvalues by perturbation theory, against differences of λ₁; m ≤ 4.
    """
    return equal((np.linalg.eigvalsh(w.hessian), _hessian_eigenvalues(A, w)) for A, w in _points())


@claim("Appendix C, steepest descent", "numerical")
def hessian_is_positive_definite() -> Check:
    """𝓗 is positive definite.

    How many of its eigenvalues are not positive, from differences of λ₁; m ≤ 4.
    """
    return Check(0, sum(int((~(_hessian_eigenvalues(*case) > 0)).sum()) for case in _points()), 0)
