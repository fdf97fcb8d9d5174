"""The record of `summary`, as tables for a person to read."""

import math
from typing import Any

import numpy as np

from blockperm.cli.printing import format_from_log, format_table
from blockperm.cli.summary import power_key
from blockperm.laws import LAWS, LEADING
from blockperm.matrix.block import BlockMatrix
from blockperm.studies.estimates import LOG_ERROR

Table = list[list[str]]
_MOST_LISTED = 6


class SummaryTables:
    """The tables of one matrix. `str` gives all that apply, with blank lines between them."""

    def __init__(self, matrix: BlockMatrix, degrees: list[int], summary: dict[str, Any]) -> None:
        self._degrees, self._summary = degrees, summary
        self._absent = "out of reach" if summary["has_perfect_matching"] else "undefined"
        self._labels = {"perm": "permanent", "bethe": "Bethe"}
        self._labels |= {f"degree{m}": f"Bethe, degree {m}" for m in degrees}
        self._labels |= {"scaled_sinkhorn": "scaled Sinkhorn"}
        # A permanent's log is a sum of n logs of entries or of scaling factors, each rounded.
        # This is how large those terms can be together.
        largest = np.abs(matrix.log_base[np.isfinite(matrix.log_base)]).max(initial=0)
        self._scale = matrix.n * (1 + largest + math.log1p(matrix.n))

    def __str__(self) -> str:
        tables = self._facts(), self._values(), self._notes(), self._sampled(), self._exact()
        return "\n\n".join(format_table(table) for table in tables if table)

    def _facts(self) -> Table:
        summary = self._summary
        rho = self._absent if summary["rho"] is None else _listed(summary["rho"].round(9))
        if law := LAWS.get(summary["sharpest_law"]):
            sharpest = f"{law.name} ({law.standing})"
        else:
            sharpest = "none is in its range" if summary["has_perfect_matching"] else self._absent
        return [
            ["n", str(summary["n"])],
            ["row sizes", _listed(summary["row_sizes"])],
            ["column sizes", _listed(summary["col_sizes"])],
            ["rho", rho],
            ["sharpest law", sharpest],
        ]

    def _values(self) -> Table:
        """Each value and its ratio. A law has a column only if the matrix is in its range."""
        prefixes = {"ratio": "log_ratio"}
        if self._summary["leading_law_in_range"]:
            prefixes[f"ratio by {LEADING.name}"] = f"{LEADING.prefix}_log_ratio"
        if law := LAWS.get(self._summary["sharpest_law"]):
            prefixes[f"ratio by {law.name}"] = "sharpest_log_ratio"
        table = [["", "value", *prefixes]]
        for name, label in self._labels.items():
            ratios = (self._cell(f"{prefix}_{name}") for prefix in prefixes.values())
            table.append([label, self._cell(f"log_{name}", self._scale), *ratios])
        return table

    def _cell(self, key: str, scale: float = 0.0) -> str:
        summary = self._summary
        if key not in summary:
            return ""
        if (estimate := summary.get(f"estimated_{key}")) is not None:
            return f"{_inexact(estimate, summary['estimated_log_error'], scale)} (estimate)"
        return self._absent if summary[key] is None else format_from_log(summary[key], scale)

    def _notes(self) -> Table:
        summary = self._summary
        notes = ["Each ratio is the permanent divided by the value in its row."]
        if law := LAWS.get(summary["estimated_by"]):
            notes.append(
                f"Estimates are from the {law.name}, and not exact. "
                f"Their relative error is likely below {summary['estimated_log_error']:.2g}."
            )
        if bounds := summary["log_perm_bounds"]:
            lower, upper = (format_from_log(bound, self._scale) for bound in bounds)
            notes += [
                f"The permanent is proved to lie between {lower} and {upper}: it is at least",
                "the Bethe permanent (Gurvits, 2011), and at most 2^(n/2) times that "
                "(Anari and Rezaei, 2018).",
            ]
        return [[note] for note in notes]

    def _sampled(self) -> Table:
        """Each sampled ratio with its standard error, and the permanent that follows."""
        summary, rows = self._summary, []
        for name, label in self._labels.items():
            if (log := summary.get(f"sampled_log_ratio_{name}")) is not None:
                error = summary[f"sampled_standard_error_{name}"]
                rows.append([label, _inexact(log, error), f"{error:.2g}"])
        if (log := summary["sampled_log_ratio_bethe"]) is not None:
            error = summary["sampled_standard_error_bethe"]
            permanent = _inexact(summary["log_bethe"] + log, error, self._scale)
            rows += [[], [f"By the sampled Bethe ratio, the permanent is about {permanent}."]]
        return [["", "sampled ratio (not exact)", "relative standard error"], *rows] if rows else []

    def _exact(self) -> Table:
        if "exact_perm" not in self._summary:
            return []
        keys = {"exact permanent": "exact_perm"}
        keys |= {f"exact (Bethe, degree {m})^{m}": power_key(m) for m in self._degrees}
        return [[label, self._summary[key] or self._absent] for label, key in keys.items()]


def _inexact(log: float, error: float, scale: float = 0.0) -> str:
    """e^log with two digits more than are sure, so that rounding adds little to the `error`."""
    return format_from_log(log, scale, LOG_ERROR + error / 200)


def _listed(values: Any) -> str:
    shown = ", ".join(f"{value:.10g}" for value in values[:_MOST_LISTED]) or "none"
    return shown if len(values) <= _MOST_LISTED else f"{shown}, ... ({len(values)} in all)"
