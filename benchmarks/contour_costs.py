"""Renew the table in which the forecast looks up the cost of the contour integral."""

import math
import statistics

from blockperm.matrix.block import BlockMatrix, matched_parts
from blockperm.permanents.contour import integral
from blockperm.permanents.work import MAX_COST
from blockperm.runner.contour_costs import DEGREES, SIZES, TABLE
from blockperm.storage.files import write_file
from blockperm.studies.ensembles import generate

_DRAWS = 9


def fresh_table() -> str:
    """The table's text: log10 of the cost, with a line for each degree and number of types."""
    lines = ["degree types " + " ".join(f"n={n}" for n in SIZES)]
    for degree in DEGREES:
        for types in range(1, integral.MAX_TYPES + 1):
            costs = [median_cost(degree, types, n) for n in SIZES]
            if min(costs) > MAX_COST:  # More types cost more still.
                break
            logs = " ".join(f"{math.log10(cost):4.1f}" for cost in costs)
            lines.append(f"{degree:2} {types:2}  {logs}")
    return "\n".join(lines) + "\n"


def median_cost(degree: int, types: int, n: int) -> float:
    """The nanoseconds that the method expects, for random matrices of this shape."""
    study = {"kind": "random", "laws": ["uniform"], "n": [n], "types": [types]}
    costs = []
    for row in generate(study | {"draws": _DRAWS, "seed": 0}, 0, _DRAWS):
        (part,) = matched_parts(BlockMatrix(row["base"], row["row_sizes"], row["col_sizes"]))
        plan = integral.plan(part, degree)
        costs.append(plan.cost if plan else math.inf)
    return statistics.median(costs)


if __name__ == "__main__":
    write_file(TABLE, fresh_table())
