"""The Cauchy integral of Appendix C, evaluated to rounding error: any n, few types.

With L_i = Σ_j P_ij e^{iθ_j}, and <.> the mean over the torus with one angle fixed,

    (perm_{B,M} / perm_scS)^M = Π_j ((M l_j)! (e / M l_j)^{M l_j}) <Π_i L_i^{M k_i} e^{-i M l·θ} G>

for M = 1, where G = 1, and for M = 2, where G is the series in `series`.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix import network
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, InnerKernel, Ints, Kernel
from blockperm.permanents import series
from blockperm.permanents.grid import CUTOFF, Nodes, lay_out, list_nodes
from blockperm.permanents.stirling import log_factorial_excess
from blockperm.permanents.work import MAX_BYTES, Plan, chunked_sum

MAX_TYPES = 10
SET_UP_COST = 2e5
_MAX_MONOMIALS = 5e5
Complexes = NDArray[np.complex128]


def plan(part: Part, degree: int) -> Plan | None:
    """The quadrature over the side with fewer types, if it fits."""
    rows, width = part.row_sizes, len(part.col_sizes)
    if degree > 2 or width > MAX_TYPES:
        return None
    p = part.draws()
    order, parents = network.strongest_tree(network.couplings(p, rows)[0])
    parents = np.argsort(order)[parents[order]]
    p, cols = np.ascontiguousarray(p[:, order]), part.col_sizes[order]
    conductance, sent, homes = network.couplings(p, rows)
    conductance *= degree

    shells = series.shells(p, rows, cols) if degree == 2 else np.ones(1)
    top = len(shells) - 1
    node_cost = 25.0 * width**2 + 30 * len(rows)
    if top:
        counts = series.count_monomials(cols, top)
        if counts[-1] > _MAX_MONOMIALS:
            return None
        # A typical node is far out, and needs about half of the degree that the origin does.
        node_cost += 2.0 * width * len(rows) * counts[: top // 2 + 2].sum()
    # A doubled edge takes the place of two draws, and so of a factor of up to e of the decay.
    cutoff = CUTOFF + math.log(shells @ np.exp(np.arange(top + 1)))
    grid = lay_out(conductance, parents, cols, degree, cutoff)
    if 2 * width * grid.estimate > MAX_BYTES:
        return None
    cost = grid.estimate * node_cost

    def run() -> float:
        nodes = list_nodes(grid, conductance, parents)
        monomials = series.monomials(cols, top) if top else _NO_SERIES
        fixed = (grid.periods, parents, p, rows, cols, homes, sent, conductance, degree, shells)
        total = chunked_sum(
            lambda start, stop: math.fsum(_integrand(nodes[start:stop], *fixed, *monomials)),
            len(nodes),
            cost,
            "contour",
        )
        mean = 2 * total / math.prod(grid.periods.tolist())
        return (
            math.log(mean) + sum(log_factorial_excess(degree * s) for s in cols.tolist())
        ) / degree

    return Plan("contour", degree**2 * SET_UP_COST + cost, run)


_NO_SERIES = np.ones(1, np.int64), np.ones((1, 1), np.int64), np.ones(1)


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
def _multiply_by_row(
    poly: Complexes,
    work: Complexes,
    linear: Complexes,
    square: complex,
    size: int,
    top: int,
    ends: Ints,
    divisors: Ints,
) -> None:
    """poly *= (L² + linear·z)^k / L^{2(k - d)} to degree `top`, d = min(k, top), by Horner's rule.

    The last d powers of L² are multiplied through because L may vanish on a node.
    """
    depth, power = min(size, top), 1 + 0j
    for c in range(ends[top - depth]):
        work[c] = poly[c]
    for d in range(depth - 1, -1, -1):
        power *= square
        binomial = (size - d) / (d + 1)
        for c in range(ends[top - d] - 1, -1, -1):
            shifted = 0j
            for j in range(len(linear)):
                shifted += linear[j] * work[divisors[c, j]]
            work[c] = power * poly[c] + binomial * shifted
    for c in range(ends[top]):
        poly[c] = work[c]


@Kernel
def _integrand(
    nodes: Nodes,
    periods: Ints,
    parents: Ints,
    p: Floats,
    rows: Ints,
    cols: Ints,
    homes: Ints,
    sent: Floats,
    conductance: Floats,
    degree: int,
    shells: Floats,
    ends: Ints,
    divisors: Ints,
    weights: Floats,
) -> Floats:
    """The integrand's real part at each node; halved at the origin, which has no conjugate.

    L_i = e^{iθ_home} (1 + z_i). The phases linear in θ cancel exactly because k P = l, so they
    are never formed: at n = 1e9 they would be near 1e5.
    """
    height, width = p.shape
    values, gaps = np.empty(len(nodes)), np.zeros((width, width))
    turns, z = np.zeros((width, width), np.complex128), np.zeros(height, np.complex128)
    poly, work = np.zeros(len(weights), np.complex128), np.zeros(len(weights) + 1, np.complex128)
    linear = np.zeros(width, np.complex128)
    for node in range(len(nodes)):
        exponent, decay, share = 0j, 0.0, 0.5
        for j in range(1, width):
            if nodes[node, j]:
                share = 1.0
            for other in range(j):
                gap = gaps[other, parents[j]] + 2 * math.pi * nodes[node, j] / periods[j]
                gaps[other, j], gaps[j, other] = gap, -gap
                half_sine = math.sin(gap / 2)
                drop, sine = -2 * half_sine**2, 2 * half_sine * math.cos(gap / 2)
                turns[other, j], turns[j, other] = complex(drop, sine), complex(drop, -sine)
                out, back = sent[other, j], sent[j, other]
                exponent += complex((out + back) * drop, (out - back) * _sin_minus(gap, sine))
                decay += conductance[j, other] * drop
        lost_decay = 0.0
        for i in range(height):
            z[i] = 0
            for j in range(width):
                turn = turns[homes[i], j]
                z[i] += complex(p[i, j] * turn.real, p[i, j] * turn.imag)
            lost_decay = max(lost_decay, 1 - (1 + z[i].real) ** 2 - z[i].imag ** 2)
        top, dropped = len(shells) - 1, 0.0
        while top:
            dropped += shells[top] * math.exp(top * lost_decay + decay + CUTOFF)
            if dropped > 1:
                break
            top -= 1
        for i in range(height):
            depth = min(rows[i], top)
            exponent += (rows[i] - depth) * _log1p_minus(z[i]) - depth * z[i]
        factor = 1 + 0j
        if top:
            for c in range(ends[top]):
                poly[c] = 0 if c else 1
            for i in range(height):
                for j in range(width):
                    term = p[i, j] * (1 + turns[homes[i], j])
                    linear[j] = term * term * (0.5 / cols[j])
                square = (1 + z[i]) * (1 + z[i])
                _multiply_by_row(poly, work, linear, square, rows[i], top, ends, divisors)
            factor = 0j
            for c in range(ends[top]):
                factor += weights[c] * poly[c]
        values[node] = share * (cmath.exp(degree * exponent) * factor).real
    return values
