"""NumPy and MATLAB files. Shapes are checked before anything is allocated for them."""

import io
import subprocess
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.errors import LimitError
from blockperm.readers.source import MAX_BYTES, Source

Shape = tuple[int, ...]
_MAX_ENTRIES = MAX_BYTES // 8
_MAT_HEADER, _MAT_COMPRESSED = 128, 15
_MAT_NUMBERS = ("double", "single", "int", "uint", "logical", "sparse")
_MAT_TRIAL = """import io, sys, scipy.io
scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()), variable_names=sys.argv[1:])"""


def read_array(source: Source, most: int, fits: Callable[[Shape], bool]) -> NDArray[Any] | None:
    """The non-negative array in a .npy or .mat file, or None if the file is neither.

    No side may exceed `most`. `fits` picks by shape among the variables of a .mat file.
    """
    data = source.data
    if data.startswith(b"\x93NUMPY"):
        array = _read_npy(source, most)
    elif _is_mat(data):
        array = _read_mat(source, most, fits)
    else:
        return None
    if array.dtype.kind == "c":
        raise source.error("the entries are complex; they must be real and non-negative")
    refuse_entries(source, array, ~np.isfinite(array), "is not a finite number")
    refuse_entries(source, array, array < 0, "is negative")
    return array


def refuse_entries(source: Source, array: NDArray[Any], bad: Any, complaint: str) -> None:
    """Name the first bad entry, counting from 1."""
    if bad.any():
        index = np.unravel_index(bad.argmax(), array.shape)
        place = "row {}, column {}" if array.ndim == 2 else "entry {}"
        place = place.format(*(i + 1 for i in index))
        raise ValueError(f"{source.name}, {place}: {array[index]} {complaint}")


def check_shape(source: Source, shape: Shape, most: int) -> None:
    """Refuse what is empty, too large, or neither a vector nor a matrix."""
    size = " x ".join(map(str, shape))
    if len(shape) not in (1, 2):
        raise source.error(f"the array has {len(shape)} dimensions")
    if min(shape) <= 0:
        raise source.error(f"the array is empty ({size})")
    if max(shape) > most or np.prod(shape) > _MAX_ENTRIES:
        limit = f"{most:,} a side" if max(shape) > most else f"{_MAX_ENTRIES:,} entries"
        raise source.error(f"a {size} array is past the limit of {limit}", kind=LimitError)


def _read_npy(source: Source, most: int) -> NDArray[Any]:
    file, npy = io.BytesIO(source.data), np.lib.format
    with _unless_damaged(source, ".npy"):
        first_version = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
    if dtype.kind not in "biufc":
        raise source.error(f"the array holds {dtype.name}, not numbers; nothing is unpickled")
    check_shape(source, shape, most)
    with _unless_damaged(source, ".npy"):
        array: NDArray[Any] = np.load(io.BytesIO(source.data), allow_pickle=False)
    return array


def _is_mat(data: bytes) -> bool:
    # Version 4 has no signature, but starts with a small 32-bit integer, as no text does.
    small = any(int.from_bytes(data[:4], order) < 5000 for order in ("little", "big"))
    return (small and len(data) > 20) or data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM")


def _read_mat(source: Source, most: int, fits: Callable[[Shape], bool]) -> NDArray[Any]:
    from scipy.io import loadmat, whosmat

    if source.data[124:128] == b"\0\2IM":
        raise source.error("MATLAB's v7.3 format is not read: use save(file, 'A', '-v7')")
    _check_unpacked_size(source)
    with _unless_damaged(source, ".mat"):
        variables = whosmat(io.BytesIO(source.data))
    shapes = {
        name: tuple(map(int, shape))
        for name, shape, kind in variables
        if kind.startswith(_MAT_NUMBERS) and not name.startswith("__")
    }
    if not shapes:
        raise source.error("the file holds no numeric variable (structs and cells are not opened)")
    names = [name for name, shape in shapes.items() if shape != (1, 1) and fits(shape)]
    name, *rivals = names or shapes
    if rivals:
        raise source.error(
            f"cannot tell which of the variables {', '.join([name, *rivals])} to read: "
            f"save one alone, as with save(file, '{name}')"
        )
    if others := ", ".join(other for other in shapes if other != name):
        warnings.warn(f"{source.name}: read variable {name}, and ignored {others}", stacklevel=2)
    check_shape(source, shapes[name], most)
    # Some corrupt bytes crash SciPy's parser outright, so another process meets them first.
    trial = [sys.executable, "-P", "-c", _MAT_TRIAL, name]
    if subprocess.run(trial, input=source.data, capture_output=True).returncode not in (0, 1):
        raise source.error(f"not a readable .mat file (variable {name} is corrupt)")
    with _unless_damaged(source, ".mat"):
        value = loadmat(io.BytesIO(source.data), variable_names=[name])[name]
        if hasattr(value, "check_format"):  # Bad indices would write outside the array.
            value.check_format(full_check=True)
        array: NDArray[Any] = value.toarray() if hasattr(value, "toarray") else value
    return array


def _check_unpacked_size(source: Source) -> None:
    """SciPy unpacks a compressed variable however large it turns out to be."""
    data, start, room = source.data, _MAT_HEADER, MAX_BYTES
    order: Literal["little", "big"] = "little" if data[126:128] == b"IM" else "big"
    while data[126:128] in (b"IM", b"MI") and start < len(data):
        kind, size = (int.from_bytes(data[at : at + 4], order) for at in (start, start + 4))
        if not size:
            break
        if kind == _MAT_COMPRESSED:
            with _unless_damaged(source, ".mat"):
                packed = data[start + 8 : start + 8 + size]
                room -= len(zlib.decompressobj().decompress(packed, room + 1))
        if room < 0:
            message = f"unpacked, the file is past the limit of {MAX_BYTES >> 20} MB"
            raise source.error(message, kind=LimitError)
        start += 8 + size


@contextmanager
def _unless_damaged(source: Source, kind: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # A damaged file makes these parsers raise almost anything.
        reason = str(error).partition("\n")[0][:100]
        raise source.error(f"not a readable {kind} file ({reason})") from error
