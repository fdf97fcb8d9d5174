"""Tell headings from data, and stop at a line that could be either.

A heading is any line above the data: a title, or the header, which names the columns.
"""

import re
from itertools import pairwise

from blockperm.readers.cells import is_label, is_missing, is_number, is_numbering, is_word, is_year
from blockperm.readers.names import is_usual_name, names_index, names_text
from blockperm.readers.tables import SPACES, Table, TextRow, split

_SETTLE = "give --header yes if it is a heading, or --header no if it is data"
_MISTYPED = re.compile(r"\d|^[lIoO]+$")  # A number with a slip in it, such as l2 or IO.


def split_headings(
    table: Table, *, numbers_in_titles: bool, start: int = 0
) -> tuple[list[TextRow], list[TextRow]]:
    """The first `start` rows and the lines of words after them, and the rows below those.

    `numbers_in_titles` lets a title start or end with a number, as a label and its count do.
    """
    width = table.width
    for place, row in enumerate(table.rows[start:], start):
        cells = [cell for cell in row.cells if cell]
        words = sum(map(is_word, cells))
        if words == len(cells):
            continue
        ends = cells[0], cells[-1]
        may_be_data = any(is_number(end) or is_missing(end) for end in ends)
        title = len(row.cells) != width and is_word(cells[0]) and 2 * words >= len(cells)
        if not title or (may_be_data and not numbers_in_titles):
            headings, rows = table.rows[:place], table.rows[place:]
            return _with_row_names(table, headings, rows), rows
    raise table.error("found no row of numbers", table.rows[-1])


def heading_doubt(table: Table, rows: list[TextRow]) -> str:
    """Why the first of these rows may be a heading, in a table of any kind; or an empty string."""
    numbers = list(filter(is_number, rows[0].cells))
    if _is_set_apart(table, rows) and all(number.isdecimal() for number in numbers):
        return "a blank line sets it apart"
    if numbers and all(map(is_year, numbers)):
        return "it holds a year" if len(numbers) == 1 else "its numbers look like years"
    return ""


def doubt_error(table: Table, row: TextRow, reason: str) -> ValueError:
    """The error that asks whether a first row is a heading."""
    message = f"{table.quote(row)} may be a heading, as {reason}: {_SETTLE}"
    return table.source.error(message, row.line)


def _is_set_apart(table: Table, rows: list[TextRow]) -> bool:
    return [row.line in table.after_blank for row in rows[1:3]] == [True, False]


def split_sample(table: Table, *, by_pandas: bool) -> tuple[list[TextRow], list[TextRow]]:
    """The headings of a table of counts, and the rows below them.

    This is more careful than a matrix's reader. A matrix that lost or gained a row is no longer
    square, but nothing would reveal that in a list of counts. `by_pandas` says that a first row
    0, 1, ... can only be the header that pandas writes.
    """
    choice = table.source.options.header
    headings, rows = _lines_of_words(table)
    headed, first = _is_headed(table, headings, rows), rows[0]
    doubt = _first_row_doubt(table, headings, rows, headed=headed)
    if choice is False:
        if headed and headings and not doubt:  # It will be refused, for want of a number.
            headings, rows = headings[:-1], [headings[-1], *rows]
    elif not headed and _names_columns_by_numbers(table, rows, by_pandas=by_pandas):
        return _lines_of_words(table, len(headings) + 1)
    elif choice is None:
        if doubt:
            raise doubt_error(table, first, doubt)
        _check_words_above(table, headings, rows)
    elif doubt or not (headings or headed):
        headings, rows = _lines_of_words(table, len(headings) + 1)
        if not _is_headed(table, headings, rows) and heading_doubt(table, rows):
            advice = "start the first with '# ', and --header then settles this one"
            raise table.error(f"this line too may be a heading: {advice}", rows[0])
    elif not headed and table.delimiter != SPACES:
        advice = "start the title with '# ' if this is the header, or else leave out --header"
        raise table.error(f"cannot tell which line is the header: {advice}", first)
    table.skip([row for row in headings if not _is_known_header(row, rows)])
    return headings, rows


def _lines_of_words(table: Table, start: int = 0) -> tuple[list[TextRow], list[TextRow]]:
    headings, rows = split_headings(table, numbers_in_titles=False, start=start)
    # Below the header, a row whose notes make it longer than most is no title.
    for place, (above, row) in enumerate(pairwise(headings), 1):
        counted = any(is_number(cell) or is_missing(cell) for cell in row.cells)
        fitting = counted and place >= start and len(row.cells) <= len(above.cells)
        if fitting and not any(map(is_number, above.cells)) and _is_known_header(above, rows):
            return headings[:place], headings[place:] + rows
    return headings, rows


def _is_headed(table: Table, headings: list[TextRow], rows: list[TextRow]) -> bool:
    """Whether a header stands above the rows, so that the first of them need not be one."""
    if not headings or table.delimiter != SPACES:
        return bool(column_names(table, headings, rows))
    widths = table.width, min(table.width, 2)  # A label may have several words.
    lined_up = len(headings[-1].cells) in widths and rows[0].line not in table.after_blank
    return lined_up or _is_known_header(headings[-1], rows)


def _names_columns_by_numbers(table: Table, rows: list[TextRow], *, by_pandas: bool) -> bool:
    """Whether the first row is certainly a header, though it holds numbers."""
    cells = [cell.strip('"') for cell in rows[0].cells]
    (corner, *names), column = cells, table.source.options.column
    if len(rows) == 1 or len(set(cells)) < len(cells):
        return False
    if column in cells and column not in (str(i + 1) for i in range(len(cells))):
        return True
    if (by_pandas and is_numbering(cells, 0)) or (names_index(corner) and is_numbering(names, 0)):
        return True
    labels = [row.cells[0] for row in rows[1:]]
    if len(names) < 2 or not names_text(corner) or corner in labels:
        return False
    above_labels = names_index(corner) and (bool(corner) or all(map(is_label, labels)))
    return above_labels or is_numbering(names, 0, 1) or all(map(is_year, names))


def _first_row_doubt(
    table: Table, headings: list[TextRow], rows: list[TextRow], *, headed: bool
) -> str:
    """Why the first row with a number may be a heading, or an empty string."""
    cells, numbers = rows[0].cells, list(filter(is_number, rows[0].cells))
    if len(rows) == 1 or (headings and _is_known_header(headings[-1], rows)):
        return ""
    if headed and not _is_set_apart(table, rows):
        return ""
    if doubt := heading_doubt(table, rows):
        return doubt
    if not cells[0]:
        return "its first cell is empty"
    if (len(cells) > 1 and is_numbering(cells, 0)) or (len(cells) > 2 and is_numbering(cells, 1)):
        return "it numbers the columns"
    if is_word(cells[0]) and 1 < len(numbers) == len(set(numbers)):
        return "its numbers may name the columns"
    longest = table.delimiter == SPACES and len(cells) > max(len(row.cells) for row in rows[1:])
    return "it has more words than any other row" if longest and is_word(cells[0]) else ""


def _check_words_above(table: Table, headings: list[TextRow], rows: list[TextRow]) -> None:
    """Stop at a line of words that may be a row whose count is not written in digits."""
    if not headings or _is_known_header(headings[-1], rows):
        return
    *above, last = headings
    advice = "if it is data, write its count in digits; if it is a heading, give --header yes"
    if len(headings) > max(len(rows), 3):
        message = f"{len(headings)} lines of words stand above {len(rows)} of numbers"
        raise table.source.error(f"{message}: if they are headings, give --header yes")
    places = [i for i, cell in enumerate(rows[-1].cells) if is_number(cell)]
    if len(places) == 1 and len(last.cells) == len(rows[-1].cells) <= 2:
        name = last.cells[places[0]]
        if _MISTYPED.search(name) and name != table.source.options.column:
            raise table.refuse(last, places[0], f"is not a number: {advice}")
    full = [row for row in above if len(row.cells) == table.width]
    headed = any(_is_known_header(row, rows) or _is_delimited(table, row.text) for row in full)
    if headed and last.line not in table.after_blank:
        message = f"{table.quote(last)} stands below the header, but has no count: {advice}"
        raise table.source.error(message, last.line)


def _with_row_names(table: Table, headings: list[TextRow], rows: list[TextRow]) -> list[TextRow]:
    """Give the header an empty first cell, if R left out the one above the rows' names.

    A title could also be one cell short, so the line must look as if a program had written it.
    """
    if not headings or {len(row.cells) for row in rows} != {len(headings[-1].cells) + 1}:
        return headings
    header, below, names = headings[-1], rows[0], [row.cells[0] for row in rows]
    both_quoted = header.text[0] == below.text[0] == '"'
    aligned = header.text[0] == " " and len(header.text.rstrip()) == len(below.text.rstrip())
    # The missing cell could also be the last one, above a column of notes.
    first_is_named = names_text(header.cells[0]) and is_label(names[0])
    lacks_first = is_number(below.cells[-1]) and not first_is_named and len(header.cells) > 1
    series = len({re.sub(r"\d+", "0", cell) for cell in header.cells}) == 1  # As V1, V2, V3 are.
    labelled = all(map(is_label, names)) and (", " in below.text or ", " not in header.text)
    plain_header = lacks_first and (series or labelled or _is_delimited(table, header.text))
    if len(set(names)) == len(names) and (both_quoted or aligned or plain_header):
        return [*headings[:-1], header._replace(cells=["", *header.cells])]
    return headings


def column_names(table: Table, headings: list[TextRow], rows: list[TextRow]) -> list[str]:
    """The name of each column, or an empty list if no heading lines up with the rows."""
    if not headings:  # BIOM and NumPy's savetxt write the header as a comment.
        line = dict(table.comments).get(rows[0].line - 1, "").lstrip("#% ")
        names = split(line, table.delimiter, table.width + 1)
        fitting = _is_delimited(table, line) and len(names) == table.width
        return names if fitting and (names_text(names[0]) or not any(map(is_number, names))) else []
    known = [row for row in headings if _is_known_header(row, rows)]
    widths = {len(row.cells) for row in rows}
    header = next((row for row in known[::-1] if len(row.cells) >= max(widths)), headings[-1])
    names, spaced = [cell.strip('"') for cell in header.cells], table.delimiter == SPACES
    fitting = len(names) == max(widths) or (len(names) > max(widths) and not spaced)
    return names if fitting or (header in known and len(names) >= min(widths)) else []


def _is_delimited(table: Table, line: str) -> bool:
    """Whether a program put the delimiter between its cells; prose has a space after a comma."""
    mark = table.delimiter
    return mark != SPACES and mark in line and f"{mark} " not in f"{line} "


def _is_known_header(heading: TextRow, rows: list[TextRow]) -> bool:
    """Whether a line has a usual name for the numbers below it, or for their labels."""
    cells, below = [cell.strip('"') for cell in heading.cells], rows[-1].cells
    if cells == ["x"] and len(below) == 1:  # R's name for a vector.
        return True
    if len(cells) < min(len(below), 2):
        return False
    for place, (cell, value) in enumerate(zip(cells, below, strict=False)):
        if is_number(value):
            if is_usual_name(cell) or (place == 0 and names_index(cell)):
                return True
        elif place == 0 and names_text(cell) and cell not in (row.cells[0] for row in rows[:99]):
            return True
    return False
