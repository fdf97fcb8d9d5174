"""Section III and Appendix B: closed walks and the generating functions."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from blockperm.asymptotics.spectrum import transition_matrix
from blockperm.claims import cases
from blockperm.claims.model import Check, claim, equal
from blockperm.definitions.generating import coefficient, squared_by_coefficient
from blockperm.definitions.walks import trellis_sum, walk_kernel
from blockperm.matrix.runtime import Floats
from blockperm.permanents.rational import exact_bethe_power, exact_permanent

_FORMS = ("trace", "determinant")


def _points() -> Iterator[tuple[Floats, Floats, Floats]]:
    """Each base matrix with a random positive (t, u) at which tr S = 1/2, so that λ_1 < 1."""
    rng = np.random.default_rng(cases.SEED)
    for A in cases.BLOCKS:
        t, u = rng.random((2, len(A.base)))
        yield A.base, t / (2 * t @ A.base**2 @ u), u


@claim("Eq. (16), Appendix B", "identity")
def closed_walks() -> Check:
    """tr Wʰ = tr Sʰ = the total weight of the closed walks of h steps on the trellis.

    Largest relative difference for h ≤ 6 and m ≤ 4.
    """
    return equal(
        (np.linalg.matrix_power(kernel, h).trace(), trellis_sum(walk_kernel(*point), h))
        for point, h in product(_points(), range(1, 7))
        for kernel in (np.array(walk_kernel(*point)), transition_matrix(*point))
    )


@claim("Appendix B", "identity")
def symmetrised_kernel() -> Check:
    """S = diag(u)^½ W diag(u)^−½, and it is symmetric and positive semi-definite.

    Against the Gram matrix of the columns of B, and eigenvalues against singular values.
    """
    pairs = []
    for base, t, u in _points():
        s, root = transition_matrix(base, t, u), np.sqrt(u)
        pairs += [
            (s, root[:, None] * np.array(walk_kernel(base, t, u)) / root),
            (s, np.einsum("j,k,ij,i,ik->jk", root, root, base, t, base)),
            (np.linalg.eigvalsh(s)[::-1], np.linalg.svd(s, compute_uv=False)),
        ]
    return equal(pairs)


def _forms_agree(degree: int) -> Check:
    pairs = []
    for point in _points():
        s, w = transition_matrix(*point), np.array(walk_kernel(*point))
        tail = sum(np.linalg.matrix_power(w, h).trace() / (degree * h) for h in range(2, 60))
        closed = math.exp((degree - 1) * s.trace()) / np.linalg.det(np.eye(len(s)) - s)
        pairs.append((math.exp(w.trace() + tail), closed ** (1 / degree)))
    return equal(pairs)


@claim("Eqs. (17), (19)", "identity")
def gibbs_determinant_form() -> Check:
    """exp Σ tr Sʰ / h = 1 / det(I − S).

    Largest relative difference at random points with λ₁ < 1; m ≤ 4.
    """
    return _forms_agree(1)


@claim("Eqs. (18), (20)", "identity")
def degree2_determinant_form() -> Check:
    """exp(tr S + Σ_{h≥2} tr Sʰ / 2h) = exp(tr S / 2) / √det(I − S).

    Largest relative difference at random points with λ₁ < 1; m ≤ 4.
    """
    return _forms_agree(2)


@claim("Eqs. (21), (23)", "identity")
def gibbs_coefficients() -> Check:
    """perm(A)² = k! l! times a coefficient of the first generating function.

    From the trace and the determinant form, in rationals; n ≤ 12, m ≤ 4.
    """
    pairs = product(cases.BLOCKS, _FORMS)
    return equal(((squared_by_coefficient(A, 1, f), exact_permanent(A) ** 2) for A, f in pairs), 0)


@claim("Eqs. (22), (24)", "identity")
def degree2_coefficients() -> Check:
    """perm_B,2(A)² = k! l! times a coefficient of the second generating function.

    From the trace and the determinant form, in rationals; n ≤ 12, m ≤ 4.
    """
    pairs = product(cases.BLOCKS, _FORMS)
    return equal(((squared_by_coefficient(A, 2, f), exact_bethe_power(A, 2)) for A, f in pairs), 0)


@claim("Appendix C, dimension reduction; Fig. 6", "identity")
def reduced_cauchy_integral() -> Check:
    """The Cauchy integrand is constant along c = (1; −1), so one angle can be integrated out.

    The trapezoid rule on the other three angles, against the exact coefficient; Eq. (2)'s sizes.
    """
    A, nodes = cases.EQUATION_2, 32
    circle = np.exp(2j * np.pi * np.arange(nodes) / nodes) / math.sqrt(3 * (A.base**2).sum())
    z = np.array(np.broadcast_arrays(circle[0], *np.ix_(circle, circle, circle))).reshape(4, -1)
    (a, b), (c, d) = walk_kernel(A.base.tolist(), list(z[:2]), list(z[2:]))
    monomial = np.prod(z.T ** np.r_[A.row_sizes, A.col_sizes], axis=1)
    return equal([(np.mean(1 / (((1 - a) * (1 - d) - b * c) * monomial)), coefficient(A, 1))])
