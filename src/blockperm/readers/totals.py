"""Notice a row or column of totals, which must not be counted as data.

A row or column is in doubt if its label is like "Total" and it is as large as any other, whether
or not it is the exact sum. Without such a label, only the numbers can raise the doubt.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blockperm.matrix.runtime import Floats
from blockperm.readers.arrays import Fits
from blockperm.readers.cells import is_label
from blockperm.readers.names import names_total
from blockperm.readers.source import Source, quoted

Labels = tuple[list[str], list[str]]  # Of the rows, and of the columns.
ROWS, COLUMNS = 0, 1
# A small count often equals the sum of the others by chance, above all the first of a sorted list.
_LEAST_SUM_AT_THE_END, _LEAST_SUM_ELSEWHERE = 10, 100
# A total may be a little off. The more numbers it sums, the less likely a near miss is chance.
_LEAST_NEAR_SUM, _SLACK_PER_TERM, _MOST_SLACK = 30, 0.02, 0.1
_ROUNDING = 0.01  # The relative error allowed in a matrix's sums, which may have been rounded.


class Line(NamedTuple):
    """A row or a column, by its place from 0."""

    axis: int
    place: int


@dataclass(frozen=True)
class Grid:
    """A table's numbers, with the labels of its rows and of its columns, if it has any."""

    source: Source
    values: Floats
    labels: Labels = ([], [])

    def label(self, line: Line) -> str:
        """Its label, or an empty string."""
        return self.labels[line.axis][line.place] if self.labels[line.axis] else ""

    def name(self, line: Line) -> str:
        """A row or column as a message names it."""
        kind = "row" if line.axis == ROWS else "column"
        if is_label(self.label(line)):
            return f"the {kind} {quoted(self.label(line))}"
        if line.place == self.values.shape[line.axis] - 1:
            return f"the last {kind}"
        return f"{kind} {line.place + 1} of the numbers"

    def kept(self, axis: int, dropped: list[Line]) -> list[int]:
        """The places of the rows, or of the columns, that are left."""
        gone = [line.place for line in dropped if line.axis == axis]
        places: list[int] = np.delete(np.arange(self.values.shape[axis]), gone).tolist()
        return places


def sums_among_counts(grid: Grid) -> list[Line]:
    """The rows and columns that are the sum of the rest: exactly, or nearly if they come last."""
    found = set()
    for axis, lines in (ROWS, grid.values), (COLUMNS, grid.values.T):
        sizes, terms = lines.sum(axis=1), lines.any(axis=1).sum() - 1
        gaps = np.abs(2 * lines - lines.sum(axis=0)).sum(axis=1)
        is_sum = (gaps == 0) & (sizes >= _LEAST_SUM_ELSEWHERE)
        # A second footer, such as the number of species, may stand below a total.
        if terms > 3 and sizes[-2] >= _LEAST_NEAR_SUM:
            is_sum[-2] |= (lines[-2] == lines[:-2].sum(axis=0)).all()
        last, slack = sizes[-1], min(_SLACK_PER_TERM * (terms - 1), _MOST_SLACK)
        near = gaps[-1] <= slack * last and last >= _LEAST_NEAR_SUM
        is_sum[-1] = near or (gaps[-1] == 0 and last >= _LEAST_SUM_AT_THE_END)
        if terms > 1:
            found |= {Line(axis, place) for place in np.flatnonzero(is_sum).tolist()}
    return sorted(found)


def margins_of_matrix(grid: Grid, fits: Fits) -> list[Line]:
    """The last row, the last column or both, if they sum the rest and its shape fits."""
    values, (height, width) = grid.values, grid.values.shape

    def ends_in_sum(lines: Floats) -> bool:
        sums = lines[:-1].sum(axis=0)
        near = np.isfinite(sums.sum()) and np.allclose(lines[-1], sums, rtol=_ROUNDING, atol=0)
        return bool(len(lines) > 2 and sums.any() and near)

    row, column = Line(ROWS, height - 1), Line(COLUMNS, width - 1)
    if fits((height - 1, width - 1)) and ends_in_sum(values[:, :-1]) and ends_in_sum(values[:-1].T):
        blank_corner = values[-1, -1] == 0 and values[:-1, :-1].all()
        return [row, column] if blank_corner or ends_in_sum(values) else []
    if fits((height - 1, width)) and ends_in_sum(values):
        return [row]
    return [column] if fits((height, width - 1)) and ends_in_sum(values.T) else []


@np.errstate(over="ignore", invalid="ignore")  # Entries may be as large as floats, or larger.
def without_totals(grid: Grid, find_sums: Callable[[Grid], list[Line]]) -> list[list[int]]:
    """The places of the rows, and of the columns, that hold data.

    A possible total is an error unless the option `totals` settles it. `find_sums` finds the rows
    and columns whose numbers alone make them look like totals.
    """
    source, choice = grid.source, grid.source.options.totals
    labelled = [] if choice == "keep" else _labelled_totals(grid)
    doubted = [] if choice == "keep" else sorted({*labelled, *find_sums(grid)})
    if choice == "drop" and not doubted:
        raise source.error(
            "--totals drop found no row or column that looks like a total. Delete any total from "
            "the file yourself, and then give --totals keep"
        )
    findings = [_compare(grid, line, doubted) for line in doubted]
    if findings and choice is None:
        advice = "To leave totals out, give --totals drop; if all is data, --totals keep"
        raise source.error(f"{', and '.join(finding.text for finding in findings)}. {advice}")
    for line, finding in zip(doubted, findings, strict=True):
        if finding.hides_other_sums:
            raise source.error(finding.text)
        # A table that labels one total as such would hardly call another "oak".
        if labelled and line not in labelled and is_label(grid.label(line)):
            raise source.error(
                f"{finding.text}, perhaps by chance. If it is a total too, label it 'Total'; if "
                "not, delete the totals or leave them out with --column, and give --totals keep"
            )
        source.notes.dropped_totals.append(grid.name(line))
    return [grid.kept(axis, doubted) for axis in (ROWS, COLUMNS)]


def _labelled_totals(grid: Grid) -> list[Line]:
    """Those labelled like totals that are as large as the largest one with another label."""
    found = []
    for axis, labels in enumerate(grid.labels):
        sizes = grid.values.sum(axis=1 - axis)
        # A list of words that were each seen once has no total, whatever its words are.
        if not labels or np.all(sizes == 1):
            continue
        largest_first = np.argsort(-sizes).tolist()
        data = next((sizes[i] for i in largest_first if not names_total(labels[i])), 0)
        if data:
            large = np.flatnonzero(sizes >= data).tolist()
            found += [Line(axis, i) for i in large if names_total(labels[i])]
    return found


class _Finding(NamedTuple):
    text: str
    hides_other_sums: bool = False  # The rest is too large, so it may hold subtotals.


def _compare(grid: Grid, line: Line, doubted: list[Line]) -> _Finding:
    """How a row or column compares with the sum of the numbers that are not in doubt."""
    rows, columns = grid.kept(ROWS, doubted), grid.kept(COLUMNS, doubted)
    cells = grid.values[line.place, columns] if line.axis == ROWS else grid.values[rows, line.place]
    total, rest = cells.sum(), grid.values[np.ix_(rows, columns)].sum()
    if np.isclose(total, rest, rtol=1e-13, atol=0):
        return _Finding(f"{grid.name(line)} is the sum of the rest")
    # A slip explains a small excess, unless a footer may stand below the total.
    is_last = line.place == grid.values.shape[line.axis] - 1
    hides = rest > total * (1 + (_MOST_SLACK if is_last or line.place == 0 else 0))
    gap = f"{abs(total - rest):.9g} {'less' if rest < total else 'more'}"
    advice = ": delete any subtotal or other footer from the file" if hides else ""
    text = f"{grid.name(line)} comes to {total:.13g}, but the rest to {rest:.13g} ({gap}{advice})"
    return _Finding(text, bool(hides))
