"""Estimates of permanents that are out of reach, for `blockperm compute` and for studies."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from blockperm.laws import ESTIMATING_LAWS, Law
from blockperm.storage.tables import Row

LOG_ERROR = 1e-10  # What the library promises of a log, beside the rounding of floats.


class LawValues(NamedTuple):
    """What a law says of a matrix that is in its range."""

    log_ratios: Mapping[str, float]  # log(perm / approximation), by the approximation's name.
    likely_error: float


def estimate_missing(
    logs: Mapping[str, float],
    values_of: Callable[[Law], LawValues | None],
    offset: float = 0.0,
) -> Row:
    """The `estimated_` keys for what `logs` lacks, by the first estimating law that is in range.

    `logs` has the log of "perm" and of each approximation that was computed, less `offset`.
    `values_of` gives None for a law that is out of its range. Estimates start from the Bethe
    permanent, so without it there are none.
    """
    for law in ESTIMATING_LAWS:
        values = values_of(law)
        if values and (found := _by_law(logs, values.log_ratios, offset)):
            error = values.likely_error + LOG_ERROR
            return found | {"estimated_log_error": error, "estimated_by": law.key}
    return {}


def stored_estimates(exact: Row, predicted: Row, names: Sequence[str]) -> Row:
    """`estimate_missing` for a row of `permanents.csv` and its row of `predictions.csv`.

    `names` are those of the approximations, such as "bethe" and "degree2".
    """

    def values_of(law: Law) -> LawValues | None:
        if predicted[law.doubt_column] or not predicted[law.likely_error_column]:
            return None
        cells = {name: predicted[law.value_column(name)] for name in names}
        log_ratios = {name: float(cell) for name, cell in cells.items() if cell}
        return LawValues(log_ratios, float(predicted[law.likely_error_column]))

    logs = {name: float(cell) for name in ("perm", *names) if (cell := exact[f"log_{name}"])}
    return estimate_missing(logs, values_of)


def _by_law(
    logs: Mapping[str, float], log_ratios: Mapping[str, float], offset: float = 0.0
) -> dict[str, float]:
    """The logs that `logs` lacks, and their ratios, if a law's `log_ratios` are right."""
    if "bethe" not in logs:
        return {}
    perm = logs.get("perm", logs["bethe"] + log_ratios["bethe"])
    found = {}
    for name, log_ratio in {"perm": 0.0, **log_ratios}.items():
        if name not in logs:
            found[f"estimated_log_{name}"] = offset + (perm - log_ratio)
        if name != "perm" and not {"perm", name} <= logs.keys():
            found[f"estimated_log_ratio_{name}"] = log_ratio
    return found
