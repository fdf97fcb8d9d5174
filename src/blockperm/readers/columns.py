"""Find the counts, or a profile's two columns, in a table."""

import re

from blockperm.readers.cells import (
    is_label,
    is_number,
    is_numbering,
    is_word,
    names_index,
    quoted,
)
from blockperm.readers.tables import SPACES, Row, Table, split, split_headings

_IN_WORDS = "zero|one|two|three|four|five|six|seven|eight|nine|ten|few|several|many|unknown"
_MISTYPED = re.compile(rf"\d|^(?:[lIoO]+|(?i:{_IN_WORDS}))$")
_DEFAULT_NAME = re.compile(r"(V|X|Var|Column|Unnamed: )\d")  # R, MATLAB, Excel, pandas.
_SYMBOLS = re.compile("symbols|species|types|words", re.IGNORECASE)
_FREQUENCY = re.compile("freq|times|multiplicity", re.IGNORECASE)


def find_counts(table: Table) -> tuple[list[Row], list[str]]:
    """Rows that hold only counts, and the label of each row if there are labels."""
    header, rows = _split_header(table)
    width = table.width
    if len(rows) == 2 and width > 2 and is_numbering(rows[0].cells):
        header, rows = rows[0].cells, rows[1:]
    indexed = width > 1 and len(header) == width and names_index(header[0])
    if indexed and (width == 2 or len(rows) == 1):
        table.check_width(rows, width)
        return _labelled(table, rows, count_first=False) if width == 2 else ([rows[0].part(1)], [])
    if indexed:
        rows = [row.part(1) for row in rows]
        table.check_width(rows, width := width - 1)
    if len(rows) == 1 and (width != 2 or not any(map(is_word, rows[0].cells))):
        return rows, []
    if width == 1:
        table.check_width(rows, 1)
        return rows, []
    count_first = _mostly([is_label(row.cells[-1]) for row in rows])
    beside = 1 if count_first else -2
    if table.delimiter != SPACES:  # Between spaces, a label may have several words.
        _check_two_columns(table, rows)
    if not _mostly([len(row.cells) > 1 and is_label(row.cells[beside]) for row in rows]):
        _check_two_columns(table, rows)
        raise table.error(
            "two columns without names in either are ambiguous: read them as a profile (--profile) "
            "if they are frequency and number of symbols, or else head them label,count",
            rows[0],
        )
    return _labelled(table, rows, count_first=count_first)


def find_profile(table: Table) -> list[Row]:
    """Rows of a frequency and a number of symbols."""
    header, rows = _split_header(table)
    if len(header) == 3 and names_index(header[0]):
        table.check_width(rows, 3)
        header, rows = header[1:], [row.part(1) for row in rows]
    table.check_width(rows, 2)
    if len(header) == 2 and _SYMBOLS.search(header[0]) and _FREQUENCY.search(header[1]):
        raise table.error(
            f"the frequency must come first, but the columns are {quoted(header[0])} and "
            f"{quoted(header[1])}: swap them",
            rows[0],
        )
    return rows


def _split_header(table: Table) -> tuple[list[str], list[Row]]:
    """No expected shape would reveal a lost row here, so less passes for a title."""
    headings, rows = split_headings(table, numbers_in_titles=False)
    first = rows[0].cells
    if len(rows) > 1 and names_index(first[0]) and is_numbering(first[1:]):
        return first, rows[1:]
    if not headings:
        return [], rows
    last, width = headings[-1], table.width
    if len(last.cells) == width <= 2:
        for index, (name, below) in enumerate(zip(last.cells, rows[-1].cells, strict=False)):
            if is_number(below) and _MISTYPED.search(name) and not _DEFAULT_NAME.fullmatch(name):
                message = f"{quoted(name)} is not a number; if this is a header, start it with #"
                raise table.error(message, last, index)
    if len(last.cells) == 1 < width and any(len(row.cells) == width for row in headings):
        raise table.error(f"{quoted(last.cells[0])} has no count", last, 1)
    # What stands just above the counts, and is not their one header, may be a spoilt count.
    second_header = any(row.line + 1 == last.line and len(row.cells) == width for row in headings)
    lone_label = len(last.cells) == 1 < width and not all(map(is_number, first))
    if (second_header or lone_label) and last.line + 1 == rows[0].line:
        table.warn(f"skipped {quoted(' '.join(last.cells))} as a heading: it has no count", last)
    return last.cells, rows


def _labelled(table: Table, rows: list[Row], *, count_first: bool) -> tuple[list[Row], list[str]]:
    for row in rows:
        if len(row.cells) < 2:
            raise table.error("expected a label and a count, but found one cell", row)
    first, *rest = rows
    if first is table.rows[0] and len(rest) > 1:
        set_apart = rest[0].line > first.line + 1 and rest[-1].line - rest[0].line < len(rest)
        if set_apart or len(first.cells) > max(len(row.cells) for row in rest):
            table.warn("read as a label and its count; if it is a title, start it with #", first)
    if count_first:
        return [row.part(0, 1) for row in rows], [" ".join(row.cells[1:]) for row in rows]
    if first is table.rows[0] and not first.cells[0]:
        raise table.error("cannot tell a header from a count without its label", first)
    for line, comment in table.comments:
        cells = split(comment, table.delimiter, 3)
        if len(cells) == 2 and is_number(cells[1]) and " " not in cells[0]:
            message = f"{quoted(cells[0])} may be a label or a comment: quote it, or delete it"
            raise table.source.error(message, line, 1)
    counts = [row.part(len(row.cells) - 1) for row in rows]
    return counts, [" ".join(row.cells[:-1]) for row in rows]


def _check_two_columns(table: Table, rows: list[Row]) -> None:
    if all(len(row.cells) > 2 for row in rows):
        message = "expected one count a line, with or without a label, or a single row of counts"
        raise table.error(message, rows[0], 2)
    table.check_width(rows, 2)


def _mostly(tests: list[bool]) -> bool:
    """A few labels among many may well be 1984 or "none", and a few counts mistyped."""
    return 2 * sum(tests) > len(tests)
