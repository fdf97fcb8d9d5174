"""Recompute a sample of a study's rows from `ensemble.csv`, by the slow routes alone."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from blockperm.audit.routes import attempt, slow_routes
from blockperm.matrix.block import BlockMatrix
from blockperm.studies.instances import matrix_of
from blockperm.studies.tables import read_table

SAMPLE = 12
EXACT, BY_SOLVER = 1e-10, 1e-6
_CHECKED = ("permanents.csv", "predictions.csv", "comparison.csv")


def _expected(matrix: BlockMatrix) -> dict[str, tuple[float, float]]:
    """The value and the tolerance of each column that a slow route reaches."""
    found: dict[str, tuple[float, float]] = {}
    for column, routes in slow_routes(matrix).items():
        value = next((v for v in map(attempt, routes.values()) if v is not None), None)
        if value is not None:
            exact = column in ("log_perm", "log_degree2")
            found[column] = value, (EXACT if exact else BY_SOLVER) + 1e-13 * abs(value)
    for name in ("bethe", "degree2"):
        if "log_perm" in found and f"log_{name}" in found:
            (above, slack), (below, more) = found["log_perm"], found[f"log_{name}"]
            ratio = math.exp(above - below)
            found[f"log_ratio_{name}"] = above - below, slack + more
            found[f"ratio_{name}"] = ratio, (slack + more) * ratio
    return found


def recompute(study: Path) -> Iterator[str | None]:
    """For each cell that was recomputed: what is wrong with it, or None."""
    count = sum(1 for _ in read_table(study / "ensemble.csv"))
    sample = set(np.linspace(0, count - 1, SAMPLE).round().tolist())
    tables = (read_table(study / name) for name in ("ensemble.csv", *_CHECKED))
    for place, (instance, *rows) in enumerate(zip(*tables, strict=True)):
        if place not in sample:
            continue
        for column, (value, tolerance) in _expected(matrix_of(instance)).items():
            for name, row in zip(_CHECKED, rows, strict=True):
                if cell := row.get(column):
                    where = f"{study / name}, row {place + 1}, column {column}"
                    right = abs(float(cell) - value) <= tolerance
                    yield None if right else f"{where}: {cell}, but the slow route gives {value!r}"
