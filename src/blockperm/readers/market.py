"""Matrix Market files. SciPy's reader would round the decimals, which `--exact` needs."""

import re
from itertools import islice

from blockperm.readers.arrays import check_shape
from blockperm.readers.cells import quoted
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.source import Source
from blockperm.readers.tables import SPACES, Row, Table, numbered_lines

_BANNER = re.compile(
    r"\s*%+MatrixMarket\s+matrix\s+(array|coordinate)\s+(real|double|integer|pattern)"
    r"\s+(general|symmetric)\s",
    re.IGNORECASE,
)


def is_market(text: str) -> bool:
    """Whether the file says that it is in this format, even below some stray line."""
    return bool(re.search(r"%MatrixMarket", text[:10_000], re.IGNORECASE))


def read_market(source: Source, text: str, most: int) -> list[list[str]]:
    """The full matrix, in plain spelling."""
    if not (banner := _BANNER.match(text)):
        raise source.error(
            "a Matrix Market file must start with %%MatrixMarket matrix, then array or "
            "coordinate, real, integer or pattern, and general or symmetric",
            1,
        )
    layout, field, symmetry = map(str.lower, banner.groups())
    sparse, symmetric = layout == "coordinate", symmetry == "symmetric"
    table = Table(source, SPACES, [], [])
    lines = numbered_lines(source, text)
    rows = (Row(n, line.split(None, 3)) for n, line in lines if not line.lstrip().startswith("%"))
    if (sizes := next(rows, None)) is None:
        raise source.error("the file holds no data")
    table.check_width([sizes], 3 if sparse else 2)
    height, width = (_whole(table, sizes, index, 0, 10**18) for index in (0, 1))
    check_shape(source, (height, width), most)
    if symmetric and height != width:
        raise table.error("a symmetric matrix must be square", sizes)
    count = height * (height + 1) // 2 if symmetric else height * width
    count = _whole(table, sizes, 2, 0, count) if sparse else count
    pattern = sparse and field == "pattern"
    places = ((i, j) for j in range(width) for i in range(j if symmetric else 0, height))
    matrix, found = [[""] * width for _ in range(height)], 0
    for row in islice(rows, count):
        table.check_width([row], 2 * sparse + (not pattern))
        if sparse:
            i, j = _whole(table, row, 0, 1, height) - 1, _whole(table, row, 1, 1, width) - 1
        else:
            i, j = next(places)
        if matrix[i][j]:
            raise table.error(f"entry ({i + 1}, {j + 1}) is given twice", row)
        value = Row(row.line, ["1"]) if pattern else row.part(2 * sparse)
        matrix[i][j] = plain_numbers(table, [value], points_may_group=False)[0][0]
        if symmetric:
            matrix[j][i] = matrix[i][j]
        found += 1
    if found < count or next(rows, None):
        follow = found if found < count else "more"
        raise table.error(f"this line announces {count} entries, but {follow} follow", sizes)
    return [[number or "0" for number in row] for row in matrix]


def _whole(table: Table, row: Row, index: int, least: int, most: int) -> int:
    cell = row.cells[index]
    if not (cell.isdecimal() and len(cell) < 20 and least <= int(cell) <= most):
        message = f"{quoted(cell)} is not a whole number from {least} to {most}"
        raise table.error(message, row, index)
    return int(cell)
