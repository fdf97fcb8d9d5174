"""Read a profile: rows of a frequency, and the number of symbols that were seen so often."""

import re

import numpy as np

from blockperm.readers.cells import is_label, is_word
from blockperm.readers.columns import NamedColumns, column_flag
from blockperm.readers.doubts import looks_swapped
from blockperm.readers.headers import column_names, split_sample
from blockperm.readers.numbers import whole_numbers
from blockperm.readers.samples import sideways_pairs
from blockperm.readers.tables import Table, TextRow
from blockperm.readers.totals import ROWS, Grid, Line, sums_among_counts, without_totals

_FREQUENCY = re.compile("freq|times|multiplicity", re.IGNORECASE)


def profile_table(table: Table) -> NamedColumns:
    """The columns below the table's headings."""
    if table.source.options.column is None and (pairs := sideways_pairs(table)):
        return NamedColumns(table, ["", ""], pairs, [0, 1])
    headings, rows = split_sample(table, by_pandas=table.width == 2)
    names = column_names(table, headings, rows)
    if table.width > 2:
        return NamedColumns.find(table, names, rows)
    table.check_width(rows, 2)
    if all(is_word(row.cells[0]) or is_word(row.cells[1]) for row in rows):
        raise table.source.error("the rows have names, as counts have: leave out --profile")
    return NamedColumns(table, names[:2] or ["", ""], rows, [0, 1])


def read_pairs(columns: NamedColumns) -> dict[int, int]:
    """The number of symbols for each frequency."""
    table, source = columns.table, columns.table.source
    first, second = _choose_columns(columns)

    def numbers(rows: list[TextRow], index: int) -> list[int]:
        return [x for (x,) in whole_numbers(table, [row.cut(index, index + 1) for row in rows])]

    def find_sums(grid: Grid) -> list[Line]:
        """Half the symbols often share a low frequency, but hardly the highest one."""
        *others, last = (cell.zfill(20) for cell in columns.cells(first))
        may_be_total = not last.isdecimal() or last >= max(others, default="")
        return [s for s in sums_among_counts(grid) if may_be_total and s.place == len(others)]

    symbols = numbers(columns.rows, second)
    grid = Grid(source, np.array(symbols, float)[:, None], (columns.cells(first), []))
    kept = without_totals(grid, find_sums)[ROWS]
    rows, symbols = [columns.rows[i] for i in kept], [symbols[i] for i in kept]
    frequencies = numbers(rows, first)
    named = source.options.column is not None or _FREQUENCY.search(columns.names[first])
    if not named and looks_swapped(frequencies, symbols):
        raise source.error(
            "the columns may be swapped. If the numbers of symbols come first, as from `uniq -c`, "
            f"give --column {column_flag(columns.names, first)}; if the frequencies do, "
            f"--column {column_flag(columns.names, second)}"
        )
    seen = [(times, row) for times, row in zip(frequencies, rows, strict=True) if times]
    table.refuse_repeats(seen, "frequency", "give it one row")
    pairs = dict(zip(frequencies, symbols, strict=True))
    if pairs.get(0):
        source.skip(f"the {pairs[0]} symbols of frequency 0")
    return pairs


def _choose_columns(columns: NamedColumns) -> tuple[int, int]:
    """The columns of the frequencies and of the numbers of symbols."""
    source, column = columns.table.source, columns.table.source.options.column
    if column is not None and column not in columns.names and column.count(",") == 1:
        first, second = map(columns.index, column.split(","))
        return first, second
    # If it is needed, even a column that is named like an index holds the frequencies.
    numeric = columns.numeric
    if len(numeric) == 1 and not is_label(columns.cells(0)[0]):
        numeric = sorted({0, *numeric})
    if len(numeric) < 2:
        raise source.error("a profile needs two columns of numbers: frequency, number of symbols")
    second = numeric[-1] if column is None else columns.index(column)
    first = next(index for index in numeric if index != second)
    named = _FREQUENCY.search(columns.names[first])
    both = "give those of the frequencies and of the numbers of symbols, as in --column "
    both += ",".join(column_flag(columns.names, index) for index in (first, second))
    if len(numeric) > 2 and not (named and column):
        raise source.error(columns.ask(both))
    if first > 0 and not named and any(map(is_label, columns.cells(0))):
        raise source.error(
            "the rows have names, so this looks like a table of counts: leave out --profile. If "
            f"it is a profile, choose its columns: {both}"
        )
    return first, second
