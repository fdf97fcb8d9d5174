"""Set the computed ratios beside those of the laws."""

from pathlib import Path
from typing import Annotated

from blockperm.storage.tables import read_study_table, write_table
from blockperm.studies.comparison import compare


def run(
    permanents: Annotated[Path, "the study's permanents.csv"],
    predictions: Annotated[Path, "the study's predictions.csv"],
    output: Annotated[Path, "the comparison.csv to write"],
) -> None:
    exact = read_study_table(permanents, "permanents")
    predicted = read_study_table(predictions, "predictions")
    write_table(output, (compare(*pair) for pair in zip(exact, predicted, strict=True)))
