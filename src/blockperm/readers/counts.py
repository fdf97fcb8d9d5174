"""Read the profile of a sample from its counts, from the profile itself, or from a text."""

from collections import Counter
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from blockperm.readers.arrays import Shape
from blockperm.readers.cells import is_number
from blockperm.readers.choosing import Counts, table_counts
from blockperm.readers.columns import NamedColumns
from blockperm.readers.formats import read_contents
from blockperm.readers.numbers import MAX_COUNT, whole_numbers
from blockperm.readers.profiles import profile_table, read_pairs
from blockperm.readers.samples import find_counts
from blockperm.readers.source import Notes, Options, Source
from blockperm.readers.tables import Table
from blockperm.readers.totals import ROWS, Grid, sums_among_counts, without_totals
from blockperm.readers.words import count_words, has_unparted_words

MAX_SYMBOLS = 1_000_000
Kind = Literal["counts", "profile", "text"]


class Sample(NamedTuple):
    """A sample's profile, and what a user needs to check that its file was read rightly."""

    profile: dict[int, int]
    counts: list[int]  # Of each symbol. Empty if the file held the profile itself.
    labels: list[str]  # Of each symbol. Empty if the file has none.
    pooled_columns: list[str]


def read_sample(
    path: str | Path, kind: Kind = "counts", *, notes: Notes | None = None, **options: Any
) -> Sample:
    """Read a sample. Its profile maps each frequency, in rising order, to its number of symbols.

    The file holds one count a symbol, with or without labels ("counts"); rows of a frequency and
    a number of symbols ("profile"); or words to count ("text"). Zeros are dropped, and "-" is
    standard input. `options` are those of `Options`, and what is left out is added to `notes`.
    Raises `ValueError`, `LimitError` or `OSError` with a one-line message.
    """
    chosen = Options(**options)
    if chosen.pool and kind != "counts":
        raise ValueError(f"only a table of counts takes --pool, and this is a {kind}")
    if kind == "text" and chosen != Options(encoding=chosen.encoding):
        raise ValueError("a text has no variable, column, header or totals to choose")
    read = {"counts": _read_counts, "profile": _read_profile, "text": _read_text}[kind]
    source = Source.read(path, chosen, notes)
    sample = read(source)
    profile = {times: count for times, count in sorted(sample.profile.items()) if times and count}
    if not profile:
        raise source.error("the sample is empty: no symbol was seen")
    return sample._replace(profile=profile)


def _read_text(source: Source) -> Sample:
    if has_unparted_words(text := source.text()):
        raise source.error(
            "the text's script does not part its words, so each phrase would count as one: put "
            "spaces between the words first, with a segmenter for its language"
        )
    words = count_words(text)
    return Sample(Counter(words.values()), [*words.values()], [*words], [])


def _read_profile(source: Source) -> Sample:
    def fits(shape: Shape) -> bool:
        return len(shape) == 2 and (shape[1] == 2 or (shape[1] > 2 and bool(source.options.column)))

    contents = read_contents(source, MAX_SYMBOLS, fits)
    if isinstance(contents, Table):
        return Sample(read_pairs(profile_table(contents)), [], [], [])
    return Sample(read_pairs(NamedColumns.of_array(source, contents)), [], [], [])


def _read_counts(source: Source) -> Sample:
    column, pool = source.options.column, source.options.pool
    asked = column is not None or pool is not None

    def fits(shape: Shape) -> bool:
        """Columns are chosen from a matrix. Otherwise a vector or a matrix may hold the counts."""
        return len(shape) == 2 and not (asked and 1 in shape)

    contents = read_contents(source, MAX_SYMBOLS, fits)
    if isinstance(contents, Table):
        try:
            return _add_up(contents, find_counts(contents))
        except ValueError as error:
            numeric = [is_number(cell) for row in contents.rows for cell in row.cells]
            if not asked and sum(numeric) < len(numeric) / 5:
                advice = "if the file is a text whose words are to be counted, give --text"
                raise type(error)(f"{error}; {advice}") from None
            raise
    if isinstance(contents, np.ndarray) and not asked and contents.size == max(contents.shape):
        vector = contents.astype(float).reshape(-1, 1)
        if np.all((vector % 1 == 0) & (vector <= MAX_COUNT)):  # 100 times faster than as a table.
            kept = without_totals(Grid(source, vector), sums_among_counts)[ROWS]
            counts = vector[kept, 0].astype(int).tolist()
            return Sample(Counter(counts), counts, [], [])
    columns = NamedColumns.of_array(source, contents, upright=not asked)
    if pool and column is None:  # An array has no labels, so all its columns hold counts.
        column = f"1:{len(columns.names)}"
    return _add_up(columns.table, table_counts(columns, column))


def _add_up(table: Table, found: Counts) -> Sample:
    """Leave out the totals if asked to, and add up the counts of each symbol."""
    numbers = whole_numbers(table, found.rows)
    captions = found.captions or found.labels
    grid = Grid(table.source, np.array(numbers, float), (captions, found.names))
    rows, columns = without_totals(grid, sums_among_counts)
    names = [found.names[j] for j in columns] if found.names else []
    if found.pool == "rows":
        counts = [sum(numbers[i][j] for i in rows) for j in columns]
        labels = names
    else:
        counts = [sum(numbers[i][j] for j in columns) for i in rows]
        labels = [found.labels[i] for i in rows] if found.labels else []
        labelled = zip(labels, rows, counts, strict=False)
        seen = [(label, found.rows[i]) for label, i, count in labelled if count]
        table.refuse_repeats(seen, "label", "give each symbol one row, with a label of its own")
    return Sample(Counter(counts), counts, labels, [name for name in names if name and found.pool])
