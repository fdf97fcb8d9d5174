"""Numbers rounded for print, which remember their values and origins for the source data."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

from blockperm.storage.tables import Row, read_table

Facts = dict[str, Any]  # Numbers and words for the article, in nested dictionaries.
_ROW_NUMBER = "row number"


class Quoted(str):
    """A number as the article prints it.

    `value` is the number before rounding. It comes from the cells of `column` in `rows`.
    """

    value: float
    rows: list[Row]
    column: str

    def __new__(cls, text: str, value: float, rows: Iterable[Row], column: str) -> "Quoted":
        quoted = super().__new__(cls, text)
        quoted.value, quoted.rows, quoted.column = value, list(rows), column
        return quoted


def numbered_rows(table: Path) -> list[Row]:
    """A table's rows, each of which knows its place: 1 for the first below the header."""
    return [row | {_ROW_NUMBER: number} for number, row in enumerate(read_table(table), 1)]


def rounded(value: float, form: str, rows: Iterable[Row], column: str) -> Quoted:
    """A number that was worked out from these rows, in this format."""
    return Quoted(format(value, form), value, rows, column)


def cell(row: Row, column: str, form: str) -> Quoted | None:
    """A cell in this format, or None if it is empty."""
    return rounded(float(row[column]), form, [row], column) if row[column] else None


def count(rows: list[Row], column: str) -> Quoted:
    """The number of these rows, which were chosen by their cells in `column`."""
    return Quoted(f"{len(rows):,}", len(rows), rows, column)


def size(rows: list[Row]) -> Quoted:
    """The n that these rows share. A large one is written with a power of ten.

    >>> [size([{"n": n}]) for n in (1000, 10_000, 99_999, 999_999_999)]
    ['1,000', '1e+04', '99,999', '1.0e+09']
    """
    n = int(rows[0]["n"])
    if n >= 10**4 and str(n).rstrip("0") == "1":
        return rounded(n, ".0e", rows, "n")
    return rounded(n, ".1e" if n >= 10**6 else ",", rows, "n")


def rho(row: Row) -> Quoted | None:
    """A row's ρ₂ to three digits. One that would round to 1 is written as 1 − its distance."""
    quoted = cell(row, "rho_2", "#.3g")
    if quoted and 0.9995 <= quoted.value < 1:
        return Quoted(f"1 - {1 - quoted.value:.0e}", quoted.value, [row], "rho_2")
    return quoted


def percent(share: float, rows: Iterable[Row], column: str) -> Quoted:
    """A share of these rows as a percentage, which reads 0 or 100 only if it is none or all.

    >>> [percent(share, [], "") for share in (0, 0.0004, 0.155, 0.9996, 1)]
    ['0', '0.04', '16', '99.96', '100']
    """
    nearest_end = 100 * min(share, 1 - share)
    decimals = math.ceil(-math.log10(nearest_end)) if 0 < nearest_end < 1 else 0
    return Quoted(f"{100 * share:.{decimals}f}", share, rows, column)


def worst(rows: Iterable[Row], column: str) -> Quoted | None:
    """The largest absolute value in a column, to two digits."""
    known = [row for row in rows if row[column]]
    if not known:
        return None
    largest = max((abs(float(row[column])) for row in known), key=severity)
    return rounded(largest, "#.2g", known, column)


def severity(error: float) -> float:
    """A key by which to find the worst error. NaN counts as the worst of all."""
    return math.inf if math.isnan(error) else error


def source_data(facts: Any, name: str = "", source: str = "") -> Iterator[Row]:
    """A row for each number in these nested dictionaries, named by the keys that lead to it.

    A number's source is that of the nearest dictionary around it that has the key `source`.
    """
    if isinstance(facts, Quoted):
        origin = {"rows": _ranges(facts.rows), "column": facts.column}
        yield {"name": name, "value": facts.value, "source": source, "printed": str(facts)} | origin
    elif isinstance(facts, Mapping):
        if isinstance(facts.get("source"), str):  # It is a dictionary if a sample has this name.
            source = facts["source"]
        for key, value in facts.items():
            yield from source_data(value, f"{name}.{key}" if name else key, source)


def _ranges(rows: Iterable[Row]) -> str:
    """The rows' numbers, such as "2, 5 to 9"."""
    numbers = sorted(row[_ROW_NUMBER] for row in rows)
    ranges = []
    # Along a run of consecutive numbers, a number less its place in the list stays the same.
    for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        first, *others = (number for _, number in run)
        ranges.append(f"{first} to {others[-1]}" if others else str(first))
    return ", ".join(ranges)
