"""A study in one row for each family, n and number of types: its ratios, and each law's error.

A law's *error* on a matrix is |log(ratio / law)|. It counts whether or not the matrix is in the
law's range. Where the exact ratio is out of reach, a sampled one takes its place.
"""

import math
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from blockperm.storage.frames import read_frame
from blockperm.storage.tables import Row
from blockperm.summaries import noise
from blockperm.summaries.names import LINE_AND_LAWS

QUANTILES = {"min": 0, "q05": 0.05, "median": 0.5, "q95": 0.95, "max": 1}
ERRORS = {"median": noise.median_error, "worst": noise.worst_error}
GROUP = ("family", "n", "types")
_APPROXIMATION = r"(bethe|degree\d+)"


def by_family(study: Path) -> list[Row]:
    """The summary of the study in this folder. `data/README.md` describes its columns.

    Families keep the order in which they first occur. Within each, n and the types rise.
    """
    ratios = rf"family|n|types|(log_ratio|sampled_\w+)_{_APPROXIMATION}"
    matrices = _read(study / "permanents.csv", ratios).join(
        _read(study / "predictions.csv", rf"\w+_log_ratio_{_APPROXIMATION}")
    )
    matrices["family"] = matrices["family"].fillna("")
    names = [x.removeprefix("log_ratio_") for x in matrices if x.startswith("log_ratio_")]

    rows = []
    for family, of_family in matrices.groupby("family", sort=False):
        for (n, types), group in of_family.groupby(["n", "types"]):
            row = {"family": family, "n": int(n), "types": int(types), "matrices": len(group)}
            for name in names:
                row |= {f"{key}_{name}": value for key, value in _summary(group, name).items()}
            rows.append(row)
    return rows


def approximations_in(row: Row) -> list[str]:
    """The approximations that a row of the summary covers, such as `bethe` and `degree2`."""
    return [column.removeprefix("exact_") for column in row if column.startswith("exact_")]


def _read(table: Path, wanted: str) -> pd.DataFrame:
    """The columns that match a pattern. The others, which may be long, are not kept in memory."""
    frame: pd.DataFrame = read_frame(table, re.compile(f"instance|{wanted}").fullmatch)
    return frame.set_index("instance")


def _summary(group: Any, name: str) -> Row:
    """The counts, the spread and the errors of the ratio to one approximation."""
    exact = group[f"log_ratio_{name}"].to_numpy(float)
    # Degrees above 2 are never sampled, and have no such columns.
    of_sampling = [f"sampled_log_ratio_{name}", f"sampled_standard_error_{name}"]
    sampled, standard_errors = group.reindex(columns=of_sampling).to_numpy(float).T
    is_exact = ~np.isnan(exact)
    is_sampled = ~is_exact & ~np.isnan(sampled)
    log_ratios = np.where(is_exact, exact, sampled)
    standard_errors = np.where(is_sampled, standard_errors, 0)
    summary: Row = {"exact": int(is_exact.sum()), "sampled": int(is_sampled.sum())}
    summary["worst_standard_error"] = _quantile(standard_errors[is_sampled], 1)

    with np.errstate(over="ignore"):
        ratios = np.exp(log_ratios)
    for statistic, share in QUANTILES.items():
        summary[f"{statistic}_ratio"] = _quantile(ratios, share)

    for key, law in LINE_AND_LAWS.items():
        errors = np.abs(log_ratios - group[law.value_column(name)].to_numpy(float))
        known = ~np.isnan(errors)
        summary[f"{key}_matrices"] = int(known.sum())
        for statistic, error_of in ERRORS.items():
            value = limit = None
            if known.any():
                value, limit = error_of(errors[known], standard_errors[known])
            summary[f"{key}_{statistic}_error"] = value
            summary[f"{key}_{statistic}_error_limit"] = limit
    return summary


def _quantile(values: Any, share: float) -> float | None:
    """A quantile of the values that are not missing, or None if all are."""
    known = values[~np.isnan(values)]
    if not len(known):
        return None
    # NumPy interpolates between two neighbours, which gives NaN if one of them is infinite.
    if math.ceil(share * (len(known) - 1)) >= np.isfinite(known).sum():
        return math.inf
    return float(np.quantile(np.minimum(known, sys.float_info.max), share))
