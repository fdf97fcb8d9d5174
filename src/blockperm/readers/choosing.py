"""Choose the columns of a table that hold its counts, and ask the user where that is unclear."""

import re
from collections import Counter
from heapq import nlargest
from itertools import pairwise
from typing import NamedTuple

from blockperm.readers.cells import ELISIONS, is_number, is_numbering, is_year, mostly
from blockperm.readers.columns import NamedColumns
from blockperm.readers.doubts import rises
from blockperm.readers.names import names_counts, names_records, names_symbols, names_total
from blockperm.readers.source import quoted
from blockperm.readers.tables import TextRow

CHOOSE_COLUMN = "choose one with --column NAME"
_POOLS = "--pool columns if each row is a symbol, --pool rows if each column is"
_MOST_DOUBTS = 12
_SURELY_NUMBERED = 6  # So many rows of counts do not run 1, 2, 3, ... by chance.


class Counts(NamedTuple):
    """Rows that hold only counts, their labels, the columns' names, and which way to add up."""

    rows: list[TextRow]
    labels: list[str]
    names: list[str]
    pool: str | None
    captions: list[str] | None = None  # Where to look for "Total", if not in the labels alone.


def table_counts(columns: NamedColumns, column: str | None) -> Counts:
    """The counts in the chosen columns, in the only one, or in all that are to be pooled."""
    source, chosen = columns.table.source, columns.numeric
    pool = source.options.pool
    symbols_in_rows = names_symbols(columns.names[0]) and 0 not in chosen
    if column is not None:
        chosen = columns.indices(column) if pool else [columns.index(column)]
    elif pool or (len(columns.rows) == 1 and not symbols_in_rows):
        pool = pool or "rows"
        chosen = _pooled(columns, pool)
    elif len(chosen) > 1:
        message = columns.ask(f"{CHOOSE_COLUMN}, or add them up with {_POOLS}")
        if len(chosen) == 2 and mostly(map(is_number, columns.cells(0))):
            message += "; if they are a frequency and a number of symbols, give --profile"
        raise source.error(message)
    if pool == "rows" and len(chosen) == 1 and len(columns.rows) > 1:
        raise source.error("there is one column of counts, so nothing to add: leave out --pool")
    # Columns between the chosen ones are filled with zeros, so that each cell keeps its place.
    span, kept = range(chosen[0], chosen[-1] + 1), set(chosen)
    rows = [
        TextRow(r.line, [r.cells[i] if i in kept else "0" for i in span], r.start + span.start)
        for r in columns.rows
    ]
    names = [(columns.names[i] or str(i + 1)) if i in kept else "" for i in span]
    ((name, times),) = Counter(filter(None, names)).most_common(1)
    if pool == "rows" and times > 1 and column is None:
        raise source.error(
            f"{times} columns are named {quoted(name)}. If they are one symbol, add them up in the "
            f"file; if not, give --pool rows --column {_ranges(kept)}"
        )
    labels = _labels(columns, kept)
    return Counts(rows, labels, names, pool, _captions(columns, labels, chosen[0]))


def lone_column_doubt(name: str, cells: list[str]) -> str:
    """Why a table's only column of numbers may hold no counts, or an empty string."""
    if names_records(name):
        return f"is named {quoted(name)}"
    if names_counts(name) or len(cells) < 2 or not all(cell.isdecimal() for cell in cells):
        return ""
    if all(map(is_year, cells)):
        return "holds years"
    numbers = list(map(_rough_value, cells))
    consecutive = len(set(numbers)) == len(numbers) == max(numbers) - min(numbers) + 1
    # Small counts may be consecutive by chance, but hardly four of them in rising order.
    unlikely = len(numbers) > 2 if min(numbers) > 100 else len(numbers) > 3 and rises(numbers)
    return "numbers the rows" if consecutive and unlikely else ""


def _labels(columns: NamedColumns, chosen: set[int]) -> list[str]:
    """The cells of the column of labels that best tells the rows apart; empty without one."""
    others = [i for i in range(len(columns.names)) if i not in chosen]
    named = [i for i in others if names_symbols(columns.names[i])]
    text = [i for i in others if i not in columns.numeric]
    text_at_left = [i for i in text if i < min(chosen)]
    found = [columns.cells(i) for i in named or text_at_left or text[:1]]
    # Of two that do so equally well, prefer words to row numbers.
    return max(found, key=lambda cells: (len(set(cells)), not is_number(cells[0])), default=[])


def _captions(columns: NamedColumns, labels: list[str], first: int) -> list[str]:
    """Each row's label, unless a cell to the left of column `first` marks the row as a total."""
    return [
        next(filter(names_total, row.cells[:first]), label)
        for row, label in zip(columns.rows, labels or [""] * len(columns.rows), strict=True)
    ]


def _pooled(columns: NamedColumns, pool: str) -> list[int]:
    """The columns to add up. One that may hold labels or metadata is left out, or is an error."""
    source, chosen = columns.table.source, list[int]()
    for index, name in enumerate(columns.names):
        cells = columns.cells(index)
        first = index == columns.numeric[0]
        numbered = first and len(cells) >= _SURELY_NUMBERED and is_numbering(cells, 0, 1)
        has_numbers = index in columns.numeric or cells[0] in ELISIONS
        if has_numbers and not (numbered or names_records(name)):
            chosen.append(index)
        elif has_numbers or index > 0:
            source.skip(f"column {columns.name(index)}")
    if not chosen:
        raise source.error("found no column of counts")
    sure, doubts = chosen.copy(), list[str]()
    while len(sure) > 1 and len(doubts) < _MOST_DOUBTS and (doubt := _find_doubt(columns, sure)):
        index, reason = doubt
        doubts.append(f"column {columns.name(index)} {reason}")
        sure.remove(index)
    if doubts:
        raise source.error(
            f"{', and '.join(doubts)}, as identifiers or metadata may. Say which columns hold "
            f"counts: with --pool {pool}, --column {_ranges(set(sure))} adds the others, and "
            f"{_ranges(set(chosen))} adds all"
        )
    return chosen


def _find_doubt(columns: NamedColumns, chosen: list[int]) -> tuple[int, str] | None:
    """A column that does not look like counts, and why. Columns named like S1, S2 are trusted."""
    first, height = chosen[0], len(columns.rows)
    stems = {i: re.sub(r"\d+", "0", columns.names[i]) for i in chosen}  # S1 and S2 become S0.
    series = {stems[i] for i, j in pairwise(chosen) if stems[i] == stems[j] and "0" in stems[i]}
    values = {i: list(map(_rough_value, columns.cells(i))) for i in chosen}
    suspects = [i for i in chosen if stems[i] not in series]
    heaviest = max(chosen, key=lambda i: sum(values[i]))
    if heaviest in suspects and names_total(columns.names[heaviest]):
        suspects.remove(heaviest)  # The module `totals` asks about it.
    largest, runner_up = nlargest(2, chosen, key=lambda i: max(values[i]))
    bare_row = height == 1 and first == 0  # A plain list of counts, which may be of any size.
    for index in suspects:
        if 2 * len(suspects) < len(chosen) and "0" not in stems[index]:
            return index, "stands beside a series of numbered columns"
        if bare_row:
            continue
        if index == largest and min(values[largest]) > 10 * max(10, *values[runner_up]):
            return index, "holds far larger numbers than the rest"
        if all(map(is_year, columns.cells(index))):
            return index, "holds years"
    if first not in suspects:
        return None
    if height > 1 and min(values[first]) == max(values[first]) > 1:
        return first, "has the same number in every row"
    # Numbers that all differ suggest an identifier, but a few counts may all differ too. If the
    # rows have labels already, an identifier is less likely, so it takes more rows to suspect one.
    labelled = first > 0 and (columns.names[first - 1] or not is_numbering(columns.cells(0), 0, 1))
    distinct = len(set(values[first]) - {0}) == height > (7 if labelled else 2)
    # R names a column of row numbers X.
    numbered = is_numbering(columns.cells(first), 0, 1) and (height > 1 or stems[first] == "X")
    return (first, "has a different number in every row") if distinct or numbered else None


def _rough_value(cell: str) -> float:
    """The value of a plain number, and 0 for any other cell, which is read or refused later."""
    return float(cell) if re.fullmatch(r"\d+\.?\d*(e\+?\d+)?", cell) else 0


def _ranges(indices: set[int]) -> str:
    """Columns as --column takes them: {1, 2, 3, 6} is "2:4,7:7"."""
    starts = sorted(i for i in indices if i - 1 not in indices)
    ends = sorted(i for i in indices if i + 1 not in indices)
    return ",".join(f"{start + 1}:{end + 1}" for start, end in zip(starts, ends, strict=True))
