"""Find a matrix's entries in a table that may have a header, an index or labels."""

from collections.abc import Callable

from blockperm.readers.arrays import Shape
from blockperm.readers.cells import (
    is_label,
    is_numbering,
    is_word,
    names_index,
    names_total,
    quoted,
)
from blockperm.readers.tables import SPACES, Table, TextRow, split_headings


def find_entries(table: Table, fits: Callable[[Shape], bool], *, sized: bool) -> list[TextRow]:
    """The rows of entries. `fits` tests a shape, which is known outright if `sized`."""
    headings, rows = split_headings(table, numbers_in_titles=True)
    width = table.width
    headers = [row.cells for row in headings if len(row.cells) == width]
    if _is_numeric_header(rows, width, sized and fits((len(rows) - 1, width - 1))):
        header, *rows = rows
        headers = [[""] * (width - len(header.cells)) + header.cells]
    table.check_width(rows, width)
    first = 0
    while headers and first < width - 1 and all(names_index(cells[first]) for cells in headers):
        first += 1
    if not first and width > 1 and all(is_label(row.cells[0]) for row in rows):
        first = 1
    if first and names_total(label := rows[-1].cells[0]):
        raise table.error(f"{quoted(label)} looks like a row of sums: delete it", rows[-1])
    labels_last = not first and width > 1 and all(is_word(row.cells[-1]) for row in rows)
    rows = [row.cut(first, -1 if labels_last else None) for row in rows]
    return _without_numbering(table, rows, fits, header=not headers, index=not first)


def _is_numeric_header(rows: list[TextRow], width: int, sizes_agree: bool) -> bool:
    """Whether the first row is a header above an index, and not data that lacks its first cell."""
    header, index = rows[0].cells, [row.cells[0] for row in rows[1:]]
    if not index:
        return False
    labelled = all(map(is_label, index))
    if len(header) == width - 1:  # No corner, as pandas prints a table.
        return is_numbering(header) and (labelled or is_numbering(index))
    if len(header) < 2 or not names_index(header[0]):
        return False
    from_zero = is_numbering(header[1:]) and (width > 2 or is_numbering(index))
    from_one = len(index) > 1 and is_numbering(header[1:], 1) and is_numbering(index, 1)
    named = bool(header[0]) or header[1].startswith("Unnamed: ")
    return labelled or from_zero or from_one or named or sizes_agree


def _without_numbering(
    table: Table, rows: list[TextRow], fits: Callable[[Shape], bool], *, header: bool, index: bool
) -> list[TextRow]:
    """Drop an unmarked header or index 0, 1, 2, ... where only that gives the expected shape."""
    height, width = len(rows), len(rows[0].cells)
    header = header and height > 1 and is_numbering(rows[0].cells)
    index = index and width > 1 and is_numbering([row.cells[0] for row in rows])
    below, beside = rows[1:], [row.cut(1) for row in rows]
    if not fits((height, width)):
        drop_header = header and fits((height - 1, width))
        drop_index = index and fits((height, width - 1))
        return below if drop_header else beside if drop_index else rows
    for numbered, rest, what, length in (
        (header, below, "row may be pandas' header", width),
        (index, beside, "column may be pandas' index", height),
    ):
        if numbered and table.delimiter != SPACES:
            doubt = f"the first {what} 0, 1, ..., but the matrix has the wrong shape without it"
            advice = "if it is data, write its 0 as 0.0"
            # pandas writes every float with a point or an exponent.
            if length > 1 and not any(cell.isdecimal() for row in rest for cell in row.cells):
                raise table.error(f"{doubt}; {advice}", rows[0])
            table.warn(f"{doubt}, so it was read as data; {advice}", rows[0])
    return rows
