"""The 1/n term of the laws, from a formal expansion. docs/mathematics.md has the formula.

The types are the vertices of an electrical network, in which the edge e = (i, j) has conductance
λ_e = k_i l_j U_ij. Y_ef is the voltage across e when a unit current crosses f. With G the potential
at one vertex for a unit current into another, Y_(ij)(ab) = G_ia - G_ib - G_ja + G_jb.
"""

import math

import numpy as np

from blockperm.asymptotics import cubes
from blockperm.asymptotics.spectrum import Elimination
from blockperm.asymptotics.winding import winding_error
from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, Ints, Kernel

# Summing over all pairs of edges takes about 0.2 s at the first count, and 8 s at the second.
_FEW_EDGES, _MOST_EDGES = 200**2, 500**2
_MOST_ROUNDING = 1e-11


class Expansion:
    """The 1/n term for one connected part. `error` indicates the size of the terms after it."""

    def __init__(self, part: Part, elimination: Elimination) -> None:
        p, rows, cols = part.draws(), part.row_sizes, part.col_sizes
        self._p, self._rows, self._cols = p, rows, cols
        col_col = np.zeros(elimination.shares.shape)
        _invert(elimination.shares, elimination.pivots, col_col)
        row_col = p.dot(col_col)
        # G between rows, from rows to columns, and between columns. The first is stored without
        # the 1 / k_i on its diagonal.
        self._green = row_col.dot(p.T), row_col, col_col
        scratch = np.zeros((3, len(cols)))
        *self._sums, small, fourths, diameter = _edge_sums(p, rows, cols, *self._green, scratch)
        self.error: float = remainder(small, fourths) + winding_error(diameter)
        self._cubes: float | None = None

    def of_ratio(self, degree: int | None) -> float:
        """The 1/n term (1 - q²) χ₁ - χ₂ of log(perm / perm_{B,M}). q is 1/M, or 0 for Bethe."""
        if self._cubes is None:
            self._cubes = self._sum_cubes()
        rest_of_chi_1, triples, shift, pairs = self._sums
        q = 0.0 if degree is None else 1 / degree
        cells: float = 2 / 3 * (1 - 2 * q) * triples - (1 - q) * shift / 2 + q * pairs
        chi_1: float = rest_of_chi_1 - self._cubes / 12
        return (1 - q) * ((1 + q) * chi_1 - cells)

    def _sum_cubes(self) -> float:
        """Σ λ_e λ_f Y_ef³."""
        if self._p.size > _FEW_EDGES:
            total, rounding = _cubes_by_products(self._p, self._rows, self._cols, *self._green)
            if rounding < _MOST_ROUNDING:
                return total
        if self._p.size > _MOST_EDGES:
            raise LimitError(
                f"the matrix has {self._p.size:,} blocks, but where the types mix this slowly, "
                f"the second-order law reaches {_MOST_EDGES:,}: use the leading law instead"
            )
        total = _cubes_by_pairs(self._p, self._rows, *self._green, np.empty((2, len(self._cols))))
        if not math.isfinite(total):
            raise LimitError("1 - rho_2 is so small that the second-order law overflows")
        return float(total)


def remainder(small: float, fourths: float = 0.0) -> float:
    """(ε² + Σ U⁴) / 4, for the expansion's small parameter ε. The 4 fits measured errors."""
    return (small * small + fourths) / 4


@Kernel
def _invert(shares: Floats, pivots: Floats, green: Floats) -> None:
    """Write the inverse of the column types' Laplacian into `green`, which starts as zeros.

    The first type is held at potential 0, which makes the Laplacian invertible. The loops only add
    positive numbers, so no digits are lost however little the types mix.
    """
    for node in range(1, len(shares)):
        for a in range(1, node):
            for b in range(1, node):
                green[node, b] += shares[node, a] * green[a, b]
        green[node, node] = 1 / pivots[node - 1]
        for a in range(1, node):
            green[a, node] = green[node, a]
            green[node, node] += shares[node, a] * green[node, a]


@Kernel
def _edge_sums(
    p: Floats,
    rows: Ints,
    cols: Ints,
    row_row: Floats,
    row_col: Floats,
    col_col: Floats,
    zeros: Floats,
) -> tuple[float, float, float, float, float, float, float]:
    """The sums over single edges that the formula needs.

    They are χ₁ without its sum of cubes, the three sums in χ₂, ε, and Σ U⁴ over all entries.
    Last comes the largest resistance between two columns, beyond that of their own edges.

    The formula has products xᵀYy of vectors on the edges, but Y is too large to store. So each
    vector is summed at its rows, which gives the part Σ x_i y_i / k_i. What a column receives
    beyond its share of those sums is its *excess*. The rest is G applied to the two excesses.
    """
    height, width = p.shape
    n = 0
    for j in range(width):
        n += cols[j]
    edgeworth = triples = shift = pairs = mixing = fourths = diameter = 0.0
    h_excess, g_excess, g_col = zeros[0], zeros[1], zeros[2]
    for i in range(height):
        h_row = g_row = 0.0
        for j in range(width):
            resistance = 1 / rows[i] + (col_col[j, j] - row_col[i, j])
            resistance += row_row[i, i] - row_col[i, j]
            conductance, entry = rows[i] * p[i, j], p[i, j] / cols[j]
            h, g = conductance * resistance, conductance * entry
            beyond_all_one = resistance - 1 / rows[i] - 1 / cols[j] + 1 / n
            mixing += conductance * beyond_all_one * beyond_all_one
            edgeworth += h * resistance / 8
            triples += g * entry
            fourths += g * entry * entry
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
            apart = col_col[j, j] + col_col[other, other] - 2 * col_col[j, other]
            diameter = max(diameter, apart - 1 / cols[j] - 1 / cols[other])
    return edgeworth, triples, shift, pairs, mixing + triples, fourths, diameter


@Kernel
def _cubes_by_pairs(
    p: Floats, rows: Ints, row_row: Floats, row_col: Floats, col_col: Floats, scratch: Floats
) -> float:
    """Σ λ_e λ_f Y_ef³, pair by pair.

    Each voltage is formed before it is cubed, so the digits are kept however little types mix.
    """
    height, width = p.shape
    total, potential, sums = 0.0, scratch[0], scratch[1]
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


def _cubes_by_products(
    p: Floats, rows: Ints, cols: Ints, row_row: Floats, row_col: Floats, col_col: Floats
) -> tuple[float, float]:
    """The same sum with the cube multiplied out, in cubic time, and the size of its rounding."""
    green = np.block([[row_row + np.diag(1 / rows), row_col], [row_col.T, col_col]])
    green = cubes.centred(green, np.r_[np.zeros(len(rows)), cols])
    first, second = slice(len(rows)), slice(len(rows), None)
    blocks = green[first, first], green[first, second], green[second, second]
    return cubes.multiplied_out(rows[:, None] * p, *blocks)
