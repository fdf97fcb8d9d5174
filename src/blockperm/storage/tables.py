"""Read and write the CSV format of every table: streamed, exact in its floats, and sealed.

Every table is loaded here, or by `frames`, which builds on this. Loading checks the table's seal,
and adds in memory the columns that an earlier release did not write. It never changes a file.
"""

import csv
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from blockperm.storage.files import replacing
from blockperm.storage.schema import (
    Column,
    absent_columns,
    degrees_in,
    required_but_absent,
    study_tables,
)
from blockperm.storage.seals import check_seal, edits, write_seal

Row = dict[str, Any]
_AS_JSON = (list, tuple, bool)
_json = json.JSONEncoder(check_circular=False).encode


def stored_header(path: str | Path) -> list[str]:
    """The columns that are in the file itself."""
    with _opened(path) as file:
        return next(csv.reader(file), [])


def read_lines(path: str | Path) -> Iterator[list[str]]:
    """The header, and then each row, as lists of text. This is quicker than `read_table`."""
    check_seal(path)
    with _opened(path) as file:
        lines = filter(None, csv.reader(file))
        header = next(lines, [])
        absent = absent_columns(header)
        yield header + [column.name for column in absent]
        for number, cells in enumerate(lines, 1):
            if len(cells) != len(header):
                raise ValueError(
                    f"{path}, row {number}: it has {len(cells)} cells, "
                    f"but the header has {len(header)}"
                )
            if absent:
                row = dict(zip(header, cells, strict=True))
                cells += [_implied_cell(column, row) for column in absent]
            yield cells


def read_table(path: str | Path) -> Iterator[Row]:
    """The rows, with every cell as text."""
    lines = read_lines(path)
    header = next(lines)
    for cells in lines:
        yield dict(zip(header, cells, strict=True))


def read_study_table(path: str | Path, kind: str) -> Iterator[Row]:
    """`read_table` for a stage's input, which may be the user's. `kind` names its table."""
    header = stored_header(path)
    if lacking := required_but_absent(study_tables(degrees_in(header))[kind], header):
        raise ValueError(
            f"{path}: its first line lacks the columns {', '.join(lacking)}. "
            f"It must be a comma-separated table like a study's {kind}.csv"
        )
    return read_table(path)


def _opened(path: str | Path) -> TextIO:
    return Path(path).open(encoding="utf-8-sig", newline="")


def _implied_cell(column: Column, row: Row) -> str:
    return column.implied(row) if callable(column.implied) else column.implied or ""


def cell(value: Any) -> str:
    """Floats in their shortest exact form, lists and truth values as JSON, None as nothing."""
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, _AS_JSON):
        return _json(value)
    return "" if value is None else str(value)


def write_table(
    path: str | Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()
) -> None:
    """Write these columns of the rows, by default those of the first row, and seal them."""
    rows = iter(rows)
    if not columns:
        first = next(rows)
        columns, rows = list(first), chain([first], rows)
    lines = ([cell(row[column]) for column in columns] for row in rows)
    with _sealing(path) as file:
        csv.writer(file, lineterminator="\n").writerows(chain([columns], lines))


def join_tables(path: str | Path, shards: Iterable[Path]) -> None:
    """Write the shards' rows under one header. A shard that was edited by hand is an error."""
    with _sealing(path) as file:
        for place, shard in enumerate(shards):
            if edit := next(edits(shard), None):
                raise ValueError(edit)
            with _opened(shard) as lines:
                if place > 0:
                    next(lines)  # The header.
                file.writelines(lines)


@contextmanager
def _sealing(path: str | Path) -> Iterator[TextIO]:
    with replacing(path) as scratch:
        with scratch.open("w", encoding="utf-8", newline="") as file:
            yield file
        write_seal(path, scratch)
