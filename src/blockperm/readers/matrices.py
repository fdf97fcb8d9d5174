"""Read a matrix from a file in any of the formats of docs/command.md."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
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
from blockperm.readers.numbers import plain_numbers, truth_as_numbers
from blockperm.readers.source import Notes, Options, Source, advice_for_a_config
from blockperm.readers.tables import Table, TextRow
from blockperm.readers.totals import Grid, margins_of_matrix, without_totals

M = TypeVar("M", bound=BlockMatrix)
_SQUARE = "must be square; if all these are entries of a base matrix, give --rows and --cols"


class _TypedMatrix(BlockMatrix):
    """A matrix of floats that remembers the decimals as typed, for exact arithmetic.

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
    notes: Notes | None = None,
    **options: Any,
) -> BlockMatrix:
    """A base matrix with its row and column sizes, or without them a full square matrix.

    The format is told from the contents, and "-" is standard input. `exact_base` gives decimals as
    they were typed. `options` are those of `Options`, and what is left out is added to `notes`.
    Raises `ValueError`, `LimitError` or `OSError` with a one-line message.
    """
    if (rows is None) != (cols is None):
        raise ValueError("give both row and column sizes for a base matrix, or neither")
    expected = None if rows is None or cols is None else (len(rows), len(cols))
    source = Source.read(path, Options(**options), notes)

    def fits(shape: Shape) -> bool:
        """Whether it is the shape that the sizes call for, or without them a square."""
        return len(shape) == 2 and shape == (expected or shape[::-1])

    def build(kind: type[M], base: Any) -> M:
        return kind.from_dense(base) if rows is None or cols is None else kind(base, rows, cols)

    def entries_of(grid: Grid, place: str = "") -> Any:
        """An index that picks the entries, once it is checked that their shape fits."""
        kept = without_totals(grid, partial(margins_of_matrix, fits=fits))
        height, width = map(len, kept)
        check_shape(source, (height, width), MAX_TYPES)
        if not fits((height, width)):
            wanted = "the sizes are for {} x {}".format(*expected) if expected else _SQUARE
            if place and fits((height - 1, width)) and source.options.header is None:
                wanted += "; if its first row is a header, give --header yes"
            raise source.error(f"the matrix{place} is {height} x {width}, but {wanted}")
        return np.ix_(*kept)

    contents = read_contents(source, MAX_TYPES, fits, _check_width)
    if isinstance(contents, np.ndarray):
        if contents.ndim == 1:
            raise source.error(f"the array is a vector of length {len(contents)}, not a matrix")
        return build(BlockMatrix, contents[entries_of(Grid(source, contents.astype(float)))])
    if isinstance(contents, Table):
        contents = replace(contents, rows=truth_as_numbers(contents.rows))
        entries, labels = find_entries(contents, fits, sized=expected is not None)
        numbers = plain_numbers(contents, entries, grouped=contents.delimiter in ";\t")
        place = f" that starts at line {entries[0].line}, column {entries[0].start}"
    else:
        numbers, place = contents, ""
        labels = [], []
    floats = {number: as_float(number) for number in dict.fromkeys(chain.from_iterable(numbers))}
    values = np.array([[floats[number] for number in row] for row in numbers])
    kept = entries_of(Grid(source, values, labels), place)
    if (typed := _by_float(floats)) is None:
        exact_values = np.array([list(map(exact, row)) for row in numbers], object)
        return build(BlockMatrix, exact_values[kept])
    matrix = build(_TypedMatrix, values[kept])
    matrix.typed = typed
    return matrix


def read_matrix_entry(entry: Mapping[str, Any]) -> BlockMatrix:
    """The matrix that an entry of a study names, read as the entry's keys say."""
    with advice_for_a_config():
        options = {key: entry.get(key) for key in Options._fields}
        return read_matrix(entry["path"], entry.get("rows"), entry.get("cols"), **options)


def _check_width(start: Table) -> None:
    """Refuse a table whose first rows are too long, however its labels turn out to lie."""
    if max(len(row.cells) for row in start.rows) <= MAX_TYPES:
        return
    rows: list[TextRow] = []
    with suppress(ValueError):  # The whole table will show what else is wrong.
        rows, _ = find_entries(start, lambda shape: shape[1] <= MAX_TYPES, sized=True)
    if rows:
        totals = start.source.options.totals == "drop"
        start.source.check_count(len(rows[0].cells) - totals, MAX_TYPES, "columns", rows[0].line)


def _by_float(floats: dict[str, float]) -> dict[float, str] | None:
    """A map from each float to its text; None if floats cannot hold or tell the numbers apart."""
    typed: dict[float, str] = {}
    least, most = sys.float_info.min, sys.float_info.max
    for number, value in floats.items():
        twin = typed.setdefault(value, number)
        if not least < value < most and exact(number) != 0:
            return None
        if twin != number and exact(twin) != exact(number):
            return None
    return typed
