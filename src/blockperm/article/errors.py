"""The laws' errors over a study's matrices. An error is |log(ratio / law)|.

Only exact ratios count. The article quotes no sampled one.
"""

import math
from collections.abc import Iterable

import numpy as np

from blockperm.article.numbers import Facts, count, percent, rounded, severity, size, worst
from blockperm.laws import LAWS, LEADING
from blockperm.storage.schema import approximations, degrees_in
from blockperm.storage.tables import Row
from blockperm.summaries.closeness import SMALL_RHO

SECOND_ORDER = LAWS["second_order"]
THEOREM_ERROR = LEADING.error_column("degree2")
_SLOPE_TOLERANCE = 0.05


def median_and_worst(errors: Iterable[float], rows: list[Row], columns: str) -> Facts:
    """Both, of errors that were worked out from these cells. With a NaN, both are NaN."""
    sizes = np.abs(list(errors))
    return {
        "median": rounded(float(np.median(sizes)), "#.2g", rows, columns),
        "worst": rounded(float(sizes.max()), "#.2g", rows, columns),
    }


def of_column(rows: list[Row], column: str) -> Facts:
    """The median and the worst of a column of errors. Both are None if a cell is empty.

    So the laws that are set side by side are always judged on the same matrices.
    """
    if not all(row[column] for row in rows):
        return {"median": None, "worst": None}
    return median_and_worst((float(row[column]) for row in rows), rows, column)


def of_line(rows: list[Row], approximation: str) -> Facts:
    """The median and the worst error of the all-one matrix's law."""
    ratio, line = f"ratio_{approximation}", f"all_one_ratio_{approximation}"
    errors = (math.log(float(row[ratio]) / float(row[line])) for row in rows)
    return median_and_worst(errors, rows, f"{ratio}, {line}")


def by_size(rows: Iterable[Row], column: str) -> dict[int, list[Row]]:
    """The rows that have a value in this column, for each n in rising order."""
    groups: dict[int, list[Row]] = {}
    for row in rows:
        if row[column]:
            groups.setdefault(int(row["n"]), []).append(row)
    return dict(sorted(groups.items()))


def line_and_theorem(rows: list[Row]) -> Facts:
    """The errors at degree 2, over matrices of one n."""
    farthest = max(rows, key=lambda row: severity(abs(float(row[THEOREM_ERROR]))))
    small_rho = sum(float(row["rho_2"] or 1) < SMALL_RHO for row in rows) / len(rows)
    return {
        "n": size(rows),
        "matrices": count(rows, THEOREM_ERROR),
        "small_rho": percent(small_rho, rows, "rho_2"),
        "line": of_line(rows, "degree2"),
        "theorem": of_column(rows, THEOREM_ERROR),
        "second_order": of_column(rows, SECOND_ORDER.error_column("degree2")),
        "worst_family": farthest["family"],
    }


def as_n_grows(rows: list[Row]) -> Facts:
    """For each approximation, the laws' worst errors at the `first` n and at the `last`."""
    errors = {}
    for name in approximations(degrees_in(rows[0])):
        if known := [row for row in rows if row[LEADING.error_column(name)]]:
            errors[name] = _at_ends(known, name)
    return {"of": errors, "falls_like_one_over_n": _falls_like_one_over_n(rows)}


def _at_ends(rows: list[Row], approximation: str) -> Facts:
    """If the matrices end at different n, the last n is the end that has the worst error."""
    column = LEADING.error_column(approximation)
    of_size = by_size(rows, column)

    def errors_at(n: int) -> Facts:
        return {
            "n": size(of_size[n]),
            "leading": worst(of_size[n], column),
            "second_order": worst(of_size[n], SECOND_ORDER.error_column(approximation)),
        }

    ends = [errors_at(max(errors)) for errors in _worst_by_label_and_size(rows, column).values()]
    one_of_each_label = list({row["label"]: row for row in rows}.values())
    return {
        "bases": count(one_of_each_label, "label"),
        "first": errors_at(min(of_size)),
        "last": max(ends, key=lambda end: severity(end["leading"].value)),
    }


def _worst_by_label_and_size(rows: Iterable[Row], column: str) -> dict[str, dict[int, float]]:
    errors: dict[str, dict[int, float]] = {}
    for row in rows:
        if row[column]:
            of_label, n = errors.setdefault(row["label"], {}), int(row["n"])
            of_label[n] = max(abs(float(row[column])), of_label.get(n, 0), key=severity)
    return errors


def _falls_like_one_over_n(rows: list[Row]) -> bool:
    """Whether the theorem's error does so for every matrix, between its two largest sizes."""
    by_label = _worst_by_label_and_size(rows, THEOREM_ERROR)
    for errors in by_label.values():
        if len(errors) < 2:
            return False
        before, last = sorted(errors)[-2:]
        if not (errors[before] > 0 and errors[last] > 0):
            return False
        slope = math.log(errors[last] / errors[before]) / math.log(last / before)
        if not abs(slope + 1) <= _SLOPE_TOLERANCE:
            return False
    return bool(by_label)
