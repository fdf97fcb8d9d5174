"""What every numerical module needs to run: array types, compiled kernels, progress bars."""

import sys
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, TypeVar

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

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    @cached_property
    def _compiled(self) -> Any:
        import numba

        options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
        try:
            return numba.njit(cache=True, **options)(self.function)
        except RuntimeError:  # Nowhere to write the cache: compile in every process.
            return numba.njit(**options)(self.function)

    @property
    def _numba_type_(self) -> Any:
        """The hook by which numba lets one kernel call another."""
        return self._compiled._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self._compiled(*arguments)


def progress(
    steps: Iterable[T], label: str, total: int | None = None, *, long: bool
) -> Iterable[T]:
    """Show a bar for work that may be `long`, on a terminal, once it has lasted a second."""
    if not (long and sys.stderr is not None and sys.stderr.isatty()):
        return steps
    from tqdm import tqdm

    bar: Iterable[T] = tqdm(steps, desc=label, total=total, delay=1, leave=False)
    return bar
