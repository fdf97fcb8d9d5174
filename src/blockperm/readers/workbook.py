"""Excel's .xlsx workbooks. A sheet becomes lines of CSV, and is then read as any table is."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from blockperm.readers.cells import is_number
from blockperm.readers.source import Source, listed, quoted
from blockperm.readers.tables import MAX_CELLS, Lines

ZIP_MAGIC = b"PK\x03\x04"
_NEEDS_QUOTES = re.compile(r'[,"]|^[#%]\S')  # Unquoted, the label #tag would start a comment.


def sheet_lines(source: Source) -> Lines:
    """The rows of the sheet that the option `variable` names, or of the only one with numbers."""
    from openpyxl import load_workbook

    with source.unless_damaged(".xlsx"):
        parts = zipfile.ZipFile(io.BytesIO(source.data)).infolist()
    source.check_size(sum(part.file_size for part in parts))
    # openpyxl warns of styles and extensions that it drops, which do not matter here.
    with source.unless_damaged(".xlsx"), warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(source.data), read_only=True)
        results = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
    names = [s.title for s in book.worksheets if any(map(_has_number, _rows(source, s)))]
    chosen = [name for name in names if source.options.variable in (None, name)]
    if names and len(chosen) != 1:
        sheets = listed(map(quoted, names))
        raise source.error(f"numbers stand in the sheets {sheets}: choose one with --variable NAME")
    for name in chosen:
        # This second pass over the sheet advances only as far as there are formulas.
        computed = enumerate(_rows(source, results[name]), 1)
        for number, row in enumerate(_rows(source, book[name]), 1):
            if formulas := [i for i, cell in enumerate(row) if cell.data_type == "f"]:
                row = next(cells for other, cells in computed if other == number)
            for i in formulas:
                if row[i].value is None and row[i].data_type == "n":
                    message = "the formula has no value yet: open the workbook and save it again"
                    raise source.error(message, number, i + 1)
            yield number, ",".join(_as_csv(cell.value) for cell in row)


def _rows(source: Source, sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table short.
    cells = 0
    with source.unless_damaged(".xlsx"):
        for row in sheet.iter_rows():
            if (cells := cells + max(len(row), 1)) > MAX_CELLS:
                break
            yield row
    source.check_count(cells, MAX_CELLS, "cells")


def _has_number(row: Any) -> bool:
    """Formulas and Booleans count too."""
    return any(cell.data_type in ("f", "b") or is_number(str(cell.value)) for cell in row)


def _as_csv(value: object) -> str:
    text = "" if value is None else " ".join(str(value).splitlines())
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
