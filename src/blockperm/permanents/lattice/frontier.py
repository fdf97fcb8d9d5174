"""The lattice recursion of `moves`, on the columns that are open, for floats and integers alike.

A column is *open* from its first row with an entry until its last. A state says how many units
each open column holds, and all the states after one row hold the same total. A *move* is one way
for a row to give its M units to the columns in which it has entries.

The open columns are split into two halves, *outer* and *inner*, so that a state is a pair of
small numbers. The states' values fill an array without gaps: a *run* of inner states for each
outer state. A move acts on each half alone, so two small tables describe it.

A caller may carry several *copies* of the values: two bounds in floats, or one for each prime.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Ints, Kernel, progress
from blockperm.permanents.lattice import moves, ordering
from blockperm.permanents.work import CHUNK_COST, MAX_BYTES, in_chunks

MAX_N = 2000
SET_UP_COST = 2e7  # The nanoseconds to find an order of the rows.
ROW_COST = 2e5  # The least nanoseconds to build one row's tables.
STATE_BYTES = 32  # Two copies of the values, before and after a row.
_MAX_MOVES = 1e5
_MAX_TABLE = MAX_BYTES / 50
Values = NDArray[Any]


class Frontier(NamedTuple):
    """The open columns between two rows, and the units that they hold together."""

    outer: list[int]
    inner: list[int]
    units: int


class Step(NamedTuple):
    """One row: its type, its columns and their types, and the cost for one copy of the values."""

    row_type: int
    columns: list[int]
    col_types: Ints
    before: Frontier
    after: Frontier
    cost: float


class Sweep(NamedTuple):
    """The rows of a part, or its columns if `transposed`, in a good order."""

    degree: int
    transposed: bool
    steps: list[Step]
    most_states: int
    table_cost: float

    @property
    def cost(self) -> float:
        """The cost for one copy of the values."""
        return sum(step.cost for step in self.steps)

    def run(
        self, values: Values, weights: Callable[[Step], Values], tidy: Callable[[Values], Values]
    ) -> Values:
        """Carry each copy of the values through all the rows, and return its one last value.

        `weights(step)` has an entry for each of the row's `gifts`. Both arrays have a line for
        each copy, or one line for all. After each row, `tidy` brings the values back in range.
        """
        long = self.table_cost + len(values) * self.cost > CHUNK_COST
        for step in progress(self.steps, "sparse", long=long):
            values = tidy(_advance(values, weights(step), step, self.degree))
        return values[:, 0]


def lay_out(part: Part, degree: int) -> Sweep | None:
    """The sweep over a part, unless it has too many columns open for the memory."""
    if part.n > MAX_N or degree > moves.MAX_DEGREE:
        return None
    types = [np.arange(len(sizes)).repeat(sizes) for sizes in (part.row_sizes, part.col_sizes)]
    pattern = (part.log_base > -math.inf)[np.ix_(*types)]
    if np.count_nonzero(pattern) > part.n * (ordering.MAX_OPEN + 1):
        return None
    transposed, order = ordering.narrow_order(pattern)
    row_types, col_types = types[::-1] if transposed else types
    pattern = (pattern.T if transposed else pattern)[order]
    steps, most_states, table_cost = [], 1, 0.0
    for row, (columns, before, after) in zip(order, _frontiers(pattern, degree), strict=True):
        count = math.comb(len(columns) + degree - 1, degree)  # The number of the row's moves.
        tables = sum((degree + 1) ** len(half) for half in (after.outer, after.inner))
        if count > _MAX_MOVES or tables * (count + len(after.inner)) > _MAX_TABLE:
            return None
        states = _count_states(len(after.outer) + len(after.inner), after.units, degree)
        most_states = max(most_states, states)
        table_cost += ROW_COST + count * (10 * tables + 200 * len(columns))
        cost = states * (4 + count / 2) + count * tables
        steps.append(Step(row_types[row], columns, col_types[columns], before, after, cost))
    if STATE_BYTES * most_states > MAX_BYTES:
        return None
    return Sweep(degree, transposed, steps, most_states, table_cost)


def _frontiers(
    pattern: ordering.Pattern, degree: int
) -> Iterator[tuple[list[int], Frontier, Frontier]]:
    """Each row's columns, and the frontiers before and after it."""
    last_row = (len(pattern) - 1 - pattern[::-1].argmax(axis=0)).tolist()
    before = Frontier([], [], 0)
    for row, entries in enumerate(pattern):
        columns = np.flatnonzero(entries).tolist()
        outer = [j for j in before.outer if last_row[j] > row]
        inner = [j for j in before.inner if last_row[j] > row]
        closed = sum(last_row[j] == row for j in columns)
        for j in columns:
            if last_row[j] > row and j not in outer and j not in inner:
                smaller_half = outer if len(outer) < len(inner) else inner
                smaller_half.append(j)
        after = Frontier(outer, inner, before.units + degree * (1 - closed))
        yield columns, before, after
        before = after


@lru_cache(maxsize=4096)
def _count_states(width: int, units: int, degree: int) -> int:
    """The ways for `width` columns to hold `units`, by inclusion and exclusion."""
    if not width:
        return 1
    return sum(
        (-1) ** over * math.comb(width, over) * math.comb(rest + width - 1, width - 1)
        for over, rest in enumerate(range(units, -1, -degree - 1))
    )


@lru_cache(maxsize=64)
def gifts(entries: int, degree: int) -> Ints:
    """The moves of a row: a line for each way to give M units to its entries."""
    choices = combinations_with_replacement(range(entries), degree)
    return np.array([np.bincount(choice, minlength=entries) for choice in choices])


class _Half(NamedTuple):
    """All the states of the outer or the inner half, numbered in the order of their total units.

    A state's *code* is the number whose digits in base M + 1 are the units that its columns hold.
    """

    held: NDArray[np.int8]  # At [column, state], the units that the column holds.
    totals: Ints
    starts: Ints  # The states with u units in all are `starts[u]:starts[u + 1]`.
    state_of_code: Ints


@lru_cache(maxsize=32)
def _half(width: int, degree: int) -> _Half:
    radix = degree + 1
    held = np.arange(radix**width) // radix ** np.arange(width)[:, None] % radix
    totals = held.sum(axis=0)
    codes = np.argsort(totals, kind="stable")
    starts = np.searchsorted(totals[codes], np.arange(width * degree + 2))
    return _Half(held[:, codes].astype(np.int8), totals[codes], starts, np.argsort(codes))


def _sources(before: list[int], after: list[int], columns: list[int], degree: int) -> Ints:
    """Undo each of a row's moves, in one half of the open columns.

    `before` and `after` list the half's columns before and after the row, which has entries in
    `columns`. Entry [move, state] of the result is the state from which that move leads to that
    state. It is -1 if the move cannot lead there.
    """
    held, given = _half(len(after), degree).held, gifts(len(columns), degree)
    # A state's code is a number in base degree + 1, with a digit for each open column: the units
    # that it holds. `worth` has the place value of each column's digit before the row.
    worth = {j: (degree + 1) ** digit for digit, j in enumerate(before)}
    possible = np.ones((len(given), held.shape[1]), bool)
    for units, j in zip(given.astype(np.int8).T[:, :, None], columns, strict=True):
        if j in after and j in worth:  # The column was open already, and may have held more.
            possible &= held[after.index(j)] >= units
        elif j in after:  # It opens here, so it holds just what this row gives.
            possible &= held[after.index(j)] == units
    # Before the row, a column held what it holds now, less what the row gave it. A column that the
    # row has closed is no longer listed, but it must now hold all its `degree` units.
    full = degree * sum(worth[j] for j in before if j not in after)
    codes = np.array([worth.get(j, 0) for j in after], np.int64) @ held + full
    codes = codes - (given @ [worth.get(j, 0) for j in columns])[:, None]
    return np.where(possible, _half(len(before), degree).state_of_code[codes * possible], -1)


def _runs(frontier: Frontier, degree: int) -> tuple[Ints, Ints, int]:
    """Where each state's value lies in the array of a frontier. It returns three things:

    - for each outer state, the units that are left for the inner half, or -1 if they do not fit;
    - for each outer state, an offset: add an inner state's number to get the index of the value;
    - the number of states in all.
    """
    starts = _half(len(frontier.inner), degree).starts
    totals = frontier.units - _half(len(frontier.outer), degree).totals
    first, last = (starts.take(total, mode="clip") for total in (totals, totals + 1))
    ends = np.cumsum(last - first)
    return np.where(last > first, totals, -1), ends - last, int(ends[-1])


class _MoveTables(NamedTuple):
    """Where each of a row's moves takes its value from.

    For the inner half, only the possible pairs of a source state and a target state are listed.
    """

    outer_sources: Ints  # The result of `_sources` for the outer half.
    pair_starts: Ints  # At [move, u], the first pair whose target holds u units.
    inner_sources: NDArray[np.uint32]
    inner_targets: NDArray[np.uint32]
    places_before: Ints  # The offsets of `_runs`, before the row.
    places_after: Ints  # The same, after the row.
    inner_totals: Ints  # For each outer state after the row, the units of the inner half.


def _advance(values: Values, weights: Values, step: Step, degree: int) -> Values:
    """The values after one more row."""
    before, after = step.before, step.after
    outer = _sources(before.outer, after.outer, step.columns, degree)
    inner = _sources(before.inner, after.inner, step.columns, degree)
    # The inner table is read most, so it is packed: by move, and then by the total held.
    packed, size = np.flatnonzero(inner >= 0), inner.shape[1]
    starts = size * np.arange(len(inner))[:, None] + _half(len(after.inner), degree).starts
    _, places_before, _ = _runs(before, degree)
    totals, places_after, states = _runs(after, degree)
    tables = _MoveTables(
        outer_sources=outer,
        pair_starts=np.searchsorted(packed, starts),
        inner_sources=inner.ravel()[packed].astype(np.uint32),
        inner_targets=(packed % size).astype(np.uint32),
        places_before=places_before,
        places_after=places_after,
        inner_totals=totals,
    )
    result = np.zeros((max(len(values), len(weights)), states), values.dtype)
    in_chunks(
        lambda start, stop: _add_moves(result, values, weights, tables, start, stop),
        len(totals),
        len(result) * step.cost,
    )
    return result


@Kernel
def _add_moves(
    result: Values, values: Values, weights: Values, tables: _MoveTables, start: int, stop: int
) -> None:
    """Fill the runs of the outer states `start` to `stop`. Unsigned indices spare a sign test."""
    outer_sources, pair_starts, inner_sources, inner_targets = tables[:4]
    places_before, places_after, inner_totals = tables[4:]
    for copy in range(len(result)):
        old, new = values[copy % len(values)], result[copy]
        own_weights = weights[copy % len(weights)]
        for outer in range(start, stop):
            total, target = inner_totals[outer], np.uint64(places_after[outer])
            if total < 0:
                continue
            for move in range(len(outer_sources)):
                if outer_sources[move, outer] < 0:
                    continue
                weight = own_weights[move]
                source = np.uint64(places_before[outer_sources[move, outer]])
                first, last = pair_starts[move, total], pair_starts[move, total + 1]
                for pair in range(np.uint64(first), np.uint64(last)):
                    new[target + inner_targets[pair]] += weight * old[source + inner_sources[pair]]
