"""Matrix Market files. SciPy's reader would round the decimals, which `--exact` needs."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from blockperm.matrix.errors import LimitError
from blockperm.readers.arrays import COMPLEX, check_shape
from blockperm.readers.numbers import MAX_LENGTH, plain_numbers
from blockperm.readers.source import Source
from blockperm.readers.tables import MAX_LINES, Table, TextRow, numbered_lines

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
    """The full matrix, in plain spelling. The values of an entry that is listed twice add up."""
    if not (banner := _BANNER.match(text)):
        start = "a line such as '%%MatrixMarket matrix coordinate real general'"
        raise source.error(f"a Matrix Market file must start with {start}", 1)
    layout, field, symmetry = map(str.lower, banner.groups())
    if field == "complex":
        raise source.error(COMPLEX, 1)
    if symmetry == "skew-symmetric":
        raise source.error("a skew-symmetric matrix has negative entries, or only zeros", 1)
    sparse, symmetric = layout == "coordinate", symmetry != "general"
    table, lines = Table(source), numbered_lines(source, text)
    rows = (TextRow(n, line.split(None, 3)) for n, line in lines if line.lstrip()[0] != "%")
    if (sizes := next(rows, None)) is None:
        raise source.error("the file holds no data")
    table.check_width([sizes], 3 if sparse else 2)
    height, width = (table.whole(sizes, index, 0, 10**18) for index in (0, 1))
    check_shape(source, (height, width), most)
    if symmetric and height != width:
        raise table.error("a symmetric matrix must be square", sizes)
    matrix = [["0"] * width for _ in range(height)]
    if sparse:
        count = table.whole(sizes, 2, 0, MAX_LINES)
        entries = _announced(table, rows, sizes, count, 2 if field == "pattern" else 3)
        values = iter(_by_place(table, entries, height, width, symmetric=symmetric).items())
    else:
        count = height * (height + 1) // 2 if symmetric else height * width
        places = ((i, j) for j in range(width) for i in range(j if symmetric else 0, height))
        values = ((next(places), [row]) for row in _announced(table, rows, sizes, count, 1))
    for (i, j), terms in values:
        matrix[i][j] = _total(table, terms)
        if symmetric:
            matrix[j][i] = matrix[i][j]
    return matrix


def _announced(
    table: Table, rows: Iterator[TextRow], sizes: TextRow, count: int, width: int
) -> Iterator[TextRow]:
    """The next `count` rows of `width` cells each. They must be all that is left."""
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
            why = "a symmetric file lists only one triangle"
            raise table.error(f"entry ({i + 1}, {j + 1}) is given twice: {why}", row)
        terms[i, j].append(row.cut(2) if len(row.cells) > 2 else TextRow(row.line, ["1"]))
    return terms


def _total(table: Table, terms: list[TextRow]) -> str:
    """The sum of an entry's values."""
    values = [plain_numbers(table, [term])[0][0] for term in terms]
    if len(values) == 1:
        return values[0]
    total = sum(map(Fraction, values), Fraction())
    if max(total.numerator, total.denominator) >= _TOO_LONG:
        message = f"the values of this entry add up past the limit of {MAX_LENGTH} digits"
        raise table.source.error(message, terms[-1].line, kind=LimitError)
    return str(total)
