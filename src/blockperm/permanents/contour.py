"""The Cauchy integral of Appendix C, evaluated to rounding error: any n, few types.

With L_i = Σ_j P_ij e^{iθ_j}, and <.> the mean over the torus with one angle fixed,

    (perm_{B,M} / perm_scS)^M = Π_j ((M l_j)! (e / M l_j)^{M l_j}) <Π_i L_i^{M k_i} e^{-i M l·θ} G>,

where G is 1 for M = 1, and otherwise the series in `series`.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from blockperm.matrix import network
from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, InnerKernel, Ints, Kernel
from blockperm.permanents import series
from blockperm.permanents.grid import CUTOFF, Nodes, lay_out, list_nodes
from blockperm.permanents.moves import MAX_DEGREE
from blockperm.permanents.series import Series, multiply_by_row
from blockperm.permanents.stirling import log_factorial_excess
from blockperm.permanents.work import MAX_BYTES, MAX_COST, MethodCost, in_chunks

MAX_TYPES = 10
SET_UP_COST = 2e5
# A result stands only if the series' last grades change its log by less than the tolerance.
_LAST_GRADES, _TOLERANCE = 4, 1e-10
_MAX_EXTRA_GRADES = 12


class _Matrix(NamedTuple):
    """The scaled matrix, with its column types in tree order.

    `anchors` and `outflow` are as in `network.Couplings`, and `conductance` is M times its W.
    """

    p: Floats
    rows: Ints
    anchors: Ints
    outflow: Floats
    conductance: Floats
    degree: int


class _Torus(NamedTuple):
    """Angle j is measured from that of type `parents[j]`, in steps of 2π / `periods[j]`."""

    periods: Ints
    parents: Ints


def plan(part: Part, degree: int, extra_grades: int = 0) -> MethodCost | None:
    """The quadrature over the side with fewer types, if it fits."""
    rows, width = part.row_sizes, len(part.col_sizes)
    if degree > MAX_DEGREE or width > MAX_TYPES:
        return None
    p = part.draws()
    order, parents = network.strongest_tree(network.couplings(p, rows).conductance)
    parents = order.argsort()[parents[order]]
    p, cols = p.take(order, axis=1), part.col_sizes[order]
    conductance, outflow, anchors = network.couplings(p, rows)
    matrix = _Matrix(p, rows, anchors, outflow, degree * conductance, degree)

    outline, cutoff = None, CUTOFF
    set_up, node_cost = degree**2 * SET_UP_COST, 25.0 * width**2 + 30 * len(rows)
    if degree > 1:
        if (outline := series.outline(p, rows, cols, degree, CUTOFF + extra_grades)) is None:
            return None
        # A bundle takes the place of r draws, and so of a factor of up to e^(r/2) of the decay.
        means = outline.means.sum(axis=(1, 2)).tolist()
        cutoff += sum(mean * math.exp(r / 2) for r, mean in enumerate(means, 2))
        set_up += outline.table_bytes  # They fill at about a byte a nanosecond.
        node_cost += (3 + width / 2) * _mean_steps(outline, matrix.conductance, cutoff)
    grid = lay_out(matrix.conductance, parents, cols, degree, cutoff)
    if 2 * width * grid.estimate > MAX_BYTES:
        return None
    cost = grid.estimate * node_cost

    def run() -> float:
        nodes, torus = list_nodes(grid, matrix.conductance, parents), _Torus(grid.periods, parents)
        terms = series.build(outline, rows, cols, degree) if outline else series.NO_SERIES
        total, doubt = _sum_over(nodes, torus, matrix, terms, cost)
        if not doubt < degree * _TOLERANCE * total:
            return _try_longer_series(part, degree, extra_grades + _LAST_GRADES)
        mean = total / math.prod(grid.periods.tolist())
        factorials = sum(log_factorial_excess(degree * size) for size in cols.tolist())
        return (math.log(mean) + factorials) / degree

    return MethodCost("contour", set_up + cost, run)


def _mean_steps(outline: series.Outline, conductance: Floats, cutoff: float) -> float:
    """A node needs one grade fewer for each unit of decay; along weak edges there is none."""
    links = conductance.tolist()
    dimension = sum(min(1, 4 * sum(links[j][:j]) / cutoff) for j in range(len(links)))
    within = (np.arange(outline.counts.limit + 1) / cutoff) ** (dimension / 2)
    within[0] = 0
    return float((within[1:] - within[:-1]) @ outline.steps)


def _sum_over(
    nodes: Nodes, torus: _Torus, matrix: _Matrix, terms: Series, cost: float
) -> tuple[float, float]:
    """The sum over the nodes and their conjugates, and how much of it is in doubt."""
    limit = len(terms.monomials.ends)

    def total(some: Nodes, limit: int) -> float:
        return math.fsum(_integrand(some, torus, matrix, terms, limit))

    origin, others = total(nodes[:1], limit), nodes[1:]
    work_bytes = 16 * (len(terms.means) + 1) * len(terms.monomials.weights)
    sums = in_chunks(
        lambda a, b: total(others[a:b], limit), len(others), cost, "contour", work_bytes
    )
    # No term is larger at any node than at the origin, where none is negative.
    loss = 0.0
    if len(terms.means):
        loss = abs(origin - total(nodes[:1], limit - _LAST_GRADES)) + 1e-15 * origin
    return origin + 2 * math.fsum(sums), (2 * len(others) + 1) * loss


def _try_longer_series(part: Part, degree: int, extra_grades: int) -> float:
    """Small blocks hold more bundles than Poisson's model says, and may need a few more grades."""
    longer = plan(part, degree, extra_grades) if extra_grades <= _MAX_EXTRA_GRADES else None
    if longer is None or longer.cost > MAX_COST:
        raise LimitError(
            f"the series for degree {degree} cannot vouch for an error of {_TOLERANCE:g} on this "
            "matrix. The Bethe permanent and the prediction can be computed instead"
        )
    return longer.run()


@InnerKernel
def _log1p_minus(z: complex) -> complex:
    """log(1 + z) - z without cancellation, through log(1 + z) = 2 atanh(z / (2 + z))."""
    size = z.real**2 + z.imag**2
    if size > 0.0625:
        modulus = max((1 + z.real) ** 2 + z.imag**2, 1e-300)
        return complex(math.log(modulus) / 2, math.atan2(z.imag, 1 + z.real)) - z
    w = z * (2 + z.conjugate()) * (1 / (4 + 4 * z.real + size))
    square, tail = w * w, 0j
    for term in range(10 if size > 1e-4 else 3, 0, -1):
        tail = (tail + 2 / (2 * term + 1)) * square
    return w * (tail - z)


@InnerKernel
def _sin_minus(x: float, sine: float) -> float:
    """sin x - x without cancellation."""
    if abs(x) > 0.1:
        return sine - x
    s = x * x
    return -x * s / 6 * (1 - s / 20 * (1 - s / 42 * (1 - s / 72 * (1 - s / 110))))


@InnerKernel
def _top_grade(most_uses: Ints, limit: int, decay: float, decay_per_draw: float) -> int:
    """The last grade that matters at a node. Its bundles give back the decay of their draws."""
    top = limit - 1
    while top > 0 and top >= limit - decay + most_uses[top] * decay_per_draw:
        top -= 1
    return top


@Kernel
def _integrand(nodes: Nodes, torus: _Torus, matrix: _Matrix, terms: Series, limit: int) -> Floats:
    """The integrand's real part at each node, with the series cut before the grade `limit`.

    L_i = e^{iθ_anchor} (1 + z_i). The phases linear in θ cancel exactly because k P = l, so they
    are never formed: at n = 1e9 they would be near 1e5.
    """
    periods, parents = torus
    p, rows, anchors, outflow, conductance, degree = matrix
    means, (ends, most_uses, _, weights), _ = terms
    (height, width), kinds = p.shape, len(means)
    values, gaps = np.empty(len(nodes)), np.zeros((width, width))
    turns, z = np.zeros((width, width), np.complex128), np.zeros(height, np.complex128)
    factors = np.zeros((kinds, width), np.complex128)
    work = np.zeros((kinds + 1, len(weights)), np.complex128)
    for node in range(len(nodes)):
        exponent, decay = 0j, 0.0
        for j in range(1, width):
            for other in range(j):
                gap = gaps[other, parents[j]] + 2 * math.pi * nodes[node, j] / periods[j]
                gaps[other, j], gaps[j, other] = gap, -gap
                half_sine = math.sin(gap / 2)
                drop, sine = -2 * half_sine**2, 2 * half_sine * math.cos(gap / 2)
                turns[other, j], turns[j, other] = complex(drop, sine), complex(drop, -sine)
                out, back = outflow[other, j], outflow[j, other]
                exponent += complex((out + back) * drop, (out - back) * _sin_minus(gap, sine))
                decay -= conductance[j, other] * drop
        decay_per_draw = 0.0
        for i in range(height):
            z[i] = 0
            for j in range(width):
                turn = turns[anchors[i], j]
                z[i] += complex(p[i, j] * turn.real, p[i, j] * turn.imag)
            decay_per_draw = max(decay_per_draw, (1 - (1 + z[i].real) ** 2 - z[i].imag ** 2) / 2)
        if not kinds:
            for i in range(height):
                exponent += rows[i] * _log1p_minus(z[i])
            values[node] = cmath.exp(exponent).real
            continue

        top = _top_grade(most_uses, limit, decay, decay_per_draw)
        for c in range(ends[top]):
            work[0, c] = c == 1
        exponent *= degree
        for i in range(height):
            for j in range(width):
                power = phase = 1 + turns[anchors[i], j]
                for kind in range(kinds):
                    power *= phase
                    factors[kind, j] = means[kind, i, j] * power
            depth = multiply_by_row(terms, i, top, factors, 1 + z[i], work)
            exponent += (degree * rows[i] - depth) * _log1p_minus(z[i]) - depth * z[i]
        total = 0j
        for c in range(ends[top] - 1, 0, -1):
            total += weights[c] * work[0, c]
        values[node] = (cmath.exp(exponent) * total).real
    return values
