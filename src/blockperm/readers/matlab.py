"""MATLAB's .mat files, up to version 7."""

import io
import subprocess
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from typing import Any, Literal

from numpy.typing import NDArray

from blockperm.readers.arrays import Shape, Variables, check_entries
from blockperm.readers.source import MAX_BYTES, Source

_HEADER = 128  # Its length in bytes. The last four give the version and the byte order.
_COMPRESSED = 15  # The type of a compressed variable.
_VERSION_5, _VERSION_7_3 = (b"\0\1IM", b"\1\0MI"), b"\0\2IM"
_NUMBERS = ("double", "single", "int", "uint", "logical", "sparse")
_TRIAL = """import io, sys, scipy.io
scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()), variable_names=sys.argv[1:])"""


def is_mat(data: bytes) -> bool:
    """Whether the bytes are a .mat file of any version."""
    # Version 4 has no signature, but starts with a small 32-bit integer, as no text does.
    small = any(int.from_bytes(data[:4], order) < 5000 for order in ("little", "big"))
    return (small and len(data) > 20) or data[124:128] in (*_VERSION_5, _VERSION_7_3)


def read_mat(source: Source, choose: Callable[[Variables], str]) -> NDArray[Any]:
    """The numeric variable that `choose` picks by name and shape, as a full array."""
    from scipy.io import loadmat

    if source.data[124:128] == _VERSION_7_3:
        raise source.error("MATLAB's v7.3 format is not read: use save(file, 'A', '-v7')")
    _check_unpacked_size(source)
    with source.unless_damaged(".mat"):
        variables = list(_variables(source.data))
    name = choose(variables)
    # SciPy stops once it has read each name in this list, so a repeated name gives its last value.
    names = [other for other, _ in variables if other == name]
    if _crashes_scipy(source.data, names):
        raise source.error(f"not a readable .mat file (variable {name} is corrupt)")
    # SciPy warns of repeated names, and of a change in the type of its sparse results.
    with source.unless_damaged(".mat"), warnings.catch_warnings(action="ignore"):
        value = loadmat(io.BytesIO(source.data), variable_names=names)[name]
        if hasattr(value, "check_format"):  # Bad indices would write outside the array.
            value.check_format(full_check=True)
        array = value.toarray() if hasattr(value, "toarray") else value
    return check_entries(source, array)


def _variables(data: bytes) -> Iterator[tuple[str, Shape | None]]:
    """Each variable's name, and its shape if it is numeric."""
    from scipy.io import whosmat

    # One object would make SciPy give up on the whole file, so list each variable on its own.
    alone = (data[:_HEADER] + element for _, element in _elements(data))
    for file in alone if data[124:128] in _VERSION_5 else [data]:
        try:
            variables = whosmat(io.BytesIO(file))
        except TypeError as error:
            if "NoneType" in str(error):  # An object, such as a string or a table, has no shape.
                continue
            raise
        for name, shape, kind in variables:
            if not name.startswith("__"):
                yield name, tuple(map(int, shape)) if kind.startswith(_NUMBERS) else None


def _crashes_scipy(data: bytes, names: list[str]) -> bool:
    """Some corrupt bytes crash SciPy's parser outright, so try them in another process first."""
    trial = [sys.executable, "-P", "-c", _TRIAL, *names]
    return subprocess.run(trial, input=data, capture_output=True).returncode not in (0, 1)


def _check_unpacked_size(source: Source) -> None:
    """Refuse a file that unpacks to too much, as SciPy would unpack it whatever its size."""
    size = 0
    for kind, element in _elements(source.data):
        if kind == _COMPRESSED:
            with source.unless_damaged(".mat"):
                size += len(zlib.decompressobj().decompress(element[8:], MAX_BYTES + 1 - size))
            source.check_size(size)


def _elements(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The type and the bytes of each variable, from version 5 on."""
    start = _HEADER
    order: Literal["little", "big"] = "little" if data[126:128] == b"IM" else "big"
    while data[126:128] in (b"IM", b"MI") and start < len(data):
        kind, size = (int.from_bytes(data[at : at + 4], order) for at in (start, start + 4))
        yield kind, data[start : start + 8 + size]
        if not size:
            break
        start += 8 + size
