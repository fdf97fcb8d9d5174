"""Tell a file's format from its contents, and choose among its variables."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from blockperm.readers.arrays import NPY_MAGIC, Shape, check_entries, check_shape, read_npy
from blockperm.readers.cells import listed, quoted
from blockperm.readers.market import is_market, read_market
from blockperm.readers.matlab import is_mat, read_mat
from blockperm.readers.octave import is_octave, read_octave
from blockperm.readers.source import Source
from blockperm.readers.tables import Table, split_table

_HOW = "choose one with --variable NAME (in a config, variable: NAME)"


def read_contents(
    source: Source, most: int, fits: Callable[[Shape], bool], variable: str | None
) -> NDArray[Any] | list[list[str]] | Table:
    """A binary file's array, a text format's numbers in plain spelling, or else a table of cells.

    No side may exceed `most`. Unless `variable` names one, `fits` picks a variable by its shape.
    """

    def choose(shapes: dict[str, Shape]) -> str:
        name = _choose_variable(source, shapes, fits, variable)
        check_shape(source, shapes[name], most)
        return name

    npy = source.data.startswith(NPY_MAGIC)
    if not npy and is_mat(source.data):
        return check_entries(source, read_mat(source, choose))
    text = "" if npy else source.text()
    if is_octave(text):
        return read_octave(source, text, choose)
    if variable is not None:
        raise source.error(
            f"there is no variable {quoted(variable)}: only .mat files and Octave's text files "
            "hold variables"
        )
    if npy:
        return check_entries(source, read_npy(source, most))
    return read_market(source, text, most) if is_market(text) else split_table(source, text, most)


def _choose_variable(
    source: Source, shapes: dict[str, Shape], fits: Callable[[Shape], bool], variable: str | None
) -> str:
    def described(names: list[str]) -> str:
        return listed(f"{name} ({' x '.join(map(str, shapes[name]))})" for name in names)

    if not shapes:
        raise source.error(
            "the file holds no numeric variable (structs, cells and objects are not opened)"
        )
    if variable is not None:
        if variable not in shapes:
            message = f"no numeric variable is named {quoted(variable)}; the file holds"
            raise source.error(f"{message} {described(list(shapes))}")
        return variable
    names = [name for name, shape in shapes.items() if shape != (1, 1) and fits(shape)]
    name, *rivals = names or shapes
    if rivals:
        raise source.error(
            f"cannot tell which of the variables {described([name, *rivals])} to read: {_HOW}"
        )
    if others := listed(other for other in shapes if other != name):
        source.warn(f"read variable {name}, and ignored {others}; to be sure, {_HOW}")
    return name
