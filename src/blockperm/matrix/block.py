"""The block-constant matrix A(B, k, l) of the paper's Assumption."""

from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from blockperm.matrix import validation
from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part, split_into_parts
from blockperm.matrix.runtime import Floats, Ints


class BlockMatrix:
    """The n x n matrix in which `base[i, j]` fills a `row_sizes[i]` x `col_sizes[j]` block.

    The arguments are the paper's B, k and l. Entries are non-negative; integers, fractions
    and decimals are kept exactly. The numbers of row and column types may differ, and a size
    may be zero. The arrays are read-only copies.

    >>> BlockMatrix([[9, 1], [2, 7]], [1, 2], [2, 1]).to_dense()
    array([[9., 9., 1.],
           [2., 2., 7.],
           [2., 2., 7.]])
    """

    _entries: NDArray[Any] | None = None
    _layout: tuple[Ints, Ints] | None = None

    def __init__(self, base: Any, row_sizes: ArrayLike, col_sizes: ArrayLike) -> None:
        self._entries = validation.as_table(base)
        self._fill(validation.log_entries(self._entries), row_sizes, col_sizes)

    def _fill(self, log_base: Floats, row_sizes: ArrayLike, col_sizes: ArrayLike) -> None:
        self._log_base = log_base
        self._rows, self._cols, self._n = validation.as_sizes(row_sizes, col_sizes, log_base.shape)

    @classmethod
    def from_log(cls, log_base: ArrayLike, row_sizes: ArrayLike, col_sizes: ArrayLike) -> Self:
        """Build from natural logs of the entries, with `-inf` for a zero."""
        if hasattr(log_base, "toarray"):
            raise ValueError("logs must be a dense array: a missing entry could mean 0 or log 0")
        matrix = cls.__new__(cls)
        matrix._fill(validation.checked_logs(validation.as_table(log_base)), row_sizes, col_sizes)
        return matrix

    @classmethod
    def from_dense(cls, array: Any) -> Self:
        """Find the repeated rows and columns of a square array, in whatever order they stand.

        Types are numbered by first appearance, and `to_dense` restores the original order.
        The array may be one of SciPy's sparse ones.
        """
        table = validation.as_table(array, validation.MAX_DENSE_N)
        if table.shape[0] != table.shape[1]:
            raise ValueError(
                f"the matrix is {table.shape[0]} x {table.shape[1]}, but must be square; "
                "a base matrix needs its row and column sizes"
            )
        logs = validation.log_entries(table)
        first_rows, row_types = _types_of_rows(table, logs)
        first_cols, col_types = _types_of_rows(table[first_rows].T, logs[first_rows].T)
        matrix, distinct = cls.__new__(cls), np.ix_(first_rows, first_cols)
        matrix._entries = validation.as_table(table[distinct])
        matrix._fill(logs[distinct], np.bincount(row_types), np.bincount(col_types))
        matrix._layout = row_types, col_types
        return matrix

    @property
    def n(self) -> int:
        """The number of rows, and of columns."""
        return self._n

    @property
    def row_sizes(self) -> Ints:
        """The paper's k."""
        return _read_only(self._rows)

    @property
    def col_sizes(self) -> Ints:
        """The paper's l."""
        return _read_only(self._cols)

    @property
    def log_base(self) -> Floats:
        """Natural logs of the entries of B."""
        return _read_only(self._log_base)

    @property
    def base(self) -> Floats:
        """The paper's B, in floats. Raises `LimitError` if floats cannot hold an entry."""
        finite = self._log_base[np.isfinite(self._log_base)]
        if finite.size and not -745 < finite.min() <= finite.max() <= np.log(np.finfo(float).max):
            raise LimitError("an entry lies beyond the range of floats: use log_base")
        entries = np.exp(self._log_base) if self._entries is None else self._entries
        return _read_only(entries.astype(float))

    def exact_base(self) -> list[list[Fraction]]:
        """B in rationals; a float stands for its exact binary value."""
        height, width = self._log_base.shape
        return [[self.exact_entry(i, j) for j in range(width)] for i in range(height)]

    def exact_entry(self, row_type: int, col_type: int) -> Fraction:
        """One entry of `exact_base`. The exact methods read the matrix through this alone."""
        if self._entries is None:
            raise ValueError("a matrix built from logs has no exact rational entries")
        return validation.as_fraction(self._entries[row_type, col_type])

    def to_dense(self) -> Floats:
        """The full n x n array."""
        if self._n > validation.MAX_DENSE_N:
            raise LimitError(f"n = {self._n} is past to_dense's limit of {validation.MAX_DENSE_N}")
        if self._layout is not None:
            return self.base[np.ix_(*self._layout)]
        return self.base.repeat(self._rows, axis=0).repeat(self._cols, axis=1)

    @cached_property
    def parts(self) -> list[Part] | None:
        """The parts whose permanents multiply to this one; None if there is no perfect matching.

        For the package's own use: `Part` is not a stable interface.
        """
        return split_into_parts(self._log_base, self._rows, self._cols)

    def __repr__(self) -> str:
        return f"<BlockMatrix: n = {self._n}, {len(self._rows)} x {len(self._cols)} types>"


MatrixLike = BlockMatrix | ArrayLike


def as_matrix(matrix: MatrixLike) -> BlockMatrix:
    """Accept a plain square array wherever a `BlockMatrix` is expected."""
    return matrix if isinstance(matrix, BlockMatrix) else BlockMatrix.from_dense(matrix)


def matched_parts(matrix: BlockMatrix) -> list[Part]:
    """The parts, for quantities that are undefined when the permanent is 0."""
    if matrix.parts is None:
        raise ValueError(
            "the matrix has no perfect matching: its permanents are 0, their ratios 0/0"
        )
    return matrix.parts


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


def _types_of_rows(table: NDArray[Any], logs: Floats) -> tuple[Ints, Ints]:
    """The first row of each type, and the type of each row."""
    by_value = table.dtype.kind == "O" or table.dtype.itemsize > 8
    numbers: dict[object, int] = {}
    # Zeros count by their places alone: they may be most of the row, and -0.0 has other bytes.
    keys = (
        (positive.tobytes(), tuple(row[positive]) if by_value else row[positive].tobytes())
        for row, positive in zip(table, logs > -np.inf, strict=True)
    )
    types = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
    return np.unique(types, return_index=True)[1], types
