"""What the text of one cell is: a number, a stand-in for a missing one, or a word."""

import re
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

GROUPING = "'’\u00a0\u202f\u2009"
SPREADSHEET_ERROR = r"#(?:N/A|NV\b|[A-Z/0]+[!?])"


def _spelling(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{other}{GROUPING}]\d{{3}})++(?![eEdD])|\d++)"
    decimal = rf"(?:{whole}(?:[{mark}]\d*+)?|[{mark}]\d++)(?:[eEdD][+-]?\d++)?"
    return re.compile(rf"[+-]?(?:{decimal}|\d++/0*+[1-9]\d*+)")


# Numbers by their decimal mark; the other mark may group thousands.
SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}

_MISSING = re.compile(
    rf"[+-]?(?:[sq]?nan|inf(?:inity)?|∞)|n\.?/?a\.?|<na>|nat|null|none|nil|missing|true|false"
    rf"|-+|\?+|{SPREADSHEET_ERROR}",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{2}|^\W*[^\W\d_]|^\.{3}\d+$")  # readr names columns ...1.
_INDEX_NAME = re.compile(
    r"|unnamed: 0(\.\d+)?|\.\.\.1|index|id|label|symbol|row[._ ]?(name|label|id)s?", re.IGNORECASE
)
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?|all", re.IGNORECASE)


def is_number(cell: str) -> bool:
    """Whether it is a number with either decimal mark."""
    return bool(SPELLINGS["."].fullmatch(cell) or SPELLINGS[","].fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether it is what programs write in place of a number, such as NaN or #DIV/0!."""
    return bool(_MISSING.fullmatch(cell))


def is_label(cell: str) -> bool:
    """Whether it can only be a name."""
    return bool(cell) and not is_number(cell) and not is_missing(cell)


def is_word(cell: str) -> bool:
    """Whether it is a name with letters, unlike the mistyped numbers 1.2.3 and 0.5x."""
    return bool(_WORD.search(cell)) and not is_missing(cell)


def is_year(cell: str) -> bool:
    """Whether it is a number that may well head a column."""
    return bool(re.fullmatch(r"(19|20)\d\d", cell))


def names_index(cell: str) -> bool:
    """Whether a header's cell marks a column of labels, even numeric ones, as R's do."""
    return bool(_INDEX_NAME.fullmatch(cell))


def names_total(cell: str) -> bool:
    """Whether it is the label that spreadsheets and pandas give to a row of sums."""
    return bool(_TOTAL.fullmatch(cell))


def is_numbering(cells: list[str], first: int = 0) -> bool:
    """Whether the cells are 0, 1, 2, ..., spelled as pandas numbers its rows and columns."""
    return bool(cells) and all(cell == str(i) for i, cell in enumerate(cells, first))


def mostly(tests: Iterable[bool]) -> bool:
    """A few labels among many may well be 1984 or "none", and a few counts mistyped."""
    return sum(1 if passed else -1 for passed in tests) > 0


def exact(number: str) -> Decimal | Fraction:
    """The value of a number in plain spelling, as typed."""
    return Fraction(number) if "/" in number else Decimal(number)


def as_float(number: str) -> float:
    """The float nearest to a number in plain spelling."""
    if "/" not in number:
        return float(number)
    return float(min(Fraction(number), Fraction(sys.float_info.max)))


def quoted(cell: str) -> str:
    """A cell as a message shows it."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def listed(names: Iterable[str], most: int = 12) -> str:
    """Names as a message lists them."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
