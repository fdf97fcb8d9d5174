"""Fit two levels of probability to each sample of the pattern study."""

from pathlib import Path
from typing import Annotated, Literal

from blockperm.pml_study.fits import fit_rows, growth_rows
from blockperm.pml_study.samples import read_profiles
from blockperm.storage import schema
from blockperm.storage.tables import write_table


def run(
    table: Annotated[Literal["fits", "growth"], "by each objective, or at each length"],
    profiles: Annotated[Path, "the study's profiles.csv"],
    output: Annotated[Path, "the table to write"],
) -> None:
    samples = read_profiles(profiles)
    if table == "fits":
        write_table(output, fit_rows(samples), schema.names(schema.FITS))
    else:
        write_table(output, growth_rows(samples), schema.names(schema.GROWTH))
