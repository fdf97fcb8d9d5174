"""Sinkhorn scaling, with every entry of the result right to rounding, however small it is."""

import math
from itertools import count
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
_LONG_WORK = 10**7


class Scaling(NamedTuple):
    """U = x b y is doubly stochastic, and P = U l has rows that sum to 1."""

    log_p: Floats
    log_x: Floats
    log_y: Floats
    log_scaled_sinkhorn: float


def scale(log_base: Floats, rows: Ints, cols: Ints) -> Scaling:
    """Scale a connected matrix whose every positive entry lies in a perfect matching.

    Entries of very different sizes are approached through b^power, for a rising power:
    each solution extrapolates to a start that is near the next.
    """
    reduced, log_x, log_y, spread = network.reduce(log_base)
    log_cols = np.log(cols)
    stages = math.ceil(math.log(spread / _EASY_SPREAD, _COOLING)) if spread > _EASY_SPREAD else 0
    shift = log_cols
    for stage in range(stages, 0, -1):
        shift = shift + balance(reduced / _COOLING**stage + shift, rows, cols, _ROUGH)[1]
        shift = _COOLING * (shift - log_cols) + log_cols
    log_p = reduced + shift
    row_shift, col_shift = balance(log_p, rows, cols)
    log_x += row_shift
    log_y += shift - log_cols + col_shift
    return Scaling(log_p, log_x, log_y, network.log_scaled_sinkhorn(rows, cols, log_x, log_y))


def balance(
    log_p: Floats, rows: Ints, cols: Ints, tolerance: float = _FINE
) -> tuple[Floats, Floats]:
    """Shift rows and columns of `log_p` in place until P 1 = 1 and k P = l; return the shifts."""
    row_shift, col_shift = np.zeros(len(rows)), np.zeros(len(cols))
    work = log_p.size * (len(cols) + 20)
    batch = max(1, min(MAX_STEPS, _LONG_WORK // work))  # Return to Python often, for Ctrl-C.
    for done in progress(count(batch, batch), "scaling", long=work > _LONG_WORK):
        step = network.balance(log_p, rows, cols, row_shift, col_shift, tolerance, batch)
        if step <= tolerance:
            return row_shift, col_shift
        if done >= MAX_STEPS:
            break
    raise ConvergenceError(f"Sinkhorn scaling did not converge: relative residual {step:.1e}")
