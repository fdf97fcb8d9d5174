"""Describe a study's matrices in a few words, so that a text can say what its data are."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from blockperm.config import published
from blockperm.storage.tables import read_lines
from blockperm.summaries.names import IN_WORDS, SHIPPED_MATRICES

_MOST_LISTED = 4


@dataclass(frozen=True)
class Survey:
    """How many matrices a study has, and which labels, sizes and numbers of types occur.

    `incomplete` counts the rows with empty cells, and `reasons` has the first few reasons for
    them, each under the first instance that gives it. A study with the name of a published one is
    `as_published` if it has its settings too, and `changed` if not.
    """

    matrices: int
    labels: list[str]
    sizes: list[int]
    types: list[int]
    incomplete: int
    reasons: dict[int, str]
    changed: bool = False
    as_published: bool = False

    def __str__(self) -> str:
        """
        >>> print(Survey(1000, ["uniform"], [5, 10, 10**9], [2], 2, {}))
        1,000 matrices (uniform) of 2 types, with n from 5 to 10⁹; 2 of them with empty cells
        """
        count = "1 matrix" if self.matrices == 1 else f"{self.matrices:,} matrices"
        names = [IN_WORDS.get(label, label) for label in self.labels]
        is_listed = len(names) <= _MOST_LISTED and not SHIPPED_MATRICES.issuperset(names)
        separator = "; " if any("," in name for name in names) else ", "
        labels = f" ({separator.join(names)})" if is_listed else ""
        sizes = (
            f"n = {_span(self.sizes)}" if len(self.sizes) == 1 else f"n from {_span(self.sizes)}"
        )
        types = "1 type" if self.types == [1] else f"{_span(self.types)} types"
        empty = f"; {self.incomplete:,} of them with empty cells" if self.incomplete else ""
        changed = " (not the published settings)" if self.changed else ""
        return f"{count}{labels} of {types}, with {sizes}{changed}{empty}"


def survey(comparison: Path) -> Survey:
    """Read a study's `comparison.csv` once, without keeping its rows."""
    kinds = Counter[tuple[str, str, str]]()
    incomplete, reasons = 0, dict[int, str]()
    lines = read_lines(comparison)
    label, n, types, missing = map(next(lines).index, ("label", "n", "types", "missing"))
    for instance, cells in enumerate(lines):
        kinds[cells[label], cells[n], cells[types]] += 1
        if cells[missing]:
            incomplete += 1
            if len(reasons) < _MOST_LISTED and cells[missing] not in reasons.values():
                reasons[instance] = cells[missing]
    labels = list(dict.fromkeys(label for label, _, _ in kinds))
    sizes = sorted({int(n) for _, n, _ in kinds if n})
    type_counts = sorted({int(types) for _, _, types in kinds if types})
    study = comparison.parent
    has_a_published_name = study.name in published.CONFIG["studies"]
    as_published = has_a_published_name and published.is_published(study)
    changed = has_a_published_name and not as_published
    return Survey(
        kinds.total(), labels, sizes, type_counts, incomplete, reasons, changed, as_published
    )


def _span(numbers: list[int]) -> str:
    return " to ".join(map(_written, sorted({numbers[0], numbers[-1]})))


def _written(number: int) -> str:
    """A number in digits, or as a power if it is a large power of 10."""
    exponent = len(str(number)) - 1
    if exponent < 4 or number != 10**exponent:
        return f"{number:,}"
    return "10" + str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
