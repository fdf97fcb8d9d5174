"""The committed snapshot: how it is written, and how fresh results are compared with it."""

import csv
import json
import math
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from blockperm.studies import layout
from blockperm.studies.files import write_file
from blockperm.studies.tables import Row, edits, read_table, write_table

WHOLE_UP_TO, THINNED_TO = 1000, 200


def published_path(fresh: Path) -> Path:
    """Where the snapshot keeps a file of `data/results` or of `figures`."""
    if fresh.is_relative_to(layout.FIGURES):
        return layout.PUBLISHED_FIGURES / fresh.name
    return layout.PUBLISHED_RESULTS / fresh.relative_to(layout.RESULTS)


def header(table: Path) -> list[str]:
    """The columns of a table, which may have no rows."""
    with table.open(encoding="utf-8", newline="") as file:
        return next(csv.reader(file), [])


def publish(files: list[Path]) -> None:
    """Copy the files into the snapshot. A long table of instances keeps every so-manyth row."""
    if edited := [edit for file in files if file.suffix == ".csv" for edit in edits(file)]:
        raise ValueError(f"nothing was published: {edited[0]}")
    for file in files:
        if file.suffix != ".csv":
            write_file(published_path(file), file.read_bytes())
            continue
        count = sum("instance" in row for row in read_table(file))
        step = 1 if count <= WHOLE_UP_TO else math.ceil(count / THINNED_TO)
        kept = (row for place, row in enumerate(read_table(file)) if place % step == 0)
        write_table(published_path(file), kept, header(file))


def tolerance(table: Path, column: str, value: float) -> float:
    """How far a number may move between machines, or between versions of the libraries."""
    if "pml" in (table.parent.name, table.stem.removeprefix("table_").partition("_")[0]):
        return 1e-4 * max(1, abs(value))  # Where an optimiser stops on a flat maximum.
    if table.name == "claims.csv" or table.is_relative_to(layout.FIGURES):
        return 1e-4 * max(1e-4, abs(value))  # Fitted slopes and extrapolations magnify rounding.
    return 1e-10 + (1e-14 if "log_" in column else 1e-10) * abs(value)


def _close(table: Path, column: str, new: Any, old: Any) -> bool:
    if isinstance(new, list) and isinstance(old, list):
        return len(new) == len(old) and all(
            _close(table, column, *pair) for pair in zip(new, old, strict=True)
        )
    if isinstance(new, float) and isinstance(old, float) and math.isfinite(old):
        return abs(new - old) <= tolerance(table, column, old)
    return bool(new == old)


def _parsed(cell: str) -> Any:
    try:
        return json.loads(cell)
    except ValueError:
        return cell


def _keyed(table: Path) -> Iterator[tuple[str, int, Row]]:
    """Each row with its number, and with what identifies it: its name, instance or number."""
    for number, row in enumerate(read_table(table), 1):
        if "claim" in row:
            yield f"claim {row['claim']}", number, row
        elif "name" in row:
            yield row["name"], number, row
        else:
            yield f"row {int(row.get('instance', number - 1)) + 1}", number, row


def differences(fresh: Path, published: Path, *, words: bool = True) -> Iterator[str]:
    """Each cell of a table, or line of LaTeX, that is not as it was published.

    Only the columns that the snapshot has are compared. Without `words`, the names of methods and
    the doubts are not, for each release has its own.
    """
    if fresh.suffix != ".csv":
        lines = (file.read_text(encoding="utf-8").splitlines() for file in (fresh, published))
        for number, (new, old) in enumerate(zip_longest(*lines), 1):
            if new != old:
                yield f"{fresh}, line {number}: {new}, but {published} has {old}"
        return
    waiting = {key: row for key, _, row in _keyed(published)}
    for key, number, row in _keyed(fresh):
        name = row.get("claim") or row.get("name") or row.get("series")
        where = f"{fresh}, row {number}" + (f" ({name})" if name else "")
        origin = Path(row["source"]) if "name" in row and "pml" in row["source"] else fresh
        if key not in waiting and "instance" not in row:
            yield f"{where}: not in {published}"
        for column, then in waiting.pop(key, {}).items():
            worded = column.startswith("method") or column.endswith("doubt")
            if column == "printed" or (worded and not words):  # Rounding can flip a last digit.
                continue
            now = row.get(column, "nothing")
            if now != then and not _close(origin, column, _parsed(now), _parsed(then)):
                yield f"{where}, column {column}: {now}, but {published} has {then}"
    for key in waiting:
        yield f"{fresh}, {key}: missing, but it is in {published}"


def new_columns(fresh: Path, published: Path) -> list[str]:
    """The columns of a table that its copy in the snapshot lacks."""
    if fresh.suffix != ".csv":
        return []
    then = header(published)
    return [column for column in header(fresh) if column not in then]


def changed_verdicts(fresh: Path, published: Path) -> str:
    """How two releases' tables of claims differ, in a sentence."""
    now, then = (
        {row["claim"]: row["verdict"] for row in read_table(table)} for table in (fresh, published)
    )
    shared = [claim for claim in now if claim in then]
    changed = [claim for claim in shared if now[claim] != then[claim]]
    named = f" ({', '.join(changed)})" if changed else ""
    return (
        f"Of its {len(then)} claims, {len(shared) - len(changed)} have the same verdict now, "
        f"{len(changed)} another{named} and {len(then) - len(shared)} are gone; "
        f"{len(now) - len(shared)} are new."
    )
