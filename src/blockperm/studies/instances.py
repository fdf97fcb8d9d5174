"""From the rows of `ensemble.csv` to matrices, and back."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.errors import ConvergenceError
from blockperm.studies.columns import KEYS, ensemble_row
from blockperm.studies.tables import Row, read_table

_BATCH_CHARACTERS = 10_000  # About a hundred 2 x 2 bases; a large one goes alone.


def matrix_of(row: Row) -> BlockMatrix:
    """The matrix of one row of `ensemble.csv`."""
    base, rows, cols = json.loads(f"[{row['base']},{row['row_sizes']},{row['col_sizes']}]")
    return BlockMatrix(base, rows, cols)


def row_of(instance: int, label: str, matrix: BlockMatrix) -> Row:
    """A matrix of the user's as a row of `ensemble.csv`, whose entries are floats."""
    if ((abs(matrix.log_base) > 708) & (matrix.log_base > -math.inf)).any():
        raise ValueError(f"{label}: a study's entries must be 0, or from 1e-307 to 1e307")
    sizes = matrix.row_sizes.tolist(), matrix.col_sizes.tolist()
    return ensemble_row(instance, label, matrix.base.tolist(), *sizes)


def for_each_instance(ensemble: str | Path, compute: Callable[[BlockMatrix], Row]) -> Iterator[Row]:
    """Each instance's keys and computed columns. A failure names the instance.

    Small matrices take each step together, which keeps its code in the processor's cache.
    """
    for rows in _batches(read_table(ensemble)):
        items: list[Any] = list(rows)
        for step in (matrix_of, compute):
            for place, row in enumerate(rows):
                try:
                    items[place] = step(items[place])
                except (ValueError, ConvergenceError) as error:
                    where = f"{ensemble}, instance {row['instance']} ({row['label']})"
                    raise RuntimeError(f"{where}: {error}") from error
        for row, columns in zip(rows, items, strict=True):
            yield {key: row[key] for key in KEYS} | columns


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    batch, characters = list[Row](), 0
    for row in rows:
        batch.append(row)
        if (characters := characters + len(row["base"])) > _BATCH_CHARACTERS:
            yield batch
            batch, characters = [], 0
    yield batch
