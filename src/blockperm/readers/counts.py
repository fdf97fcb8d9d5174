"""Read the profile of a sample from its counts, from the profile itself, or from a text."""

import warnings
from collections import Counter
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Literal

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.readers.arrays import Shape, read_array, refuse_entries
from blockperm.readers.cells import exact, names_total, quoted
from blockperm.readers.columns import find_counts, find_profile
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.source import Source
from blockperm.readers.tables import Row, Table, read_table
from blockperm.readers.words import count_words

MAX_SYMBOLS = 1_000_000
MAX_COUNT = 10**15


def read_profile(
    path: str | Path,
    kind: Literal["counts", "profile", "text"] = "counts",
    *,
    variable: str | None = None,
    column: str | int | None = None,
    pool: Literal["rows", "columns"] | None = None,
) -> dict[int, int]:
    """Map each frequency, in rising order from 1, to the number of symbols seen that often.

    The file holds one count a symbol, with or without labels ("counts"); rows of a frequency and
    a number of symbols ("profile"); or words to count ("text"). Zeros are dropped, and "-" is
    standard input. Raises `ValueError`, `LimitError` or `OSError` with a one-line message.
    """
    readers = {"counts": _from_counts, "profile": _from_profile, "text": _from_text}
    if kind not in readers:
        raise ValueError(f"unknown kind {kind!r}: choose from {', '.join(readers)}")
    if (variable, column, pool) != (None, None, None):
        raise ValueError("choosing a part of a file is not supported yet")
    source = Source.read(path)
    pairs = sorted(readers[kind](source).items())
    if not (profile := {frequency: symbols for frequency, symbols in pairs if frequency * symbols}):
        raise source.error("the sample is empty: no symbol was seen")
    return profile


def _from_text(source: Source) -> dict[int, int]:
    text = source.text()
    if source.encoding() == "cp1252":
        warnings.warn(f"{source.name} is not UTF-8, and was read as Windows-1252", stacklevel=3)
    return Counter(count_words(text).values())


def _from_counts(source: Source) -> dict[int, int]:
    if (array := _whole_array(source, columns=1)) is not None:
        return Counter(count for (count,) in array)
    table = read_table(source, source.text(), MAX_SYMBOLS)
    rows, labels = find_counts(table)
    counts = [count for row in _whole_numbers(table, rows) for count in row]
    if labels:
        seen = [(label, row) for label, row, n in zip(labels, rows, counts, strict=True) if n]
        _refuse_repeats(table, seen, "label")
        if names_total(labels[-1]) and 2 * counts[-1] == sum(counts) and len(counts) > 2:
            raise table.error(f"{quoted(labels[-1])} is the sum of the rest: delete it", rows[-1])
    return Counter(counts)


def _from_profile(source: Source) -> dict[int, int]:
    if (pairs := _whole_array(source, columns=2)) is not None:
        frequency, times = Counter(pair[0] for pair in pairs).most_common(1)[0]
        if times > 1:
            raise source.error(f"the frequency {frequency} stands in {times} rows")
    else:
        table = read_table(source, source.text(), MAX_SYMBOLS)
        rows = find_profile(table)
        pairs = _whole_numbers(table, rows)
        seen = [(pair[0], row) for pair, row in zip(pairs, rows, strict=True) if pair[0]]
        _refuse_repeats(table, seen, "frequency")
    return {pair[0]: pair[1] for pair in pairs}


def _whole_array(source: Source, columns: int) -> list[list[int]] | None:
    """The rows of a .npy or .mat file; a vector, whichever way it lies, is one column."""

    def fits(shape: Shape) -> bool:
        return shape[1:] == (columns,) or (columns == 1 and shape[:-1] in ((), (1,)))

    if (array := read_array(source, MAX_SYMBOLS, fits)) is None:
        return None
    if not fits(array.shape):
        wanted = "a vector of counts" if columns == 1 else "two columns"
        raise source.error(f"expected {wanted}, not an array of shape {array.shape}")
    values = array.astype(np.longdouble)
    refuse_entries(source, array, values % 1 != 0, "is not a whole number")
    refuse_entries(source, array, values > MAX_COUNT, f"is past the limit of {MAX_COUNT:.0e}")
    rows: list[list[int]] = values.astype(np.int64).reshape(-1, columns).tolist()
    return rows


def _whole_numbers(table: Table, rows: list[Row]) -> list[list[int]]:
    # Beside bare integers, 2.000 is more likely two thousand than two.
    bare = any(cell.isdecimal() for row in rows for cell in row.cells)
    numbers = plain_numbers(table, rows, points_may_group=bare or table.delimiter == ";")

    def whole(row: Row, index: int, number: str) -> int:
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


def _refuse_repeats(table: Table, keyed: Iterable[tuple[Hashable, Row]], what: str) -> None:
    lines: dict[Hashable, int] = {}
    for key, row in keyed:
        if (first := lines.setdefault(key, row.line)) != row.line:
            message = f"the {what} {quoted(str(key))} already stands on line {first}"
            raise table.source.error(message, row.line)
