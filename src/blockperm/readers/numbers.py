"""Read cells as non-negative numbers, with one decimal mark for the whole file."""

import re
from collections.abc import Callable

from blockperm.matrix.errors import LimitError
from blockperm.readers.cells import GROUPING, SPELLINGS, exact, is_number, is_word, quoted
from blockperm.readers.tables import Table, TextRow

MAX_LENGTH = 4000
MAX_EXPONENT = 9999

_PLAIN = {
    ".": str.maketrans("dD", "ee", "," + GROUPING),
    ",": str.maketrans("dD,", "ee.", "." + GROUPING),
}
# Short and unsigned: what nearly every cell is, and needs no further look.
_ORDINARY = re.compile(r"\d{1,99}+(?:\.\d{0,99}+)?(?:[eE][+-]?\d{1,3})?").fullmatch


def plain_numbers(table: Table, rows: list[TextRow], *, points_may_group: bool) -> list[list[str]]:
    """The cells in Python's spelling, still as text so that no digit is lost.

    `points_may_group` says that 1.234 may mean 1234 in this kind of file.
    """
    unusual = [row for row in rows if not all(map(_ORDINARY, row.cells))]
    if not unusual and not points_may_group:
        return [row.cells for row in rows]
    if found := _first(unusual, lambda cell: not is_number(cell)):
        row, index = found
        cell = row.cells[index]
        hint = (
            "; if this line is a title, start it with #"
            if table.rows and row.line == table.rows[0].line
            else ""
        )
        message = f"{quoted(cell)} is not a number" if cell else "the cell is empty"
        raise table.error(message + (hint if is_word(cell) else ""), row, index)
    mark = _decimal_mark(table, rows, points_may_group)
    respelled = {id(row): _respell(table, row, mark) for row in (unusual if mark == "." else rows)}
    return [respelled.get(id(row), row.cells) for row in rows]


def _decimal_mark(table: Table, rows: list[TextRow], points_may_group: bool) -> str:
    needs_comma = _first(rows, lambda cell: "," in cell and not SPELLINGS["."].fullmatch(cell))
    needs_comma = needs_comma or _first(rows, lambda cell: cell.count(".") > 1)
    needs_point = _first(rows, lambda cell: not SPELLINGS[","].fullmatch(cell))
    if needs_comma and needs_point:
        (row, index), (other, place) = needs_comma, needs_point
        raise table.error(
            f"{quoted(row.cells[index])} and {quoted(other.cells[place])} on line {other.line} "
            "use different decimal marks",
            row,
            index,
        )
    if needs_comma or needs_point:
        return "," if needs_comma else "."
    if found := _first(rows, lambda cell: "," in cell or (points_may_group and "." in cell)):
        row, index = found
        cell = row.cells[index]
        raise table.error(
            f"{quoted(cell)} is ambiguous: write {re.sub('[.,]', '', cell)} if the mark groups "
            f"thousands, or {cell}0 if it is a decimal mark",
            row,
            index,
        )
    return "."


def _respell(table: Table, row: TextRow, mark: str) -> list[str]:
    numbers = [cell.translate(_PLAIN[mark]) for cell in row.cells]
    for index, number in enumerate(numbers):
        if _ORDINARY(number):
            continue
        exponent = number.lower().partition("e")[2]
        if len(number) > MAX_LENGTH or abs(int(exponent or 0)) > MAX_EXPONENT:
            raise table.source.error(
                f"{quoted(row.cells[index])} is past the limit of {MAX_LENGTH} digits "
                f"and exponents up to {MAX_EXPONENT}",
                row.line,
                row.start + index,
                LimitError,
            )
        if exact(number) < 0:
            raise table.error(f"{quoted(row.cells[index])} is negative", row, index)
    return numbers


def _first(rows: list[TextRow], test: Callable[[str], bool]) -> tuple[TextRow, int] | None:
    found = ((row, i) for row in rows for i, cell in enumerate(row.cells) if test(cell))
    return next(found, None)
