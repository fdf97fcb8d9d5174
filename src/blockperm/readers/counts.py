"""Read the profile of a sample from its counts, from the profile itself, or from a text."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.readers.abundance import Columns
from blockperm.readers.arrays import Shape
from blockperm.readers.cells import as_float, exact, is_number
from blockperm.readers.choosing import Counts, Pool, table_counts
from blockperm.readers.columns import find_counts, find_profile, profile_columns
from blockperm.readers.formats import read_contents
from blockperm.readers.headers import OR_TEXT, names_total
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.source import Source, quoted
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
    on_pooled: Callable[[list[str]], object] = lambda names: None,
) -> dict[int, int]:
    """Map each frequency, in rising order from 1, to the number of symbols seen that often.

    The file holds one count a symbol, with or without labels ("counts"); rows of a frequency and
    a number of symbols ("profile"); or words to count ("text"). Zeros are dropped, and "-" is
    standard input. Raises `ValueError`, `LimitError` or `OSError` with a one-line message.

    `variable` names the one to read from a MATLAB or Octave file. `column` is the name, or the
    number from 1, of the column with the counts or the numbers of symbols. `pool` adds up the
    "rows" or the "columns" of a table; `column` may then list several, as in "oak,4:9", and
    `on_pooled` is given the names of all that were added.
    """
    column = None if column is None else str(column)
    if kind not in ("counts", "profile", "text"):
        raise ValueError(f"unknown kind {kind!r}: choose from counts, profile, text")
    if pool not in (None, "rows", "columns"):
        raise ValueError(f"cannot pool {pool!r}: choose from rows, columns")
    if pool and kind != "counts":
        raise ValueError("only a table of counts can be pooled, and no profile or text")
    if kind == "text" and (variable, column) != (None, None):
        raise ValueError("a text has no variable or column to choose")
    source = Source.read(path)
    if kind == "counts":
        pairs, pooled = _from_counts(source, variable, column, pool)
        on_pooled(pooled)
    elif kind == "profile":
        pairs = _from_profile(source, variable, column)
    else:
        pairs = Counter(count_words(source.text()).values())
        if source.encoding() == "cp1252":
            source.warn("the file is not UTF-8, and was read as Windows-1252")
    profile = {times: symbols for times, symbols in sorted(pairs.items()) if times * symbols}
    if not profile:
        raise source.error("the sample is empty: no symbol was seen")
    return profile


def _from_counts(
    source: Source, variable: str | None, column: str | None, pool: Pool | None
) -> tuple[dict[int, int], list[str]]:
    def fits(shape: Shape) -> bool:
        return len(shape) <= 2 and (len(shape) == 1 or 1 in shape) == unchosen

    unchosen = column is None and pool is None
    contents = read_contents(source, MAX_SYMBOLS, fits, variable)
    array = contents if isinstance(contents, np.ndarray) else np.empty((0, 0))
    if unchosen and fits(array.shape) and np.all((array % 1 == 0) & (array <= MAX_COUNT)):
        return Counter(array.astype(int).ravel().tolist()), []  # As below, but far sooner.
    if not isinstance(contents, Table):  # An array has no labels, so all its columns hold counts.
        columns = _as_columns(source, contents, upright=unchosen)
        column = f"1:{len(columns.names)}" if pool and column is None else column
        return _add_up(columns.table, table_counts(columns, column, pool))
    try:
        return _add_up(contents, find_counts(contents, column, pool))
    except ValueError as error:
        numbers = [is_number(cell) for row in contents.rows for cell in row.cells]
        raise type(error)(f"{error}{OR_TEXT * (5 * sum(numbers) < len(numbers))}") from None


def _add_up(table: Table, counts: Counts) -> tuple[dict[int, int], list[str]]:
    """The profile, and the names of the columns that were pooled."""
    rows, labels, names, pool = counts
    grid = _whole_numbers(table, rows)
    by_row, by_column = list(map(sum, grid)), list(map(sum, zip(*grid, strict=True)))
    if labels and pool != "rows":
        seen = [(label, row) for label, row, n in zip(labels, rows, by_row, strict=True) if n]
        _refuse_repeats(table, seen, "label")
    if (total := _find_total(labels, by_row)) is not None:
        raise table.error(f"{quoted(labels[total])} is the sum of the rest: delete it", rows[total])
    if (total := _find_total(names, by_column)) is not None:
        message = f"column {quoted(names[total])} is the sum of the rest: delete it"
        raise table.error(message, rows[0], total)
    return Counter(by_column if pool == "rows" else by_row), [n for n in names if n and pool]


def _from_profile(source: Source, variable: str | None, column: str | None) -> dict[int, int]:
    def fits(shape: Shape) -> bool:
        return len(shape) == 2 and (shape[1] == 2 or (shape[1] > 2 and column is not None))

    contents = read_contents(source, MAX_SYMBOLS, fits, variable)
    if isinstance(contents, Table):
        table, (rows, first, second) = contents, find_profile(contents, column)
    else:
        columns = _as_columns(source, contents)
        table, rows, (first, second) = columns.table, columns.rows, profile_columns(columns, column)
    cells = [row.cut(index, index + 1) for index in (first, second) for row in rows]
    numbers = [number for (number,) in _whole_numbers(table, cells)]
    pairs = list(zip(numbers, numbers[len(rows) :], strict=False))
    seen = [(times, row) for (times, _), row in zip(pairs, rows, strict=True) if times]
    _refuse_repeats(table, seen, "frequency")
    # pandas heads two columns 0 and 1.
    if unseen := dict(pairs[pairs[0] == (0, 1) :]).get(0):
        source.warn(f"skipped the {unseen} symbols of frequency 0: a sample holds only those seen")
    return dict(pairs)


def _find_total(names: list[str], sums: list[int]) -> int | None:
    """The place of a row or column that is named as the sum of the others, and is."""
    last = len(names) - 1  # Elsewhere, "all" and "sum" are more likely words that were counted.
    places = [i for i, name in enumerate(names) if names_total(name)]
    places = [i for i in places if i == last or "total" in names[i].lower()]
    return next((i for i in places if last > 1 and 2 * sums[i] == sum(sums)), None)


def _as_columns(source: Source, array: Any, *, upright: bool = False) -> Columns:
    """An array as a table without names. `upright` turns a single row into a column."""
    if isinstance(array, list):
        array = np.array([list(map(as_float, row)) for row in array])
    height = array.size if upright and len(array) == 1 else len(array)
    values = (array + 0).reshape(height, -1).tolist()  # Adding 0 makes numbers of booleans.
    rows = [TextRow(i, [str(x).removesuffix(".0") for x in row]) for i, row in enumerate(values, 1)]
    table, width = Table(replace(source, unit="row"), rows=rows), len(values[0])
    return Columns(table, [], [""] * width, rows, list(range(width)))


def _whole_numbers(table: Table, rows: list[TextRow]) -> list[list[int]]:
    def whole(row: TextRow, index: int, number: str) -> int:
        if number.isdecimal() and len(number) < 16:
            return int(number)
        if (value := exact(number)) > MAX_COUNT:
            raise table.refuse(row, index, f"is past the limit of {MAX_COUNT:.0e}", LimitError)
        if value != int(value):
            raise table.refuse(row, index, "is not a whole number")
        return int(value)

    return [
        [whole(row, index, number) for index, number in enumerate(cells)]
        for row, cells in zip(rows, plain_numbers(table, rows, grouped=True), strict=True)
    ]


def _refuse_repeats(table: Table, keyed: Iterable[tuple[Hashable, TextRow]], what: str) -> None:
    lines: dict[Hashable, int] = {}
    for key, row in keyed:
        if (first := lines.setdefault(key, row.line)) != row.line:
            message = f"the {what} {quoted(str(key))} already stands on {table.source.unit} {first}"
            raise table.source.error(message, row.line)
