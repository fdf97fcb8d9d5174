"""The lattice recursion in exact arithmetic."""

import math
from fractions import Fraction

from flint import fmpq, fmpz

from blockperm.matrix.block import MatrixLike, as_matrix
from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import progress
from blockperm.matrix.validation import as_degree
from blockperm.permanents import moves
from blockperm.permanents.work import CHUNK_COST, MAX_COST

MAX_STATES = 5_000_000
MAX_UNITS = 20_000


def exact_permanent(A: MatrixLike) -> Fraction:
    """perm(A) as a rational number. A float entry stands for its exact binary value.

    >>> exact_permanent([[1, 2], [3, 4]])
    Fraction(10, 1)
    """
    return exact_bethe_power(A, 1)


def exact_bethe_power(A: MatrixLike, degree: int) -> Fraction:
    """perm_{B,M}(A)^M for M = `degree`: the mean permanent of the M-covers, equation (4).

    >>> exact_bethe_power([[1, 1, 1]] * 3, 2)
    Fraction(21, 1)
    """
    matrix, degree = as_matrix(A), as_degree(degree)
    if matrix.parts is None:
        return Fraction(0)
    sides = [_cheaper_side(part, degree) for part in matrix.parts]
    base = matrix.exact_base()
    recursions = []
    for part, transpose in zip(matrix.parts, sides, strict=True):
        entries = [[base[i][j] for j in part.col_types] for i in part.row_types]
        rows, cols = matrix.row_sizes[part.row_types], matrix.col_sizes[part.col_types]
        if transpose:
            entries, rows, cols = [list(c) for c in zip(*entries, strict=True)], cols, rows
        recursions.append(_Recursion(entries, rows.tolist(), cols.tolist(), degree))
    if sum(recursion.cost for recursion in recursions) > MAX_COST:
        raise _refusal(matrix.n, degree)
    value = math.prod((recursion.run() for recursion in recursions), start=fmpq(1))
    return Fraction(int(value.p), int(value.q))


def _refusal(n: int, degree: int) -> LimitError:
    return LimitError(
        f"exact rationals of degree {degree} are past the work limit for this matrix (n = {n}); "
        "the logarithms in floats reach much further"
    )


def _count(sizes: list[int], degree: int) -> int:
    return math.prod(moves.count_states(size, degree) for size in sizes)


def _cheaper_side(part: Part, degree: int) -> bool:
    """Whether to transpose the original matrix."""
    if degree > moves.MAX_DEGREE or part.n * degree > MAX_UNITS:
        raise _refusal(part.n, degree)
    states = [_count(side.tolist(), degree) for side in (part.col_sizes, part.row_sizes)]
    if min(states) > MAX_STATES:
        raise _refusal(part.n, degree)
    return (states[1] < states[0]) != part.transposed


class _Recursion:
    """One part, with each row's denominators cleared so that the sums are of integers."""

    def __init__(self, base: list[list[Fraction]], rows: list[int], cols: list[int], degree: int):
        self.rows, self.cols, self.degree = rows, cols, degree
        self.denominators = [math.lcm(*(entry.denominator for entry in row)) for row in base]
        self.base = [
            [fmpz(int(entry * denominator)) for entry in row]
            for row, denominator in zip(base, self.denominators, strict=True)
        ]
        words = 1 + max(entry.bit_length() for row in self.base for entry in row) / 64
        steps = _count(cols, degree) * sum(moves.moves_per_state(size, degree) for size in cols)
        step_cost = 400 + sum(rows) * degree * words * words / 2
        # Tables count many times over, as they are what would fill the memory.
        self.cost = steps * step_cost + 30 * moves.table_cost(cols, degree)

    def run(self) -> fmpq:
        degree, n = self.degree, sum(self.rows)
        tables = [moves.table(size, degree).moves for size in self.cols]
        done = {0: fmpz(1)}
        each_row = [
            row for row, size in zip(self.base, self.rows, strict=True) for _ in range(size)
        ]
        for row in progress(each_row, "rationals", long=self.cost > CHUNK_COST):
            layers: list[dict[int, fmpz]] = [done, *({} for _ in range(degree))]
            stride = 1
            for entry, table in zip(row, tables, strict=True):
                if entry:
                    _give(layers, table, stride, [entry**units for units in range(degree + 1)])
                stride *= len(table)
            done = layers[degree]
        whole = fmpz(math.factorial(degree))
        cleared = math.prod(fmpz(d) ** k for d, k in zip(self.denominators, self.rows, strict=True))
        (total,) = done.values()
        return fmpq(total * whole ** (2 * n), (whole**n * cleared) ** degree)


def _give(
    layers: list[dict[int, fmpz]], table: list[list[moves.Move]], stride: int, powers: list[fmpz]
) -> None:
    """Let a row give units to one column type; `layers[s]` holds the states where it gave s."""
    degree = len(layers) - 1
    for given in reversed(range(degree)):
        for state, value in layers[given].items():
            own = state // stride % len(table)
            for units, target, weight in table[own]:
                if given + units > degree:
                    break
                layer, after = layers[given + units], state + (target - own) * stride
                layer[after] = value * (weight * powers[units]) + layer.get(after, 0)
