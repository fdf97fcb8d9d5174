"""Read cells as non-negative numbers, with one decimal mark for the whole file."""

import re
from collections.abc import Callable
from fractions import Fraction

from blockperm.matrix.errors import LimitError
from blockperm.readers.cells import ELISIONS, GROUPING, SPELLINGS, TRUTH_VALUES, exact, is_number
from blockperm.readers.source import quoted
from blockperm.readers.tables import Table, TextRow

MAX_LENGTH = 4000
MAX_EXPONENT = 9999
MAX_COUNT = 10**15
NOT_PRINTED = "stands for entries that were not printed: print or save the whole array"

_PLAIN = {
    ".": str.maketrans("dD", "ee", "," + GROUPING),
    ",": str.maketrans("dD,", "ee.", "." + GROUPING),
}
# Nearly every cell is a short number without a sign, which needs no further check.
_ORDINARY = re.compile(r"\d{1,99}+(?:\.\d{0,99}+)?(?:[eE][+-]?\d{1,3})?").fullmatch


def plain_numbers(table: Table, rows: list[TextRow], *, grouped: bool = False) -> list[list[str]]:
    """The cells in plain spelling, still as text so that no digit is lost.

    `grouped` says that this kind of file may group thousands. Then 2.000 may be two thousand, if
    it stands between semicolons or beside bare integers.
    """
    integers = (cell.isdecimal() for row in rows for cell in row.cells)
    points_may_group = grouped and (table.delimiter == ";" or any(integers))
    unusual = [row for row in rows if not all(map(_ORDINARY, row.cells))]
    if not (unusual or points_may_group or table.factor):
        return [row.cells for row in rows]
    if found := _first(unusual, lambda cell: not is_number(cell)):
        row, index = found
        if not (cell := row.cells[index]):
            message = "the cell is empty: if it stands for zero, write 0"
            if table.rows and row.line == table.rows[0].line:
                message += "; if this line is a header, give --header yes"
            raise table.error(message, row, index)
        why = NOT_PRINTED if cell in ELISIONS else "is not a number"
        raise table.refuse(row, index, why + table.title_advice(row))
    mark = _decimal_mark(table, rows, points_may_group)
    respelled = {id(row): _respell(table, row, mark) for row in (unusual if mark == "." else rows)}
    numbers = [respelled.get(id(row), row.cells) for row in rows]
    if table.factor:
        # MATLAB prints a true zero as 0.
        if found := _first(rows, lambda cell: bool(re.fullmatch(r"0\.0+", cell))):
            advice = "print the matrix after `format long g`, or save it; if it is zero, write 0"
            raise table.refuse(*found, f"has lost all its digits to the common factor: {advice}")
        return [[str(Fraction(x) * Fraction(table.factor)) for x in row] for row in numbers]
    return numbers


def whole_numbers(table: Table, rows: list[TextRow]) -> list[list[int]]:
    """The cells as counts."""

    def whole(row: TextRow, index: int, number: str) -> int:
        if number.isdecimal() and len(number) < 16:
            return int(number)
        if (value := exact(number)) > MAX_COUNT:
            raise table.refuse(row, index, f"is past the limit of {MAX_COUNT:.0e}", LimitError)
        if value != int(value):
            raise table.refuse(row, index, "is not a whole number" + table.title_advice(row))
        return int(value)

    return [
        [whole(row, index, number) for index, number in enumerate(cells)]
        for row, cells in zip(rows, plain_numbers(table, rows, grouped=True), strict=True)
    ]


def truth_as_numbers(rows: list[TextRow]) -> list[TextRow]:
    """Write true and false as 1 and 0, if the last row has them in place of numbers."""
    last = rows[-1].cells if rows else []
    entries = last[1:] or last  # The first cell may be a label.
    if any(map(is_number, entries)) or not any(cell.lower() in TRUTH_VALUES for cell in entries):
        return rows
    return [row._replace(cells=[TRUTH_VALUES.get(c.lower(), c) for c in row.cells]) for row in rows]


def _decimal_mark(table: Table, rows: list[TextRow], points_may_group: bool) -> str:
    """The point or the comma, whichever all the cells allow. It is an error if that is unclear."""
    needs_comma = _first(rows, lambda cell: "," in cell and not SPELLINGS["."].fullmatch(cell))
    needs_comma = needs_comma or _first(rows, lambda cell: cell.count(".") > 1)
    needs_point = _first(rows, lambda cell: not SPELLINGS[","].fullmatch(cell))
    if needs_comma and needs_point:
        other, place = needs_point
        rival = f"{quoted(other.cells[place])} on line {other.line}"
        raise table.refuse(*needs_comma, f"and {rival} use different decimal marks: keep to one")
    if needs_comma or needs_point:
        return "," if needs_comma else "."
    if found := _first(rows, lambda cell: "," in cell or (points_may_group and "." in cell)):
        row, index = found
        cell = row.cells[index]
        advice = f"write {re.sub('[.,]', '', cell)} if the mark groups thousands, or {cell}0"
        raise table.refuse(row, index, f"is ambiguous: {advice} if it is a decimal mark")
    return "."


def _respell(table: Table, row: TextRow, mark: str) -> list[str]:
    numbers = [cell.translate(_PLAIN[mark]) for cell in row.cells]
    for index, number in enumerate(numbers):
        if _ORDINARY(number):
            continue
        exponent = number.lower().partition("e")[2]
        if len(number) > MAX_LENGTH or abs(int(exponent or 0)) > MAX_EXPONENT:
            why = f"is past the limit of {MAX_LENGTH} digits and exponents up to {MAX_EXPONENT}"
            raise table.refuse(row, index, why, LimitError)
        if exact(number) < 0:
            raise table.refuse(row, index, "is negative")
    return numbers


def _first(rows: list[TextRow], test: Callable[[str], bool]) -> tuple[TextRow, int] | None:
    """The row and index of the first cell that passes the test."""
    found = ((row, i) for row in rows for i, cell in enumerate(row.cells) if test(cell))
    return next(found, None)
