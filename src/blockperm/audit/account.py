"""The account that `verify` prints: which values had a second route, which, and how tight."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from blockperm.audit.reference import Estimate


class Unchecked(str):
    """Something that no second route reached, in a phrase."""

    __slots__ = ()


# What one check found: a problem in words, that it could not be made, or None if all is well.
Finding = str | Unchecked | None
_HEADER = "table", "quantity", "rows", "second route", "tolerance", "worst"


@dataclass
class _Checks:
    rows: set[int] = field(default_factory=set)
    tolerances: set[float] = field(default_factory=set)
    worst: float = 0.0


class Account:
    """The checks made so far, by study, quantity and route."""

    def __init__(self) -> None:
        self.lengths: dict[str, int] = {}
        self.checks: dict[str, dict[tuple[str, str], _Checks]] = defaultdict(
            lambda: defaultdict(_Checks)
        )

    def record(self, study: str, row: int, estimate: Estimate, error: float = 0.0) -> None:
        """Count one cell. An estimate without a route counts as not checked."""
        checks = self.checks[study][estimate.quantity, estimate.route]
        checks.rows.add(row)
        checks.tolerances.add(estimate.tolerance)
        checks.worst = max(checks.worst, math.inf if math.isnan(error) else error)

    def table(self) -> list[str]:
        """A line for each study and route. Quantities that were checked alike share theirs."""
        lines = [_HEADER]
        for study in self.checks:
            for place, ((tolerance, route, rows), worst) in enumerate(self._alike(study)):
                ends = " to ".join(dict.fromkeys(f"{end:.0e}" for end in tolerance))
                count, error = f"{rows:,} of {self.lengths[study]:,}", f"{max(worst.values()):.0e}"
                lines.append(("" if place else study, ", ".join(worst), count, route, ends, error))
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]

    def _alike(self, study: str) -> list[tuple[Any, dict[str, float]]]:
        """The worst error of each quantity, grouped by how it was checked, the tightest first."""
        groups: dict[Any, dict[str, float]] = defaultdict(dict)
        for (quantity, route), checks in self.checks[study].items():
            if route:
                tolerance = max(checks.tolerances), min(checks.tolerances)
                groups[tolerance, route, len(checks.rows)][quantity] = checks.worst
        return sorted(groups.items(), key=lambda group: group[0][0])

    def unreached(self) -> list[str]:
        """For each study, the stored values that no route reached."""
        lines = []
        for study, found in self.checks.items():
            by_count = defaultdict(list)
            for (quantity, route), checks in found.items():
                if not route:
                    by_count[len(checks.rows)].append(quantity)
            for rows, quantities in by_count.items():
                lines.append(f"{study}, in {rows} of the rows taken: {', '.join(quantities)}")
        return lines
