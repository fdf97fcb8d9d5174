"""Find the counts, or a profile's two columns, in a table."""

import re
from itertools import pairwise

from blockperm.readers.abundance import CHOOSE_COLUMN, OR_POOL, Columns, Counts, Pool, table_counts
from blockperm.readers.cells import (
    is_label,
    is_missing,
    is_number,
    is_numbering,
    is_word,
    is_year,
    mostly,
    names_index,
    quoted,
)
from blockperm.readers.headers import check_headings, is_known_header, names_text
from blockperm.readers.tables import SPACES, Table, TextRow, split, split_headings

_SYMBOLS = re.compile("symbols|species|types|words", re.IGNORECASE)
_FREQUENCY = re.compile("freq|times|multiplicity", re.IGNORECASE)


def find_counts(table: Table, column: str | None, pool: Pool | None) -> Counts:
    """The counts of a plain list, or of a table's chosen or pooled columns."""
    headings, rows = _split_headings(table)
    asked = column is not None or pool is not None
    if not asked and len(rows) == 2 and table.width > 2 and is_numbering(rows[0].cells):
        headings, rows = [*headings, rows[0]], rows[1:]
    if asked or (counts := _from_list(table, headings, rows)) is None:
        counts = table_counts(Columns.find(table, headings, rows, column), column, pool)
    if counts.labels and counts.rows[0].start > rows[0].start:
        _check_comments(table, len(rows[-1].cells) if table.delimiter != SPACES or asked else 2)
    return counts


def find_profile(table: Table, column: str | None) -> tuple[list[TextRow], list[TextRow]]:
    """The cells that hold the frequencies, and those that hold the numbers of symbols."""
    headings, rows = _split_headings(table)
    if column is None and table.width <= 2:
        table.check_width(rows, 2)
        check_headings(table, headings, rows, sure=False)
        names, first, second = headings[-1].cells if headings else [], 0, 1
    else:
        columns = Columns.find(table, headings, rows, column)
        first, second = _profile_columns(columns, column)
        columns.check_headings(sure=column in columns.names)
        names, rows = [columns.names[first], columns.names[second]], columns.rows
    if len(names) == 2 and _SYMBOLS.search(names[0]) and _FREQUENCY.search(names[1]):
        raise table.error(
            f"the frequency must come first, but the columns are {quoted(names[0])} and "
            f"{quoted(names[1])}: swap them",
            rows[0],
        )
    return [row.cut(first, first + 1) for row in rows], [r.cut(second, second + 1) for r in rows]


def _profile_columns(columns: Columns, column: str | None) -> tuple[int, int]:
    source, numeric = columns.table.source, columns.numeric
    if len(columns.names) == 2:  # Even an index may be the frequency.
        numeric = [0, 1]
    if column is None and len(numeric) > 2:
        raise source.error(
            f"{columns.choices(numeric)}: for the numbers of symbols, {CHOOSE_COLUMN}"
        )
    second = numeric[-1] if column is None else columns.index(column)
    first = next((index for index in numeric if index != second), None)
    if first is None:
        raise source.error("a profile needs two columns of numbers: frequency, number of symbols")
    if _FREQUENCY.search(columns.names[first]):
        return first, second
    if numeric[2:]:
        source.warn(f"took column {columns.name(first)} for the frequencies")
    if first and any(map(is_label, columns.cells(0))):
        doubt = "the rows have names, so this looks like a table of counts, not a profile"
        frequencies = columns.cells(first)
        if frequencies != sorted(frequencies, key=lambda cell: (len(cell), cell)):
            raise source.error(f"{doubt}: read it as counts, or else delete the names")
        source.warn(doubt)
    return first, second


def _split_headings(table: Table) -> tuple[list[TextRow], list[TextRow]]:
    """No expected shape would reveal a lost row here, so less passes for a title."""
    headings, rows = split_headings(table, numbers_in_titles=False)
    # Below the header, a row whose notes make it longer than most is no title.
    for place, (above, row) in enumerate(pairwise(headings), 1):
        counted = any(is_number(cell) or is_missing(cell) for cell in row.cells)
        fitting = counted and len(row.cells) <= len(above.cells)
        if fitting and not any(map(is_number, above.cells)) and is_known_header(above, rows):
            return headings[:place], headings[place:] + rows
    first = rows[0].cells
    if len(rows) > 1 and names_index(first[0]) and is_numbering(first[1:]):
        return [*headings, rows[0]], rows[1:]
    return headings, rows


def _from_list(table: Table, headings: list[TextRow], rows: list[TextRow]) -> Counts | None:
    """One column of counts, perhaps with an index and labels; None for any other table."""
    header, width, body = headings[-1].cells if headings else [], table.width, rows
    indexed = width > 1 and len(header) == width and names_index(header[0])
    if len(rows) == 1 and not (width == 2 and (indexed or any(map(is_word, rows[0].cells)))):
        if len(header) == width > 1:
            return None
        check_headings(table, headings, rows, sure=False)
        return Counts(rows, [], [], "rows")
    if table.delimiter != SPACES and 1 < width < len(header) <= max(len(r.cells) for r in rows):
        return None  # Most rows leave the last columns empty.
    index_is_label = indexed and width == 2
    if indexed and width > 2:
        body, width = [row.cut(1) for row in rows], width - 1
    if width > 2 and table.delimiter != SPACES:  # Between spaces, a label may have several words.
        return None
    count_first = not index_is_label and mostly(is_label(r.cells[-1]) for r in body)
    beside = 1 if count_first else -2
    labelled = mostly(len(row.cells) > 1 and is_label(row.cells[beside]) for row in body)
    if width > 1 and not labelled and not index_is_label:
        if header or width > 2:
            return None
        table.check_width(rows, 2)
        raise table.error(
            "two columns without names in either are ambiguous: give --profile if they are a "
            f"frequency and a number of symbols; or {CHOOSE_COLUMN}, here 1 or 2; {OR_POOL}",
            rows[0],
        )
    if width == 1 or indexed or table.delimiter != SPACES:
        table.check_width(body, width)
    check_headings(table, headings, rows, sure=False)
    return Counts(body, [], [], None) if width == 1 else _labelled(table, body, count_first)


def _labelled(table: Table, rows: list[TextRow], count_first: bool) -> Counts:
    for row in rows:
        if len(row.cells) < 2:
            if not (count_first and is_number(row.cells[0])):
                raise table.error("expected a label and a count, but found one cell", row)
            # `uniq -c` counts blank lines too.
            table.warn(f"skipped {table.quote(row)}, a count with no label", row)
    first, *rest = rows = [row for row in rows if len(row.cells) > 1]
    if first is table.rows[0] and len(rest) > 1:
        set_apart = rest[0].line > first.line + 1 and rest[-1].line - rest[0].line < len(rest)
        longer = len(first.cells) > max(len(row.cells) for row in rest)
        dated = first.cells[0] and names_text(first.cells[0]) and is_year(first.cells[-1])
        if set_apart or longer or dated:
            table.warn("read as a label and its count; if it is a title, start it with #", first)
    if count_first:
        counts, labels = [row.cut(0, 1) for row in rows], [row.cells[1:] for row in rows]
    elif first is table.rows[0] and not first.cells[0]:
        raise table.error("cannot tell a header from a count without its label", first)
    else:
        counts, labels = [r.cut(len(r.cells) - 1) for r in rows], [r.cells[:-1] for r in rows]
    for words in zip(*labels, strict=False):
        if count_first and rest and all(map(is_number, words)):
            table.warn(
                f"took the first of two columns of numbers; to be sure, {CHOOSE_COLUMN}", first
            )
    return Counts(counts, [" ".join(words) for words in labels], [], None)


def _check_comments(table: Table, width: int) -> None:
    """A label may start with the mark of a comment."""
    for line, comment in table.comments:
        label, *cells = split(comment, table.delimiter, width + 1) or [""]
        if len(cells) == width - 1 and any(map(is_number, cells)):
            doubt = f"{quoted(label)} may be a label or a comment"
            if width == 2 and " " not in label:
                raise table.source.error(f"{doubt}: quote it, or delete it", line, 1)
            if label[1:2].strip():
                table.source.warn(f"skipped {quoted(comment)}, but {doubt}", line)
