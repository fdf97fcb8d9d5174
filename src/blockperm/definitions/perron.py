"""Derivatives of the Perron eigenvalue λ_1(t, u), by differencing it in 256-bit arithmetic."""

from itertools import product
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from blockperm.definitions.walks import walk_kernel
from blockperm.matrix.runtime import Floats

_STEP = 2.0**-40
_SQUARINGS = 40  # Power iteration by squaring: enough for any gap above 1e-10.


def perron_derivatives(base: Floats, t: Floats, u: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian of λ_1 with respect to (log t; log u).

    >>> perron_derivatives(np.ones((1, 1)), np.array([2.0]), np.array([3.0]))[0]  # λ_1 = t u.
    array([6., 6.])
    """
    entries = [[arb(b) for b in row] for row in base.tolist()]
    centre, units = np.r_[t, u].tolist(), np.eye(len(t) + len(u))

    def value(steps: Floats) -> Any:
        z = [arb(x) * arb(_STEP * s).exp() for x, s in zip(centre, steps.tolist(), strict=True)]
        power = kernel = arb_mat(walk_kernel(entries, z[: len(t)], z[len(t) :]))
        for _ in range(_SQUARINGS):
            power = (power * power / power.trace() ** 2).mid()
        return (kernel * power).trace() / power.trace()

    with ctx.workprec(256):
        first = [float(value(a) - value(-a)) / (2 * _STEP) for a in units]
        second = [
            float(value(a + b) - value(a - b) - value(b - a) + value(-a - b)) / (2 * _STEP) ** 2
            for a, b in product(units, repeat=2)
        ]
    return np.array(first), np.reshape(second, units.shape)
