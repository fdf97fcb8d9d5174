"""What `blockperm compute` reports.

A quantity that would take too long is None, with a warning. An estimate or a sampled value of it
has its own key.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from flint import fmpq

from blockperm.asymptotics.laws import Prediction
from blockperm.cli.printing import format_from_log, format_table
from blockperm.laws import LAWS, LEADING, Law
from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.errors import ConvergenceError, LimitError, OutOfRangeWarning
from blockperm.permanents.rational import exact_bethe_power
from blockperm.permanents.sampling import POPULATIONS
from blockperm.storage.schema import SAMPLED_COLUMNS, approximations
from blockperm.studies.estimates import LOG_ERROR, LawValues, estimate_missing
from blockperm.studies.measurements import measurements
from blockperm.studies.permanents import compute_permanents

_MOST_LISTED = 6


def summarise(
    matrix: BlockMatrix,
    degrees: list[int],
    *,
    exact: bool,
    sample: bool = False,
    populations: int = POPULATIONS,
) -> dict[str, Any]:
    """The record that `--json` prints."""
    degree_of = approximations(degrees)
    summary: dict[str, Any] = {
        "n": matrix.n,
        "base": _floats(matrix),
        "row_sizes": matrix.row_sizes,
        "col_sizes": matrix.col_sizes,
        "has_perfect_matching": matrix.parts is not None,
        "rho": None,
        **{f"log_{name}": None for name in ("perm", *degree_of, "scaled_sinkhorn")},
        **{f"log_ratio_{name}": None for name in (*degree_of, "scaled_sinkhorn")},
        **{LEADING.value_column(name): None for name in degree_of},
        "methods": {},
        "sharpest_law": None,
        **{f"sharpest_log_ratio_{name}": None for name in degree_of},
        **{f"estimated_log_{name}": None for name in ("perm", *degree_of) if name != "bethe"},
        **{f"estimated_log_ratio_{name}": None for name in (*degree_of, "scaled_sinkhorn")},
        "estimated_log_error": None,
        "estimated_by": None,
        **dict.fromkeys(SAMPLED_COLUMNS),
    }
    if matrix.parts is None:
        _warn("the matrix has no perfect matching, so its permanents are 0 and have no ratios")
        summary |= {f"log_{x}": -math.inf for x in ("perm", *degree_of, "scaled_sinkhorn")}
    else:
        excesses = _add_permanents(summary, matrix, degree_of)
        with _if_within_reach("a law"):
            prediction = Prediction(matrix)
            _add_laws(summary, prediction, degree_of)
            _add_estimates(summary, prediction, degree_of, excesses)
        if sample:
            summary |= measurements(matrix, excesses, populations)
            if doubt := summary["sampling_doubt"]:
                _warn(doubt)
    if exact:
        for key, degree in {"exact_perm": 1, **{_power_key(m): m for m in degrees}}.items():
            summary[key] = None
            with _if_within_reach(key):
                value = exact_bethe_power(matrix, degree)
                # Python refuses to print integers of more than 4300 digits.
                summary[key] = str(fmpq(value.numerator, value.denominator))
    return summary


def _add_permanents(
    summary: dict[str, Any], matrix: BlockMatrix, degree_of: dict[str, int | None]
) -> dict[str, float]:
    """Fill in the permanents and their ratios. Return the log of each over the scaled Sinkhorn."""
    with _if_within_reach("any permanent"):
        found = compute_permanents(matrix, degree_of, _warn_of_failure)
        summary |= found.logs() | {"methods": found.methods}
        return found.excesses
    return {}


def _add_laws(
    summary: dict[str, Any], prediction: Prediction, degree_of: dict[str, int | None]
) -> None:
    """Fill in ρ, the leading law's ratios, and those of the law that should err least."""
    summary["rho"] = prediction.rho
    with _if_within_reach("a law"):  # If this fails, another law may still have a value.
        for name, degree in degree_of.items():
            summary[LEADING.value_column(name)] = prediction.log_ratio(degree)
        if doubt := prediction.doubt:
            _warn(f"the {LEADING.name} is out of its range: {doubt}", OutOfRangeWarning)
    if law := prediction.sharpest_law():
        for name, degree in degree_of.items():
            summary[f"sharpest_log_ratio_{name}"] = prediction.log_ratio(degree, law)
        summary["sharpest_law"] = law


def _add_estimates(
    summary: dict[str, Any],
    prediction: Prediction,
    degree_of: dict[str, int | None],
    excesses: dict[str, float],
) -> None:
    """Estimate by a law what is out of reach, starting from the Bethe permanent."""

    def values_of(law: Law) -> LawValues | None:
        if prediction.doubt_about(law.key):
            return None
        log_ratios = {name: prediction.log_ratio(m, law.key) for name, m in degree_of.items()}
        return LawValues(log_ratios, prediction.likely_error(law.key))

    summary |= estimate_missing(excesses, values_of, offset=summary["log_scaled_sinkhorn"])
    if (log_ratio := summary["estimated_log_ratio_bethe"]) is not None:
        summary["estimated_log_ratio_scaled_sinkhorn"] = excesses["bethe"] + log_ratio


def as_table(matrix: BlockMatrix, degrees: list[int], summary: dict[str, Any]) -> str:
    """The same record for a person to read."""
    absent = "out of reach" if summary["has_perfect_matching"] else "undefined"
    # The logs are sums of n logs of entries or of scaling factors, each rounded.
    largest = np.abs(matrix.log_base[np.isfinite(matrix.log_base)]).max(initial=0)
    scale = matrix.n * (1 + largest + math.log1p(matrix.n))
    law, error = summary["sharpest_law"], summary["estimated_log_error"]

    def show(key: str, scale: float = 0.0) -> str:
        if key not in summary:
            return ""
        if (estimate := summary.get(f"estimated_{key}")) is not None:
            # Two digits more than are sure, so that rounding adds little to the stated error.
            return f"{format_from_log(estimate, scale, LOG_ERROR + error / 200)} (estimate)"
        return absent if summary[key] is None else format_from_log(summary[key], scale)

    labels = {"perm": "permanent", "bethe": "Bethe"}
    labels |= {f"degree{m}": f"Bethe, degree {m}" for m in degrees}
    labels |= {"scaled_sinkhorn": "scaled Sinkhorn"}
    columns = {"ratio": "log_ratio", f"ratio by {LEADING.name}": "predicted_log_ratio"}
    if law is not None:
        columns[f"ratio by {LAWS[law].name}"] = "sharpest_log_ratio"
    values = [["", "value", *columns]]
    for name, label in labels.items():
        ratios = (show(f"{prefix}_{name}") for prefix in columns.values())
        values.append([label, show(f"log_{name}", scale), *ratios])
    facts = [
        ["n", str(matrix.n)],
        ["row sizes", _listed(matrix.row_sizes)],
        ["column sizes", _listed(matrix.col_sizes)],
        ["rho", absent if summary["rho"] is None else _listed(summary["rho"].round(9))],
        ["sharpest law", _described(law) if summary["has_perfect_matching"] else absent],
    ]
    tables = [facts, values, [["Each ratio is the permanent divided by the value in its row."]]]
    if error is not None:
        note = f"Estimates are from the {LAWS[summary['estimated_by']].name}, and not exact."
        tables.append([[f"{note} Their relative error is likely below {error:.2g}."]])
    if sampled := _sampled_table(summary, labels):
        tables.append(sampled)
    if "exact_perm" in summary:
        keys = {"exact permanent": "exact_perm"}
        keys |= {f"exact (Bethe, degree {m})^{m}": _power_key(m) for m in degrees}
        tables.append([[label, summary[key] or absent] for label, key in keys.items()])
    return "\n\n".join(map(format_table, tables))


def _described(law: str | None) -> str:
    return f"{LAWS[law].name} ({LAWS[law].standing})" if law else "none is in its range"


def _sampled_table(summary: dict[str, Any], labels: dict[str, str]) -> list[list[str]]:
    """Each sampled ratio with its standard error, to two digits of the latter; or no rows."""
    rows = []
    for name, label in labels.items():
        if (log := summary.get(f"sampled_log_ratio_{name}")) is not None:
            error = summary[f"sampled_standard_error_{name}"]
            rows.append([label, format_from_log(log, error=error / 200), f"{error:.2g}"])
    return [["", "sampled ratio (not exact)", "relative standard error"], *rows] if rows else []


@contextmanager
def _if_within_reach(what: str) -> Iterator[None]:
    """Turn a refusal or a failure to converge into a warning, so that the rest is computed."""
    try:
        yield
    except (LimitError, ConvergenceError) as error:
        _warn_of_failure(what, error)


def _warn_of_failure(what: str, error: Exception) -> None:
    is_named = isinstance(error, LimitError)  # A refusal's own message says what it refuses.
    _warn(str(error) if is_named else f"could not compute {what}: {error}")


def _warn(message: str, category: type[Warning] = UserWarning) -> None:
    warnings.warn(message, category, stacklevel=2)


def _power_key(degree: int) -> str:
    return f"exact_power_degree{degree}"


def _floats(matrix: BlockMatrix) -> Any:
    """The base matrix, or None if floats cannot hold its entries."""
    try:
        return matrix.base
    except LimitError:
        return None


def _listed(values: Any) -> str:
    shown = ", ".join(f"{value:.10g}" for value in values[:_MOST_LISTED]) or "none"
    return shown if len(values) <= _MOST_LISTED else f"{shown}, ... ({len(values)} in all)"
