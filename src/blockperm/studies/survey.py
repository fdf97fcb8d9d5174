"""What a study's table holds, in a few words that name the data of a figure or a number."""

import csv
from collections import Counter
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

_MOST_LISTED = 4


@dataclass(frozen=True)
class Survey:
    """How many matrices a study has, how many of them have empty cells, and their kinds."""

    matrices: int
    incomplete: int
    labels: list[str]
    sizes: list[int]
    types: list[int]

    def __str__(self) -> str:
        """
        >>> print(Survey(1000, 2, ["uniform"], [5, 10, 10**9], [2]))
        1,000 matrices (uniform) with n from 5 to 10⁹ and 2 types, 2 of them with empty cells
        """
        count = "1 matrix" if self.matrices == 1 else f"{self.matrices:,} matrices"
        labels = f" ({', '.join(self.labels)})" if len(self.labels) <= _MOST_LISTED else ""
        sizes = f"n {'from' if self.sizes[1:] else '='} {_span(self.sizes)}"
        types = "1 type" if self.types == [1] else f"{_span(self.types)} types"
        empty = f", {self.incomplete:,} of them with empty cells" if self.incomplete else ""
        return f"{count}{labels} with {sizes} and {types}{empty}"


def survey(comparison: Path) -> Survey:
    """Read a study's `comparison.csv` once, without keeping its rows."""
    with comparison.open(encoding="utf-8", newline="") as file:
        lines = csv.reader(file)
        columns = next(lines)
        kind = itemgetter(*map(columns.index, ("label", "n", "types")))
        why = columns.index("missing") if "missing" in columns else len(columns)
        kinds = Counter((*kind(cells), any(cells[why : why + 1])) for cells in lines)
    labels, sizes, types, _ = (list(dict.fromkeys(values)) for values in zip(*kinds, strict=True))
    incomplete = sum(count for (*_, missing), count in kinds.items() if missing)
    return Survey(kinds.total(), incomplete, labels, *(sorted(map(int, v)) for v in (sizes, types)))


def _span(numbers: list[int]) -> str:
    return " to ".join(map(_written, sorted({numbers[0], numbers[-1]})))


def _written(number: int) -> str:
    exponent = len(str(number)) - 1
    if exponent < 4 or number != 10**exponent:
        return f"{number:,}"
    return "10" + str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
