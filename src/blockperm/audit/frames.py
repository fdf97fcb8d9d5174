"""Tables as data frames, and how a stored frame is held to one that a second route made."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from blockperm.audit.account import Finding
from blockperm.audit.snapshot import header

_TEXT = ("label", "sample", "series", "text", "name", "claim", "missing", "degrees", "printed")


def frame(table: Path, **options: Any) -> Any:
    """A table with its floats read exactly. An empty number is NaN, and an empty text is ""."""
    text = {name: str for name in header(table) if name in _TEXT or name.endswith("doubt")}
    empty = {name: ["", "nan"] for name in header(table) if name not in text}
    return pd.read_csv(table, dtype=text, keep_default_na=False, na_values=empty, **options)


def agree(found: Any, expected: Any) -> Any:
    """Where numbers are equal but for rounding. Two empty cells are equal."""
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    return np.isclose(found, expected, rtol=1e-11, atol=1e-13, equal_nan=True)


def compare(table: Path, stored: pd.DataFrame, expected: pd.DataFrame) -> Iterator[Finding]:
    """For each expected column, its first wrong cell or None. Rows are matched by their order."""
    if len(stored) != len(expected):
        yield f"{table}, all rows: there are {len(stored):,}, but there should be {len(expected):,}"
        return
    for column in expected:
        if column not in stored:
            yield f"{table}, column {column}: it is not there"
            continue
        found, right = stored[column].to_numpy(), expected[column].to_numpy()
        in_words = object in (found.dtype, right.dtype)
        wrong = np.flatnonzero(found != right if in_words else ~agree(found, right))
        if not len(wrong):
            yield None
        for place in wrong[:1]:
            where = f"{table}, row {stored.index[place] + 1}, column {column}"
            others = f", and {len(wrong) - 1:,} more rows are wrong" if len(wrong) > 1 else ""
            yield f"{where}: {found[place]}, but its sources give {right[place]}{others}"
