"""Load the pipeline's tables in a notebook, which may stand anywhere below the run's folder."""

from pathlib import Path

import pandas as pd

from blockperm.storage import layout
from blockperm.storage.frames import read_frame
from blockperm.storage.tables import Row, read_table


def _path(study: str, table: str) -> Path:
    name = layout.study_table(study, table)
    if folder := layout.run_folder():
        return folder / name
    raise FileNotFoundError(f"{name} is not there yet: run the pipeline first")


def load(study: str, table: str) -> pd.DataFrame:
    """The file `data/results/STUDY/TABLE.csv`, with labels as text and NaN in each empty cell.

    `study` is a study's name in the config, or "pml". If no run has made the table, this raises
    FileNotFoundError; if the table was edited since, ValueError.
    """
    return read_frame(_path(study, table))


def load_row(study: str, table: str, instance: int) -> Row:
    """One matrix's row of the table that `load` reads, with each cell as the text in the file.

    `instance` is the matrix's number in its study. If there is none such, this raises ValueError.
    """
    for row in read_table(_path(study, table)):
        if row["instance"] == str(instance):
            return row
    raise ValueError(f"study {study} has no instance {instance}; its matrices count from 0")


def approximations(comparison: pd.DataFrame) -> dict[str, str]:
    """Each NAME whose column `ratio_NAME` has a value, with its text for a legend.

    >>> approximations(pd.DataFrame({"ratio_bethe": [2.0], "ratio_degree2": [1.5]}))
    {'bethe': 'Bethe', 'degree2': '$M = 2$'}
    """
    computed = comparison.filter(regex="^ratio_").dropna(axis="columns", how="all")
    texts = {}
    for column in computed.columns:
        name = column.removeprefix("ratio_")
        texts[name] = "Bethe" if name == "bethe" else f"$M = {name.removeprefix('degree')}$"
    return texts


def optional(table: pd.DataFrame, column: str) -> pd.Series:
    """A column of numbers, or all NaN if there is none, as for a degree that is not sampled.

    >>> optional(pd.DataFrame({"n": [2, 4]}), "rho_2").tolist()
    [nan, nan]
    """
    return table.reindex(columns=[column])[column]
