"""What `blockperm compute` reports.

A quantity that would take too long is None, with a warning. An estimate or a sampled value of it
has its own key.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flint import fmpq

from blockperm.asymptotics.laws import Prediction
from blockperm.laws import LEADING, Law
from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.errors import ConvergenceError, LimitError, OutOfRangeWarning
from blockperm.permanents.rational import exact_bethe_power
from blockperm.permanents.sampling import POPULATIONS
from blockperm.storage.schema import SAMPLED_COLUMNS, approximations
from blockperm.studies.estimates import LawValues, estimate_missing
from blockperm.studies.measurements import measurements
from blockperm.studies.permanents import compute_permanents, reason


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
        "leading_law_in_range": False,
        "methods": {},
        "log_perm_bounds": None,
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
        excesses = _add_permanents(summary, matrix, degree_of, sample)
        with _if_within_reach("a law"):
            prediction = Prediction(matrix)
            _add_laws(summary, prediction, degree_of)
            _add_estimates(summary, prediction, degree_of, excesses)
        if sample:
            summary |= measurements(matrix, excesses, populations)
            if doubt := summary["sampling_doubt"]:
                _warn(doubt)
    if exact:
        for key, degree in {"exact_perm": 1, **{power_key(m): m for m in degrees}}.items():
            summary[key] = None
            with _if_within_reach(key):
                value = exact_bethe_power(matrix, degree)
                # Python refuses to print integers of more than 4300 digits.
                summary[key] = str(fmpq(value.numerator, value.denominator))
    return summary


def _add_permanents(
    summary: dict[str, Any], matrix: BlockMatrix, degree_of: dict[str, int | None], sample: bool
) -> dict[str, float]:
    """Fill in the permanents and their ratios. Return the log of each over the scaled Sinkhorn."""

    def on_failure(name: str, error: Exception) -> None:
        if sample and isinstance(error, LimitError):
            _warn(reason(error))  # Without the advice to try sampling.
        else:
            _warn_of_failure(name, error)

    with _if_within_reach("any permanent"):
        found = compute_permanents(matrix, degree_of, on_failure)
        summary |= found.logs() | {"methods": found.methods}
        if summary["log_perm"] is None and (bethe := summary["log_bethe"]) is not None:
            # These hold for every non-negative matrix. The lower bound is Gurvits's
            # (arXiv:1106.2844), and the upper one Anari and Rezaei's (arXiv:1811.02933).
            summary["log_perm_bounds"] = [bethe, bethe + matrix.n / 2 * math.log(2)]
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
        summary["leading_law_in_range"] = not doubt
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


def power_key(degree: int) -> str:
    """The key of the exact M-th power of the Bethe permanent of degree M."""
    return f"exact_power_degree{degree}"


def _floats(matrix: BlockMatrix) -> Any:
    """The base matrix, or None if floats cannot hold its entries."""
    try:
        return matrix.base
    except LimitError:
        return None
