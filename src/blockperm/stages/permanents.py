"""Compute each matrix's permanent and its approximations."""

import time
from pathlib import Path
from typing import Annotated

from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.sampling import POPULATIONS, check_populations
from blockperm.storage.tables import Row, write_table
from blockperm.studies.instances import for_each_instance
from blockperm.studies.permanents import permanent_columns

_PAUSE = 0.5  # The least seconds between two writes of the count.


def run(
    ensemble: Annotated[Path, "the study's ensemble.csv"],
    degrees: Annotated[list[int], "the degrees M of the Bethe permanent to compute"],
    output: Annotated[Path, "the permanents.csv to write"],
    sample: Annotated[bool, "measure by sampling the ratios that are out of reach"] = False,
    populations: Annotated[int, "how many populations sampling draws"] = POPULATIONS,
    progress: Annotated[Path | None, "a file in which to keep the count of matrices done"] = None,
) -> None:
    check_populations(populations)
    done, last_write = 0, time.monotonic()

    def compute(matrix: BlockMatrix, own_degrees: list[int] | None = None) -> Row:
        nonlocal done, last_write
        row = permanent_columns(
            matrix, degrees, own_degrees, sample=sample, populations=populations
        )
        done += 1
        if progress and time.monotonic() > last_write + _PAUSE:
            progress.write_text(f"{done}\n", encoding="utf-8")
            last_write = time.monotonic()
        return row

    write_table(output, for_each_instance(ensemble, compute))
