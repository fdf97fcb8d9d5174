"""Appendix C: integrating out the direction c = (1; −1) of the torus, as in Fig. 6."""

import math

import numpy as np

from blockperm.claims import cases
from blockperm.claims.computed import coefficient
from blockperm.claims.model import ROUNDING, Check, Control, claim, equal, farthest
from blockperm.definitions.walks import walk_kernel
from blockperm.matrix.runtime import Floats
from blockperm.studies.tally import DEFINITION

_WHERE = "Appendix C, dimension reduction; Fig. 6"
_TYPES = range(1, 5)


def _direction(m: int) -> Floats:
    return np.repeat([1.0, -1.0], m)


def _transverse_edges(m: int) -> Floats:
    """With 2πc, the edges 2πe₂, 2πe₃, … span a fundamental domain. These are their parts in H_c."""
    c, edges = _direction(m), 2 * math.pi * np.eye(2 * m)[1:]
    return edges - np.outer(edges @ c, c) / (c @ c)


def _volume(edges: Floats) -> float:
    return math.sqrt(np.linalg.det(edges @ edges.T))


@claim(_WHERE, "identity", Control("So has the path ζ + 2iφc.", speed=2), role=DEFINITION)
def period(speed: int = 1) -> Check:
    """The path ζ + iφc on the torus has the fundamental period φ = 2π.

    The first φ, in steps of a degree, at which z = e^ζ is back at its start; m ≤ 4.
    """
    angles = np.radians(np.arange(1, 1000))
    paths = (np.exp(1j * speed * np.outer(angles, _direction(m))) for m in _TYPES)
    moved = (np.abs(path - 1).max(axis=1) for path in paths)
    return farthest(2 * math.pi, (angles[distances < ROUNDING][0] for distances in moved), ROUNDING)


@claim(_WHERE, "identity", Control("The length is 2π.", power=0))
def interval_length(power: int = 1) -> Check:
    """Along c the adapted domain has the length 2π‖c‖, which is 2π√2 for m = 1.

    The volume of the torus over that of the domain's cross-section in H_c; m ≤ 4.
    """
    return equal(
        (
            (2 * math.pi) ** (2 * m) / _volume(_transverse_edges(m)),
            2 * math.pi * math.sqrt(2 * m) ** power,
        )
        for m in _TYPES
    )


@claim(_WHERE, "identity", Control("The factor ‖c‖ is absent.", power=0))
def reduced_cauchy_integral(power: int = 1) -> Check:
    """The coefficient is ‖c‖ / (2πi)^(2m−1) times the Cauchy integral over the slice H_c.

    The trapezoid rule on that slice, against the coefficient in rationals; Eq. (2)'s sizes.
    """
    A, nodes, edges = cases.EQUATION_2, 32, _transverse_edges(2)
    angles = np.indices((nodes,) * 3).reshape(3, -1).T / nodes @ edges
    zeta = 1j * angles - math.log(3 * (A.base**2).sum()) / 2
    z = np.exp(zeta).T
    (a, b), (c, d) = walk_kernel(A.base.tolist(), list(z[:2]), list(z[2:]))
    integral = _volume(edges) * np.mean(
        np.exp(-zeta @ cases.sizes(A)) / ((1 - a) * (1 - d) - b * c)
    )
    factor = np.linalg.norm(_direction(2)) ** power / (2 * math.pi) ** 3
    return equal([(factor * integral, float(coefficient(A, 1)))])
