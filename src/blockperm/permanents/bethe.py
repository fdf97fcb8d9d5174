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
from blockperm.matrix.runtime import Floats, progress
from blockperm.matrix.scaling import balance
from blockperm.permanents import free_energy

METHODS = ("newton", "sum_product")
GAP = 2e-12
MAX_STEPS = 500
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
        balance(log_p, part.row_sizes, part.col_sizes)
        self.log_rest = free_energy.log_complements(log_p, part.col_sizes)
        self.state = log_u, log_p, self.log_rest, part.row_sizes, part.col_sizes
        self.excess: float = free_energy.excess(*self.state)

    def newton(self, prices: Floats, damping: float) -> tuple[Floats, Floats, float, float]:
        """New column prices, the step in log γ, its length and the gain that it promises."""
        *local, conductance, current = free_energy.newton_system(*self.state, prices, damping)
        change = network.solve(conductance, current)[0]
        step, length, gain = free_energy.newton_step(*local, change)
        return prices + change, step, length, gain

    def gap(self, prices: Floats) -> float:
        return float(free_energy.duality_gap(*self.state, prices))


def solve(part: Part, method: str = "newton") -> Solution:
    """Maximise over one part; `method="sum_product"` does without the Newton steps."""
    log_true = part.scaling.log_p
    if part.n == 1:
        return Solution(1.0, 0.0, log_true)
    # Raising entries keeps the upper bound valid; the lower one is taken with the true entries.
    log_u = np.where(log_true > -math.inf, np.maximum(log_true, _LOG_FLOOR), log_true)
    u = part.draws() / part.col_sizes
    messages = u.copy()

    def sum_product(sweeps: int) -> _Point:
        tilt = free_energy.sum_product(u, messages, part.row_sizes, part.col_sizes, sweeps)
        return _Point(part, log_u, log_u + tilt)

    point, prices, damping = sum_product(_FIRST_SWEEPS), np.zeros(u.shape[1]), 1e-6
    for steps in progress(range(MAX_STEPS), "Bethe", long=u.size > 10**4):
        new_prices, step, length, gain = point.newton(prices, damping)
        wanted = GAP / 100 if steps < _EAGER_STEPS else GAP
        if gain < 1e-9 and (gap := point.gap(new_prices)) <= wanted:
            excess = free_energy.excess(log_true, *point.state[1:])
            if (gap := gap + (point.excess - excess)) <= GAP:
                return Solution(excess, max(gap, 0.0), point.log_p)
        if method == "sum_product":
            damping = 1.0
            point = sum_product(min(_FIRST_SWEEPS * (1 + steps), _SWEEP_WORK // u.size))
            continue
        # Damping turns Newton's step into a mirror-ascent step, which cannot lose.
        within = length <= free_energy.LONGEST_STEP
        trial = _Point(part, log_u, point.log_p + step) if within else None
        if trial is not None and trial.excess >= point.excess * (1 - 1e-14):
            point, prices, damping = trial, new_prices, max(damping / 10, _LEAST_DAMPING)
        else:
            damping *= max(4.0, min(length, 1e3))
    hint = "; the default method finishes with Newton steps" if method == "sum_product" else ""
    raise ConvergenceError(
        f"the Bethe permanent did not converge: the gap is {point.gap(new_prices):.1e}{hint}"
    )
