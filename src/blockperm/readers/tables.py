"""Split text into rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from blockperm.readers.cells import SPREADSHEET_ERROR, TRUTH_VALUES, is_number, is_word
from blockperm.readers.source import Error, Source, quoted

Lines = Iterable[tuple[int, str]]  # Each with its number in the file, from 1.
MAX_LINES = MAX_CELLS = 5_000_000
SPACES = " "
_ROOM_FOR_LABELS = 50  # Rows and columns that a table may have beyond the limit on its data.
_SAMPLE = 30  # The delimiter and the width are judged from this many last lines.
_START = 10  # How many first rows `check_start` is shown.

# The start of a line that is skipped. Verbose patterns include this one, so a space is "[ ]".
COMMENT = (
    rf"(?!{SPREADSHEET_ERROR})[#]|%"
    r"|```"  # A Markdown fence.
    r"|(?:>>?|julia)>[ ]\D"  # A program's prompt.
    r"|[A-Za-z]\w*[ ]=(?=[ \t]*(?:\n|$))"  # MATLAB's "A =".
    r"|\d+(?:×\d+|-element)[ ].*:(?=[ \t]*(?:\n|$))"  # Julia's "3×3 Matrix{Int64}:".
    r"|(?:Name:[ ][^,]*,[ ])?dtype:[ ][A-Za-z]"  # The footer of a whole Series of pandas.
)
_COMMENT = re.compile(COMMENT)
_END_COMMENT = re.compile(r"(?<=[\d.,;])[ \t]++[#%] +[^\W\d].*")
_EXCEL_SEPARATOR = re.compile(r'"?sep=(.)"?[,; ]*', re.IGNORECASE)
_COMMON_FACTOR = re.compile(r"\s*\d\.0+e[+-]\d{1,3}\s+\*\s*")
_MARKDOWN_RULE = re.compile(r"(?=.*\|)(?=.*(?:--|:-|-:))[-:| ]+")  # As in |---|--:|
_QUOTED_CELL = re.compile(r'(?<![^\n,;\t])"(?:[^"]++|"")*+"(?![^\n,;\t])')
_COUNT_AT_LINE_BREAK = re.compile(r"[,;\t]\d+\n|\n\d+[,;\t]")
_SPACED_CELL = re.compile(r'"[^"]*+"(?![^ \t])|[^ \t]+')


class TextRow(NamedTuple):
    """Cells of one line of the file, from column `start` on, and the line as it was typed."""

    line: int
    cells: list[str]
    start: int = 1
    text: str = ""

    def cut(self, first: int, stop: int | None = None) -> "TextRow":
        """`cells[first:stop]`, which still know their columns."""
        return TextRow(self.line, self.cells[first:stop], self.start + first, self.text)


@dataclass(frozen=True)
class Table:
    """A file's rows, without blank lines or empty cells at their ends, and its comments by line."""

    source: Source
    delimiter: str = SPACES
    rows: list[TextRow] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)
    factor: str = ""  # What MATLAB prints above the numbers, to multiply them all.
    after_blank: set[int] = field(default_factory=set)  # The lines with a blank one above them.

    @property
    def width(self) -> int:
        """How many cells a row of data has, going by the last rows that hold a number."""
        rows = [row for row in self.rows[-_SAMPLE:] if any(map(is_number, row.cells))]
        widths = Counter(len(row.cells) for row in rows or self.rows[-1:])
        return max(widths, key=lambda width: (widths[width], width))

    def quote(self, row: TextRow) -> str:
        """A line as a message shows it."""
        return quoted(self.delimiter.join(row.cells))

    def skip(self, rows: list[TextRow]) -> None:
        """Note lines that are certainly no data."""
        for row in rows:
            self.source.skip(f"line {row.line} ({self.quote(row)})")

    def error(self, message: str, row: TextRow, index: int = 0) -> ValueError:
        """An error at `row.cells[index]`."""
        return self.source.error(message, row.line, row.start + index)

    def refuse(self, row: TextRow, index: int, why: str, kind: Error = ValueError) -> ValueError:
        """An error that quotes `row.cells[index]`, and goes on with `why`."""
        message = f"{quoted(row.cells[index])} {why}"
        return self.source.error(message, row.line, row.start + index, kind)

    def title_advice(self, row: TextRow) -> str:
        """Advice on how to skip this row, if it is the file's first and has a word."""
        first = len(self.rows) > 1 and row.line == self.rows[0].line
        title = first and any(map(is_word, self.rows[0].cells))
        return "; if this line is a heading, give --header yes" if title else ""

    def whole(self, row: TextRow, index: int, least: int, most: int) -> int:
        """Read a cell that must be plain digits, as a format's sizes and indices are."""
        cell = row.cells[index]
        if not (cell.isdecimal() and len(cell) < 20 and least <= int(cell) <= most):
            raise self.refuse(row, index, f"is not a whole number from {least} to {most}")
        return int(cell)

    def check_width(self, rows: list[TextRow], width: int) -> None:
        """Refuse ragged rows."""
        for row in rows:
            if (found := len(row.cells)) != width:
                message = f"the row has length {found}, not {width}{self.title_advice(row)}"
                if found < width and self.delimiter != SPACES and not self.title_advice(row):
                    message += "; if the missing cells stand for zero, write 0"
                raise self.error(message, row, min(found, width))

    def refuse_repeats(
        self, keyed: Iterable[tuple[object, TextRow]], what: str, advice: str
    ) -> None:
        """Raise an error at the first row whose key an earlier row has too."""
        lines: dict[object, int] = {}
        for key, row in keyed:
            if (first := lines.setdefault(key, row.line)) != row.line:
                where = f"already stands on {self.source.unit} {first}"
                raise self.source.error(
                    f"the {what} {quoted(str(key))} {where}: {advice}", row.line
                )


def numbered_lines(source: Source, text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank. A carriage return stands for a line break inside a cell."""
    source.check_count(text.count("\n"), MAX_LINES, "lines")
    number = 1
    for match in re.finditer(r"^.*", text, re.MULTILINE):
        if match[0].strip():
            yield number, match[0]
        number += 1 + match[0].count("\r")


def split_text(
    source: Source, text: str, most: int, check_start: Callable[[Table], None] | None
) -> Table:
    """`split_lines` for a text, in which a quoted cell may hold line breaks."""

    def unwrapped(cell: re.Match[str]) -> str:
        # In a list of words, two stray quotes may enclose whole rows.
        return cell[0] if _COUNT_AT_LINE_BREAK.search(cell[0]) else cell[0].replace("\n", "\r")

    if '"' in text:
        text = _QUOTED_CELL.sub(unwrapped, text)
    return split_lines(source, numbered_lines(source, text), most, check_start)


def split_lines(
    source: Source,
    lines: Lines,
    most: int,
    check_start: Callable[[Table], None] | None,
    delimiter: str = "",
) -> Table:
    """Split a table, giving up as soon as it plainly has more than `most` rows or columns."""
    room, factor, after_blank, next_number = most + _ROOM_FOR_LABELS, "", set(), 1
    kept: list[tuple[int, str]] = []
    comments: list[tuple[int, str]] = []
    for number, line in lines:
        if not line.strip(',;" \t'):
            continue
        if number > next_number:
            after_blank.add(number)
        next_number, line = number + 1 + line.count("\r"), line.replace("\r", " ")
        if _COMMENT.match(line.lstrip()):
            if number in after_blank:  # A comment does not close the gap.
                after_blank.add(next_number)
            if len(comments) < room:
                comments.append((number, line))
        elif not kept and (declared := _EXCEL_SEPARATOR.fullmatch(line)):
            delimiter = declared[1]
        elif "|" in line and _MARKDOWN_RULE.fullmatch(line):
            delimiter = "|"
        elif not (kept or factor) and _COMMON_FACTOR.fullmatch(line):
            factor = line.split()[0]
        else:
            commented = "# " in line or "% " in line
            kept.append((number, _END_COMMENT.sub("", line) if commented else line))
            if check_start and len(kept) == _START:
                check_start(_split_cells(source, kept, delimiter, most))
            if len(kept) > room:
                source.check_count(len(kept), most, "rows", number)
    table = _split_cells(source, kept, delimiter, most)
    return replace(table, comments=comments, factor=factor, after_blank=after_blank)


def _split_cells(source: Source, lines: list[tuple[int, str]], delimiter: str, most: int) -> Table:
    delimiter = delimiter or _find_delimiter([line for _, line in lines[-_SAMPLE:]])
    room, rows, total = most + _ROOM_FOR_LABELS, [], 0
    bars = delimiter == "|" and lines and lines[-1][1].startswith("|")  # As Markdown's rows do.
    for number, line in lines:
        cells = split(line.removeprefix("|") if bars else line, delimiter, room)
        if len(cells) > room:
            source.check_count(len(cells), most, "columns", number)
        source.check_count(total := total + len(cells), MAX_CELLS, "cells", number)
        if cells:
            rows.append(TextRow(number, cells, text=line))
    if not rows:
        raise source.error("the file holds no data")
    # A table may start some columns into its spreadsheet.
    if margin := min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows):
        rows = [row.cut(margin) for row in rows]
    return Table(source, delimiter, rows)


def split(line: str, delimiter: str, most: int) -> list[str]:
    """The cells of a line. If it has over `most`, so has the result, but splitting stops there."""
    if delimiter == SPACES:
        if line.isascii() and '"' not in line:  # Else a no-break space may group thousands.
            return line.split(None, most)
        cells = [match[0] for match in islice(_SPACED_CELL.finditer(line), most + 1)]
        if '"' in line:  # Words keep their quotes: `uniq -c` counts "the" apart from the.
            cells = [c.strip('"') if is_number(c.strip('"')) or c == '""' else c for c in cells]
        return cells
    line = line.rstrip(delimiter + " \t")
    cells = line.split(delimiter, most)
    if '"' in line and len(cells) <= most:
        try:
            (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
        except csv.Error:  # A stray quote is part of its cell.
            cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1] and len(cells) <= most:
        cells.pop()
    return cells


def _find_delimiter(lines: list[str]) -> str:
    """The delimiter that best splits the lines into numbers, perhaps with text beside them."""

    def letter(cell: str) -> str:
        return "n" if is_number(cell) or cell.lower() in TRUTH_VALUES else "w"

    def merit(delimiter: str) -> tuple[int, int, bool]:
        rows = [split(line.lstrip()[:5000], delimiter, 5000)[:20] for line in lines]
        kinds = ["".join(map(letter, row)) for row in rows]  # "wnn" is a word and two numbers.
        # A number amid words and spaces is more likely part of a label than a column.
        form = "nn+|w+n+|n+w+" if delimiter == SPACES else "nn+|w+n.*|n+w.*"
        fitting = [kind for kind in kinds if re.fullmatch(form, kind)]
        lone_column = kinds[-1:] == ["n"]  # Its only separators are trailing ones.
        return len(fitting), sum("w" not in kind for kind in fitting), lone_column

    present = [mark for mark in "\t;," if any(mark in line for line in lines)]
    return max([*present, SPACES], key=merit)
