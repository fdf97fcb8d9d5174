"""Tables with several named columns: take the one that holds counts, or pool many."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from blockperm.readers.cells import (
    is_label,
    is_number,
    is_numbering,
    is_word,
    is_year,
    listed,
    mostly,
    names_index,
    quoted,
)
from blockperm.readers.headers import (
    check_headings,
    is_known_header,
    names_records,
    names_symbols,
    names_text,
)
from blockperm.readers.tables import SPACES, Table, TextRow

Pool = Literal["rows", "columns"]
CHOOSE_COLUMN = "choose one with --column NAME (in a config, column: NAME)"
OR_POOL = (
    "or add them up with --pool columns if each row is a symbol, --pool rows if each column is"
)


class Counts(NamedTuple):
    """Rows that hold only counts, the names of the rows and columns, and which to add up."""

    rows: list[TextRow]
    labels: list[str]
    names: list[str]
    pool: Pool | None


@dataclass(frozen=True)
class Columns:
    """A table whose rows all have one cell for each name. A column with no name has ""."""

    table: Table
    headings: list[TextRow]
    names: list[str]
    rows: list[TextRow]
    numeric: list[int]
    """The columns that hold numbers, other than an index or the first column of labels."""

    @classmethod
    def find(
        cls, table: Table, headings: list[TextRow], rows: list[TextRow], column: str | None
    ) -> Self:
        """Line up the header with the rows below `headings`."""
        names = _names(table, headings, rows)
        if not names and _take_for_header(table, rows, column):
            check_headings(table, headings, rows, sure=False)
            headings, names, rows = [], [cell.strip('"') for cell in rows[0].cells], rows[1:]
        width = len(names) or max(len(row.cells) for row in rows)
        table.check_width([row for row in rows if len(row.cells) > width], width)
        full = [row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in rows]
        cells = list(zip(*(row.cells for row in full), strict=True))
        first = int(len(names) > 1 and names_index(names[0]))
        if len(rows) > 1 and mostly(map(is_label, cells[first])):
            first += not (first and any(map(is_label, cells[0])))
        numeric = [i for i in range(first, width) if any(map(is_number, cells[i]))]
        if not numeric:
            raise table.error("found no column of counts", rows[0], first)
        if table.delimiter == SPACES:  # A cell that is left out would shift the others.
            table.check_width([row for row in rows if len(row.cells) <= numeric[-1]], width)
        return cls(table, headings, names or [""] * width, full, numeric)

    def name(self, index: int) -> str:
        """A column as a message names it."""
        return quoted(self.names[index]) if self.names[index] else str(index + 1)

    def cells(self, index: int) -> list[str]:
        """One column."""
        return [row.cells[index] for row in self.rows]

    def choices(self, indices: list[int]) -> str:
        """The start of a message that asks for one of these columns."""
        return f"columns {listed(map(self.name, indices))} hold numbers"

    def index(self, column: str) -> int:
        """The column of this name, or else of this number."""
        found = [i for i, name in enumerate(self.names) if name == column]
        if len(found) > 1:
            raise self.table.source.error(
                f"columns {listed(str(i + 1) for i in found)} are all named {quoted(column)}: "
                "choose one by its number"
            )
        found = found or [i for i in range(len(self.names)) if str(i + 1) == column]
        if not found:
            choices = listed(map(self.name, self.numeric))
            raise self.table.source.error(f"there is no column {quoted(column)}; choose {choices}")
        return found[0]

    def check_headings(self, *, sure: bool) -> None:
        """Warn of the lines above the rows that may be data, and of a row that may be a header."""
        named = any(self.names)
        check_headings(self.table, self.headings, self.rows, sure=sure and named)
        if not named and self.rows[1:] and self.numeric[1:] and is_word(self.rows[0].cells[0]):
            self.table.warn(
                f"read {self.table.quote(self.rows[0])} as counts; if it is a header, "
                "leave its first cell empty",
                self.rows[0],
            )


def table_counts(columns: Columns, column: str | None, pool: Pool | None) -> Counts:
    """The counts in the column that is chosen or is the only one, or all that are to be pooled."""
    table, chosen = columns.table, columns.numeric
    symbols_in_rows = names_symbols(columns.names[0]) and 0 not in chosen
    if column is not None:
        chosen = [columns.index(column)]
    elif pool or (len(columns.rows) == 1 and not symbols_in_rows):
        pool = pool or "rows"
        chosen = _pooled(columns)
    elif chosen[1:]:
        message = f"{columns.choices(chosen)}: {CHOOSE_COLUMN}, {OR_POOL}"
        if len(chosen) == 2 and all(map(is_number, columns.cells(0))):
            message += "; if they are a frequency and a number of symbols, give --profile"
        raise table.source.error(message)
    elif names_records(columns.names[chosen[0]]):
        table.source.warn(f"took column {columns.name(chosen[0])}, the only numbers, for counts")
    if pool == "rows" and not chosen[1:] and columns.rows[1:]:
        raise table.source.error("there is one column of counts, so its rows cannot be pooled")
    # A row of words above several columns of bare numbers is no spoilt row of counts.
    bare = 1 < len(columns.names) <= max(len(columns.numeric), len(chosen))
    columns.check_headings(sure=bare or column in columns.names)
    span, kept = range(chosen[0], chosen[-1] + 1), set(chosen)
    # Zeros in the columns between count for nothing, and let each cell keep its place.
    rows = [
        TextRow(
            row.line, [row.cells[i] if i in kept else "0" for i in span], row.start + span.start
        )
        for row in columns.rows
    ]
    names = [columns.names[i] if i in kept else "" for i in span]
    name, times = Counter(filter(None, names)).most_common(1)[0] if any(names) else ("", 0)
    if pool == "rows" and times > 1:
        table.source.warn(f"{times} columns are named {quoted(name)}; each was read as a symbol")
    return Counts(rows, _labels(columns, chosen), names, pool)


def _pooled(columns: Columns) -> list[int]:
    """The numeric columns, less those that only number the rows."""
    source, height, chosen = columns.table.source, len(columns.rows), []
    for index, name in enumerate(columns.names):
        cells, shown = columns.cells(index), columns.name(index)
        if index not in columns.numeric:
            if not (name and names_text(name)) and (name or not any(columns.names)):
                if height == 1:
                    chosen.append(index)  # To be refused as a count.
                elif index:
                    source.warn(f"left out column {shown}, which holds no numbers")
            continue
        named = names_records(name)
        numbered = index == columns.numeric[0] and _counts_up(cells)
        if (named and (numbered or height > 1)) or (numbered and height > 2):
            advice = "give it another name" if named else f"write its {cells[0]} as {cells[0]}.0"
            source.warn(f"left out column {shown} as labels; if it holds counts, {advice}")
            continue
        if named or (numbered and (height > 1 or name == "X")):
            source.warn(f"read column {shown} as counts; if it holds labels, name it 'label'")
        chosen.append(index)
    if not chosen:
        raise source.error("found no column of counts")
    return chosen


def _labels(columns: Columns, chosen: list[int]) -> list[str]:
    """The column that best tells the rows apart, if any holds labels."""
    others = [i for i in range(len(columns.names)) if i not in chosen]
    text = [i for i in others if i not in columns.numeric]
    named = [i for i in others if names_symbols(columns.names[i])]
    found = [columns.cells(i) for i in named or [i for i in text if i < chosen[0]] or text[:1]]
    return max(found, key=lambda labels: len(set(labels)), default=[])


def _counts_up(cells: list[str]) -> bool:
    return is_numbering(cells) or is_numbering(cells, 1)


def _names(table: Table, headings: list[TextRow], rows: list[TextRow]) -> list[str]:
    """One for each column; none if no heading lines up with the rows."""
    if not headings:
        return []
    known = [row for row in headings if is_known_header(row, rows)]
    widths = {len(row.cells) for row in rows}
    header = next((row for row in known[::-1] if len(row.cells) >= max(widths)), headings[-1])
    names, spaced = [cell.strip('"') for cell in header.cells], table.delimiter == SPACES
    labelled = all(is_label(row.cells[0]) for row in rows)
    if widths == {len(names) + 1} and not (names_text(names[0]) and labelled):
        # R's write.table gives the row names no heading. A title could have as many words.
        from_r = header.cells[0].startswith('"')
        numbered = _counts_up([row.cells[0] for row in rows])
        row_names = labelled or (numbered and (from_r or (not spaced and len(names) > 1)))
        if row_names and (from_r or is_number(rows[-1].cells[-1])):  # Else notes lack the heading.
            return ["", *names]
    fitting = len(names) == max(widths) or (len(names) > max(widths) and not spaced)
    return names if fitting or (header in known and len(names) >= min(widths)) else []


def _take_for_header(table: Table, rows: list[TextRow], column: str | None) -> bool:
    """Whether the first row names the columns, some of them by numbers such as years."""
    cells = [cell.strip('"') for cell in rows[0].cells]
    if len(rows) == 1 or len(set(cells)) < len(cells):
        return False
    if column in cells and column not in (str(i + 1) for i in range(len(cells))):
        return True
    corner = names_text(cells[0]) and cells[0] not in (row.cells[0] for row in rows[1:])
    named = corner and len(cells) > 2
    years = len(cells) > 1 and all(map(is_year, cells))
    if len(cells) != len(rows[-1].cells) or not (named or years or is_numbering(cells)):
        return False
    if not (named and (_counts_up(cells[1:]) or all(map(is_year, cells[1:])))):
        advice = "if it is data, put a header above it"
        table.warn(f"skipped {table.quote(rows[0])} as a header; {advice}", rows[0])
    return True
