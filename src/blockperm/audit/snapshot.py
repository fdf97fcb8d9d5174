"""The committed snapshot: how it is written, and how fresh results are compared with it."""

import json
import math
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from blockperm.studies.files import write_file
from blockperm.studies.tables import Row, edits, read_table, write_table

WHOLE_UP_TO, THINNED_TO = 1000, 200


def published_path(fresh: Path) -> Path:
    """Where the snapshot keeps a file of `data/results` or of `figures`."""
    if fresh.is_relative_to("figures"):
        return Path("figures/published", fresh.name)
    return Path("data/published", fresh.relative_to("data/results"))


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
        write_table(published_path(file), kept)


def tolerance(table: Path, column: str, value: float) -> float:
    """How far a number may move between machines, or between versions of the libraries."""
    if "pml" in (table.parent.name, table.stem.removeprefix("table_").partition("_")[0]):
        return 1e-4 * max(1, abs(value))  # Where an optimiser stops on a flat maximum.
    if table.name == "claims.csv" or table.name.startswith("table_"):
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


def differences(fresh: Path, published: Path) -> Iterator[str]:
    """Each cell of a table, or line of LaTeX, that is not as it was published."""
    if fresh.suffix != ".csv":
        lines = (file.read_text(encoding="utf-8").splitlines() for file in (fresh, published))
        for number, (new, old) in enumerate(zip_longest(*lines), 1):
            if new != old:
                yield f"{fresh}, line {number}: {new}, but {published} has {old}"
        return
    waiting: dict[int, Row] = {
        int(row.get("instance", place)): row for place, row in enumerate(read_table(published))
    }
    for place, row in enumerate(read_table(fresh)):
        if place not in waiting and "instance" not in row:
            yield f"{fresh}, row {place + 1}: not in {published}"
        for column, then in waiting.pop(place, {}).items():
            now = row.get(column, "nothing")
            if now != then and not _close(fresh, column, _parsed(now), _parsed(then)):
                where = f"{fresh}, row {place + 1}, column {column}"
                yield f"{where}: {now}, but {published} has {then}"
    for place in waiting:
        yield f"{fresh}, row {place + 1}: missing, but it is in {published}"
