"""The transition matrix S of equation (16), and its spectrum at the critical point."""

import math

import numpy as np
from numpy.typing import ArrayLike

from blockperm.matrix import network
from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats


def transition_matrix(base: ArrayLike, t: ArrayLike, u: ArrayLike) -> Floats:
    """S(t, u) = diag(u)^{1/2} Bᵀ diag(t) B diag(u)^{1/2}."""
    half = np.sqrt(t)[:, None] * np.asarray(base, dtype=float) * np.sqrt(u)
    product: Floats = half.T @ half
    return product


def half_step(part: Part) -> Floats:
    """K = √t B √u = √k U √l at the critical point, so that S = Kᵀ K."""
    half: Floats = part.draws() * np.sqrt(part.row_sizes[:, None] / part.col_sizes)
    return half


def _deflated(part: Part) -> Floats:
    rest: Floats = half_step(part) - np.sqrt(part.row_sizes[:, None] * part.col_sizes) / part.n
    return rest


def spectral_ratios(part: Part) -> Floats:
    """ρ_2 >= ρ_3 >= ...: the squared singular values of K once its leading pair is removed."""
    ratios: Floats = np.minimum(np.linalg.svd(_deflated(part), compute_uv=False)[:-1] ** 2, 1.0)
    return ratios


def slow_mode_weight(part: Part) -> float:
    """ρ² / (N (1 - ρ)) for one mode that lives on N rows or columns; likewise for several.

    The laws need this to be small. It is large when a small block barely mixes with the rest.
    """
    left, singular, right = np.linalg.svd(_deflated(part), full_matrices=False)
    gains = singular**2 / np.sqrt(np.maximum(1 - singular**2, 1e-300))
    sides = (left, part.row_sizes), (right.T, part.col_sizes)
    return max(float(((modes**2 @ gains) ** 2 / sizes).sum()) for modes, sizes in sides)


def eliminate(part: Part) -> tuple[Floats, Floats]:
    """Remove the column types from their network, last first, without a subtraction.

    Returns each type's shares in the types before it, as a lower triangle, and the pivots.
    """
    shares = network.couplings(part.draws(), part.row_sizes)[0]
    pivots = network.solve(shares, np.zeros(shares.shape))[1]
    if min(pivots.tolist(), default=1) <= network.OPEN_CIRCUIT:
        raise LimitError(
            "1 - rho_2 is too small for floats, so the critical point cannot be resolved; "
            "the exact ratios can be computed instead"
        )
    return shares, pivots


def log_gap_product(part: Part) -> float:
    """Σ log(1 - ρ_i), accurate however near to 1 the ρ_i are.

    By the matrix-tree theorem the product is n / Π l times that of the network's pivots.
    """
    pairs = zip([part.n, *eliminate(part)[1].tolist()], part.col_sizes.tolist(), strict=True)
    return math.fsum([math.log(pivot / size) for pivot, size in pairs])
