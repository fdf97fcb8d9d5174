"""Read the profile of a sample from its counts, from the profile itself, or from a text."""

from collections import Counter
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.readers.arrays import Shape
from blockperm.readers.cells import exact, is_number
from blockperm.readers.choosing import Counts, Pool, table_counts
from blockperm.readers.columns import NamedColumns
from blockperm.readers.doubts import looks_like_profile, looks_swapped
from blockperm.readers.formats import read_contents
from blockperm.readers.headers import OR_TEXT
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.samples import find_counts, find_profile, profile_columns
from blockperm.readers.source import Options, Source, quoted
from blockperm.readers.tables import Table, TextRow
from blockperm.readers.totals import COLUMNS, ROWS, Grid, Totals, sums_among_counts, totals_to_drop
from blockperm.readers.words import count_words

MAX_SYMBOLS = 1_000_000
MAX_COUNT = 10**15
Kind = Literal["counts", "profile", "text"]


class Sample(NamedTuple):
    """A sample's profile, and what a user needs to check that its file was read rightly."""

    profile: dict[int, int]
    counts: list[int]  # Of each symbol. Empty if the file held the profile itself.
    labels: list[str]  # Of each symbol. Empty if the file has none.
    pooled_columns: list[str]
    dropped_totals: list[str]


def read_profile(path: str | Path, kind: Kind = "counts", **choices: Any) -> dict[int, int]:
    """The profile alone, of `read_sample` with these arguments."""
    return read_sample(path, kind, **choices).profile


def read_sample(
    path: str | Path,
    kind: Kind = "counts",
    *,
    variable: str | None = None,
    column: str | int | None = None,
    pool: Pool | None = None,
    totals: Totals | None = None,
) -> Sample:
    """Read a sample. Its profile maps each frequency, in rising order, to its number of symbols.

    The file holds one count a symbol, with or without labels ("counts"); rows of a frequency and
    a number of symbols ("profile"); or words to count ("text"). Zeros are dropped, and "-" is
    standard input. Raises `ValueError`, `LimitError` or `OSError` with a one-line message.

    `variable`, `column`, `pool` and `totals` are the flags of `blockperm pml` with those names.
    """
    column = None if column is None else str(column)
    if kind not in ("counts", "profile", "text"):
        raise ValueError(f"unknown kind {kind!r}: choose from counts, profile, text")
    if pool not in (None, "rows", "columns"):
        raise ValueError(f"cannot pool {pool!r}: choose from rows, columns")
    if (pool or totals) and kind != "counts":
        raise ValueError(f"only a table of counts takes --pool or --totals, and this is a {kind}")
    if kind == "text" and (variable, column) != (None, None):
        raise ValueError("a text has no variable or column to choose")
    source = Source.read(path, Options(), None)
    if kind == "counts":
        sample = _read_counts(source, variable, column, pool, totals)
    elif kind == "profile":
        sample = Sample(_seen(_read_pairs(source, variable, column)), [], [], [], [])
    else:
        words = count_words(source.text())
        sample = Sample(_seen(Counter(words.values())), [*words.values()], [*words], [], [])
    if not sample.profile:
        raise source.error("the sample is empty: no symbol was seen")
    return sample


def _seen(pairs: dict[int, int]) -> dict[int, int]:
    """A profile in rising order, without its zeros."""
    return {times: symbols for times, symbols in sorted(pairs.items()) if times and symbols}


def _read_counts(
    source: Source,
    variable: str | None,
    column: str | None,
    pool: Pool | None,
    totals: Totals | None,
) -> Sample:
    unchosen = column is None and pool is None

    def fits(shape: Shape) -> bool:
        """A vector fits unless a column or a pool was chosen, which takes a matrix."""
        is_vector = len(shape) == 1 or 1 in shape
        return len(shape) <= 2 and is_vector == unchosen

    contents = read_contents(source, MAX_SYMBOLS, fits, variable)
    if isinstance(contents, np.ndarray) and unchosen and fits(contents.shape):
        whole = np.all((contents % 1 == 0) & (contents <= MAX_COUNT))
        if whole and totals != "drop":  # A hundred times faster than reading it as a table.
            grid = Grid(source, contents.astype(float).reshape(-1, 1))
            totals_to_drop(grid, totals, sums_among_counts)  # For its warning.
            counts = contents.astype(int).ravel().tolist()
            return Sample(_seen(Counter(counts)), counts, [], [], [])
    if not isinstance(contents, Table):
        columns = NamedColumns.of_array(source, contents, upright=unchosen)
        if pool and column is None:  # An array has no labels, so all its columns hold counts.
            column = f"1:{len(columns.names)}"
        return _add_up(columns.table, table_counts(columns, column, pool), totals)
    try:
        found = find_counts(contents, column, pool)
        sample = _add_up(contents, found, totals)
    except ValueError as error:
        numeric = [is_number(cell) for row in contents.rows for cell in row.cells]
        if unchosen and sum(numeric) < len(numeric) / 5:
            raise type(error)(f"{error}{OR_TEXT}") from None
        raise
    if unchosen and found.labels and looks_like_profile(sample.labels, sample.counts):
        place = found.rows[0].start - contents.rows[0].start + 1
        source.warn(
            f"read {len(sample.counts)} symbols with numbers for labels, but the table looks like "
            "a profile. If the labels are frequencies, and the counts say how many symbols have "
            f"each, give --profile; if not, give --column {place}"
        )
    return sample


def _add_up(table: Table, found: Counts, totals: Totals | None) -> Sample:
    """Leave out the totals if asked to, and add up the counts of each symbol."""
    numbers = _whole_numbers(table, found.rows)
    grid = Grid(
        table.source, np.array(numbers, float), (found.captions or found.labels, found.names)
    )
    dropped = totals_to_drop(grid, totals, sums_among_counts)
    rows, columns = grid.kept(ROWS, dropped), grid.kept(COLUMNS, dropped)
    names = [found.names[j] for j in columns] if found.names else []
    if found.pool == "rows":
        counts = [sum(numbers[i][j] for i in rows) for j in columns]
        labels = names
    else:
        counts = [sum(numbers[i][j] for j in columns) for i in rows]
        labels = [found.labels[i] for i in rows] if found.labels else []
        labelled = zip(labels, rows, counts, strict=False)
        seen = [(label, found.rows[i]) for label, i, count in labelled if count]
        _refuse_repeats(table, seen, "label", "give each symbol one row, with a label of its own")
    pooled = [name for name in names if name and found.pool]
    return Sample(_seen(Counter(counts)), counts, labels, pooled, list(map(grid.name, dropped)))


def _read_pairs(source: Source, variable: str | None, column: str | None) -> dict[int, int]:
    """The number of symbols for each frequency of a profile."""

    def fits(shape: Shape) -> bool:
        return len(shape) == 2 and (shape[1] == 2 or (shape[1] > 2 and column is not None))

    contents = read_contents(source, MAX_SYMBOLS, fits, variable)
    if isinstance(contents, Table):
        table = contents
        rows, first, second = find_profile(table, column)
    else:
        columns = NamedColumns.of_array(source, contents)
        table, rows = columns.table, columns.rows
        first, second = profile_columns(columns, column)
    cells = [row.cut(index, index + 1) for index in (first, second) for row in rows]
    numbers = [number for (number,) in _whole_numbers(table, cells)]
    frequencies, symbols = numbers[: len(rows)], numbers[len(rows) :]
    first_name, second_name = first + 1, second + 1
    if (frequencies[0], symbols[0]) == (0, 1):  # pandas names two columns 0 and 1.
        rows, frequencies, symbols = rows[1:], frequencies[1:], symbols[1:]
        first_name, second_name = 0, 1
    swapped = column is None and looks_swapped(frequencies, symbols)
    if_swapped = (
        "the columns may be swapped. If the numbers of symbols come first, as from `uniq -c`, "
        f"give --column {first_name}"
    )
    seen = [(times, row) for times, row in zip(frequencies, rows, strict=True) if times]
    _refuse_repeats(table, seen, "frequency", if_swapped if swapped else "give it one row")
    if swapped:
        source.warn(f"{if_swapped}; if the frequencies come first, as read, --column {second_name}")
    pairs = dict(zip(frequencies, symbols, strict=True))
    if unseen := pairs.get(0):
        source.warn(f"skipped the {unseen} symbols of frequency 0: a sample holds only those seen")
    return pairs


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


def _refuse_repeats(
    table: Table, keyed: Iterable[tuple[Hashable, TextRow]], what: str, advice: str
) -> None:
    """Raise an error at the first row whose key an earlier row has too."""
    lines: dict[Hashable, int] = {}
    for key, row in keyed:
        if (first := lines.setdefault(key, row.line)) != row.line:
            message = f"the {what} {quoted(str(key))} already stands on {table.source.unit} {first}"
            raise table.source.error(f"{message}: {advice}", row.line)
