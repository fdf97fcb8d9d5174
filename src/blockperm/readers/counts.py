"""Read the profile of a sample from its counts, from the profile itself, or from a text."""

import warnings
from collections import Counter
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.errors import LimitError
from blockperm.readers.abundance import CHOOSE_COLUMN, OR_POOL, Pool
from blockperm.readers.arrays import Shape, refuse_entries
from blockperm.readers.cells import as_float, exact, names_total, quoted
from blockperm.readers.columns import find_counts, find_profile
from blockperm.readers.formats import read_contents
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.source import Source
from blockperm.readers.tables import Table, TextRow
from blockperm.readers.words import count_words

MAX_SYMBOLS = 1_000_000
MAX_COUNT = 10**15


def read_profile(
    path: str | Path,
    kind: Literal["counts", "profile", "text"] = "counts",
    *,
    variable: str | None = None,
    column: str | int | None = None,
    pool: Pool | None = None,
) -> dict[int, int]:
    """Map each frequency, in rising order from 1, to the number of symbols seen that often.

    The file holds one count a symbol, with or without labels ("counts"); rows of a frequency and
    a number of symbols ("profile"); or words to count ("text"). Zeros are dropped, and "-" is
    standard input. Raises `ValueError`, `LimitError` or `OSError` with a one-line message.

    `variable` names the one to read from a MATLAB or Octave file. `column` is the name, or the
    number from 1, of the column with the counts or the numbers of symbols. `pool` adds up the
    "rows" or the "columns" of a table of counts.
    """
    column = None if column is None else str(column)
    if kind not in ("counts", "profile", "text"):
        raise ValueError(f"unknown kind {kind!r}: choose from counts, profile, text")
    if pool not in (None, "rows", "columns"):
        raise ValueError(f"cannot pool {pool!r}: choose from rows, columns")
    if pool and (column is not None or kind != "counts"):
        raise ValueError("only a whole table of counts can be pooled: no column, profile or text")
    if kind == "text" and (variable, column) != (None, None):
        raise ValueError("a text has no variable or column to choose")
    source = Source.read(path)
    if kind == "counts":
        pairs = _from_counts(source, variable, column, pool)
    else:
        pairs = _from_text(source) if kind == "text" else _from_profile(source, variable, column)
    if not (
        profile := {times: symbols for times, symbols in sorted(pairs.items()) if times * symbols}
    ):
        raise source.error("the sample is empty: no symbol was seen")
    return profile


def _from_text(source: Source) -> dict[int, int]:
    text = source.text()
    if source.encoding() == "cp1252":
        warnings.warn(f"{source.name} is not UTF-8, and was read as Windows-1252", stacklevel=3)
    return Counter(count_words(text).values())


def _from_counts(
    source: Source, variable: str | None, column: str | None, pool: Pool | None
) -> dict[int, int]:
    def fits(shape: Shape) -> bool:
        is_vector = len(shape) == 1 or 1 in shape
        return len(shape) <= 2 and is_vector == (column is None and pool is None)

    contents = read_contents(source, MAX_SYMBOLS, fits, variable)
    if isinstance(contents, Table):
        rows, labels, names, pool = find_counts(contents, column, pool)
        grid = _whole_numbers(contents, rows)
        if labels:
            sums = list(map(sum, grid))
            if pool != "rows":
                seen = [(label, row) for label, row, n in zip(labels, rows, sums, strict=True) if n]
                _refuse_repeats(contents, seen, "label")
            if (total := _find_total(labels, sums)) is not None:
                message = f"{quoted(labels[total])} is the sum of the rest: delete it"
                raise contents.error(message, rows[total])
        if (total := _find_total(names, map(sum, zip(*grid, strict=True)))) is not None:
            message = f"column {quoted(names[total])} is the sum of the rest: delete it"
            raise contents.error(message, rows[0], total)
    else:
        array = _as_array(contents)
        if column is not None:
            array = array[:, [_column_number(source, array, column)]]
        elif pool is None and not fits(array.shape):
            raise source.error(
                f"expected a vector of counts, not an array of shape {array.shape}: of its "
                f"columns 1 to {array.shape[1]}, {CHOOSE_COLUMN}, {OR_POOL}"
            )
        grid, pool = _whole_array(source, array), pool or ("rows" if len(array) == 1 else None)
    return Counter(map(sum, zip(*grid, strict=True) if pool == "rows" else grid))


def _from_profile(source: Source, variable: str | None, column: str | None) -> dict[int, int]:
    def fits(shape: Shape) -> bool:
        return len(shape) == 2 and (shape[1] == 2 or (shape[1] > 2 and column is not None))

    contents = read_contents(source, MAX_SYMBOLS, fits, variable)
    if isinstance(contents, Table):
        frequencies, symbols = find_profile(contents, column)
        numbers = [number for (number,) in _whole_numbers(contents, frequencies + symbols)]
        pairs = list(zip(numbers, numbers[len(symbols) :], strict=False))
        seen = [(times, row) for (times, _), row in zip(pairs, frequencies, strict=True) if times]
        _refuse_repeats(contents, seen, "frequency")
    else:
        array = _as_array(contents)
        if not fits(array.shape):
            advice = f": for the numbers of symbols, {CHOOSE_COLUMN}" * (array.shape[1] > 2)
            raise source.error(f"expected two columns, not an array of shape {array.shape}{advice}")
        index = 1 if column is None else _column_number(source, array, column)
        pairs = [(a, b) for a, b in _whole_array(source, array[:, [int(not index), index]])]
        frequency, repeats = Counter(times for times, _ in pairs).most_common(1)[0]
        if repeats > 1:
            raise source.error(f"the frequency {frequency} stands in {repeats} rows")
    # pandas heads two columns 0 and 1.
    if unseen := dict(pairs[pairs[0] == (0, 1) :]).get(0):
        source.warn(f"skipped the {unseen} symbols of frequency 0: a sample holds only those seen")
    return dict(pairs)


def _find_total(names: list[str], sums: Iterable[int]) -> int | None:
    """The place of a row or column that is named as the sum of the others, and is."""
    last = len(names) - 1  # Elsewhere, "all" and "sum" are more likely words that were counted.
    places = [i for i, name in enumerate(names) if names_total(name)]
    places = [i for i in places if i == last or "total" in names[i].lower()]
    if places and last > 1:
        sums = list(sums)
        return next((i for i in places if 2 * sums[i] == sum(sums)), None)
    return None


def _as_array(contents: NDArray[Any] | list[list[str]]) -> NDArray[Any]:
    """A vector without a direction is one column."""
    if isinstance(contents, list):
        return np.array([list(map(as_float, row)) for row in contents])
    return contents.reshape(len(contents), -1)


def _column_number(source: Source, array: NDArray[Any], column: str) -> int:
    width = array.shape[1]
    if not (column.isdecimal() and len(column) < 20 and 1 <= int(column) <= width):
        raise source.error(
            f"there is no column {quoted(column)}; choose a number from 1 to {width}"
        )
    return int(column) - 1


def _whole_array(source: Source, array: NDArray[Any]) -> list[list[int]]:
    values = array.astype(np.longdouble)
    refuse_entries(source, array, values > MAX_COUNT, f"is past the limit of {MAX_COUNT:.0e}")
    refuse_entries(source, array, values % 1 != 0, "is not a whole number")
    rows: list[list[int]] = values.astype(np.int64).tolist()
    return rows


def _whole_numbers(table: Table, rows: list[TextRow]) -> list[list[int]]:
    # Beside bare integers, 2.000 is more likely two thousand than two.
    bare = any(cell.isdecimal() for row in rows for cell in row.cells)
    numbers = plain_numbers(table, rows, points_may_group=bare or table.delimiter == ";")

    def whole(row: TextRow, index: int, number: str) -> int:
        if number.isdecimal() and len(number) < 16:
            return int(number)
        if (value := exact(number)) > MAX_COUNT:
            message = f"{quoted(row.cells[index])} is past the limit of {MAX_COUNT:.0e}"
            raise table.source.error(message, row.line, row.start + index, LimitError)
        if value != int(value):
            raise table.error(f"{quoted(row.cells[index])} is not a whole number", row, index)
        return int(value)

    return [
        [whole(row, index, number) for index, number in enumerate(cells)]
        for row, cells in zip(rows, numbers, strict=True)
    ]


def _refuse_repeats(table: Table, keyed: Iterable[tuple[Hashable, TextRow]], what: str) -> None:
    lines: dict[Hashable, int] = {}
    for key, row in keyed:
        if (first := lines.setdefault(key, row.line)) != row.line:
            message = f"the {what} {quoted(str(key))} already stands on line {first}"
            raise table.source.error(message, row.line)
