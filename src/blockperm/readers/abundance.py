"""Tables with several columns: line up their names, and find those that are asked for."""

from dataclasses import dataclass
from typing import Self

from blockperm.readers.cells import is_label, is_number, is_word, mostly
from blockperm.readers.headers import check_headings, column_names, names_index, take_for_header
from blockperm.readers.source import listed, quoted
from blockperm.readers.tables import SPACES, Table, TextRow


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
        names = column_names(table, headings, rows)
        if not names and take_for_header(table, rows, column):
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

    def ask(self, how: str) -> str:
        """A message that asks which of the columns of numbers to take."""
        return f"columns {listed(map(self.name, self.numeric))} hold numbers: {how}"

    def index(self, column: str, *, number_first: bool = False) -> int:
        """The column of this name, or else of this number."""
        named = [i for i, name in enumerate(self.names) if name == column]
        numbered = [i for i in range(len(self.names)) if str(i + 1) == column]
        found = (numbered or named) if number_first else (named or numbered)
        if found[1:]:
            message = f"columns {listed(str(i + 1) for i in found)} are all named {quoted(column)}"
            raise self.table.source.error(f"{message}: choose one by its number")
        if not found:
            choices = listed(map(self.name, self.numeric))
            raise self.table.source.error(f"there is no column {quoted(column)}; choose {choices}")
        return found[0]

    def indices(self, choice: str) -> list[int]:
        """The columns of a list such as `oak,4:9`. In a range, numbers come before names."""
        found = set[int]()
        for item in [choice] if choice in self.names else choice.split(","):
            ends = [item] if item in self.names else item.split(":", 1)
            places = [self.index(end, number_first=len(ends) > 1) for end in ends]
            found.update(range(min(places), max(places) + 1))
        return sorted(found)

    def check_headings(self, *, sure: bool) -> None:
        """Warn of the lines above the rows that may be data, and of a row that may be a header."""
        named = any(self.names)
        check_headings(self.table, self.headings, self.rows, sure=sure and named)
        if not named and self.rows[1:] and self.numeric[1:] and is_word(self.rows[0].cells[0]):
            message = f"read {self.table.quote(self.rows[0])} as counts"
            self.table.warn(
                f"{message}; if it is a header, call its first cell label", self.rows[0]
            )
