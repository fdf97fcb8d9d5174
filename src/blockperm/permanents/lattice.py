"""The lattice recursion in floats: any degree, small and medium n, and no cancellation."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, Ints, Kernel, progress
from blockperm.permanents import moves
from blockperm.permanents.stirling import log_factorial_excess
from blockperm.permanents.work import CHUNK_COST, MAX_BYTES, Plan

MAX_N = 20_000  # Rounding errors add up along the n rows.
MAX_UNITS = 600  # The sum for degree M is at least exp(-nM), which must not underflow.
_MAX_TABLE_COST = 1e10  # The tables are Python objects; this keeps them under about 300 MB.


def plan(part: Part, degree: int) -> Plan | None:
    """The recursion over whichever side has fewer states, if it fits."""
    if degree > moves.MAX_DEGREE or part.n > (MAX_N if degree == 1 else MAX_UNITS // degree):
        return None
    sides = part.col_sizes.tolist(), part.row_sizes.tolist()
    states = [math.prod([moves.count_states(size, degree) for size in side]) for side in sides]
    transpose = states[1] < states[0]
    count, sizes = states[transpose], sides[transpose]
    if 12 * count > MAX_BYTES:
        return None
    if degree == 1:
        return Plan("lattice", count * (4 + len(sizes)), lambda: _permanent(part, transpose))
    if (tables := moves.table_cost(sizes, degree)) > _MAX_TABLE_COST:
        return None
    cost = count * sum(4 + moves.moves_per_state(size, degree) for size in sizes)
    return Plan("lattice", cost + tables / 10, lambda: _cover(part, transpose, degree, cost))


def _oriented(part: Part, transpose: bool) -> tuple[Floats, Ints, Ints]:
    rows, cols = part.row_sizes, part.col_sizes
    return (part.draws(transpose=True), cols, rows) if transpose else (part.draws(), rows, cols)


def _permanent(part: Part, transpose: bool) -> float:
    p, rows, cols = _oriented(part, transpose)
    return math.log(_chance_of_totals(p, rows, cols)) + sum(
        map(log_factorial_excess, cols.tolist())
    )


@Kernel
def _chance_of_totals(p: Floats, rows: Ints, cols: Ints) -> float:
    """The probability that k_i draws from each row of P total exactly l."""
    width = len(cols)
    strides, states, n = np.zeros(width, np.int64), 1, 0
    for j in range(width):
        strides[j] = states
        states *= cols[j] + 1
        n += cols[j]
    row_of_draw, drawn = np.zeros(n + 1, np.int64), 0
    for i in range(len(rows)):
        for _ in range(rows[i]):
            drawn += 1
            row_of_draw[drawn] = i
    # A state looks back by at most the last stride, so a ring of that length holds enough.
    ring = 2
    while ring <= strides[width - 1]:
        ring *= 2
    chance, totals, drawn = np.zeros(ring), np.zeros(width, np.int64), 0
    chance[0] = 1.0
    for state in range(1, states):
        j = 0
        while totals[j] == cols[j]:
            drawn -= totals[j]
            totals[j] = 0
            j += 1
        totals[j] += 1
        drawn += 1
        i, value = row_of_draw[drawn], 0.0
        for j in range(width):
            if totals[j]:
                value += p[i, j] * chance[(state - strides[j]) & (ring - 1)]
        chance[state & (ring - 1)] = value
    return float(chance[(states - 1) & (ring - 1)])


@lru_cache(maxsize=64)
def _arrays(size: int, degree: int) -> tuple[Ints, Ints, Ints, Ints, Floats]:
    """A type's table, flat. The weights take in their share of the factor (M!)^{2n}."""
    held, all_moves = moves.table(size, degree)
    flat = [move for of_state in all_moves for move in of_state]
    whole = math.factorial(degree)
    return (
        np.array(held),
        np.cumsum([0, *map(len, all_moves)]),
        np.array([move.units for move in flat]),
        np.array([move.target for move in flat]),
        np.array(
            [m.weight / whole**m.units * float(whole) ** (2 * m.units / degree) for m in flat]
        ),
    )


def _cover(part: Part, transpose: bool, degree: int, cost: float) -> float:
    p, rows, cols = _oriented(part, transpose)
    tables = [_arrays(size, degree) for size in cols.tolist()]
    held = np.zeros(1, np.int16)
    for table in tables:
        held = (table[0].astype(np.int16)[:, None] + held).ravel()
    order, starts = _sort_by_units(held, part.n * degree)
    del held
    values = np.zeros(len(order))
    values[0] = 1.0
    powers = (p / cols)[:, :, None] ** np.arange(degree + 1)
    row_types = np.arange(len(rows)).repeat(rows).tolist()
    for row, i in enumerate(progress(row_types, "lattice", long=cost > CHUNK_COST)):
        stride, layers = 1, starts[row * degree : (row + 1) * degree + 1]
        for j, table in enumerate(tables):
            _give(values, order, layers, stride, powers[i, j], *table[1:])
            stride *= len(table[0])
    return math.log(values[-1]) / degree + part.n


@Kernel
def _sort_by_units(held: NDArray[np.int16], most: int) -> tuple[NDArray[np.uint32], Ints]:
    """A counting sort, which needs half the memory of `argsort`."""
    starts = np.zeros(most + 3, np.int64)
    for units in held:
        starts[units + 2] += 1
    for units in range(most + 2):
        starts[units + 1] += starts[units]
    order = np.empty(len(held), np.uint32)
    for state in range(len(held)):
        order[starts[held[state] + 1]] = state
        starts[held[state] + 1] += 1
    return order, starts


@Kernel
def _give(
    values: Floats,
    order: NDArray[np.uint32],
    layers: Ints,
    stride: int,
    powers: Floats,
    first: Ints,
    units: Ints,
    targets: Ints,
    weights: Floats,
) -> None:
    """Let the current row give units to one column type.

    Fuller states go first, so that what a state receives here is not passed on again.
    """
    degree = len(layers) - 1
    step, size = np.uint32(stride), np.uint32(len(first) - 1)
    for given in range(degree - 1, -1, -1):
        for place in range(layers[given], layers[given + 1]):
            state = order[place]
            value = values[state]
            if value > 0:
                own = np.int64(np.uint32(state // step) % size)
                for move in range(first[own], first[own + 1]):
                    if units[move] > degree - given:
                        break
                    target = np.int64(state) + (targets[move] - own) * stride
                    values[target] += value * weights[move] * powers[units[move]]
