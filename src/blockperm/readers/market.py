"""Matrix Market files. SciPy's reader would round the decimals, which `--exact` needs."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from blockperm.matrix.errors import LimitError
from blockperm.readers.arrays import COMPLEX, check_shape
from blockperm.readers.cells import exact, quoted
from blockperm.readers.numbers import MAX_LENGTH, plain_numbers
from blockperm.readers.source import Source
from blockperm.readers.tables import MAX_LINES, SPACES, Table, TextRow, numbered_lines

_TOO_LONG = 10**MAX_LENGTH
_BANNER = re.compile(
    r"\s*%+MatrixMarket\s+matrix\s+(array|coordinate)"
    r"\s+(real|double|integer|unsigned-integer|pattern|complex)"
    r"\s+(general|symmetric|hermitian|skew-symmetric)\s",
    re.IGNORECASE,
)


def is_market(text: str) -> bool:
    """Whether the file says that it is in this format, even below some stray line."""
    return bool(re.search(r"%MatrixMarket", text[:10_000], re.IGNORECASE))


def read_market(source: Source, text: str, most: int) -> list[list[str]]:
    """The full matrix, in plain spelling. An entry that is listed more than once is their sum."""
    sparse, pattern, symmetric = _read_banner(source, text)
    table = Table(source, SPACES, [], [])
    lines = numbered_lines(source, text)
    rows = (
        TextRow(n, line.split(None, 3)) for n, line in lines if not line.lstrip().startswith("%")
    )
    if (sizes := next(rows, None)) is None:
        raise source.error("the file holds no data")
    table.check_width([sizes], 3 if sparse else 2)
    height, width = (table.whole(sizes, index, 0, 10**18) for index in (0, 1))
    check_shape(source, (height, width), most)
    if symmetric and height != width:
        raise table.error("a symmetric matrix must be square", sizes)
    matrix = [["0"] * width for _ in range(height)]
    if sparse:
        entries = _announced(table, rows, sizes, table.whole(sizes, 2, 0, MAX_LINES), 3 - pattern)
        terms = _by_place(table, entries, height, width, symmetric=symmetric)
        values = ((place, _total(table, listed)) for place, listed in terms.items())
    else:
        count = height * (height + 1) // 2 if symmetric else height * width
        places = ((i, j) for j in range(width) for i in range(j if symmetric else 0, height))
        entries = _announced(table, rows, sizes, count, 1)
        values = ((next(places), _number(table, row)) for row in entries)
    for (i, j), value in values:
        matrix[i][j] = value
        if symmetric:
            matrix[j][i] = value
    return matrix


def _read_banner(source: Source, text: str) -> tuple[bool, bool, bool]:
    """Whether entries come with their places, whether without values, and whether one triangle."""
    if not (banner := _BANNER.match(text)):
        raise source.error(
            "a Matrix Market file must start with %%MatrixMarket matrix, then its layout, field "
            "and symmetry, such as coordinate real general",
            1,
        )
    layout, field, symmetry = map(str.lower, banner.groups())
    if field == "complex":
        raise source.error(COMPLEX, 1)
    if symmetry == "skew-symmetric":
        raise source.error("a skew-symmetric matrix has negative entries, or only zeros", 1)
    return layout == "coordinate", field == "pattern", symmetry != "general"


def _announced(
    table: Table, rows: Iterator[TextRow], sizes: TextRow, count: int, width: int
) -> Iterator[TextRow]:
    found = 0
    for row in islice(rows, count):
        table.check_width([row], width)
        found += 1
        yield row
    if found < count or next(rows, None):
        follow = found if found < count else "more"
        raise table.error(f"this line announces {count} entries, but {follow} follow", sizes)


def _by_place(
    table: Table, rows: Iterator[TextRow], height: int, width: int, *, symmetric: bool
) -> dict[tuple[int, int], list[TextRow]]:
    """The values that are listed for each entry."""
    terms = defaultdict[tuple[int, int], list[TextRow]](list)
    for row in rows:
        i, j = table.whole(row, 0, 1, height) - 1, table.whole(row, 1, 1, width) - 1
        if symmetric and i != j and (j, i) in terms:
            message = (
                f"entry ({i + 1}, {j + 1}) is given twice: a symmetric file lists one triangle"
            )
            raise table.error(message, row)
        terms[i, j].append(row.cut(2) if row.cells[2:] else TextRow(row.line, ["1"]))
    return terms


def _total(table: Table, terms: list[TextRow]) -> str:
    """Terms may be negative, as long as their sum is not."""
    if len(terms) == 1:
        return _number(table, terms[0])
    total = Fraction()
    for term in terms:
        (cell,) = term.cells
        size = exact(_number(table, term._replace(cells=[cell.removeprefix("-")])))
        total += -Fraction(size) if cell.startswith("-") else Fraction(size)
    if total < 0:
        message = f"with {quoted(cell)}, the values of this entry add up to a negative number"
        raise table.error(message, term)
    if max(total.numerator, total.denominator) >= _TOO_LONG:
        message = f"the values of this entry add up past the limit of {MAX_LENGTH} digits"
        raise table.source.error(message, term.line, kind=LimitError)
    return str(total)


def _number(table: Table, value: TextRow) -> str:
    return plain_numbers(table, [value], points_may_group=False)[0][0]
