"""A study's rows as the explorer gets them: all, or a sample that fits, in bounded memory."""

import base64
import gzip
import json
import math
import random
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path

from blockperm.studies.tables import Row, read_table

TABLES = ("ensemble", "permanents", "predictions", "comparison")
MOST_MATRICES = 10_000  # More would only hide one another.
LONGEST_CELL = 30_000  # Characters: enough for a dense base of 34 types.


def pack_studies(folders: Mapping[str, Path], room: int) -> dict[str, str]:
    """Each study as base64 of gzipped JSON, in about `room` bytes in all.

    The small studies go first, and leave what they do not need to the large ones.
    """
    packed = dict.fromkeys(folders, "")
    by_size = sorted(folders, key=lambda name: (folders[name] / "comparison.csv").stat().st_size)
    for done, name in enumerate(by_size):
        packed[name] = _pack(folders[name], room // (len(folders) - done))
        room -= len(packed[name])
    return packed


def _pack(folder: Path, room: int) -> str:
    total, extremes = _survey(folder / "comparison.csv")
    count = min(total, MOST_MATRICES)
    # Any first few of these are again the extremes and a uniform sample.
    wanted = list(dict.fromkeys([*extremes, *random.Random(0).sample(range(total), count)]))[:count]
    columns, matrices = _read(folder, set(wanted))
    while True:
        shown = [matrices[place] for place in sorted(wanted[:count])]
        text = json.dumps({"total": total, "columns": columns, "matrices": shown})
        packed = base64.b64encode(gzip.compress(text.encode(), 4, mtime=0)).decode()
        if len(packed) <= room or count <= len(extremes):
            return packed
        count = max(len(extremes), int(0.98 * count * room / len(packed)))


def _survey(comparison: Path) -> tuple[int, list[int]]:
    """The number of rows, and the places of those that are lowest or highest in some plot."""
    lowest: dict[str, tuple[float, int]] = {}
    highest: dict[str, tuple[float, int]] = {}
    place = -1
    for place, row in enumerate(read_table(comparison)):
        for column, height in _heights(row):
            if math.isfinite(height):
                if column not in lowest or height < lowest[column][0]:
                    lowest[column] = height, place
                if column not in highest or height > highest[column][0]:
                    highest[column] = height, place
    return place + 1, sorted({place for _, place in (*lowest.values(), *highest.values())})


def _heights(row: Row) -> Iterator[tuple[str, float]]:
    for column, cell in row.items():
        if cell and column.startswith("ratio_") and (line := row[f"all_one_{column}"]):
            yield column, float(cell) / float(line)
        elif cell and "log_error_" in column:
            yield column, float(cell)


def _read(
    folder: Path, places: set[int]
) -> tuple[dict[str, list[str]], dict[int, list[list[str | None]]]]:
    """Each table's columns, and the cells at each place. A cell that is too long becomes None."""
    tables = [read_table(folder / f"{table}.csv") for table in TABLES]
    columns, matrices = {}, {}
    for place, rows in enumerate(zip_longest(*tables)):
        if None in rows or len({row["instance"] for row in rows}) > 1:
            raise ValueError(
                f"{folder}: the four tables have different instances in row {place + 1}"
            )
        if place in places:
            columns = {table: list(row) for table, row in zip(TABLES, rows, strict=True)}
            matrices[place] = [
                [cell if len(cell) <= LONGEST_CELL else None for cell in row.values()]
                for row in rows
            ]
    return columns, matrices
