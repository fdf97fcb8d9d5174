"""Tell whether a table was edited after it was written, and where.

A table's *seal* is a hidden file beside it, with a checksum of each row and of each column. An
edited cell changes one of each, so the seal shows where it is, however small the edit. The seal
also has a checksum of the whole file, which is much quicker to check.
"""

import csv
import json
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any
from zlib import crc32

from blockperm.storage.files import read_json, sha256, write_file

FORMAT_VERSION = 1
csv.field_size_limit(2**31 - 1)  # A cell may hold a dense matrix.


def seal_path(table: str | Path) -> Path:
    """Where a table's seal is kept."""
    return Path(table).with_name(f".{Path(table).name}.seal")


def write_seal(table: str | Path, content: Path) -> None:
    """Write the seal of `table`, whose place the file `content` is about to take."""
    seal = {"format_version": FORMAT_VERSION, "sha256": sha256(content), **_checksums(content)}
    write_file(seal_path(table), json.dumps(seal, separators=(",", ":")) + "\n")


def check_seal(table: str | Path) -> None:
    """Raise a `ValueError` if a table was edited. One without a seal is the user's own."""
    if seal_path(table).exists() and (edit := next(edits(Path(table)), None)):
        raise ValueError(
            f"{edit}. A run moves such a table to kept/ and rebuilds it. "
            "To work with your edit, save it under another name."
        )


def edits(table: Path) -> Iterator[str]:
    """Say where a table differs from what was written. Rows count from 1 below the header."""
    seal = seal_path(table)
    try:
        then = read_json(seal)
    except FileNotFoundError:
        yield f"{table}: its seal {seal.name} is missing"
        return
    except ValueError:
        yield f"{table}: its seal {seal.name} is damaged"
        return
    if then.get("sha256") == sha256(table):
        return
    now = _checksums(table)
    if list(then["columns"]) != list(now["columns"]):
        yield f"{table}: the header was edited; it was {','.join(then['columns'])}"
        return
    columns = [name for name, crc in then["columns"].items() if now["columns"][name] != crc]
    for row, (old, new) in enumerate(zip_longest(then["rows"], now["rows"]), 1):
        if old is None or new is None:
            yield f"{table}, row {row}: {'added' if old is None else 'lost'} after it was written"
        elif old != new:
            column = f", column {' or '.join(columns)}" if columns else ""
            yield f"{table}, row {row}{column}: edited after it was written"


def _checksums(table: Path) -> dict[str, Any]:
    with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        lines = csv.reader(file)
        columns, rows = dict.fromkeys(next(lines, []), 0), list[int]()
        while batch := list(islice(lines, 1000)):
            rows += (_crc(line) for line in batch)
            for name, cells in zip(columns, zip_longest(*batch, fillvalue=""), strict=False):
                columns[name] = _crc(cells, columns[name])
    return {"columns": columns, "rows": rows}


def _crc(cells: Sequence[str], start: int = 0) -> int:
    return crc32("\0".join(cells).encode(), start)
