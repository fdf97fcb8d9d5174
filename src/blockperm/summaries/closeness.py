"""How close three laws come to the degree-2 ratio: the line, the theorem and the second-order law.

A law's *error* on a matrix is |log(computed ratio / law)|.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from blockperm.storage.tables import Row

_COMPARED = ("line", "theorem", "second_order")
SMALL_RHO = 0.1  # Our reading of the paper's "much less than 1".
_TIE = 1e-14  # Where ρ is 0 the theorem is the line, and rounding must not make it closer.


def closeness_by_size(comparison: Iterable[Row]) -> list[Row]:
    """Compare the three laws at each n, on the matrices that have all three errors.

    Parameters
    ----------
    comparison : iterable of dict
        The rows of a study's comparison, as text or as numbers.

    Returns
    -------
    list of dict
        A row for each n, in rising order. It counts the `matrices` that are compared, and those
        `left_out`. It has `median_LAW` and `worst_LAW` for each law's error. The rest are shares
        of the matrices, from 0 to 1: with a ratio `below_line`, and on which
        `theorem_closer` or `second_order_closer` than the line. Without matrices, these are None.

    Examples
    --------
    >>> row = {"n": 5, "ratio_degree2": 2, "all_one_ratio_degree2": 2}
    >>> row |= {"log_error_degree2": -0.1, "second_order_log_error_degree2": 0.01}
    >>> (found,) = closeness_by_size([row])
    >>> found["worst_line"], found["worst_theorem"], found["theorem_closer"]
    (0.0, 0.1, 0.0)
    """
    by_size: dict[int, list[tuple[float, float, float]]] = {}
    for row in comparison:
        by_size.setdefault(int(row["n"]), []).append(_errors(row))
    return [{"n": n} | _summary(np.array(values)) for n, values in sorted(by_size.items())]


def _errors(row: Row) -> tuple[float, float, float]:
    """log(computed ratio / law), for each of the three laws."""
    return (
        math.log(_number(row, "ratio_degree2") / _number(row, "all_one_ratio_degree2")),
        _number(row, "log_error_degree2"),
        _number(row, "second_order_log_error_degree2"),
    )


def _number(row: Row, column: str) -> float:
    cell = row[column]
    return math.nan if cell == "" else float(cell)


def _summary(values: Any) -> Row:
    known = values[np.isfinite(values).all(axis=1)]
    errors = {law: np.abs(known[:, place]) for place, law in enumerate(_COMPARED)}

    def take(statistic: Callable[[Any], Any], column: Any) -> float | None:
        return float(statistic(column)) if len(known) else None

    summary: Row = {"matrices": len(known), "left_out": len(values) - len(known)}
    summary["below_line"] = take(np.mean, known[:, 0] < 0)
    for law in _COMPARED:
        summary[f"median_{law}"] = take(np.median, errors[law])
        summary[f"worst_{law}"] = take(np.max, errors[law])
        if law != "line":
            summary[f"{law}_closer"] = take(np.mean, errors[law] < errors["line"] - _TIE)
    return summary
