"""Compare a table with a data frame that a second route has made."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from blockperm.audit.account import Finding
from blockperm.storage.frames import read_frame


def frame(table: Path) -> Any:
    """A table in which an empty number is NaN, and an empty text is ""."""
    return with_empty_texts(read_frame(table))


def with_empty_texts(rows: Any) -> Any:
    """A frame with "" in place of NaN in its columns of text, so that texts can be compared."""
    return rows.fillna(dict.fromkeys(rows.select_dtypes("str"), ""))


def compare(table: Path, stored: pd.DataFrame, expected: pd.DataFrame) -> Iterator[Finding]:
    """For each expected column, its first wrong cell or None. Rows are matched by their order."""
    if len(stored) != len(expected):
        yield f"{table}, all rows: there are {len(stored):,}, but there should be {len(expected):,}"
        return
    for column in expected:
        if column not in stored:
            yield f"{table}, column {column}: the table lacks this column"
            continue
        found, right = stored[column].to_numpy(), expected[column].to_numpy()
        wrong = np.flatnonzero(~_agree(found, right))
        if len(wrong) == 0:
            yield None
            continue
        first = wrong[0]
        where = f"{table}, row {stored.index[first] + 1}, column {column}"
        others = f"; {len(wrong) - 1:,} more rows are wrong" if len(wrong) > 1 else ""
        yield f"{where}: {found[first]}, but the second route gives {right[first]}{others}"


def _agree(found: Any, expected: Any) -> Any:
    """Where texts are equal, or numbers are equal but for rounding. Two empty cells are equal."""
    if object in (found.dtype, expected.dtype):
        return found == expected
    return np.isclose(found, expected, rtol=1e-11, atol=1e-13, equal_nan=True)
