"""Read a matrix from a file in any of the formats of docs/command.md."""

import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.validation import MAX_TYPES
from blockperm.readers.arrays import Shape, check_shape
from blockperm.readers.cells import as_float, exact
from blockperm.readers.formats import read_contents
from blockperm.readers.layout import find_entries
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.source import Source
from blockperm.readers.tables import Table

M = TypeVar("M", bound=BlockMatrix)


class _TypedMatrix(BlockMatrix):
    """Holds floats, and looks up the decimals that they stand for only when asked.

    A million `Decimal` entries would take many times longer to validate than to read.
    """

    typed: dict[float, str]

    def exact_entry(self, row_type: int, col_type: int) -> Fraction:
        assert self._entries is not None
        return _fraction(self.typed[self._entries.item(row_type, col_type)])


@lru_cache
def _fraction(number: str) -> Fraction:
    return Fraction(exact(number))


def read_matrix(
    path: str | Path,
    rows: Sequence[int] | None = None,
    cols: Sequence[int] | None = None,
    *,
    variable: str | None = None,
) -> BlockMatrix:
    """A base matrix with its row and column sizes, or without them a full square matrix.

    The format is told from the contents, and "-" is standard input. `variable` names the one to
    read from a MATLAB or Octave file. `exact_base` gives decimals as they were typed.
    Raises `ValueError`, `LimitError` or `OSError` with a one-line message.
    """
    if (rows is None) != (cols is None):
        raise ValueError("give both row and column sizes for a base matrix, or neither")
    expected = None if rows is None or cols is None else (len(rows), len(cols))
    source = Source.read(path)

    def fits(shape: Shape) -> bool:
        return len(shape) == 2 and shape == (expected or shape[::-1])

    def build(kind: type[M], entries: Any) -> M:
        return (
            kind.from_dense(entries) if rows is None or cols is None else kind(entries, rows, cols)
        )

    def check(shape: Shape, place: str = "") -> None:
        check_shape(source, shape, MAX_TYPES)
        if not fits(shape):
            raise source.error(_wrong_shape(shape, place, expected))

    contents = read_contents(source, MAX_TYPES, fits, variable)
    if isinstance(contents, np.ndarray):
        check(contents.shape)
        return build(BlockMatrix, contents)
    if isinstance(contents, Table):
        numbers, place = _from_table(contents, fits, sized=expected is not None)
    else:
        numbers, place = contents, ""
    check((len(numbers), len(numbers[0])), place)
    floats = {number: as_float(number) for number in dict.fromkeys(chain.from_iterable(numbers))}
    if (typed := _by_float(floats)) is None:
        return build(BlockMatrix, np.array([list(map(exact, row)) for row in numbers], object))
    matrix = build(_TypedMatrix, np.array([list(map(floats.__getitem__, row)) for row in numbers]))
    matrix.typed = typed
    return matrix


def _from_table(
    table: Table, fits: Callable[[Shape], bool], *, sized: bool
) -> tuple[list[list[str]], str]:
    """The entries in plain spelling, and where they were found."""
    rows = find_entries(table, fits, sized=sized)
    # Spreadsheets that group thousands with points write semicolons or tabs, and bare integers.
    points_may_group = table.delimiter == ";" or (
        table.delimiter == "\t" and any(any(map(str.isdecimal, row.cells)) for row in rows)
    )
    numbers = plain_numbers(table, rows, points_may_group=points_may_group)
    return numbers, f" that starts at line {rows[0].line}, column {rows[0].start}"


def _wrong_shape(shape: Shape, place: str, expected: Shape | None) -> str:
    if len(shape) == 1:
        return f"the array is a vector of length {shape[0]}, not a matrix"
    found = f"the matrix{place} is {shape[0]} x {shape[1]}"
    if expected is None:
        return f"{found}, but must be square; a base matrix needs its row and column sizes"
    return f"{found}, but the sizes are for {expected[0]} x {expected[1]}"


def _by_float(floats: dict[str, float]) -> dict[float, str] | None:
    """Each number by its nearest float; None if floats cannot hold them or tell them apart."""
    typed: dict[float, str] = {}
    least, most = sys.float_info.min, sys.float_info.max
    for number, value in floats.items():
        twin = typed.setdefault(value, number)
        if not least < value < most and exact(number) != 0:
            return None
        if twin != number and exact(twin) != exact(number):
            return None
    return typed
