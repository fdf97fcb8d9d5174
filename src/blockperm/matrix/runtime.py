"""What every numerical module needs to run: array types, compiled kernels, progress bars."""

import sys
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
T = TypeVar("T")


class Kernel:
    """Decorator: compile with numba on the first call, and import numba no sooner.

    Kernels release the GIL. They call only kernels of their own file, because numba's disk
    cache does not notice an edit to any other.
    """

    _OPTIONS: ClassVar = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    @cached_property
    def _compiled(self) -> Any:
        import numba

        try:
            return numba.njit(cache=True, **self._OPTIONS)(self.function)
        except RuntimeError:  # Nowhere to write the cache: compile in every process.
            return numba.njit(**self._OPTIONS)(self.function)

    @property
    def _numba_type_(self) -> Any:
        """The hook by which numba lets one kernel call another."""
        return self._compiled._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self._compiled(*arguments)


class InnerKernel(Kernel):
    """A kernel that only kernels call. It compiles sooner, as it needs no entry from Python."""

    _OPTIONS: ClassVar = Kernel._OPTIONS | {"no_cpython_wrapper": True}

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


def least(array: NDArray[Any]) -> Any:
    """`array.min()`, without the microseconds that numpy takes to set up a reduction."""
    return array.item(array.argmin())


def greatest(array: NDArray[Any]) -> Any:
    """Likewise `array.max()`. Both are NaN if any entry is."""
    return array.item(array.argmax())


def progress(
    steps: Iterable[T], label: str, total: int | None = None, *, long: bool
) -> Iterable[T]:
    """Show a bar for work that may be `long`, on a terminal, once it has lasted a second."""
    if not (long and sys.stderr is not None and sys.stderr.isatty()):
        return steps
    from tqdm import tqdm

    bar: Iterable[T] = tqdm(steps, desc=label, total=total, delay=1, leave=False)
    return bar
