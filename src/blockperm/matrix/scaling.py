"""Sinkhorn scaling, with every entry of the result right to rounding, however small it is."""

import math
from typing import NamedTuple

import numpy as np

from blockperm.matrix import network
from blockperm.matrix.errors import ConvergenceError
from blockperm.matrix.runtime import Floats, Ints, progress

MAX_STEPS = 3000
# A Newton step is the residual of every cut over the cut's own weight. Convergence is
# quadratic, so after a step this small the residual is below rounding.
_FINE, _ROUGH = 1e-9, 0.1
_EASY_SPREAD, _COOLING = 16.0, 4.0
_LONG_CHAIN = 50  # Along a chain of this many types, mild ratios multiply up to huge factors.
_LONG_WORK = 10**7


class Scaling(NamedTuple):
    """U = x b y is doubly stochastic, and P = U l has rows that sum to 1."""

    log_p: Floats
    log_x: Floats
    log_y: Floats
    log_scaled_sinkhorn: float


def scale(log_base: Floats, rows: Ints, cols: Ints) -> Scaling:
    """Scale a connected matrix whose every positive entry lies in a perfect matching."""
    log_p, log_x, log_y = np.empty(log_base.shape), np.empty(len(rows)), np.empty(len(cols))
    spread = network.reduce(log_base, cols, log_p, log_x, log_y)
    if spread <= _EASY_SPREAD and len(cols) < _LONG_CHAIN:
        balance(log_p, rows, cols, log_x, log_y)
        return Scaling(log_p, log_x, log_y, network.log_scaled_sinkhorn(rows, cols, log_x, log_y))
    # The factors may be huge where their products are not. So they are kept apart, and enter
    # P only as products: shifting it by one and then by the other would round its entries.
    far_x, far_y = _rough_factors(log_p, rows, cols, spread)
    log_p += far_x[:, None] + far_y
    balance(log_p, rows, cols, log_x, log_y)
    sides = (log_x, log_y), (far_x, far_y)
    total = math.fsum([*(network.log_scaled_sinkhorn(rows, cols, *s) for s in sides), rows.sum()])
    return Scaling(log_p, log_x + far_x, log_y + far_y, total)


def _rough_factors(log_p: Floats, rows: Ints, cols: Ints, spread: float) -> tuple[Floats, Floats]:
    """Logs of factors that nearly scale P.

    Entries of very different sizes are approached through b^power, for a rising power:
    each solution extrapolates to a start that is near the next.
    """
    log_cols, log_y = np.log(cols), np.zeros(len(cols))
    stages = math.ceil(math.log(max(spread / _EASY_SPREAD, 1), _COOLING))
    for stage in range(stages, -1, -1):
        log_x, log_y = np.zeros(len(rows)), _COOLING * log_y
        mild = (log_p - log_cols) / _COOLING**stage + (log_y + log_cols)
        balance(mild, rows, cols, log_x, log_y, _ROUGH)
    return log_x, log_y


def balance(
    log_p: Floats, rows: Ints, cols: Ints, log_x: Floats, log_y: Floats, tolerance: float = _FINE
) -> int:
    """Shift rows and columns of `log_p` in place until P 1 = 1 and k P = l.

    The shifts are added to `log_x` and `log_y`. Returns the number of steps, in whole batches.
    """
    height, width = log_p.shape
    scratch, work = np.empty((height + 2 * width + 2, width)), height * width * (width + 20)
    batch = min(MAX_STEPS, 1 + _LONG_WORK // work)  # Return to Python often, for Ctrl-C.
    for done in progress(range(0, MAX_STEPS, batch), "scaling", long=work > _LONG_WORK):
        step = network.balance(log_p, rows, cols, log_x, log_y, scratch, tolerance, batch)
        if step <= tolerance:
            return done + batch
    raise ConvergenceError(f"Sinkhorn scaling did not converge: relative residual {step:.1e}")
