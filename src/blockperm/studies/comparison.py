"""The rows of `comparison.csv`: exact ratios beside those of the laws."""

import math
from functools import cache

from blockperm.laws import LAWS, LEADING
from blockperm.storage.schema import KEYS, approximations, comparison_columns, degrees_in
from blockperm.storage.tables import Row
from blockperm.studies.estimates import stored_estimates


def compare(exact: Row, predicted: Row) -> Row:
    """Join a row of `permanents.csv` with the same instance's row of `predictions.csv`."""
    if any(exact[key] != predicted[key] for key in KEYS):
        raise ValueError(f"the two tables disagree on which matrix is instance {exact['instance']}")
    columns, names = _columns_and_approximations(tuple(exact))
    # A column that one of the two tables has already is copied.
    given = predicted | exact
    row = {column: given.get(column) for column in columns}
    for name in names:
        log_ratio = exact[f"log_ratio_{name}"]
        row[f"ratio_{name}"] = _ratio(log_ratio)
        row[f"predicted_ratio_{name}"] = _ratio(predicted[LEADING.value_column(name)])
        row[f"all_one_ratio_{name}"] = _ratio(predicted[f"all_one_log_ratio_{name}"])
        for law in LAWS.values():
            if log_ratio and (by_law := predicted[law.value_column(name)]):
                row[law.error_column(name)] = float(log_ratio) - float(by_law)
    if exact["missing"]:
        row |= stored_estimates(exact, predicted, names)
    row["missing"] = _why_missing(exact, predicted)
    return row


@cache
def _columns_and_approximations(header: tuple[str, ...]) -> tuple[list[str], list[str]]:
    """Those of the comparison, given the header of `permanents.csv`."""
    degrees = degrees_in(header)
    return [*KEYS, *comparison_columns(degrees), "family"], list(approximations(degrees))


def _ratio(log: str) -> float | None:
    try:
        return math.exp(float(log)) if log else None
    except OverflowError:
        return math.inf


def _why_missing(exact: Row, predicted: Row) -> str:
    """Why a permanent or the leading law has no value. A reason that both give is said once."""
    missing: str = exact["missing"]
    doubt = predicted[LEADING.doubt_column]
    if predicted[LEADING.value_column("bethe")] or (missing and doubt.startswith(missing)):
        return missing
    return "; ".join(filter(None, [missing, doubt]))
