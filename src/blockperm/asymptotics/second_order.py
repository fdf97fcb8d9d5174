"""The 1/n term of the laws, from a formal expansion. docs/mathematics.md has the formula.

The types are the vertices of an electrical network, in which the edge e = (i, j) has conductance
λ_e = k_i l_j U_ij. Y_ef is the voltage across e when a unit current crosses f.
"""

from typing import NamedTuple

import numpy as np

from blockperm.asymptotics import spectrum
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, Ints, Kernel


class Terms(NamedTuple):
    """The four sums from which the 1/n term of every degree follows."""

    edgeworth: float  # c, the 1/n term of log(perm / perm_scS)
    triples: float  # Σ g_e U_e
    shift: float  # gᵀYg
    pairs: float  # Σ g_v (g_v + 2) / (4 n_v) + hᵀYg / 2 - Σ g_e R_e

    def of_ratio(self, q: float) -> float:
        """The 1/n term of log(perm / perm_{B,M}), for q = 1/M; q = 0 is Bethe."""
        cells = 2 / 3 * (1 - 2 * q) * self.triples - (1 - q) * self.shift / 2 + q * self.pairs
        return (1 - q) * ((1 + q) * self.edgeworth - cells)


def terms(part: Part) -> Terms:
    """The sums for one connected matrix."""
    p, rows, cols = part.draws(), part.row_sizes, part.col_sizes
    # The network's Green function, between columns, from rows to columns, and between rows.
    col_col = _invert(*spectrum.eliminate(part))
    row_col = p @ col_col
    row_row = row_col @ p.T
    green = row_row, row_col, col_col
    edgeworth, *others = _edge_sums(p, rows, cols, *green)
    return Terms(edgeworth - _cubes(p, rows, *green) / 12, *others)


@Kernel
def _invert(shares: Floats, pivots: Floats) -> Floats:
    size = len(shares)
    green = np.zeros((size, size))
    for node in range(1, size):
        for a in range(1, node):
            for b in range(1, node):
                green[node, b] += shares[node, a] * green[a, b]
        green[node, node] = 1 / pivots[node - 1]
        for a in range(1, node):
            green[a, node] = green[node, a]
            green[node, node] += shares[node, a] * green[node, a]
    return green


@Kernel
def _edge_sums(
    p: Floats, rows: Ints, cols: Ints, row_row: Floats, row_col: Floats, col_col: Floats
) -> tuple[float, float, float, float]:
    height, width = p.shape
    edgeworth = triples = shift = pairs = 0.0
    h_excess, g_excess, g_col = np.zeros(width), np.zeros(width), np.zeros(width)
    for i in range(height):
        h_row = g_row = 0.0
        for j in range(width):
            resistance = 1 / rows[i] + (col_col[j, j] - row_col[i, j])
            resistance += row_row[i, i] - row_col[i, j]
            h, g = rows[i] * p[i, j] * resistance, rows[i] * p[i, j] * p[i, j] / cols[j]
            edgeworth += h * resistance / 8
            triples += g * p[i, j] / cols[j]
            pairs -= g * resistance
            h_row += h
            g_row += g
            h_excess[j] += h
            g_excess[j] += g
            g_col[j] += g
        for j in range(width):
            h_excess[j] -= h_row * p[i, j]
            g_excess[j] -= g_row * p[i, j]
        edgeworth += (1 / 12 - h_row * h_row / 8) / rows[i]
        shift += g_row * g_row / rows[i]
        pairs += g_row * (g_row + 2 + 2 * h_row) / (4 * rows[i])
    for j in range(width):
        edgeworth += 1 / (12 * cols[j])
        pairs += g_col[j] * (g_col[j] + 2) / (4 * cols[j])
        for other in range(width):
            edgeworth -= h_excess[j] * col_col[j, other] * h_excess[other] / 8
            shift += g_excess[j] * col_col[j, other] * g_excess[other]
            pairs += h_excess[j] * col_col[j, other] * g_excess[other] / 2
    return edgeworth, triples, shift, pairs


@Kernel
def _cubes(p: Floats, rows: Ints, row_row: Floats, row_col: Floats, col_col: Floats) -> float:
    height, width = p.shape
    total, potential, sums = 0.0, np.zeros(width), np.zeros(width)
    for i in range(height):
        for j in range(width):
            for b in range(width):
                potential[b], sums[b] = col_col[j, b] - row_col[i, b], 0.0
            for a in range(i + 1):
                level, weight = row_col[a, j] - row_row[i, a], 2.0 * rows[a]
                if a == i:
                    level, weight = level - 1 / rows[i], 1.0 * rows[i]
                for b in range(width):
                    voltage = potential[b] - level
                    sums[b] += weight * p[a, b] * voltage * voltage * voltage
            for b in range(width):
                total += rows[i] * p[i, j] * sums[b]
    return total
