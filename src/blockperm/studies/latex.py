"""Tables as CSV and booktabs LaTeX, and numbers as macros."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from blockperm.studies.files import write_file
from blockperm.studies.tables import Row, write_table

# A column's heading in LaTeX, and its format: "" for text, "tex" for LaTeX of ours.
Columns = Mapping[str, tuple[str, str]]
_NAMED = {
    "\\": "textbackslash",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
}


def escape(text: str) -> str:
    """Text that stays text in LaTeX."""
    return re.sub(
        r"[&%$#_{}\\^~<>|]",
        lambda found: f"\\{_NAMED[found[0]]}{{}}" if found[0] in _NAMED else f"\\{found[0]}",
        text,
    )


def _typeset(value: Any, form: str) -> str:
    if value is None:
        return "--"
    if form in ("", "tex"):
        return str(value) if form else escape(str(value))
    return f"${_number(value, form)}$"


def _number(value: float, form: str) -> str:
    """In math mode. A huge number gets an exponent, whatever the format."""
    if value == math.inf:
        return "> 10^{308}"
    text = format(value, ".6e" if abs(value) >= 1e12 else form)
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", text)


def rounded(cell: str, decimals: int) -> str:
    """A table's cell as the text of a macro, which may stand in math mode or outside it."""
    if not cell:
        return "--"
    text = _number(float(cell), f".{decimals}f")
    return rf"\ensuremath{{{text}}}" if "^" in text else text


def _warning(changed: Sequence[str]) -> str:
    """A comment for a file whose name would let it pass for the published one."""
    return "".join(
        f"% The study {name} does not have its published settings.\n" for name in changed
    )


def write_both(
    stem: str | Path, rows: Sequence[Row], columns: Columns, changed: Sequence[str] = ()
) -> None:
    """Write every column to STEM.csv in full, and `columns`, rounded, to STEM.tex."""
    lines = [[heading for heading, _ in columns.values()]]
    lines += [[_typeset(row[key], form) for key, (_, form) in columns.items()] for row in rows]
    head, *body = (" & ".join(line) + r" \\" for line in lines)
    alignment = "".join("l" if form in ("", "tex") else "r" for _, form in columns.values())
    table = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", head, r"\midrule", *body]
    write_table(f"{stem}.csv", rows)
    table += [r"\bottomrule", r"\end{tabular}", ""]
    write_file(f"{stem}.tex", _warning(changed) + "\n".join(table))


def write_macros(path: str | Path, macros: Mapping[str, str], changed: Sequence[str] = ()) -> None:
    """One `\\newcommand` for each name."""
    commands = (f"\\newcommand{{\\{name}}}{{{value}}}\n" for name, value in macros.items())
    write_file(path, _warning(changed) + "".join(commands))
