"""Appendix C: the critical point and the singular variety around it, for m from 2 to 4."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from blockperm.asymptotics.critical import CriticalPoint
from blockperm.asymptotics.spectrum import transition_matrix
from blockperm.claims import cases
from blockperm.claims.computed import critical_point, local_geometry, sinkhorn_factors, walk_kernels
from blockperm.claims.model import ROUNDING, Check, Control, claim, equal, farthest
from blockperm.definitions.walks import walk_kernel
from blockperm.matrix.block import BlockMatrix
from blockperm.summaries.tally import CONDITIONAL, DEFINITION, SLIP

_WEAKLY_COUPLED = BlockMatrix([[1000, 1], [1, 1000]], [3, 2], [3, 2])


def _points() -> Iterator[tuple[BlockMatrix, CriticalPoint]]:
    return ((A, critical_point(A)) for A in cases.BLOCKS)


@claim(
    "Appendix D, theorem", "identity", Control("λ₁ = 1 at tᵢ = xᵢ², uⱼ = yⱼ².", with_sizes=False)
)
def leading_eigenvalue(with_sizes: bool = True) -> Check:
    """λ₁ = 1 at the critical point tᵢ = kᵢ xᵢ², uⱼ = lⱼ yⱼ², for the Sinkhorn factors x and y.

    The largest eigenvalue of S, farthest from 1; m ≤ 4.
    """
    largest = []
    for A, w in _points():
        t, u = (w.t, w.u) if with_sizes else (w.t / A.row_sizes, w.u / A.col_sizes)
        largest.append(np.linalg.eigvalsh(transition_matrix(A.base, t, u))[-1])
    return farthest(1, largest, ROUNDING)


@claim("Section III, after Eq. (16)", "numerical", Control("λ₂ < 0.99 λ₁ always.", most=0.99))
def spectral_gap(most: float = 1) -> Check:
    """The eigenvalues of S satisfy λ₁ > λ₂ ≥ … ≥ 0, so that every ρᵢ = λᵢ / λ₁ lies in [0, 1).

    How many quotients λᵢ / λ₁ leave that range, or differ from the ρᵢ that we compute; m ≤ 4,
    and ρ₂ up to 0.996.
    """
    failures = 0
    for A in (*cases.BLOCKS, _WEAKLY_COUPLED):
        w = critical_point(A)
        values = np.linalg.eigvalsh(transition_matrix(A.base, w.t, w.u))[::-1]
        rho = values[1:] / values[0]
        in_range = (rho >= 0) & (rho < most)
        agrees = abs(rho - w.rho) <= ROUNDING
        failures += np.sum(~(in_range & agrees))
    return Check(0, failures, 0)


@claim("Appendix C, critical point equations", "identity", Control("η = 2n.", times=2))
def gradient_alignment(times: int = 1) -> Check:
    """r = η ∇_log λ₁ with η = n.

    Largest relative difference, from finite differences of λ₁ in 256-bit arithmetic; m ≤ 4.
    """
    return equal((-times * A.n * local_geometry(A).gradient, cases.sizes(A)) for A in cases.BLOCKS)


@claim(
    "Appendix C, proof that η = n",
    "identity",
    Control("The derivatives by t and by u, without logs, also sum to 1.", by_logs=False),
)
def homogeneity(by_logs: bool = True) -> Check:
    """The derivatives of log λ₁ by log t sum to 1, and so do those by log u.

    Both sums at the critical point; m ≤ 4.
    """
    sums = []
    for A, w in _points():
        gradient = -local_geometry(A).gradient
        if not by_logs:
            gradient = gradient / np.r_[w.t, w.u]
        sums += [half.sum() for half in np.split(gradient, 2)]
    return farthest(1, sums, ROUNDING)


@claim("Appendix C, scaling invariance", "identity", Control("S(a t, a u) = S(t, u).", power=1))
def scaling_invariance(power: int = -1) -> Check:
    """S(a t, u / a) = S(t, u), for complex a too.

    Largest relative difference for a = 0.01, 7 and 1 + i; m ≤ 4.
    """
    return equal(
        (transition_matrix(A.base, a * w.t, a**power * w.u), transition_matrix(A.base, w.t, w.u))
        for (A, w), a in product(_points(), (0.01, 7, 1 + 1j))
    )


@claim(
    "Proposition, before Eq. (25)",
    "wording",
    Control("It is unique up to (a t, a u).", power=-1),
    role=SLIP,
    recorded=CONDITIONAL,
)
def unique_critical_point(power: int = 1) -> Check:
    """The positive critical point is unique.

    Largest relative difference between the critical points that two independent solvers find;
    under the condition, between their products tᵢ uⱼ; m ≤ 4.

    Appendix C shows that this scaling changes nothing, and allows for it. Our Lemma 4 proves that
    there is no other positive critical point: docs/proof.md#the-critical-point.
    """
    points, products = [], []
    for A, point in _points():
        x, y = sinkhorn_factors(A)
        t, u = A.row_sizes * x**2, A.col_sizes * y**2
        points.append((np.r_[t, u], np.r_[point.t, point.u]))
        products.append((np.outer(t, u**power), np.outer(point.t, point.u**power)))
    condition = "up to the scaling (a t, u / a)"
    return equal(points)._replace(condition=condition, restricted=equal(products).observed)


@claim(
    "Appendix C, minimality",
    "numerical",
    Control("The point (t/2, u) is a minimal singularity.", times=0.5),
)
def minimal_point(times: float = 1) -> Check:
    """There is a positive minimal point: a singularity with no other inside its torus.

    The largest size of an eigenvalue of W, at the critical point and at 999 others of its torus;
    m ≤ 4.

    Another singularity on the torus itself would not show here. The claim
    only_singularity_on_torus looks for one.
    """
    rng, radii = np.random.default_rng(cases.SEED), []
    spreads = np.r_[0, np.geomspace(1e-3, 3, 999)]
    for A, point in _points():
        angles = rng.normal(0, spreads, (2 * len(point.t), len(spreads))).T
        kernels = walk_kernels(A.base, np.r_[times * point.t, point.u] * np.exp(1j * angles))
        radii.append(np.abs(np.linalg.eigvals(kernels)).max())
    return farthest(1, radii, ROUNDING)


@claim(
    "Appendix C, singular decomposition",
    "identity",
    Control("The second amplitude lacks its factor e^(λ₁/2).", share=0),
)
def amplitudes(share: float = 1 / 2) -> Check:
    """The amplitudes are Π 1 / (1 − λᵢ) and e^(λ₁/2) Π √(e^λᵢ / (1 − λᵢ)), over i ≥ 2.

    Against the series of Eqs. (17) and (18), less that of (1 − λ₁)^(−α). At the critical point,
    and on the ray to it at λ₁ = 0.9; m ≤ 4.
    """
    pairs, steps = [], np.arange(1, 61)
    for (A, point), first in product(_points(), (0.9, 1)):
        w = np.array(walk_kernel(A.base, first * point.t, point.u))
        rest = first * point.rho  # The eigenvalues after the first.
        traces = np.array([np.linalg.matrix_power(w, h).trace() for h in steps])
        regular = float(((traces - first**steps) / steps).sum())
        gibbs = 1 / np.prod(1 - rest)
        degree2 = math.exp(share * first) * np.prod(np.sqrt(np.exp(rest) / (1 - rest)))
        pairs += [(gibbs, math.exp(regular)), (degree2, math.exp((traces[0] + regular) / 2))]
    return equal(pairs)


@claim(
    "Appendix C, tangential Hessian",
    "identity",
    Control("𝓗 = −Vᵀ ∇²Q V / ‖v‖².", power=2),
    role=DEFINITION,
)
def hessian(power: int = 1) -> Check:
    """𝓗 = −Vᵀ ∇²Q V / ‖v‖.

    Eigenvalues by perturbation theory, against differences of λ₁; m ≤ 4.
    """
    pairs = []
    for A, point in _points():
        local = local_geometry(A)
        stated = -local.tangential_hessian / local.norm**power
        pairs.append((np.linalg.eigvalsh(point.hessian), np.linalg.eigvalsh(stated)))
    return equal(pairs)
