"""Pack a study's rows for the report's explorer.

Of a study that is too large for the page, it keeps each plot's lowest and highest exact point and a
random choice of the others. The tables are read row by row, so a large one needs little memory.
"""

import base64
import gzip
import json
import math
import random
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from blockperm.report.heat_maps import heat_map
from blockperm.storage.layout import STUDY_TABLES
from blockperm.storage.tables import read_lines

MOST_MATRICES = 10_000  # More would only hide one another.
# The columns that grow with the number of types are left out where they are long. In characters:
_SPECTRAL_COLUMNS = ("rho", "log_t", "log_u")
_SHORT_CELL = 1_000  # Always kept: enough for a base of 6 types.
_LONGEST_BASE = 30_000  # Enough for 34 types.
_ROOM_FOR_BASES = 600_000  # A study's matrices share it equally.
_MOST_TYPES_AS_NUMBERS = 34  # A larger base gets a heat map, as does one that is left out.
_TILES = 600_000  # A study's heat maps share them equally, within these limits on a side:
_SHORTEST_SIDE, _LONGEST_SIDE = 12, 64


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
    total, extremes = _count_and_extremes(folder / "comparison.csv")
    count = min(total, MOST_MATRICES)
    # The extremes come first and the rest are in random order, so the list can be cut anywhere.
    sample = random.Random(0).sample(range(total), count)
    wanted = list(dict.fromkeys([*extremes, *sample]))[:count]
    columns, matrices = _read(folder, set(wanted))
    while True:
        shown = [matrices[place] for place in sorted(wanted[:count])]
        text = json.dumps({"total": total, "columns": columns, "matrices": shown})
        packed = base64.b64encode(gzip.compress(text.encode(), 4, mtime=0)).decode()
        if len(packed) <= room or count <= len(extremes):
            return packed
        count = max(len(extremes), int(0.98 * count * room / len(packed)))


def _count_and_extremes(comparison: Path) -> tuple[int, list[int]]:
    """The number of rows, and the places of those that are lowest or highest in some plot."""
    lines = read_lines(comparison)
    index = {column: place for place, column in enumerate(next(lines))}
    ratios = [(index[c], index[f"all_one_{c}"]) for c in index if c.startswith("ratio_")]
    errors = [index[column] for column in index if "log_error_" in column]
    lowest = [(math.inf, 0)] * (len(ratios) + len(errors))
    highest = [(-math.inf, 0)] * len(lowest)
    place = -1
    for place, cells in enumerate(lines):
        heights = [
            float(cells[over] or "nan") / float(cells[line] or "nan") for over, line in ratios
        ]
        heights += [float(cells[error] or "nan") for error in errors]
        for plot, height in enumerate(heights):
            if -math.inf < height < lowest[plot][0]:
                lowest[plot] = height, place
            if math.inf > height > highest[plot][0]:
                highest[plot] = height, place
    return place + 1, sorted({place for _, place in lowest + highest})


def _read(folder: Path, places: set[int]) -> tuple[dict[str, list[str]], dict[int, dict[str, Any]]]:
    """Each table's columns, and what the page holds of the matrix at each place."""
    tables = {table: read_lines(folder / f"{table}.csv") for table in STUDY_TABLES}
    columns = {table: next(lines) for table, lines in tables.items()}
    matrices = {}
    for place, rows in enumerate(zip_longest(*tables.values(), fillvalue=[""])):
        instances = {cells[0] for cells in rows}
        if len(instances) > 1:
            raise ValueError(
                f"{folder}: the tables have different instances in row {place + 1}, so they are "
                "not from one run. Delete this folder and run again."
            )
        if place in places:
            matrices[place] = _for_the_page(rows, columns, len(places))
    return columns, matrices


def _for_the_page(
    rows: Sequence[list[str]], columns: Mapping[str, list[str]], count: int
) -> dict[str, Any]:
    """The cells of one of `count` matrices, with None for a long list, and its heat map if any."""
    longest = dict.fromkeys(_SPECTRAL_COLUMNS, _SHORT_CELL)
    longest["base"] = max(_SHORT_CELL, min(_LONGEST_BASE, _ROOM_FOR_BASES // count))
    cells = [
        _shortened(row, names, longest) for row, names in zip(rows, columns.values(), strict=True)
    ]
    ensemble = dict(zip(columns["ensemble"], rows[0], strict=True))
    base = ensemble["base"]
    if len(base) <= longest["base"] and int(ensemble["types"]) <= _MOST_TYPES_AS_NUMBERS:
        return {"cells": cells}
    side = max(_SHORTEST_SIDE, min(_LONGEST_SIDE, math.isqrt(_TILES // count)))
    return {"cells": cells, "heatMap": heat_map(json.loads(base), side)}


def _shortened(cells: list[str], names: list[str], longest: dict[str, int]) -> list[str | None]:
    return [
        None if len(cell) > longest.get(name, math.inf) else cell
        for name, cell in zip(names, cells, strict=True)
    ]
