"""Read the paper's LaTeX tables and macros back, and compare each number with its CSV file."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from blockperm.audit.account import Finding, Unchecked
from blockperm.provenance.formats import without_record
from blockperm.storage import layout
from blockperm.storage.tables import read_table

# Each table's columns from left to right, with a regular expression for part of the heading.
_HEADINGS = {
    "section_iv": {
        "n": r"\$n\$",
        "rho_2": "rho_2",
        "ratio_degree2": r"\{B\},2",
        "all_one_ratio_degree2": r"sqrt\[4\]",
        "predicted_ratio_degree2": "theorem",
    },
    "all_one": {
        "m": r"\$m\$",
        "n": r"\$n\$",
        "formula": "quantity",
        "closed_form": "closed",
        "computed": "computed",
    },
    "spread": {
        "approximation": "ratio",
        "matrices": "matrices",
        "min": "min",
        "q05": "^5",
        "median": "median",
        "q95": "^95",
        "max": "max",
        "left_out": "left out",
    },
}
# The table, the row and the column that each macro prints.
_MACROS = {
    "RhoTwo": ("section_iv", -1, "rho_2"),
    "SizeFirst": ("section_iv", 0, "n"),
    "SizeLast": ("section_iv", -1, "n"),
    "RatioFirst": ("section_iv", 0, "ratio_degree2"),
    "RatioLast": ("section_iv", -1, "ratio_degree2"),
    "Matrices": ("spread", 0, "matrices"),
    "BetheLow": ("spread", 0, "q05"),
    "BetheMedian": ("spread", 0, "median"),
    "BetheHigh": ("spread", 0, "q95"),
    "BetheLeftOut": ("spread", 0, "left_out"),
    "DegreeTwoLow": ("spread", 1, "q05"),
    "DegreeTwoMedian": ("spread", 1, "median"),
    "DegreeTwoHigh": ("spread", 1, "q95"),
    "DegreeTwoLeftOut": ("spread", 1, "left_out"),
}


def check_table(name: str) -> Iterator[Finding]:
    """What is wrong with each heading and cell of a summary table's LaTeX, or None."""
    rows = list(read_table(layout.summary_table(name)))
    columns = dict(_HEADINGS[name])
    if all(row.get("left_out") == "0" for row in rows):  # Then the column is not printed.
        del columns["left_out"]
    file = layout.summary_table(name).with_suffix(".tex")
    lines = re.findall(r"^(.*) \\\\$", _latex_of(file), re.MULTILINE)
    printed = [line.split(" & ") for line in lines]
    if len(printed) != 1 + len(rows) or any(len(cells) != len(columns) for cells in printed):
        yield f"{file}, all rows: there should be {len(rows)}, of {len(columns)} cells each"
        return
    for column, heading, *cells in zip(columns, *printed, strict=True):
        named = re.search(columns[column], heading)
        yield None if named else f"{file}, column {column}: it has the wrong heading {heading}"
        for number, (text, row) in enumerate(zip(cells, rows, strict=True), 1):
            yield _misprint(f"{file}, row {number}, column {column}", text, row[column])


def check_macros(file: Path) -> Iterator[Finding]:
    """What is wrong with each macro, or None."""
    found = dict(re.findall(r"\\newcommand\{\\bp(\w+)\}\{(.*)\}", _latex_of(file)))
    for name, (table, row, column) in _MACROS.items():
        cell = list(read_table(layout.summary_table(table)))[row][column]
        if_undefined = "0" if column == "left_out" else "nothing"
        yield _misprint(f"{file}, macro bp{name}", found.pop(name, if_undefined), cell)
    yield from (Unchecked(f"the macro bp{name}") for name in found)


def _latex_of(file: Path) -> str:
    return without_record(file.read_text(encoding="utf-8"))


def _misprint(where: str, text: str, cell: str) -> Finding:
    return None if prints(text, cell) else f"{where}: {text}, but the table has {cell or 'nothing'}"


def prints(text: str, cell: str) -> bool:
    r"""Whether the LaTeX `text` is this CSV cell, as it stands or rounded to the digits shown.

    >>> [prints(text, "0.12345") for text in ("0.123", r"$1.2 \cdot 10^{-1}$", "$0.124$", "--")]
    [True, True, False, False]
    >>> [prints(r"\ensuremath{> 10^{308}}", cell) for cell in ("inf", "1.0")]
    [True, False]
    """
    if text == (cell or "--"):
        return True
    number = re.sub(r"^\\ensuremath\{(.*)\}$", r"\1", text.strip("$"))
    if number == "> 10^{308}":
        return cell == "inf"
    try:
        shown = Decimal(re.sub(r" \\cdot 10\^\{(-?\d+)\}", r"e\1", number))
        half_a_digit = Decimal("0.500001").scaleb(int(shown.as_tuple().exponent))
        return abs(shown - Decimal(cell)) <= half_a_digit
    except (ArithmeticError, ValueError):
        return False
