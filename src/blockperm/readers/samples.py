"""Find the counts in a table."""

from blockperm.readers.cells import ELISIONS, is_label, is_number, is_numbering, is_word, mostly
from blockperm.readers.choosing import Counts, lone_column_doubt, table_counts
from blockperm.readers.columns import NamedColumns, column_flag
from blockperm.readers.doubts import looks_like_profile, rises
from blockperm.readers.headers import column_names, split_headings, split_sample
from blockperm.readers.names import names_index
from blockperm.readers.numbers import NOT_PRINTED
from blockperm.readers.source import quoted
from blockperm.readers.tables import SPACES, Table, TextRow, split


def find_counts(table: Table) -> Counts:
    """The counts of a plain list, or of a table's chosen or pooled columns."""
    options = table.source.options
    asked = options.column is not None or options.pool is not None
    # pandas writes a single row of counts below the header 0,1,2,...
    by_pandas = not asked and len(table.rows) == 2 < table.width and table.delimiter != SPACES
    by_pandas = by_pandas and is_numbering(table.rows[0].cells, 0)
    if not (asked or by_pandas) and (pairs := sideways_pairs(table)):
        if not options.header:
            raise table.source.error(
                "a line of rising numbers stands above a line of counts. If they are frequencies, "
                "give --profile; if they are labels, --header yes; if they are counts too, "
                "--header no with --pool rows or --pool columns"
            )
        return Counts([pair.cut(1) for pair in pairs], [], [], None)
    headings, rows = split_sample(table, by_pandas=by_pandas)
    names = column_names(table, headings, rows)
    counts = None if options.pool else _from_list(table, headings, rows)
    counts = counts or table_counts(NamedColumns.find(table, names, rows), options.column)
    index = counts.rows[0].start - rows[0].start
    if counts.labels and index > 0:
        header_line = rows[0].line - 1 if names and not headings else 0
        width = len(rows[-1].cells) if table.delimiter != SPACES or asked else 2
        _check_comments(table, width, header_line)
    if not (asked or counts.pool):
        _check_lone_column(table, counts, names, index)
    return counts


def _check_lone_column(table: Table, counts: Counts, names: list[str], index: int) -> None:
    """Stop if the only column that could hold the counts seems to hold something else."""
    cells = [row.cells[0] for row in counts.rows]
    advice = f"if it holds counts, give --column {column_flag(names, index)}"
    if doubt := lone_column_doubt(names[index] if index < len(names) else "", cells):
        raise table.source.error(f"the only column of numbers {doubt}: {advice}")
    if counts.labels and looks_like_profile(counts.labels, cells):
        raise table.source.error(
            "the table looks like a profile. If its labels are frequencies, and the next column "
            f"says how many symbols have each, give --profile; {advice}"
        )


def sideways_pairs(table: Table) -> list[TextRow]:
    """Pairs of a value and its count, if the table is as R prints them; or else an empty list.

    That is a line of rising values above a line of counts, both wrapped if they are long.
    """
    headings, rows = split_headings(table, numbers_in_titles=False)
    tops, bottoms, width = rows[::2], rows[1::2], len(rows[0].cells)
    has_header = headings and len(headings[-1].cells) >= width
    like_r = table.delimiter == SPACES or is_numbering(rows[0].cells[:3], 0, 1)
    paired = [len(row.cells) for row in tops] == [len(row.cells) for row in bottoms]
    if width < 3 or has_header or not (like_r and paired):
        return []
    if not all(cell.isdecimal() and len(cell) < 16 for row in rows for cell in row.cells):
        return []
    if not rises([int(cell) for row in tops for cell in row.cells]):
        return []
    return [
        TextRow(bottom.line, list(pair))
        for top, bottom in zip(tops, bottoms, strict=True)
        for pair in zip(top.cells, bottom.cells, strict=True)
    ]


def _from_list(table: Table, headings: list[TextRow], rows: list[TextRow]) -> Counts | None:
    """One column of counts, perhaps beside an index or labels; None for any other table."""
    header = headings[-1].cells if headings else []
    width, spaced = table.width, table.delimiter == SPACES
    indexed = width > 1 and len(header) == width and names_index(header[0])
    one_labelled_count = width == 2 and (indexed or any(map(is_word, rows[0].cells)))
    column = table.source.options.column
    if len(rows) == 1 and not one_labelled_count:
        return None if column or len(header) == width > 1 else Counts(rows, [], [], "rows")
    if not spaced and 1 < width < len(header) <= max(len(row.cells) for row in rows):
        return None  # Most rows leave the last columns empty.
    count_first = not indexed and mostly(is_label(row.cells[-1]) for row in rows)
    label_place = 1 if count_first else -2
    has_label = (len(row.cells) > 1 and is_label(row.cells[label_place]) for row in rows)
    labelled = indexed or mostly(has_label)
    # Between spaces, a label may have several words.
    if (width > 1 and not labelled) or (width > 2 and (indexed or not spaced)):
        return None
    place = 1 if count_first else len(rows[0].cells)
    if column is not None and not (spaced and width > 1 and column == str(place)):
        return None
    if width == 1 or indexed or not spaced:
        table.check_width(rows, width)
    return Counts(rows, [], [], None) if width == 1 else _labelled(table, rows, count_first)


def _labelled(table: Table, rows: list[TextRow], count_first: bool) -> Counts:
    """Split each row into its count, which is its first or last cell, and its label."""
    unlabelled = [row for row in rows if len(row.cells) < 2]
    for row in unlabelled:
        if row.cells[0] in ELISIONS:
            raise table.refuse(row, 0, NOT_PRINTED)
        if not (count_first and is_number(row.cells[0])):
            message = "expected a label and a count, but found one cell"
            raise table.error(message + table.title_advice(row), row)
        if row.text[-2:].isspace():
            raise table.error("the label is a space: write a name for it, or delete the line", row)
    table.skip(unlabelled)  # `uniq -c` counts blank lines too.
    rows = [row for row in rows if len(row.cells) > 1]
    counts = [row.cut(0, 1) if count_first else row.cut(len(row.cells) - 1) for row in rows]
    labels = [row.cells[1:] if count_first else row.cells[:-1] for row in rows]
    if table.delimiter == SPACES and len(rows) > 1 and table.source.options.column is None:
        for other, cells in enumerate(zip(*labels, strict=False), 2 if count_first else 1):
            if len(labels[0]) > 1 and all(map(is_number, cells)):
                both = f"columns {other} and {counts[0].start - rows[0].start + 1}"
                raise table.source.error(f"{both} hold numbers: choose one with --column NUMBER")
    return Counts(counts, [" ".join(words) for words in labels], [], None)


def _check_comments(table: Table, width: int, header_line: int) -> None:
    """Refuse a comment that may be a row whose label starts with # or %."""
    for line, comment in table.comments:
        label, *cells = split(comment, table.delimiter, width + 1) or [""]
        like_a_row = line != header_line and len(cells) == width - 1 and any(map(is_number, cells))
        # A space after the mark makes it a comment.
        if like_a_row and (label[1:2].strip() or (width == 2 and len(label) == 1)):
            doubt = f"{quoted(label)} may be a label or a comment"
            raise table.source.error(f"{doubt}: quote it, or delete the line", line, 1)
