"""Kernels for the Bethe free energy: its value, sum-product, Newton's system and the dual bound.

Throughout, `log_u` is log(U l) for the Sinkhorn matrix U, `log_p` is log(γ l), and `log_rest`
is log(1 - γ). Sums are arranged as divergences, whose terms stay small at n = 1e9.
"""

import math

import numpy as np

from blockperm.matrix.runtime import Floats, Ints, Kernel

LONGEST_STEP = 8.0
_NEGLIGIBLE = 1e-15


@Kernel
def sum_product(u: Floats, down: Floats, rows: Ints, cols: Ints, sweeps: int) -> Floats:
    """Update the messages `down` in place; return log(belief / U), up to a shift of each row."""
    height, width = u.shape
    others, up = np.empty((height, width)), np.empty((height, width))
    row_others = np.empty(width)
    for _ in range(sweeps):
        # A total less one message is the sum before it plus the sum after: nothing cancels.
        before, after = np.zeros(width), np.zeros(width)
        for i in range(height):
            for j in range(width):
                others[i, j] = before[j] + (rows[i] - 1) * down[i, j]
                before[j] += rows[i] * down[i, j]
        for i in range(height - 1, -1, -1):
            for j in range(width):
                others[i, j] = max(others[i, j] + after[j], _NEGLIGIBLE)
                after[j] += rows[i] * down[i, j]
                up[i, j] = u[i, j] / others[i, j]
        for i in range(height):
            left = right = 0.0
            for j in range(width):
                row_others[j] = left + (cols[j] - 1) * up[i, j]
                left += cols[j] * up[i, j]
            for j in range(width - 1, -1, -1):
                down[i, j] = u[i, j] / max(row_others[j] + right, _NEGLIGIBLE)
                right += cols[j] * up[i, j]
    for i in range(height):
        for j in range(width):
            others[i, j] = -math.log(others[i, j])
    return others


@Kernel
def log_complements(log_p: Floats, cols: Ints) -> Floats:
    """log(1 - γ). Near γ = 1 it comes from the rest of the row, not from a subtraction."""
    height, width = log_p.shape
    log_rest = np.empty((height, width))
    for i in range(height):
        for j in range(width):
            gamma = math.exp(log_p[i, j]) / cols[j]
            if gamma < 0.6:
                log_rest[i, j] = math.log1p(-gamma)
                continue
            top, total = -math.inf, 0.0
            for other in range(width):
                if other != j:
                    top = max(top, log_p[i, other])
            for other in range(width):
                if other != j:
                    total += math.exp(log_p[i, other] - top)
            log_rest[i, j] = top + math.log(total)
    return log_rest


@Kernel
def _divergence(log_a: float, log_b: float) -> float:
    """a log(a / b) - a + b."""
    d = log_a - log_b
    if abs(d) < 1:
        return math.exp(log_a) * (d + math.expm1(-d))
    return math.exp(log_a) * (d - 1) + math.exp(log_b)


@Kernel
def excess(log_u: Floats, log_p: Floats, log_rest: Floats, rows: Ints, cols: Ints) -> float:
    """The objective at a feasible γ, less log perm_scS."""
    total = 0.0
    for i in range(len(rows)):
        row_total = 0.0
        for j in range(len(cols)):
            if log_u[i, j] == -math.inf:
                continue
            gamma = math.exp(log_p[i, j]) / cols[j]
            if gamma < 0.01:  # γ + (1 - γ) log(1 - γ) by its series.
                term = 0.0
                for power in range(10, 1, -1):
                    term = term * gamma + 1 / (power * (power - 1))
                term *= gamma * gamma
            else:
                term = gamma + math.exp(log_rest[i, j]) * log_rest[i, j]
            row_total += cols[j] * term - _divergence(log_p[i, j], log_u[i, j])
        total += rows[i] * row_total
    return total


@Kernel
def newton_system(
    log_u: Floats,
    log_p: Floats,
    log_rest: Floats,
    rows: Ints,
    cols: Ints,
    prices: Floats,
    damping: float,
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Each entry's mass, slope and curvature, and the network left when the rows are eliminated.

    An entry above 1/2 has negative curvature, but every row is concave on its simplex, so the
    network stays positive semi-definite.
    """
    height, width = log_p.shape
    mass, slope = np.zeros((height, width)), np.zeros((height, width))
    curvature, weights = np.ones((height, width)), np.zeros(width)
    conductance, current = np.zeros((width, width)), np.zeros((width, width))
    for i in range(height):
        pivot, home = 0.0, 0
        for j in range(width):
            if log_u[i, j] > -math.inf:
                mass[i, j] = rows[i] * math.exp(log_p[i, j])
                slope[i, j] = log_u[i, j] - log_p[i, j] - log_rest[i, j] + prices[j]
                odds = math.exp(min(log_p[i, j] - log_rest[i, j], 700.0)) / cols[j]
                # Entries too light to matter are damped in full, so they hold nothing back.
                bend = 1 - odds + damping + _NEGLIGIBLE / (_NEGLIGIBLE + mass[i, j])
                curvature[i, j] = bend if abs(bend) > 1e-13 else 1e-13
            weights[j] = mass[i, j] / curvature[i, j]
            pivot += weights[j]
            if mass[i, j] > mass[i, home]:
                home = j
        centre = slope[i, home]
        for j in range(width):
            slope[i, j] -= centre
        if abs(pivot) < 1e-200:  # The row sits on a vertex, as far as floats can tell.
            for j in range(width):
                mass[i, j] = 0.0
            continue
        for a in range(width):
            share, level = weights[a] / pivot, slope[i, a]
            if share == 0:
                continue
            for b in range(a):
                conductance[a, b] += share * weights[b]
            for b in range(a):
                current[a, b] += share * weights[b] * (slope[i, b] - level)
    return mass, slope, curvature, conductance, current


@Kernel
def newton_step(
    mass: Floats, slope: Floats, curvature: Floats, price_change: Floats
) -> tuple[Floats, float, float]:
    """The step in log γ, its length over the entries that matter, and the gain it promises."""
    height, width = mass.shape
    step, length, gain = np.zeros((height, width)), 0.0, 0.0
    for i in range(height):
        pivot = row_price = 0.0
        for j in range(width):
            pivot += mass[i, j] / curvature[i, j]
            row_price += mass[i, j] / curvature[i, j] * (slope[i, j] + price_change[j])
        for j in range(width if pivot else 0):
            pull = slope[i, j] + price_change[j] - row_price / pivot
            move = pull / curvature[i, j]
            gain += mass[i, j] * pull * move
            if mass[i, j] > _NEGLIGIBLE:
                length = max(length, abs(move))
            step[i, j] = max(-LONGEST_STEP, min(LONGEST_STEP, move))
    return step, length, gain


@Kernel
def _overshoot(odds: float, ratios: Floats, cols: Ints, top: int) -> float:
    """(Σ l γ - 1) / (1 - γ_top) when γ (1 - γ) is in the given ratios and γ_top has these odds."""
    q = 1 / (1 + odds)
    p, total = odds * q, (cols[top] - 1) * odds - 1
    for j in range(len(cols)):
        if j != top and ratios[j] > 0:
            root = math.sqrt((p - q) ** 2 + 4 * p * q * (1 - ratios[j]))
            total += cols[j] * 2 * ratios[j] * p / (1 + root)
    return float(total)


@Kernel
def duality_gap(
    log_u: Floats, log_p: Floats, log_rest: Floats, rows: Ints, cols: Ints, prices: Floats
) -> float:
    """What the rows could gain, each on its own simplex, if the columns had these prices.

    A row's best γ has γ (1 - γ) proportional to U e^price, or is a vertex if one such weight
    exceeds all the others together.
    """
    height, width = log_p.shape
    log_ratios, ratios, gap = np.empty(width), np.empty(width), 0.0
    for i in range(height):
        top = 0
        for j in range(width):
            log_ratios[j] = log_u[i, j] - math.log(cols[j]) + prices[j]
            if log_ratios[j] > log_ratios[top]:
                top = j
        largest = log_ratios[top]
        for j in range(width):
            log_ratios[j] -= largest
            ratios[j] = math.exp(log_ratios[j])
        low, high = 1e-10, 1e20
        vertex = _overshoot(high, ratios, cols, top) < 0
        for _ in range(0 if vertex else 50):
            middle = math.sqrt(low * high)
            if _overshoot(middle, ratios, cols, top) < 0:
                low = middle
            else:
                high = middle
        p, q = high / (1 + high), 1 / (1 + high)
        for j in range(width):
            if log_u[i, j] == -math.inf:
                continue
            own, rest = log_p[i, j] - math.log(cols[j]), log_rest[i, j]
            if vertex:
                gain = math.exp(own) * (own - log_ratios[j]) - math.exp(rest) * rest
            elif j == top:
                best_rest = -math.log1p(high)
                gain = _divergence(own, math.log(p)) - _divergence(rest, best_rest)
            else:
                root = math.sqrt((p - q) ** 2 + 4 * p * q * (1 - ratios[j]))
                best = log_ratios[j] + math.log(2 * p * q / (1 + root))
                gain = _divergence(own, best) - _divergence(rest, math.log1p(-math.exp(best)))
            gap += rows[i] * (cols[j] * gain)
    return gap
