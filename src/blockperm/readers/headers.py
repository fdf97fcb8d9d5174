"""Tell a header from a spoilt line of counts, and name each skipped line that could be one.

The lists of words here only ever spare a warning: a line that they miss is quoted, not lost.
"""

import re

from blockperm.readers.cells import is_number, names_index, quoted
from blockperm.readers.tables import Table, TextRow

_SYMBOL = r"symbols?|species|spp?|tax(on|a)|words?|types?|terms?|otus?|asvs?"
_RECORD = r"sites?|plots?|samples?|stations?|quadrats?|transects?|years?|rows?|id"
_TEXT = (
    rf"{_SYMBOL}|{_RECORD}|names?|labels?|tokens?|items?|keys?|category|class|genus|family"
    r"|scientific|common|code|date|notes?|comments?|remarks?"
)
_COUNT = (
    r"counts?|n|num|numbers?|freq|frequency|frequencies|abundances?|individuals|occurrences"
    r"|times|multiplicity|totals?|values?|size|reads|of|seen"
)
_DEFAULT_NAME = re.compile(r"(V|X|Var|Column|Unnamed: )\d+")  # R, MATLAB, Excel, pandas.
_MOST_QUOTED = 10
_MISTYPED = re.compile(r"\d|^[lIoO]+$")
_WORDS = re.compile(r"[A-Z]?[a-z]+|[^\W_a-z]+")


def _made_of(words: str, cell: str) -> bool:
    """Whether all the words of a name such as `nTokens` or `word_count` are among these."""
    found = _WORDS.findall(cell)
    return bool(found) and all(re.fullmatch(words, word.lower()) for word in found)


def names_symbols(cell: str) -> bool:
    """Whether a header's cell says that its column tells the symbols apart."""
    return _made_of(f"{_SYMBOL}|names?|id|code", cell) and bool(re.search(_SYMBOL, cell.lower()))


def names_records(cell: str) -> bool:
    """Whether it says that the numbers below it are labels, as `plot` and `SiteID` do."""
    named = bool(re.search(_RECORD, cell.lower()))
    return named and _made_of(f"{_RECORD}|{_SYMBOL}|no|nr|number|code", cell)


def names_text(cell: str) -> bool:
    """Whether it is a usual name for a column of labels or notes."""
    return names_index(cell) or _made_of(_TEXT, cell) or bool(_DEFAULT_NAME.fullmatch(cell))


def is_known_header(heading: TextRow, rows: list[TextRow]) -> bool:
    """Whether a line bears a usual name for the numbers below it, or for their labels."""
    cells, below = [cell.strip('"') for cell in heading.cells], rows[-1].cells
    # R calls a vector x. Its write.table quotes each name, and gives the row names none.
    from_r = len(cells) == len(below) - 1 > 1 and all(cell[:1] == '"' for cell in heading.cells)
    if from_r or heading.cells == ['"x"'] or (cells == ["x"] and len(below) == 1):
        return True
    if len(cells) < min(len(below), 2):
        return False
    for place, (cell, value) in enumerate(zip(cells, below, strict=False)):
        if is_number(value):
            if cell and (_made_of(f"{_COUNT}|{_TEXT}", cell) or _DEFAULT_NAME.fullmatch(cell)):
                return True
            if not place and names_index(cell):
                return True
        elif not place and names_text(cell) and cell not in (row.cells[0] for row in rows[:99]):
            return True
    return False


def check_headings(
    table: Table, headings: list[TextRow], rows: list[TextRow], *, sure: bool
) -> None:
    """Warn of each line below the header, or of every line if none is known to be the header.

    `sure` says that there is a header, so that a line with no rival of its length must be it.
    """
    known = [i for i, row in enumerate(headings) if is_known_header(row, rows)]
    doubtful = headings[known[-1] + 1 :] if known else headings
    lengths = [len(row.cells) for row in headings]
    if not doubtful or (sure and not known and lengths.count(lengths[-1]) == 1):
        return
    last, width = doubtful[-1], table.width
    if len(last.cells) == width <= 2:
        for index, (name, below) in enumerate(zip(last.cells, rows[-1].cells, strict=False)):
            if is_number(below) and _MISTYPED.search(name):
                message = f"{quoted(name)} is not a number; if this is a header, start it with #"
                raise table.error(message, last, index)
    if len(last.cells) == 1 < width and any(len(row.cells) == width for row in headings):
        raise table.error(f"{quoted(last.cells[0])} has no count", last, 1)
    for row in doubtful[:_MOST_QUOTED]:
        table.warn(
            f"skipped {table.quote(row)} as a heading; if it is data, write its count in digits",
            row,
        )
    if more := doubtful[_MOST_QUOTED:]:
        table.warn(f"skipped {len(more)} more headings, up to line {last.line}", more[0])
