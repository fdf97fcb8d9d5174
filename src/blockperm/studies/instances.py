"""From the rows of `ensemble.csv` to matrices, and back."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.errors import ConvergenceError
from blockperm.storage.schema import KEYS, ensemble_row
from blockperm.storage.tables import Row, read_study_table

_BATCH_CHARACTERS = 10_000  # About a hundred 2 x 2 bases; a large one goes alone.


def matrix_of(row: Row) -> BlockMatrix:
    """The matrix of one row of `ensemble.csv`."""
    base, rows, cols = json.loads(f"[{row['base']},{row['row_sizes']},{row['col_sizes']}]")
    return BlockMatrix(base, rows, cols)


def row_of(instance: int, label: str, matrix: BlockMatrix, family: str | None = None) -> Row:
    """A matrix of the user's as a row of `ensemble.csv`, whose entries are floats."""
    logs = matrix.log_base[matrix.log_base > -math.inf]
    if (abs(logs) > 708).any():  # e^708 is near the largest float.
        raise ValueError(f"{label}: a study's entries must be 0, or from 1e-307 to 1e307")
    sizes = matrix.row_sizes.tolist(), matrix.col_sizes.tolist()
    return ensemble_row(instance, label, matrix.base.tolist(), *sizes) | {"family": family}


def for_each_instance(ensemble: str | Path, compute: Callable[..., Row]) -> Iterator[Row]:
    """Each instance's keys and computed columns. A failure names the instance.

    `compute` gets the matrix, and `own_degrees` if the row has any. A batch of small matrices is
    built first and then computed, which is faster since the code stays in the processor's cache.
    """

    def columns_of(row: Row, matrix: BlockMatrix) -> Row:
        own = {"own_degrees": json.loads(row["degrees"])} if row["degrees"] else {}
        keys = {key: row[key] for key in KEYS}
        return keys | compute(matrix, **own) | {"family": row["family"]}

    for rows in _batches(read_study_table(ensemble, "ensemble")):
        matrices, results = [], []
        try:
            for row in rows:
                matrices.append(matrix_of(row))
            for row, matrix in zip(rows, matrices, strict=True):
                results.append(columns_of(row, matrix))
        except (ValueError, ConvergenceError) as error:
            where = f"{ensemble}, instance {row['instance']} ({row['label']})"
            raise ValueError(f"{where}: {error}") from error
        yield from results


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    batch, characters = list[Row](), 0
    for row in rows:
        batch.append(row)
        characters += len(row["base"])
        if characters > _BATCH_CHARACTERS:
            yield batch
            batch, characters = [], 0
    yield batch
