"""The Bethe permanent: sum-product, finished by Newton's method, with a certified gap.

    log perm_B = max Σ_ij k_i l_j [γ_ij log(b_ij / γ_ij) + (1 - γ_ij) log(1 - γ_ij)]

over doubly stochastic γ. Every iterate is feasible, so it bounds the maximum from below.
Pricing the columns and maximising row by row bounds it from above. A result is returned only
when the two bounds meet.
"""

import math
from typing import NamedTuple

import numpy as np

from blockperm.matrix import network
from blockperm.matrix.errors import ConvergenceError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, least, progress
from blockperm.matrix.scaling import balance
from blockperm.permanents import free_energy

METHODS = ("newton", "sum_product")
GAP = 2e-12
MAX_STEPS = 500
MAX_WORK = 4e9  # Steps of any kind times entries: about a minute.
_FIRST_SWEEPS = 20
_EAGER_STEPS = 20  # Two more digits are usually one step away, so they are tried for first.
_SWEEP_WORK = 10**8
_LEAST_DAMPING = 1e-12
_LOG_FLOOR = -100.0  # Products of a few entries of U must not underflow in Newton's system.


class Solution(NamedTuple):
    """log(perm_B / perm_scS), which the truth exceeds by at most `gap`, and log(γ l)."""

    excess: float
    gap: float
    log_p: Floats


class _Point:
    """A feasible γ, made by scaling any positive matrix, and its value."""

    def __init__(self, part: Part, log_u: Floats, log_p: Floats) -> None:
        self.log_p = log_p
        rows, cols, log_rest = part.row_sizes, part.col_sizes, np.zeros(log_p.shape)
        self.steps = balance(log_p, rows, cols, np.zeros(len(rows)), np.zeros(len(cols)))
        free_energy.log_complements(log_p, cols, log_rest)
        self.state = log_u, log_p, log_rest, rows, cols
        self.excess: float = free_energy.excess(*self.state)

    def newton(self, prices: Floats, damping: float) -> tuple[Floats, Floats, float, float]:
        """New column prices, the step in log γ, its length and the gain that it promises."""
        height, width = shape = self.log_p.shape
        local, step = np.zeros((3, height, width)), np.zeros(shape)
        conductance, current = np.zeros((width, width)), np.zeros((width, width))
        free_energy.newton_system(*self.state, prices, damping, local, conductance, current)
        change = network.solve(conductance, current)[0]
        length, gain = free_energy.newton_step(local, change, step)
        return prices + change, step, length, gain

    def gap(self, prices: Floats) -> float:
        return float(free_energy.duality_gap(*self.state, prices))


def solve(part: Part, method: str = "newton") -> Solution:
    """Maximise over one part; `method="sum_product"` does without the Newton steps."""
    log_true = part.scaling.log_p
    if part.n == 1:
        return Solution(1.0, 0.0, log_true)
    # Raising entries keeps the upper bound valid; the lower one is taken with the true entries.
    log_u = log_true
    if least(log_true) < _LOG_FLOOR:
        log_u = np.where(log_true > -math.inf, np.maximum(log_true, _LOG_FLOOR), log_true)
    messages, size = np.zeros(log_u.shape), log_u.size

    def sum_product(sweeps: int) -> _Point:
        log_p = np.empty(log_u.shape)
        free_energy.sum_product(log_u, messages, part.row_sizes, part.col_sizes, sweeps, log_p)
        return _Point(part, log_u, log_p)

    point, prices, damping = sum_product(_FIRST_SWEEPS), np.zeros(log_u.shape[1]), 1e-6
    passes = 0
    for steps in progress(range(MAX_STEPS), "Bethe", long=size > 10**4):
        new_prices, step, length, gain = point.newton(prices, damping)
        wanted = GAP / 100 if steps < _EAGER_STEPS else GAP
        if gain < 1e-9 and (gap := point.gap(new_prices)) <= wanted:
            excess = point.excess
            if log_u is not log_true:
                excess = free_energy.excess(log_true, *point.state[1:])
            if (gap := gap + (point.excess - excess)) <= GAP:
                return Solution(excess, max(gap, 0.0), point.log_p)
        if (passes := passes + 1) * size > MAX_WORK:
            break
        if method == "sum_product":
            sweeps = min(_FIRST_SWEEPS * (1 + steps), _SWEEP_WORK // size)
            point, damping, passes = sum_product(sweeps), 1.0, passes + sweeps // 5
            continue
        # Damping turns Newton's step into a mirror-ascent step, which cannot lose.
        within = length <= free_energy.LONGEST_STEP
        trial = _Point(part, log_u, point.log_p + step) if within else None
        passes += trial.steps if trial else 0
        if trial is not None and trial.excess >= point.excess * (1 - 1e-14):
            point, prices, damping = trial, new_prices, max(damping / 10, _LEAST_DAMPING)
        else:
            damping *= max(4.0, min(length, 1e3))
    hint = "; the default method finishes with Newton steps" if method == "sum_product" else ""
    raise ConvergenceError(
        f"the Bethe permanent did not converge: the gap is {point.gap(new_prices):.1e}{hint}"
    )
