"""Load a table as a data frame. This stands apart so that the studies' jobs need no pandas."""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from blockperm.storage.schema import absent_columns, columns_of
from blockperm.storage.seals import check_seal
from blockperm.storage.tables import read_lines, stored_header

# Pandas is left to recognise whole numbers and truth values, whose columns may have empty cells.
_DTYPES = {str: str, list: str, float: float}


def read_frame(
    path: str | Path, columns: Callable[[str], object] | None = None, *, pieces: int | None = None
) -> Any:
    """What `read_table` gives, as a data frame with NaN in each empty cell.

    `columns` says of each column's name whether to keep it. With `pieces`, the result is an
    iterator over frames of that many rows, to be used in a `with` statement.
    """
    header = stored_header(path)
    source: Any = path
    if absent_columns(header):
        source = io.StringIO()
        csv.writer(source).writerows(read_lines(path))
        source.seek(0)
    else:
        check_seal(path)
    declared = {column.name: column.type for column in columns_of(header)}
    texts = {name for name, type in declared.items() if _DTYPES.get(type) is str}
    return pd.read_csv(
        source,
        usecols=columns,
        dtype={name: _DTYPES[type] for name, type in declared.items() if type in _DTYPES},
        keep_default_na=False,
        na_values={name: [""] if name in texts else ["", "nan"] for name in (*header, *declared)},
        chunksize=pieces,
    )
