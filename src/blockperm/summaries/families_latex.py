"""The summary of `families` for a paper: as a table, and as macros."""

import re
import textwrap
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from itertools import groupby

from blockperm.laws import LEADING
from blockperm.storage.tables import Row
from blockperm.summaries import latex
from blockperm.summaries.families import ERRORS, GROUP, approximations_in
from blockperm.summaries.latex_text import escape
from blockperm.summaries.names import LINE_AND_LAWS, approximation_name, degree_of

_MOST_LAWS_IN_A_COLUMN = 2  # With more, the table needs the width of a page.
_LETTERS_IN_A_TITLE = 40  # A longer name of a family goes on in the next line.
_SAMPLED, _INCOMPLETE, _LIMIT = r"\ast", r"\dagger", "{<}"
# The lines below the table for each mark. A line wider than the table would stretch it.
_NOTES = {
    _SAMPLED: [
        rf"$^{_SAMPLED}$Some or all of these ratios are sampled, not exact;",
        "s.e.\\ is the greatest standard error of their logs.",
    ],
    _LIMIT: [rf"${_LIMIT}$ The noise hides this error: a 95\,\% upper limit."],
    _INCOMPLETE: [rf"$^{_INCOMPLETE}$The law has a value for only some of these matrices."],
}
# Every study's file has these lines, so that one document can read several. A key is looked up as
# it was typed, since a package may have made its characters into commands, as `underscore` does.
# If that finds nothing, the key is expanded, since it may hold the user's own macros.
_LOOKUP = r"""% \bpStudy{STUDY}{FAMILY}{N}{TYPES}{COLUMN} prints a cell of study_STUDY.csv.
% \bpSampledMark and \bpStandardError follow each number that rests on sampled ratios.
\providecommand{\bpSampledMark}{\ensuremath{{}^{\ast}}}
\providecommand{\bpStandardError}[1]{\ \textup{(s.e.\ #1)}}
\providecommand{\bpStudy}[5]{\ifcsname\detokenize{bp/#1/#2/#3/#4/#5}\endcsname
  \csname\detokenize{bp/#1/#2/#3/#4/#5}\expandafter\endcsname
  \else\bpExpandedKey{#1/#2/#3/#4/#5}\fi}
\providecommand{\bpExpandedKey}[1]{\ifcsname bp/#1\endcsname
  \csname bp/#1\expandafter\endcsname
  \else\PackageError{blockperm}{There is no number \detokenize{#1}}{}\fi}
"""


def table(
    rows: Sequence[Row], ratios: Sequence[str] | None = None, laws: Sequence[str] | None = None
) -> str:
    """A part for each approximation and family, with a line for each n and number of types.

    `ratios` and `laws` choose what is shown, by default all. With one or two laws, the table fits
    one column of a paper.
    """
    ratios = ratios or approximations_in(rows[0])
    _check_choice("ratio", ratios, approximations_in(rows[0]))
    _check_choice("law", laws or [], list(LINE_AND_LAWS))
    degree = degree_of(ratios[0]) if len(ratios) == 1 else None
    columns = _columns([_cells(row, name) for name in ratios for row in rows], laws, degree)
    body, numbers = list[str](), ""
    for name in ratios:
        for family, its_rows in groupby(rows, key=lambda row: row["family"]):
            if body:
                body.append(r"\addlinespace")
            body += [latex.across(columns, line) for line in _title(name, family)]
            lines = [latex.row_line(_cells(row, name), columns) for row in its_rows]
            body += lines
            numbers += "".join(lines)

    notes = [r"Below each law is its error, $|\log(\mathrm{ratio}/\mathrm{law})|$."]
    if "degree2" in ratios and f"{LEADING.key}_worst_error" in columns:
        whose = (
            "The theorem is that" if degree else f"At degree 2, the {LEADING.name} is the theorem"
        )
        notes.append(f"{whose} of Wu and Vontobel.")
    notes += [line for mark, lines in _NOTES.items() if mark in numbers for line in lines]
    return latex.tabular(columns, body, notes, fill_column=_is_narrow(laws))


def _is_narrow(laws: Sequence[str] | None) -> bool:
    return 0 < len(laws or []) <= _MOST_LAWS_IN_A_COLUMN


def _check_choice(kind: str, chosen: Sequence[str], known: Sequence[str]) -> None:
    for name in chosen:
        if name not in known:
            raise ValueError(f"the study has no {kind} {name!r}: choose from {', '.join(known)}")


def _title(name: str, family: str) -> list[str]:
    ratio = rf"\emph{{{approximation_name(name)}}}"
    lines = [escape(line) for line in textwrap.wrap(family, _LETTERS_IN_A_TITLE)]
    return [f"{ratio}: {lines[0]}", *lines[1:]] if lines else [ratio]


def _columns(lines: Sequence[Row], laws: Sequence[str] | None, degree: int | None) -> latex.Columns:
    """Unless `laws` names them, laws without any value are not printed."""
    columns: dict[str, tuple[latex.Heading, str]] = {"n": ("$n$", "number")}
    if any(line["has_blocks"] for line in lines):
        columns["types"] = ("$m$", "d")
    columns["count"] = ("count", "number")
    if any(line["standard_error"] for line in lines):
        columns["standard_error"] = ("s.e.", "number")
    for statistic in ["median"] if _is_narrow(laws) else ["min", "median", "max"]:
        columns[f"{statistic}_ratio"] = (("ratio", statistic), "number")
    with_values = [key for key in LINE_AND_LAWS if any(x[f"{key}_worst_error"] for x in lines)]
    for key in laws or with_values:
        heading = LINE_AND_LAWS[key].name_at(degree)
        for statistic in ERRORS:
            columns[f"{key}_{statistic}_error"] = ((heading, statistic), "number")
    return columns


def _cells(row: Row, name: str) -> Row:
    """The cells of one line. A number is in LaTeX with its marks, or None if it is missing."""
    sampled = row[f"sampled_{name}"]
    known = row[f"exact_{name}"] + sampled
    cells = {"n": _size(row["n"]), "types": row["types"], "has_blocks": row["types"] < row["n"]}
    cells["count"] = known if known == row["matrices"] else f"{known}/{row['matrices']}"
    cells["standard_error"] = (
        f"${_printed(row, 'worst_standard_error', name)}$" if sampled else None
    )

    def marked(key: str, matrices: int) -> str | None:
        if row[f"{key}_{name}"] is None:
            return None
        marks = [_SAMPLED] if sampled else []
        if matrices < known:
            marks.append(_INCOMPLETE)
        # The marks stand in the gap after the column, one above the other, and so take no room.
        in_gap = rf"\rlap{{$^{'_'.join(marks)}$}}" if marks else ""
        return f"${_printed(row, key, name)}${in_gap}"

    for statistic in ("min", "median", "max"):
        cells[f"{statistic}_ratio"] = marked(f"{statistic}_ratio", known)
    for law in LINE_AND_LAWS:
        for statistic in ERRORS:
            key = f"{law}_{statistic}_error"
            cells[key] = marked(key, row[f"{law}_matrices_{name}"])
    return cells


def _size(n: int) -> str:
    """A large round n is narrower with an exponent."""
    if n < 10**4 or n != float(f"{n:.0e}"):
        return f"${n}$"
    power = latex.with_power_of_ten(f"{n:.0e}").removeprefix(r"1 \cdot ")
    return f"${power}$"


def _printed(row: Row, key: str, name: str) -> str:
    """A cell of the summary for math mode. An error that the noise hides gives way to its limit."""
    value = row[f"{key}_{name}"]
    if key.endswith("_ratio"):
        return latex.number(value, ".0f" if 1000 <= value < 10**5 else "#.4g")
    if key.endswith("_limit"):
        return _limit(value)
    if limit := row.get(f"{key}_limit_{name}"):
        return _LIMIT + _limit(limit)
    return _error(value)


def _error(value: float) -> str:
    """To two digits, or to one if it needs an exponent."""
    if value >= 10:
        return latex.number(value, ".0f")
    return latex.number(value, ".0e" if 0 < value < 0.001 else "#.2g")


def _limit(value: float) -> str:
    """Rounded up, so that it is still a limit.

    >>> _limit(0.0341), _limit(0.00341)
    ('0.035', '0.004')
    """
    digits = 2 if value >= 0.01 else 1
    rounded_up = float(Context(digits, ROUND_CEILING).create_decimal(repr(value)))
    return latex.number(rounded_up, "g")


def macros(study: str, rows: Sequence[Row]) -> str:
    """Every cell of the summary, for the macro `\\bpStudy` to look up."""
    lines = [_LOOKUP]
    for row in rows:
        place = f"{study}/{family_key(row['family'])}/{row['n']}/{row['types']}"
        for column in row:
            if column not in GROUP:
                name = rf"\csname\detokenize{{bp/{place}/{column}}}\endcsname"
                lines.append(f"\\expandafter\\def{name}{{{_macro_text(row, column)}}}\n")
    return "".join(lines)


def family_key(family: str) -> str:
    """A family's name as `\\bpStudy` takes it. No two names have the same key.

    A character that LaTeX would misread is written as its code point, between two @.

    >>> family_key("G(n, p < 0.5)"), family_key("5% a/b")
    ('G(n, p < 0.5)', '5@37@ a@47@b')
    """
    return re.sub(r"[\\{}%#^@/]|[^\S ]|(?<= ) ", lambda found: f"@{ord(found[0])}@", family)


def _macro_text(row: Row, column: str) -> str:
    value = row[column]
    if value is None:
        return "--"
    if isinstance(value, int):
        return str(value)
    key, _, name = column.rpartition("_")
    text = latex.in_any_mode(_printed(row, key, name))
    if not row[f"sampled_{name}"] or key == "worst_standard_error":
        return text
    standard_error = row[f"worst_standard_error_{name}"]
    if key.endswith("_ratio"):  # The summary has the standard error of the ratio's log.
        standard_error *= value
    return rf"{text}\bpSampledMark\bpStandardError{{{latex.in_any_mode(_error(standard_error))}}}"
