"""What a study's table holds, in a few words that name the data of a figure or a number."""

import csv
from collections import Counter
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

from blockperm.studies import published

_MOST_LISTED = 4


@dataclass(frozen=True)
class Survey:
    """A study's matrices and their kinds.

    `incomplete` counts the rows with empty cells, and `reasons` has the first few reasons for
    them, each under the first instance that gives it. A study is `changed` if it has the name of
    a published one, and other settings.
    """

    matrices: int
    labels: list[str]
    sizes: list[int]
    types: list[int]
    incomplete: int
    reasons: dict[int, str]
    changed: bool = False

    def __str__(self) -> str:
        """
        >>> print(Survey(1000, ["uniform"], [5, 10, 10**9], [2], 2, {}))
        1,000 matrices (uniform) of 2 types, with n from 5 to 10⁹; 2 of them with empty cells
        """
        count = "1 matrix" if self.matrices == 1 else f"{self.matrices:,} matrices"
        labels = f" ({', '.join(self.labels)})" if len(self.labels) <= _MOST_LISTED else ""
        sizes = f"n {'from' if self.sizes[1:] else '='} {_span(self.sizes)}"
        types = "1 type" if self.types == [1] else f"{_span(self.types)} types"
        empty = f"; {self.incomplete:,} of them with empty cells" if self.incomplete else ""
        changed = " (not the published settings)" if self.changed else ""
        return f"{count}{labels} of {types}, with {sizes}{changed}{empty}"


def survey(comparison: Path) -> Survey:
    """Read a study's `comparison.csv` once, without keeping its rows."""
    kinds, incomplete, reasons = Counter[tuple[str, ...]](), 0, dict[int, str]()
    with comparison.open(encoding="utf-8", newline="") as file:
        lines = csv.reader(file)
        columns = next(lines)
        kind = itemgetter(*map(columns.index, ("label", "n", "types")))
        why = columns.index("missing") if "missing" in columns else None
        for instance, cells in enumerate(lines):
            kinds[kind(cells)] += 1
            if why is not None and cells[why]:
                incomplete += 1
                if len(reasons) < _MOST_LISTED and cells[why] not in reasons.values():
                    reasons[instance] = cells[why]
    labels, *numbers = (list(dict.fromkeys(values)) for values in zip(*kinds, strict=True))
    sizes, types = (sorted(int(cell) for cell in cells if cell) for cells in numbers)
    study = comparison.parent
    changed = study.name in published.CONFIG["studies"] and not published.is_published(study)
    return Survey(kinds.total(), labels, sizes, types, incomplete, reasons, changed)


def _span(numbers: list[int]) -> str:
    return " to ".join(map(_written, sorted({numbers[0], numbers[-1]})))


def _written(number: int) -> str:
    exponent = len(str(number)) - 1
    if exponent < 4 or number != 10**exponent:
        return f"{number:,}"
    return "10" + str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
