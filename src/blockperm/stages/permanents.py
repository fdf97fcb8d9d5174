"""Compute each matrix's permanent and its approximations."""

from functools import partial
from pathlib import Path
from typing import Annotated

from blockperm.studies.instances import for_each_instance
from blockperm.studies.permanents import permanent_columns
from blockperm.studies.tables import write_table


def run(
    ensemble: Annotated[Path, "the study's ensemble.csv"],
    degrees: Annotated[list[int], "the degrees M of the Bethe permanent to compute"],
    output: Annotated[Path, "the permanents.csv to write"],
) -> None:
    write_table(output, for_each_instance(ensemble, partial(permanent_columns, degrees=degrees)))
