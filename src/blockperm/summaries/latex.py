"""Tables as CSV and booktabs LaTeX, and numbers as macros."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from blockperm.storage.files import write_file
from blockperm.storage.tables import Row, write_table
from blockperm.summaries.latex_text import escape

# A column's heading in LaTeX, or a heading that it shares with its neighbours and then its own.
Heading = str | tuple[str, str]
# For each column, its heading and its format: that of a number, such as ".3f", or "" for text that
# must be escaped. A cell that is LaTeX already has "tex", or "number" to set it flush right.
Columns = Mapping[str, tuple[Heading, str]]
# The paper's class sets tables in \footnotesize. With narrow gaps, ours fit its 3.5-inch column.
_NARROW = r"\begingroup\footnotesize\setlength{\tabcolsep}{2.25pt}\medmuskip=0mu\relax"


def _typeset(value: Any, form: str) -> str:
    if value is None:
        return "--"
    if form in ("tex", "number"):
        return str(value)
    if form == "":
        return escape(str(value))
    return f"${number(value, form)}$"


def number(value: float, form: str) -> str:
    """A number for math mode. A huge number gets an exponent, whatever the format."""
    if value == math.inf:
        return "> 10^{308}"
    return with_power_of_ten(format(value, ".6e" if abs(value) >= 1e12 else form))


def with_power_of_ten(digits: str) -> str:
    r"""A number that Python has formatted, for math mode.

    >>> print(*map(with_power_of_ten, ["0.25", "3.1e-07"]), sep=", ")
    0.25, 3.1 \cdot 10^{-7}
    """
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", digits)


def in_any_mode(math_text: str) -> str:
    """A number as the text of a macro, which may stand in math mode or outside it."""
    return rf"\ensuremath{{{math_text}}}" if re.search("[<>^]", math_text) else math_text


def rounded(cell: str, decimals: int) -> str:
    """A table's cell as the text of a macro."""
    return in_any_mode(number(float(cell), f".{decimals}f")) if cell else "--"


def _warning(changed: Sequence[str]) -> str:
    """A LaTeX comment for each changed study, so that the file cannot pass for the published."""
    return "".join(
        f"% The study {name} does not have its published settings.\n" for name in changed
    )


def row_line(row: Row, columns: Columns) -> str:
    """One row of a table."""
    return " & ".join(_typeset(row[key], form) for key, (_, form) in columns.items()) + r" \\"


def _heading_lines(columns: Columns) -> list[str]:
    pairs = [
        ("", heading) if isinstance(heading, str) else heading for heading, _ in columns.values()
    ]
    own_headings = " & ".join(own for _, own in pairs) + r" \\"
    cells, rules, last = [], [], 0
    for shared, neighbours in groupby(shared for shared, _ in pairs):
        width = len(list(neighbours))
        first, last = last + 1, last + width
        cells.append(rf"\multicolumn{{{width}}}{{c}}{{{shared}}}")
        if shared:
            rules.append(rf"\cmidrule(l{{2pt}}){{{first}-{last}}}")
    if not rules:
        return [own_headings]
    return [" & ".join(cells) + r" \\", "".join(rules), own_headings]


def tabular(
    columns: Columns, body: Sequence[str], notes: Sequence[str] = (), *, fill_column: bool = False
) -> str:
    """A booktabs table with these lines below its headings, and the notes at its foot.

    With `fill_column`, its gaps widen until it is as wide as a column of the paper.
    """
    alignment = "".join("l" if form in ("", "tex") else "r" for _, form in columns.values())
    environment, start = "tabular", "{@{}"
    if fill_column:
        environment, start = "tabular*", r"{\columnwidth}{@{\extracolsep{\fill}}"
    lines = [
        _NARROW,
        rf"\begin{{{environment}}}{start}{alignment}@{{}}}}",
        r"\toprule",
        *_heading_lines(columns),
        r"\midrule",
        *body,
        r"\bottomrule\addlinespace[2pt]" if notes else r"\bottomrule",
        *(across(columns, note) for note in notes),
        rf"\end{{{environment}}}\endgroup",
    ]
    return "\n".join(lines) + "\n"


def across(columns: Columns, text: str) -> str:
    """A line of LaTeX that spans all the columns."""
    return rf"\multicolumn{{{len(columns)}}}{{@{{}}l@{{}}}}{{{text}}} \\"


def write_both(
    stem: str | Path, rows: Sequence[Row], columns: Columns, changed: Sequence[str] = ()
) -> None:
    """Write every column to STEM.csv in full, and `columns`, rounded, to STEM.tex."""
    table = tabular(columns, [row_line(row, columns) for row in rows])
    write_table(f"{stem}.csv", rows)
    write_file(f"{stem}.tex", _warning(changed) + table)


def write_macros(path: str | Path, macros: Mapping[str, str], changed: Sequence[str] = ()) -> None:
    """One `\\newcommand` for each name."""
    commands = (f"\\newcommand{{\\{name}}}{{{value}}}\n" for name, value in macros.items())
    write_file(path, _warning(changed) + "".join(commands))
