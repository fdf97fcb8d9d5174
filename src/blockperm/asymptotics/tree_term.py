"""The spanning-tree law's next term c, from a formal expansion.

With v = γ(1 - γ) and d = 1 - 2γ, an entry e is an edge of conductance w = v / d. Y_ef is the
voltage across e when a unit current crosses f, and Ω_e = Y_ee. Then

    c = n/6 + Σ_e [γ²(3 + 4γ) / (6d³) + b Ω² / 8 - γ v Ω / d⁴] - uᵀYu / 2 - Σ_ef a_e a_f Y_ef³ / 12,
    a = v(1 - 2v) / d³,    b = v(1 - 2v + 4v²) / d⁵,    u = γ² / d² - aΩ / 2.

Three things make the code differ from this formula.

- These terms have poles at d = 0, which cancel. A heavy entry has the terms of Stirling's series
  instead, and the unknown for its current takes the place of its two ends.
- The terms are of order n, and c is of order 1/n. So the large ones are cancelled on paper: the
  code works with Ω - 2, a - w, b - w and u + w, which are small. This rests on Yw = 1: currents
  of w along all edges put a voltage of 1 across each.
- Rows of one type are one vertex of the network. Two entries in the same row of the full matrix
  share more than that: the row's *own* resistance 1 / Σ_j w_ij. The same goes for columns.
"""

import math
from typing import NamedTuple

import numpy as np

from blockperm.asymptotics import cubes
from blockperm.asymptotics.tree_network import HEAVY, Network
from blockperm.matrix.runtime import Floats, Ints, Kernel

# Summing over all pairs of edges takes about 0.1 ms at the first count, and 5 s at the second.
_FEW_EDGES, _MOST_EDGES = 500, 100_000
_MOST_ROUNDING = 1e-10


class NextTerm(NamedTuple):
    """The term c, the indicator I, and how much rounding the sum of cubes may add to c."""

    value: float
    indicator: float
    rounding: float


def next_term(network: Network) -> NextTerm:
    """The term c and the indicator. Rounding swamps c if an entry of γ is very near 1."""
    gamma, log_rest, rows, cols, surplus, green, _ = network
    edges = np.count_nonzero(gamma)
    ends, weights = np.empty((2, edges), dtype=np.int64), np.empty(edges)
    scratch = np.zeros((3, len(green)))
    others, indicator = _sums(gamma, log_rest, rows, cols, surplus, green, ends, weights, scratch)
    total, rounding = 0.0, math.inf
    if edges > _FEW_EDGES:
        total, rounding = _cubes_by_products(green, ends, weights, *gamma.shape)
    if rounding > _MOST_ROUNDING * max(1, abs(total)) and edges <= _MOST_EDGES:
        total, rounding = _cubes_by_pairs(green, ends, weights, scratch[0]), 0.0
    return NextTerm(others - total / 12, indicator, rounding / 12)


@Kernel
def _sums(
    gamma: Floats,
    log_rest: Floats,
    rows: Ints,
    cols: Ints,
    surplus: Floats,
    green: Floats,
    ends: Ints,
    weights: Floats,
    zeros: Floats,
) -> tuple[float, float]:
    """Return I, and c without the cubes of the voltages that `green` gives.

    For those cubes, each edge's two `ends` and its entry of `weights`, which is a times the number
    of its entries, are filled in.

    I = Σ δ² / v, where δ is the relative excess of an entry's variance under Laplace's Gaussian
    over Bethe's v.
    """
    height, width = gamma.shape
    # For each vertex: the net current u + w into it, and Σ (a - w) along one of its *lines*, which
    # are its rows or columns. `line` will hold the a along one line, summed by type.
    inflow, beyond_w, line = zeros[0], zeros[1], zeros[2]
    c = indicator = 0.0
    edge, current, nowhere = 0, height + width, len(green) - 1
    for i in range(height):
        row_own = 1 / (1 + surplus[i]) if rows[i] > 1 else 0.0
        row_less_1 = -surplus[i] * row_own if rows[i] > 1 else -1.0
        for j in range(width):
            entry, column = gamma[i, j], height + j
            if entry == 0:
                continue
            rest = math.exp(log_rest[i, j])
            v, d = entry * rest, 1 - 2 * entry
            if entry > HEAVY:
                variance = -green[current, current]
                third, fourth = 1 / entry**2 + 1 / rest**2, 2 / rest**3 - 2 / entry**3
                c += (1 / rest - 1 / entry - 1) / 12 + fourth * variance * variance / 8
                c += (1 / entry**2 - 1 / rest**2) * variance / 4
                indicator += (variance / v - 1) ** 2 / v
                inflow[current] = (third * variance - 1 / v) / 2 + 1
                ends[0, edge], ends[1, edge], weights[edge] = current, nowhere, third
                edge, current = edge + 1, current + 1
                continue
            col_own = 1 / (1 + surplus[column]) if cols[j] > 1 else 0.0
            col_less_1 = -surplus[column] * col_own if cols[j] > 1 else -1.0
            shared = (green[i, i] - green[i, column]) + (green[column, column] - green[i, column])
            less_2 = row_less_1 + col_less_1 + shared  # Ω - 2
            resistance, count = 2 + less_2, rows[i] * cols[j]
            w, a_less_w = v / d, 2 * v * v / d**3
            b_less_w = 6 * v * v * (1 - 2 * v) / d**5
            a = w + a_less_w
            u_plus_w = (entry / d) ** 2 - a_less_w - a * less_2 / 2
            own_terms = entry * entry * (3 + 4 * entry) / (6 * d**3) + (entry / d) ** 2 - a_less_w
            own_terms += b_less_w / 2 + (b_less_w - a_less_w) * less_2 / 2
            own_terms += (w + b_less_w) * less_2 * less_2 / 8 - entry * v * resistance / d**4
            # The pair e = f shares both a row and a column.
            own_terms -= a * a * row_own * col_own * (row_own + col_own + 2 * shared) / 4
            c += count * own_terms
            indicator += count * entry / rest * ((2 - resistance * rest / d) / d) ** 2
            inflow[i] += count * u_plus_w
            inflow[column] -= count * u_plus_w
            beyond_w[i] += cols[j] * a_less_w
            beyond_w[column] += rows[i] * a_less_w
            ends[0, edge], ends[1, edge], weights[edge] = i, column, count * a
            edge += 1

    for one in range(len(green)):
        for other in range(len(green)):
            c -= inflow[one] * green[one, other] * inflow[other] / 2

    for node in range(height + width):
        size = rows[node] if node < height else cols[node - height]
        if size == 1:
            c += 1 / 12
            continue
        own = 1 / (1 + surplus[node])
        first, last = (height, height + width) if node < height else (0, height)
        for one in range(first, last):
            entry = gamma[node, one - height] if node < height else gamma[one, node - height]
            v, count = entry * (1 - entry), cols[one - height] if node < height else rows[one]
            line[one] = count * v * (1 - 2 * v) / (1 - 2 * entry) ** 3
        in_line = 0.0
        for one in range(first, last):
            if line[one] == 0:
                continue
            level = green[node, node] - green[node, one]
            for other in range(first, last):
                voltage = level + (green[one, other] - green[node, other])
                in_line += line[one] * line[other] * voltage * (own + voltage)
        # A line gives 1/12 of the n/6, and its own resistance cubed takes nearly as much away.
        log_cubed = 2 * math.log1p(surplus[node] + beyond_w[node]) - 3 * math.log1p(surplus[node])
        c -= size * (math.expm1(log_cubed) / 12 + own * in_line / 4)
        c -= own * inflow[node] * inflow[node] / (2 * size)
    return c, indicator


@Kernel
def _cubes_by_pairs(green: Floats, ends: Ints, weights: Floats, potential: Floats) -> float:
    """Σ a_e a_f Y_ef³. Each voltage is formed before it is cubed, which keeps the digits."""
    total = 0.0
    for e in range(len(weights)):
        for node in range(len(green)):
            potential[node] = green[ends[0, e], node] - green[ends[1, e], node]
        of_edge = 0.0
        for f in range(e + 1):
            voltage = potential[ends[0, f]] - potential[ends[1, f]]
            of_edge += (2 if f < e else 1) * weights[f] * voltage * voltage * voltage
        total += weights[e] * of_edge
    return total


def _cubes_by_products(
    green: Floats, ends: Ints, weights: Floats, height: int, width: int
) -> tuple[float, float]:
    """The same sum in cubic time, and its rounding. A heavy entry's current counts as a row."""
    nowhere = len(green) - 1
    tails = np.r_[:height, height + width : nowhere]
    heads = np.r_[height : height + width, nowhere]
    flow = np.zeros((len(tails), len(heads)))
    flow[np.searchsorted(tails, ends[0]), np.searchsorted(heads, ends[1])] = weights
    centre, is_potential = np.zeros((2, len(green)))
    centre[height : height + width] = flow[:height, :width].sum(axis=0)
    is_potential[: height + width] = 1
    green = cubes.centred(green, centre, is_potential)
    blocks = (green[np.ix_(*sides)] for sides in ((tails, tails), (tails, heads), (heads, heads)))
    return cubes.multiplied_out(flow, *blocks)
