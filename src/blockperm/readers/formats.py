"""Tell a file's format from its contents, and choose among its variables."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import NDArray

from blockperm.readers.arrays import NPY_MAGIC, Fits, Variables, check_shape, read_npy
from blockperm.readers.market import is_market, read_market
from blockperm.readers.matlab import is_mat, read_mat
from blockperm.readers.octave import is_octave, read_octave
from blockperm.readers.printed import read_printed
from blockperm.readers.source import Source, listed, quoted
from blockperm.readers.tables import Table, split_lines, split_text
from blockperm.readers.workbook import ZIP_MAGIC, sheet_lines


def read_contents(
    source: Source, most: int, fits: Fits, check_start: Callable[[Table], None] | None = None
) -> NDArray[Any] | list[list[str]] | Table:
    """A binary file's array, a text format's numbers in plain spelling, or else a table of cells.

    No side may exceed `most`. Unless an option names it, `fits` picks a variable by its shape.
    `check_start` may refuse a table by its first rows, before the rest is split.
    """
    if source.data.startswith(ZIP_MAGIC):
        return split_lines(source, sheet_lines(source), most, check_start, delimiter=",")
    choose = partial(_choose_variable, source, most, fits)
    npy = source.data.startswith(NPY_MAGIC)
    if not npy and is_mat(source.data):
        return read_mat(source, choose)
    text = "" if npy else source.text()
    if is_octave(text):
        return read_octave(source, text, choose)
    if (variable := source.options.variable) is not None:
        why = "only workbooks, .mat files and Octave's text files offer a choice"
        raise source.error(f"there is no variable {quoted(variable)}: {why}")
    if npy:
        return read_npy(source, most)
    if is_market(text):
        return read_market(source, text, most)
    return read_printed(source, text, most) or split_text(source, text, most, check_start)


def _choose_variable(source: Source, most: int, fits: Fits, saved: Variables) -> str:
    """The name of the variable to read: the one asked for, or the only one of a fitting shape."""
    variable = source.options.variable
    shapes = {name: shape for name, shape in dict(saved).items() if shape}
    shown = {name: f"{name} ({' x '.join(map(str, shape))})" for name, shape in shapes.items()}
    if not shapes:
        why = "structs, cells, objects and ranges are not opened"
        raise source.error(f"the file holds no numeric variable ({why})")
    if variable is not None and variable not in shapes:
        message = f"no numeric variable is named {quoted(variable)}"
        raise source.error(f"{message}; the file holds {listed(shown.values())}")
    fitting = [name for name, shape in shapes.items() if shape != (1, 1) and fits(shape)]
    name, *rivals = [variable] if variable else (fitting or list(shapes))
    if rivals:
        choices = listed(shown[other] for other in (name, *rivals))
        doubt = f"cannot tell which of the variables {choices} to read"
        raise source.error(f"{doubt}: choose one with --variable NAME")
    check_shape(source, shapes[name], most)
    if not variable and len(shapes) > 1:
        source.skip(f"every variable but {name}")
    return name
