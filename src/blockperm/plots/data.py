"""Load the pipeline's tables in a notebook, wherever below the run's folder it stands."""

from pathlib import Path

import pandas as pd

from blockperm.studies.tables import Row, read_table

_TEXT_COLUMNS = ("label", "sample", "doubt", "second_order_doubt", "crossover_doubt")


def _path(study: str, table: str) -> Path:
    name = Path("data", "results", study, f"{table}.csv")
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "data" / "results").is_dir():
            return folder / name
    raise FileNotFoundError(f"{name} is not there yet: run the pipeline first")


def load(study: str, table: str) -> pd.DataFrame:
    """`data/results/STUDY/TABLE.csv`, with floats read exactly and labels kept as text."""
    return pd.read_csv(
        _path(study, table),
        keep_default_na=False,
        na_values=[""],
        dtype=dict.fromkeys(_TEXT_COLUMNS, str),
    )


def approximations(comparison: pd.DataFrame) -> dict[str, str]:
    """The column suffix and the legend entry of each approximation that a study computed."""
    ratios = comparison.filter(regex="^ratio_").dropna(axis="columns", how="all")
    names = (column.removeprefix("ratio_") for column in ratios.columns)
    return {n: "Bethe" if n == "bethe" else f"$M = {n.removeprefix('degree')}$" for n in names}


def load_row(study: str, table: str, instance: int) -> Row:
    """One instance's row of a table, as text."""
    for row in read_table(_path(study, table)):
        if row["instance"] == str(instance):
            return row
    raise ValueError(f"study {study} has no instance {instance}")


def optional(table: pd.DataFrame, column: str) -> pd.Series:
    """A column of numbers that a table of release 1.0.0 lacks; all NaN in that case."""
    return table.reindex(columns=[column])[column]
