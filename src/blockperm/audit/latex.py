"""Read the LaTeX tables and the macros back, and hold each number to the table that it prints."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from blockperm.audit.account import Finding, Unchecked
from blockperm.studies import layout
from blockperm.studies.tables import read_table

_ERRORS = (
    "n=$n$; matrices; below_line=below; theorem_closer=closer: theorem; "
    "second_order_closer=second; worst_line=error: line; worst_theorem=theorem; "
    "worst_second_order=second; left_out=left out"
)
# Each table's columns from left to right, and what the heading must say if not the column's name.
_HEADINGS = {
    "section_iv": r"n=$n$; rho_2; ratio_degree2={B},2}; all_one_ratio_degree2=\sqrt[4]; "
    "predicted_ratio_degree2=theorem",
    "all_one": "m=$m$; n=$n$; formula=quantity; closed_form=closed; computed",
    "spread": r"approximation=ratio; matrices; min; q05= 5\,; median; q95= 95\,; max; "
    "left_out=left out",
    "coefficients": "label=matrix; types=$m$; rho_2; coefficient_degree2=2: observed; "
    "closed_form_degree2=closed; coefficient_bethe=Bethe: observed; closed_form_bethe=closed",
    "pml_loss": "sample; rho_2; support_exact=exact; support_bethe=Bethe; "
    "support_corrected=corrected; loss_bethe=nats, Bethe; loss_corrected=corrected",
    "errors_fig1": _ERRORS,
    "errors_by_n": _ERRORS,
}
# Each macro's table, row and column.
_MACROS = {
    "RhoTwo": ("section_iv", -1, "rho_2"),
    "SizeFirst": ("section_iv", 0, "n"),
    "SizeLast": ("section_iv", -1, "n"),
    "RatioFirst": ("section_iv", 0, "ratio_degree2"),
    "RatioLast": ("section_iv", -1, "ratio_degree2"),
    "Matrices": ("spread", 0, "matrices"),
} | {
    f"{approximation}{point}": ("spread", row, column)
    for row, approximation in enumerate(["Bethe", "DegreeTwo"])
    for point, column in {
        "Low": "q05",
        "Median": "median",
        "High": "q95",
        "LeftOut": "left_out",
    }.items()
}


def check_table(file: Path) -> Iterator[Finding]:
    """What is wrong with each heading and cell, or None."""
    if (name := file.stem.removeprefix("table_")) not in _HEADINGS:
        yield Unchecked(str(file))
        return
    lines = re.findall(r"^(.*) \\\\$", file.read_text(encoding="utf-8"), re.MULTILINE)
    headings, *body = [line.split(" & ") for line in lines] or [[]]
    rows = list(read_table(file.with_suffix(".csv")))
    columns = [entry.partition("=")[::2] for entry in _HEADINGS[name].split("; ")]
    if not any(row.get("left_out", "0") != "0" for row in rows):
        columns = [column for column in columns if column[0] != "left_out"]
    if list(map(len, [headings, *body])) != [len(columns)] * (1 + len(rows)):
        yield f"{file}, all rows: there should be {len(rows)}, of {len(columns)} cells each"
        return
    for (column, words), heading, *cells in zip(columns, headings, *body, strict=True):
        named = (words or column) in f" {heading}"
        yield None if named else f"{file}, column {column}: it has the heading {heading}"
        for number, (text, row) in enumerate(zip(cells, rows, strict=True), 1):
            yield _misprint(f"{file}, row {number}, column {column}", text, row[column])


def check_macros(file: Path) -> Iterator[Finding]:
    """What is wrong with each macro, or None."""
    found = dict(re.findall(r"\\newcommand\{\\bp(\w+)\}\{(.*)\}", file.read_text(encoding="utf-8")))
    for name, (table, row, column) in _MACROS.items():
        cell = list(read_table(layout.summary_table(table)))[row][column]
        otherwise = "0" if column == "left_out" else "nothing"
        yield _misprint(f"{file}, macro bp{name}", found.pop(name, otherwise), cell)
    yield from (Unchecked(f"the macro bp{name}") for name in found)


def _misprint(where: str, text: str, cell: str) -> Finding:
    return None if prints(text, cell) else f"{where}: {text}, but the table has {cell or 'nothing'}"


def prints(text: str, cell: str) -> bool:
    r"""Whether LaTeX shows this cell: as text, or rounded to the digits that it gives.

    >>> [prints(text, "0.12345") for text in ("0.123", r"$1.2 \cdot 10^{-1}$", "$0.124$", "--")]
    [True, True, False, False]
    >>> [prints(r"\ensuremath{> 10^{308}}", cell) for cell in ("inf", "1.0")]
    [True, False]
    """
    if text.replace("\\_", "_") == (cell or "--"):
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
