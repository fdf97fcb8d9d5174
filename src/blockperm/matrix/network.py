"""Kernels that treat the column types as an electrical network.

Row i sends k_i P_ij units to column j, which couples columns j and j' with conductance
W = Σ_i k_i P_ij P_ij'. Residuals are held as currents on the edges and never summed into
the nodes, where a cut that carries 1e-20 would be lost beside blocks that carry 1e9.
"""

import math

import numpy as np

from blockperm.matrix.runtime import Floats, Ints, Kernel

OPEN_CIRCUIT = 1e-250


@Kernel
def reduce(log_base: Floats) -> tuple[Floats, Floats, Floats, float]:
    """Shift each row's and column's largest log to 0; return both shifts and the spread left."""
    height, width = log_base.shape
    reduced, row_shift, col_shift = log_base.copy(), np.empty(height), np.empty(width)
    col_shift[:] = math.inf
    for i in range(height):
        row_shift[i] = math.inf
        for j in range(width):
            row_shift[i] = min(row_shift[i], -reduced[i, j])
        for j in range(width):
            reduced[i, j] += row_shift[i]
            col_shift[j] = min(col_shift[j], -reduced[i, j])
    spread = 0.0
    for i in range(height):
        for j in range(width):
            reduced[i, j] += col_shift[j]
            if reduced[i, j] > -math.inf:
                spread = max(spread, -reduced[i, j])
    return reduced, row_shift, col_shift, spread


@Kernel
def log_scaled_sinkhorn(rows: Ints, cols: Ints, log_x: Floats, log_y: Floats) -> float:
    """-n - k·log x - l·log y, by Neumaier's summation: the two sums may nearly cancel."""
    total = lost = 0.0
    for i in range(len(rows) + len(cols)):
        j = i - len(rows)
        term = rows[i] * (1 + log_x[i]) if j < 0 else cols[j] * log_y[j]
        after = total + term
        lost += (total - after) + term if abs(total) > abs(term) else (term - after) + total
        total = after
    return -(total + lost)


@Kernel
def couplings(p: Floats, rows: Ints) -> tuple[Floats, Floats, Ints]:
    """W; what the rows at home in each column send to the others; and each row's home.

    A row's home is its likeliest column.
    """
    height, width = p.shape
    conductance, sent = np.zeros((width, width)), np.zeros((width, width))
    homes = np.zeros(height, np.int64)
    for i in range(height):
        for j in range(width):
            if p[i, j] > p[i, homes[i]]:
                homes[i] = j
        for j in range(width):
            amount = rows[i] * p[i, j]
            if j != homes[i]:
                sent[homes[i], j] += amount
            if amount > 0:
                for other in range(j):
                    conductance[j, other] += amount * p[i, other]
    for j in range(width):
        for other in range(j):
            conductance[other, j] = conductance[j, other]
    return conductance, sent, homes


@Kernel
def strongest_tree(conductance: Floats) -> tuple[Ints, Ints]:
    """Prim's maximum spanning tree: the nodes in order of joining, and each node's parent."""
    size = len(conductance)
    order, parent = np.zeros(size, np.int64), np.zeros(size, np.int64)
    joined = np.zeros(size, np.int64)
    for place in range(1, size):
        last = order[place - 1]
        joined[last] = 1
        strongest = -1.0
        for j in range(size):
            if not joined[j]:
                if conductance[last, j] > conductance[parent[j], j]:
                    parent[j] = last
                if conductance[parent[j], j] > strongest:
                    order[place], strongest = j, conductance[parent[j], j]
    return order, parent


@Kernel
def solve(conductance: Floats, current: Floats) -> tuple[Floats, Floats]:
    """Potentials v with Σ_b W_ab (v_a - v_b) = Σ_b current_ab, and the pivots after node 0.

    Only the strict lower triangles are read, and they are overwritten; W is symmetric and the
    current antisymmetric. As in Grassmann, Taksar and Heyman's elimination, a pivot is the sum
    of a node's remaining edges, never a difference.
    """
    size = len(conductance)
    potential, pivots = np.zeros(size), np.zeros(size)
    for node in range(size - 1, 0, -1):
        for a in range(node):
            pivots[node] += conductance[node, a]
            potential[node] += current[node, a]
        if pivots[node] < OPEN_CIRCUIT:
            # No float sees this cut. Leave it alone, unless whole units have yet to cross it.
            pivots[node] = OPEN_CIRCUIT
            if abs(potential[node]) < 1e-200:
                potential[node] = 0.0
        edges, flows = conductance[node], current[node]
        for a in range(node):
            edges[a] /= pivots[node]
        for a in range(1, node):
            share, flow, edge = edges[a], flows[a], edges[a] * pivots[node]
            if share == 0 and flow == 0:
                continue
            for b in range(a):
                conductance[a, b] += edge * edges[b]
            for b in range(a):
                current[a, b] += share * flows[b] - edges[b] * flow
    for node in range(1, size):
        potential[node] /= pivots[node]
        for a in range(node):
            potential[node] += conductance[node, a] * potential[a]
    return potential, pivots[1:]


@Kernel
def _normalise_rows(log_p: Floats, p: Floats, row_shift: Floats) -> None:
    for i in range(len(log_p)):
        home = 0
        for j in range(log_p.shape[1]):
            if log_p[i, j] > log_p[i, home]:
                home = j
        top, rest = log_p[i, home], 0.0
        for j in range(log_p.shape[1]):
            log_p[i, j] -= top
            p[i, j] = math.exp(log_p[i, j])
            if j != home:
                rest += p[i, j]
        log_total = math.log1p(rest)
        row_shift[i] -= top + log_total
        for j in range(log_p.shape[1]):
            log_p[i, j] -= log_total
            p[i, j] /= 1 + rest


@Kernel
def _newton_direction(p: Floats, rows: Ints, cols: Ints) -> Floats:
    conductance, sent, homes = couplings(p, rows)
    current = np.zeros(sent.shape)
    for a in range(len(cols)):
        for b in range(a):
            current[a, b] = sent[a, b] - sent[b, a]
    # What a column lacks after its home rows is a whole number. Routed along the strongest
    # tree, it meets only currents of its own size.
    lacking = cols.copy()
    for i in range(len(rows)):
        lacking[homes[i]] -= rows[i]
    order, parent = strongest_tree(conductance)
    for place in range(len(cols) - 1, 0, -1):
        node = order[place]
        current[node, parent[node]] += lacking[node]
        current[parent[node], node] -= lacking[node]
        lacking[parent[node]] += lacking[node]
    direction: Floats = solve(conductance, current)[0]
    return direction


@Kernel
def balance(
    log_p: Floats,
    rows: Ints,
    cols: Ints,
    row_shift: Floats,
    col_shift: Floats,
    tolerance: float,
    steps: int,
) -> float:
    """Up to `steps` sweeps or damped Newton steps; returns the last one's relative residual."""
    height, width = log_p.shape
    p = np.empty((height, width))
    _normalise_rows(log_p, p, row_shift)
    residual = math.inf
    for _ in range(steps):
        move, residual, length = np.zeros(width), 0.0, 1.0
        for i in range(height):
            for j in range(width):
                move[j] += rows[i] * p[i, j]
        for j in range(width):
            move[j] = math.log(cols[j] / max(move[j], OPEN_CIRCUIT))
            residual = max(residual, abs(move[j]))
        if residual < 1:
            move, residual = _newton_direction(p, rows, cols), 0.0
            for i in range(height):
                mean = 0.0
                for j in range(width):
                    mean += p[i, j] * move[j]
                for j in range(width):
                    if log_p[i, j] > -math.inf and not abs(move[j] - mean) <= residual:
                        residual = abs(move[j] - mean)
            # The third derivative is at most `residual` times the second, so this must descend.
            if residual > 1e-4:
                length = math.log1p(residual) / residual
        for j in range(width):
            col_shift[j] += length * move[j]
        for i in range(height):
            for j in range(width):
                log_p[i, j] += length * move[j]
        _normalise_rows(log_p, p, row_shift)
        if residual <= tolerance:
            break
    return residual
