"""Arrays as Python, JSON, MATLAB and R print them. Brackets only separate the rows."""

import re

from blockperm.readers.arrays import check_shape
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.source import Source
from blockperm.readers.tables import Table, TextRow, numbered_lines

_BRACKETED = re.compile(
    r"\s*+(?:\w++\s*+=\s*+)?(?:[\w.]*(?:array|matrix|tensor)\()?"
    r"(?P<rows>\[(?!\s*+\[\s*+\[).*\])(?:,\s*+(?:dtype|shape)=[^\[\]]*+)?\)?;?\s*",
    re.DOTALL,
)
_INNERMOST = re.compile(r"\[([^\[\]]*+)\]")


def read_printed(source: Source, text: str, most: int) -> list[list[str]]:
    """`[[1, 2], [3, 4]]`, `[1 2; 3 4]` or the like, in plain spelling; nothing for other text."""
    whole, table = _BRACKETED.fullmatch(text), Table(source)
    if whole and "..." in text:
        raise source.error("'...' stands for entries that were not printed")
    bracketed = (
        whole and "[]" not in text and not _INNERMOST.sub("", whole["rows"]).strip("[], \t\n")
    )
    if rows := _bracketed_rows(text) if bracketed else _r_vector(source, text):
        check_shape(source, (len(rows), len(rows[0].cells)), most)
    numbers = plain_numbers(table, rows)
    table.check_width(rows, max((len(row.cells) for row in rows), default=0))
    return numbers


def _bracketed_rows(text: str) -> list[TextRow]:
    groups = list(_INNERMOST.finditer(text))
    rows, line, end = [], 1, 0
    for group in groups:
        # Only MATLAB ends a row with the line. Elsewhere, a long row is wrapped.
        lengths = {len(piece.split()) for piece in group[1].splitlines()} - {0}
        wrapped = groups[1:2] or re.search(r",\s*\n", group[1]) or len(lengths) > 1
        for row in re.finditer("[^;]+" if wrapped else "[^;\n]+", group[1]):
            if row[0].strip():
                start = group.start(1) + row.end() - len(row[0].lstrip())
                line, end = line + text.count("\n", end, start), start
                rows.append(TextRow(line, re.split(r"\s*,\s*|\s+", row[0].strip(" \t\n,"))))
    return rows


def _r_vector(source: Source, text: str) -> list[TextRow]:
    """R wraps a vector, and starts each line with the place of its first entry, as in `[9]`."""
    cells = list[str]()
    for _, line in numbered_lines(source, text):
        if not line.lstrip().startswith(f"[{len(cells) + 1}] "):
            return []
        cells += line.split()[1:]
    return [TextRow(1, cells)] if cells else []
