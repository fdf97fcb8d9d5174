"""The states of one column type in the lattice recursion, and the moves between them.

    perm_{B,M}(A)^M = (M!)^{2n} Σ_T Π_ij a_ij^{T_ij} φ(T_ij),    φ(s) = (M - s)! / (M! s!),

over the n x n integer matrices T whose rows and columns all sum to M. Filling T row by row,
a column type is described by how many of its columns still need 0, 1, ..., M units.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

MAX_DEGREE = 40


class Move(NamedTuple):
    """One row gives `units` to this type. `weight` sums Π φ over the ways, times M!^units."""

    units: int
    target: int
    weight: int


class Table(NamedTuple):
    """For each state, the units that it holds and its moves. The first is empty, the last full."""

    held: list[int]
    moves: list[list[Move]]


def whole_phi(degree: int) -> list[int]:
    """φ(s) M!^s for s = 0, ..., M, which are integers."""
    whole = math.factorial(degree)
    return [whole**s // (math.perm(degree, s) * math.factorial(s)) for s in range(degree + 1)]


def count_states(size: int, degree: int) -> int:
    """The states of a type of `size` columns."""
    return math.comb(size + degree, degree)


def count_all_states(sizes: Iterable[int], degree: int) -> int:
    """The states of several types together."""
    return math.prod([count_states(size, degree) for size in sizes])


@lru_cache(maxsize=1024)
def moves_per_state(size: int, degree: int) -> int:
    """A bound: the multisets of at most `size` gifts (need, units) that total at most M."""
    most = min(size, degree)
    ways = [[int(total == 0 == gifts) for total in range(degree + 1)] for gifts in range(most + 1)]
    for units in range(1, degree + 1):
        for _need in range(units, degree + 1):
            for gifts in range(1, most + 1):
                for total in range(units, degree + 1):
                    ways[gifts][total] += ways[gifts - 1][total - units]
    # A state of few columns has few of the M needs.
    return min(sum(map(sum, ways)), math.comb(most + degree, degree)) - 1


@lru_cache(maxsize=64)
def table(size: int, degree: int) -> Table:
    """All states of a type, in the order of the units held, with their moves."""

    def held(state: tuple[int, ...]) -> int:
        return sum((degree - need) * columns for need, columns in enumerate(state))

    states = sorted(_compositions(size, degree + 1), key=held)
    number = {state: place for place, state in enumerate(states)}
    phi, moves = whole_phi(degree), []
    for state in states:
        # Serve one class (need, units) at a time; `free` are the columns not yet served.
        partial = [(0, state, state, 1)]
        for need in range(1, degree + 1):
            for units in range(1, need + 1) if state[need] else ():
                partial += [
                    (
                        given + columns * units,
                        _add(free, need, -columns),
                        _add(_add(after, need, -columns), need - units, columns),
                        weight * math.comb(free[need], columns) * phi[units] ** columns,
                    )
                    for given, free, after, weight in partial
                    for columns in range(1, min(free[need], (degree - given) // units) + 1)
                ]
        merged: Counter[tuple[int, int]] = Counter()
        for given, _, after, weight in partial[1:]:
            merged[given, number[after]] += weight
        moves.append([Move(*key, weight) for key, weight in sorted(merged.items())])
    return Table([held(state) for state in states], moves)


def table_cost(sizes: Iterable[int], degree: int) -> float:
    """The cost of building the tables of these types."""
    return 3e3 * sum(count_states(s, degree) * moves_per_state(s, degree) for s in set(sizes))


def _add(state: tuple[int, ...], place: int, change: int) -> tuple[int, ...]:
    return (*state[:place], state[place] + change, *state[place + 1 :])


def _compositions(total: int, length: int) -> Iterator[tuple[int, ...]]:
    if length == 1:
        yield (total,)
        return
    for first in range(total + 1):
        for rest in _compositions(total - first, length - 1):
            yield (first, *rest)
