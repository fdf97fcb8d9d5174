"""A table as named columns: line up the header with the rows, and look up a column."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from blockperm.readers.cells import as_float, is_label, is_number, mostly
from blockperm.readers.names import names_index
from blockperm.readers.source import Source, listed, quoted
from blockperm.readers.tables import SPACES, Table, TextRow


@dataclass(frozen=True)
class NamedColumns:
    """A table whose rows all have one cell for each name. An unnamed column has the name ""."""

    table: Table
    names: list[str]
    rows: list[TextRow]
    numeric: list[int]  # The columns that hold numbers, other than labels at the left.

    @classmethod
    def find(cls, table: Table, names: list[str], rows: list[TextRow]) -> Self:
        """Line up the rows with the header's names, if there are any."""
        width = len(names) or max(len(row.cells) for row in rows)
        table.check_width([row for row in rows if len(row.cells) > width], width)
        full = [row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in rows]
        cells = list(zip(*(row.cells for row in full), strict=True))
        # Skip an index, and one column of labels, in which some may be numbers.
        first = 1 if len(names) > 1 and names_index(names[0]) else 0
        index_has_labels = first == 1 and any(map(is_label, cells[0]))
        if len(rows) > 1 and mostly(map(is_label, cells[first])) and not index_has_labels:
            first += 1
        numeric = [i for i in range(first, width) if any(map(is_number, cells[i]))]
        if not numeric:
            raise table.error("found no column of counts", rows[0], first)
        if table.delimiter == SPACES:  # A cell that is left out would shift the others.
            table.check_width([row for row in rows if len(row.cells) <= numeric[-1]], width)
        return cls(table, names or [""] * width, full, numeric)

    @classmethod
    def of_array(cls, source: Source, array: Any, *, upright: bool = False) -> Self:
        """An array as a table without names. `upright` turns a single row into a column."""
        if isinstance(array, list):
            array = np.array([list(map(as_float, row)) for row in array])
        height = array.size if upright and len(array) == 1 else len(array)
        values = (array + 0).reshape(height, -1).tolist()  # Adding 0 makes numbers of booleans.
        cells = ([str(value).removesuffix(".0") for value in row] for row in values)
        rows = [TextRow(number, row) for number, row in enumerate(cells, 1)]
        table, width = Table(replace(source, unit="row"), rows=rows), len(values[0])
        return cls(table, [""] * width, rows, list(range(width)))

    def name(self, index: int) -> str:
        """A column as a message names it."""
        return quoted(self.names[index]) if self.names[index] else str(index + 1)

    def cells(self, index: int) -> list[str]:
        """The cells of one column."""
        return [row.cells[index] for row in self.rows]

    def ask(self, how: str) -> str:
        """A message that asks which of the columns of numbers to take."""
        return f"columns {listed(map(self.name, self.numeric))} hold numbers: {how}"

    def index(self, column: str, *, number_first: bool = False) -> int:
        """The column of this name, or else of this number."""
        named = [i for i, name in enumerate(self.names) if name == column]
        numbered = [i for i in range(len(self.names)) if str(i + 1) == column]
        found = (numbered or named) if number_first else (named or numbered)
        if len(found) > 1:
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


def column_flag(names: list[str], index: int) -> str:
    """What to give --column for this column: its number, unless that is a column's name."""
    return names[index] if str(index + 1) in names else str(index + 1)
