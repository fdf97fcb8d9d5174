"""Choose the columns of a table that hold its counts, and ask where one may not."""

import re
from collections import Counter
from heapq import nlargest
from itertools import pairwise
from typing import Literal, NamedTuple

from blockperm.readers.abundance import Columns
from blockperm.readers.cells import ELISIONS, is_number, is_numbering, is_year, mostly
from blockperm.readers.headers import names_records, names_symbols, names_text
from blockperm.readers.source import quoted
from blockperm.readers.tables import TextRow

Pool = Literal["rows", "columns"]
CHOOSE_COLUMN = "choose one with --column NAME (in a config, column: NAME)"
_POOLS = "--pool columns if each row is a symbol, --pool rows if each column is"
_MOST_DOUBTS = 12


class Counts(NamedTuple):
    """Rows that hold only counts, the names of the rows and columns, and which to add up."""

    rows: list[TextRow]
    labels: list[str]
    names: list[str]
    pool: Pool | None


def table_counts(columns: Columns, column: str | None, pool: Pool | None) -> Counts:
    """The counts in the chosen columns, in the only one, or in all that are to be pooled."""
    source, chosen = columns.table.source, columns.numeric
    symbols_in_rows = names_symbols(columns.names[0]) and 0 not in chosen
    if column is not None:
        chosen = columns.indices(column) if pool else [columns.index(column)]
    elif pool or (len(columns.rows) == 1 and not symbols_in_rows):
        pool = pool or "rows"
        chosen = _pooled(columns, pool)
    elif chosen[1:]:
        message = columns.ask(f"{CHOOSE_COLUMN}, or add them up with {_POOLS}")
        if len(chosen) == 2 and mostly(map(is_number, columns.cells(0))):
            message += "; if they are a frequency and a number of symbols, give --profile"
        raise source.error(message)
    elif names_records(columns.names[chosen[0]]):
        source.warn(f"took column {columns.name(chosen[0])}, the only numbers, for counts")
    if pool == "rows" and not chosen[1:] and columns.rows[1:]:
        raise source.error("there is one column of counts, so its rows cannot be pooled")
    # A row of words above several columns of bare numbers is no spoilt row of counts.
    bare = 1 < len(columns.names) <= max(len(columns.numeric), len(chosen))
    columns.check_headings(sure=bare or column in columns.names or bool(column and pool))
    # Zeros in the other columns count for nothing, and let each cell keep its place.
    span, kept = range(chosen[0], chosen[-1] + 1), set(chosen)
    rows = [
        TextRow(r.line, [r.cells[i] if i in kept else "0" for i in span], r.start + span.start)
        for r in columns.rows
    ]
    names = [(columns.names[i] or str(i + 1)) if i in kept else "" for i in span]
    ((name, times),) = Counter(filter(None, names)).most_common(1)
    if pool == "rows" and times > 1:
        source.warn(f"{times} columns are named {quoted(name)}; each was read as a symbol")
    return Counts(rows, _labels(columns, kept), names, pool)


def _labels(columns: Columns, chosen: set[int]) -> list[str]:
    """The column that best tells the rows apart, if any holds labels."""
    others = [i for i in range(len(columns.names)) if i not in chosen]
    text = [i for i in others if i not in columns.numeric]
    named = [i for i in others if names_symbols(columns.names[i])]
    found = [columns.cells(i) for i in named or [i for i in text if i < min(chosen)] or text[:1]]
    return max(found, key=lambda labels: len(set(labels)), default=[])


def _pooled(columns: Columns, pool: Pool) -> list[int]:
    """The columns of numbers, less labels. One that may be either is an error."""
    source, chosen = columns.table.source, list[int]()
    for index, name in enumerate(columns.names):
        cells, left_out = columns.cells(index), f"left out column {columns.name(index)}"
        numbered = index == columns.numeric[0] and len(cells) > 2 and is_numbering(cells, 0, 1)
        if index not in columns.numeric and cells[0] not in ELISIONS:
            if (index or not cells[1:]) and not (names_text(name) and any(columns.names)):
                source.warn(f"{left_out}, which holds no numbers")
        elif numbered or names_records(name):
            source.warn(f"{left_out} as labels; to add it, list all the counts with --column")
        else:
            chosen.append(index)
    if not chosen:
        raise source.error("found no column of counts")
    sure, doubts = chosen.copy(), list[str]()
    while sure[1:] and len(doubts) < _MOST_DOUBTS and (doubt := _find_doubt(columns, sure)):
        doubts.append(f"column {columns.name(doubt[0])} {doubt[1]}")
        sure.remove(doubt[0])
    if doubts:
        raise source.error(
            f"{', and '.join(doubts)}, as identifiers or metadata may. Choose the counts: with "
            f"--pool {pool}, --column {_ranges(sure)} adds the others, and {_ranges(chosen)} all"
        )
    return chosen


def _find_doubt(columns: Columns, chosen: list[int]) -> tuple[int, str] | None:
    """A column that does not look like counts, and why. Names such as S1, S2 vouch for theirs."""
    first, height = chosen[0], len(columns.rows)
    stems = {i: re.sub(r"\d+", "0", columns.names[i]) for i in chosen}
    series = {stems[i] for i, j in pairwise(chosen) if stems[i] == stems[j] and "0" in stems[i]}
    suspects = [i for i in chosen if stems[i] not in series]
    values = {i: list(map(_size, columns.cells(i))) for i in chosen}
    top, runner_up = nlargest(2, chosen, key=lambda i: max(values[i]))
    for index in suspects:
        if 2 * len(suspects) < len(chosen) and "0" not in stems[index]:
            return index, "stands beside a series of numbered columns"
        outsized = index == top and min(values[top]) > 10 * max(10, *values[runner_up])
        if (height > 1 or first) and (outsized or all(map(is_year, columns.cells(index)))):
            return index, "holds far larger numbers than the rest" if outsized else "holds years"
    if first not in suspects:
        return None
    if height > 1 and min(values[first]) == max(values[first]) > 1:
        return first, "has the same number in every row"
    # Counts too may all differ, in a short table. Beside labels, an identifier is less likely.
    labelled = first and (columns.names[first - 1] or not is_numbering(columns.cells(0), 0, 1))
    distinct = len(set(values[first]) - {0}) == height > (7 if labelled else 2)
    numbered = is_numbering(columns.cells(first), 0, 1) and (height > 1 or stems[first] == "X")
    return (first, "has a different number in every row") if distinct or numbered else None


def _size(cell: str) -> float:
    """Near enough. A cell that is no count is refused later, with its place."""
    return float(cell) if re.fullmatch(r"\d+\.?\d*(e\+?\d+)?", cell) else 0


def _ranges(indices: list[int]) -> str:
    """Runs of columns, as --column takes them."""
    starts, ends = (sorted(set(indices) - {i + step for i in indices}) for step in (1, -1))
    return ",".join(f"{start + 1}:{end + 1}" for start, end in zip(starts, ends, strict=True))
