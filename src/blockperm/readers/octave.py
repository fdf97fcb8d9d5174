"""Octave's text format, which its `save` writes by default.

A variable is a `# name:` line, a `# type:` line, further `# key: value` lines, and its numbers.
The members of a cell, a struct or a function handle follow it, written as variables themselves.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from blockperm.readers.arrays import COMPLEX, Shape, Variables
from blockperm.readers.numbers import plain_numbers
from blockperm.readers.source import Source, quoted
from blockperm.readers.tables import Table, TextRow, numbered_lines

# A user's table may also have comments that give a name and a type, so this asks for more.
_SIGNATURE = re.compile(
    r"\A\s*[#%] Created by Octave.*\s+[#%] name: |^[#%] name: .*\s+[#%] type: "
    r"(.*\s+[#%] (rows|ndims|nnz|elements)\b|.*\b(scalar|bool|sparse|diagonal|permutation)\b"
    r"|(global )?((double_)?range|lazy_index)\b)",
    re.MULTILINE,
)
_KEY = re.compile(r"[#%] (\w+): *(.*)")
_NUMERIC = re.compile(
    r"(sparse |float |u?int\d+ )?(bool |complex )?(scalar|(diagonal |permutation )?matrix)"
    r"|bool|null_matrix"
)
_HUGE = 10**18


@dataclass
class _Variable:
    """One variable: its `# key: value` lines by key, and its lines of numbers."""

    table: Table
    name: str
    line: int
    keys: dict[str, TextRow] = field(default_factory=dict)
    rows: list[TextRow] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.key("type").cells[0].removeprefix("global ")

    def error(self, message: str) -> ValueError:
        return self.table.source.error(f"Octave's variable {self.name} {message}", self.line)

    def key(self, name: str) -> TextRow:
        if name not in self.keys:
            raise self.error(f"lacks its '# {name}:' line")
        return self.keys[name]

    def size(self, name: str) -> int:
        return self.table.whole(self.key(name), 0, 0, _HUGE)

    @property
    def shape(self) -> Shape:
        if self.kind.endswith(("scalar", "bool")):
            return 1, 1
        if self.kind == "permutation matrix":
            return self.size("size"), self.size("size")
        if "ndims" not in self.keys:
            return self.size("rows"), self.size("columns")
        (sides,) = self.lines(self.rows[:1], 1, self.size("ndims"))
        return tuple(self.table.whole(sides, i, 0, _HUGE) for i in range(len(sides.cells)))

    def lines(self, rows: list[TextRow], count: int, width: int) -> list[TextRow]:
        """The rows, once it is checked that there are `count` of them, of `width` cells each."""
        if len(rows) != count:
            raise self.error(f"should have {count} lines of numbers, but has {len(rows)}")
        self.table.check_width(rows, width)
        return rows


def is_octave(text: str) -> bool:
    """Whether the text holds variables as Octave saves them."""
    return " name: " in text and bool(_SIGNATURE.search(text))


def read_octave(source: Source, text: str, choose: Callable[[Variables], str]) -> list[list[str]]:
    """The numeric variable that `choose` picks by name and shape, in plain spelling."""
    variables = list(_outermost(_all_variables(source, text)))
    name = choose([(v.name, v.shape if _NUMERIC.fullmatch(v.kind) else None) for v in variables])
    chosen = next(variable for variable in variables[::-1] if variable.name == name)
    if "complex" in chosen.kind:
        raise source.error(COMPLEX, chosen.line)
    return _entries(chosen)


def _all_variables(source: Source, text: str) -> list[_Variable]:
    table, variables = Table(source), []
    for number, line in numbered_lines(source, text):
        key = _KEY.fullmatch(line.strip())
        if key and key[1] == "name":
            variables.append(_Variable(table, key[2], number))
        elif key and variables:
            variables[-1].keys.setdefault(key[1], TextRow(number, [key[2]]))
        elif not line.lstrip().startswith(("#", "%")):
            if not variables:
                raise source.error(f"{quoted(line)} belongs to none of Octave's variables", number)
            variables[-1].rows.append(TextRow(number, line.split()))
    return variables


def _outermost(variables: list[_Variable]) -> Iterator[_Variable]:
    """The variables that are not members of another."""
    members = 0  # How many of the next variables belong to earlier ones.
    for variable in variables:
        if members:
            members -= 1
        else:
            yield variable
        if variable.kind == "cell":
            members += math.prod(variable.shape)
        elif variable.kind == "lazy_index":  # What `find` returns.
            members += 1
        elif "length" in variable.keys and not variable.kind.endswith("string"):
            members += variable.size("length")


def _entries(variable: _Variable) -> list[list[str]]:
    table, kind, rows = variable.table, variable.kind, variable.rows
    height, width = variable.shape
    if kind.startswith("sparse"):
        rows = variable.lines(rows, variable.size("nnz"), 3)
        places = [(table.whole(r, 0, 1, height) - 1, table.whole(r, 1, 1, width) - 1) for r in rows]
        values = plain_numbers(table, [row.cut(2) for row in rows])
    elif kind.endswith("diagonal matrix"):
        places = [(i, i) for i in range(min(height, width))]
        values = plain_numbers(table, variable.lines(rows, len(places), 1))
    elif kind == "permutation matrix":
        images = [table.whole(row, 0, 1, height) - 1 for row in variable.lines(rows, height, 1)]
        by_column = variable.key("orient").cells == ["c"]
        places = [(image, i) if by_column else (i, image) for i, image in enumerate(images)]
        values = [["1"]] * height
    elif "ndims" in variable.keys:  # One number a line, column after column.
        values = plain_numbers(table, variable.lines(rows[1:], height * width, 1))
        return [[value for (value,) in values[i::height]] for i in range(height)]
    else:
        return plain_numbers(table, variable.lines(rows, height, width))
    if len(set(places)) < len(places):
        raise variable.error("lists an entry twice")
    matrix = [["0"] * width for _ in range(height)]
    for (i, j), (value,) in zip(places, values, strict=True):
        matrix[i][j] = value
    return matrix
