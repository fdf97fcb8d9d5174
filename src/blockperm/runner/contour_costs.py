"""What the contour integral typically costs, looked up in a table.

The method works out its cost for a matrix with compiled kernels, and a dry run must not wait for
the compiler. So the table keeps its answers for some random matrices. After a change to the
method, renew the table with `python benchmarks/contour_costs.py`.
"""

import math
from functools import cache
from pathlib import Path

from blockperm.matrix.parts import Part

TABLE = Path(__file__).with_name("contour_costs.txt")
DEGREES = (1, 2, 3, 4, 5, 6, 8, 12, 20, 40)
SIZES = (10, 15, 20, 30, 50, 100, 200, 500, 1000, 10**4, 10**5, 10**6, 10**9)


def typical_cost(part: Part, degree: int) -> float:
    """Nanoseconds for a part of this shape, or infinity if it is out of the method's reach."""
    height, width = len(part.row_sizes), len(part.col_sizes)
    listed_degree = min(listed for listed in DEGREES if listed >= degree)
    logs = _stored_logs().get((listed_degree, width))
    if logs is None:
        return math.inf
    nearest_size = min(SIZES, key=lambda size: abs(math.log(size / part.n)))
    cost_if_square: float = 10 ** logs[SIZES.index(nearest_size)]
    # The permanent's work at a node is mostly for the pairs of column types. At the higher
    # degrees it is mostly for the row types.
    if degree == 1:
        return cost_if_square * (width**2 + height) / (width**2 + width)
    return cost_if_square * height / width


@cache
def _stored_logs() -> dict[tuple[int, int], list[float]]:
    _heading, *lines = map(str.split, TABLE.read_text(encoding="utf-8").splitlines())
    return {(int(degree), int(types)): list(map(float, logs)) for degree, types, *logs in lines}
