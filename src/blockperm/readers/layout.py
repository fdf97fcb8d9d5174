"""Find a matrix's entries in a table that may have a header, an index or labels."""

from dataclasses import replace

from blockperm.readers.arrays import Fits
from blockperm.readers.cells import is_label, is_number, is_numbering, is_word, is_year
from blockperm.readers.headers import doubt_error, heading_doubt, split_headings
from blockperm.readers.names import names_index, names_notes
from blockperm.readers.tables import SPACES, Table, TextRow
from blockperm.readers.totals import Labels


def find_entries(table: Table, fits: Fits, *, sized: bool) -> tuple[list[TextRow], Labels]:
    """The rows, cut down to the matrix's entries, and the labels that were cut off.

    `fits` says whether the matrix may have a given shape. `sized` says that the user gave the
    sizes of its blocks, so that only one shape fits, which settles most doubts.
    """
    whole = {row.line: row for row in table.rows}
    table = _without_notes(table)
    headings, rows = _split_header(table, fits, sized=sized)
    width, choice = table.width, table.source.options.header
    headers = [row.cells for row in headings if len(row.cells) == width]
    table.check_width(rows, width)
    first = 0  # The first column of entries. Those before it hold labels.
    while headers and first < width - 1 and all(names_index(cells[first]) for cells in headers):
        first += 1
    column, rest_fits = [row.cells[0] for row in rows], fits((len(rows), width - 1))
    partly_words = rest_fits and any(map(is_word, column))
    if not first and width > 1 and (partly_words or all(map(is_label, column))):
        first = 1
    while 0 < first < width - 1 and _are_notes([row.cells[first] for row in rows]):
        first += 1
    # A line that is one word short is a title, or a header above row numbers.
    short = not first and len(rows) > 1 and headings and len(headings[-1].cells) == width - 1
    if short and is_numbering(column, 0, 1) and choice is not False:
        if not (rest_fits or choice or sized):
            raise table.source.error(
                f"{table.quote(headings[-1])} may be a header above numbered rows: give --header "
                "yes if it is, or --header no if it is a title",
                headings[-1].line,
            )
        first = int(rest_fits or bool(choice))
    rows = [row.cut(first) for row in rows]
    rows = _without_numbering(table, rows, fits, headed=bool(headers), sized=sized, index=not first)
    start = rows[0].start - table.rows[0].start
    cells = (whole[row.line].cells for row in rows)
    labels = [" ".join(row[:start] or row[width:]) for row in cells]
    return rows, (labels, headers[-1][start:] if headers else [])


def _are_notes(cells: list[str]) -> bool:
    return not any(map(is_number, cells)) and any(map(is_word, cells))


def _without_notes(table: Table) -> Table:
    """Cut off the last columns, as long as they hold notes or are named so."""
    body = [row for row in table.rows[1:] if any(map(is_number, row.cells))] or table.rows[-1:]
    above = [row.cells for row in table.rows if row.line < body[0].line]
    width = widest = max(len(row.cells) for row in body)
    while width > 1:
        cells = [row.cells[width - 1] for row in body if len(row.cells) >= width]
        named = any(len(names) >= width and names_notes(names[width - 1]) for names in above[-1:])
        if not (named or _are_notes(cells)):
            break
        width -= 1
    # Below a number in a first row of data, the words may be slips.
    top = table.rows[0].cells
    slips = any(map(is_number, top[:width])) and any(map(is_number, top[width:widest]))
    if slips or width == widest:
        return table
    return replace(table, rows=[row.cut(0, width) for row in table.rows])


def _split_header(table: Table, fits: Fits, *, sized: bool) -> tuple[list[TextRow], list[TextRow]]:
    """`split_headings`, with a header that holds numbers among the headings."""
    headings, rows = split_headings(table, numbers_in_titles=True)
    width, choice, top = table.width, table.source.options.header, rows[0]
    headed = any(len(row.cells) == width for row in headings)
    if len(rows) == 1 or choice is False:
        return headings, rows
    if not (_is_header(rows, width, fits, sized) or (choice and not headed)):
        if not headed:
            _check_first_row(table, rows, fits, sized=sized)
        return headings, rows
    headings, rows = split_headings(table, numbers_in_titles=True, start=len(headings) + 1)
    # Beside columns that are named by numbers, a word or a gap stands above the labels.
    names = top.cells[1:] if is_word(top.cells[0]) else top.cells
    if headings[-1] is top and len(names) == width - 1 and fits((len(rows), width - 1)):
        return [top._replace(cells=["", *names])], rows
    return headings[-1:], rows


def _check_first_row(table: Table, rows: list[TextRow], fits: Fits, *, sized: bool) -> None:
    """Stop if the first row, which has numbers, may be the matrix's size or a heading."""
    top, *below = rows
    height, width = len(below), len(rows[-1].cells)
    if top.cells in ([str(height)], [str(height), str(width)]) and fits((height, width)):
        message = f"{table.quote(top)} seems to give the size: give --header yes to skip it"
        raise table.source.error(message, top.line)
    if is_word(top.cells[0]) and len(top.cells) == width and fits((height, width - 1)):
        message = "is not a number; if it starts a header of numbers, give --header yes"
        raise table.refuse(top, 0, message)
    settled = sized and fits((height + 1, width - is_label(rows[-1].cells[0])))
    like_the_rest = all(map(is_year, filter(is_number, below[0].cells)))
    if not (settled or like_the_rest) and (doubt := heading_doubt(table, rows)):
        raise doubt_error(table, top, doubt)


def _is_header(rows: list[TextRow], width: int, fits: Fits, sized: bool) -> bool:
    """Whether the first row is a header above an index, and not data that lacks its first cell."""
    header, index = rows[0].cells, [row.cells[0] for row in rows[1:]]
    labelled = all(map(is_label, index))
    rest_fits = fits((len(index), width - 1))
    names = header[-(width - 1) :]
    # Labels that are partly numbers: the same as the rows have, or below a corner that is no entry.
    if rest_fits and any(map(is_word, names)) and (names == index or len(header) == width):
        return names == index or names_index(header[0]) or is_word(header[0])
    if len(header) == width - 1:  # No corner, as pandas prints a table.
        return is_numbering(header, 0) and (labelled or is_numbering(index, 0))
    if len(header) < 2 or not names_index(header[0]):
        return labelled and rest_fits and is_word(header[0]) and is_numbering(header[1:], 0)
    from_zero = is_numbering(header[1:], 0) and (width > 2 or is_numbering(index, 0))
    from_one = len(index) > 1 and is_numbering(header[1:], 1) and is_numbering(index, 1)
    named = bool(header[0]) or header[1].startswith("Unnamed: ")
    return labelled or from_zero or from_one or named or (sized and rest_fits)


def _without_numbering(
    table: Table, rows: list[TextRow], fits: Fits, *, headed: bool, sized: bool, index: bool
) -> list[TextRow]:
    """Drop an unmarked header or index 0, 1, 2, ... if only that gives a possible shape.

    `index` says whether the table may still have one.
    """
    height, width, choice = len(rows), len(rows[0].cells), table.source.options.header
    header = not headed and choice is None and height > 1 and is_numbering(rows[0].cells, 0)
    index = index and width > 1 and is_numbering([row.cells[0] for row in rows], 0)
    below, beside = rows[1:], [row.cut(1) for row in rows]
    if not fits((height, width)):
        if header and fits((height - 1, width)):
            return below
        return beside if index and fits((height, width - 1)) else rows
    if headed or choice is not None or table.delimiter == SPACES:
        return rows
    for numbered, rest, what, length in (
        (header, below, "row may be pandas' header", width),
        (index, beside, "column may be pandas' index", height),
    ):
        # Two entries are often 0, 1 by chance, but hardly beside nothing but floats.
        floats = numbered and not any(cell.isdecimal() for row in rest for cell in row.cells)
        if (floats and length > 1) or (numbered and length > 2 and not sized):
            raise table.source.error(
                f"the first {what} 0, 1, ..., but the matrix has the wrong shape without it. If it "
                "is data, give --header no; if the rest is a base matrix, --rows and --cols",
                rows[0].line,
            )
    return rows
