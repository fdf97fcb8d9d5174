"""The committed snapshot: how it is written, and how fresh results are compared with it."""

import json
import math
from collections.abc import Collection, Iterator
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from blockperm.provenance.formats import without_record
from blockperm.storage import layout
from blockperm.storage.files import write_file
from blockperm.storage.seals import edits
from blockperm.storage.tables import Row, read_table, stored_header, write_table

# Of a study with more matrices than the first number, the snapshot keeps about the second.
WHOLE_UP_TO, THINNED_TO = 1000, 200
# On another machine, rounding may change which draws survive. A sampled value may then move by
# this many standard errors of the difference, and its standard error by this factor.
_SAMPLING_MARGIN, _STANDARD_ERROR_FACTOR = 5, 4


def published_path(fresh: Path) -> Path:
    """Where the snapshot keeps a file of `data/results` or of `figures`."""
    if fresh.is_relative_to(layout.FIGURES):
        return layout.PUBLISHED_FIGURES / fresh.name
    return layout.PUBLISHED_RESULTS / fresh.relative_to(layout.RESULTS)


def publish(files: list[Path]) -> None:
    """Copy the files into the snapshot. Of a long study, evenly spaced rows are kept."""
    if edited := [edit for file in files if file.suffix == ".csv" for edit in edits(file)]:
        raise ValueError(f"nothing was published: {edited[0]}")
    for file in files:
        if file.suffix != ".csv":
            write_file(published_path(file), file.read_bytes())
            continue
        matrices = sum(_is_of_a_study(row) for row in read_table(file))
        step = 1 if matrices <= WHOLE_UP_TO else math.ceil(matrices / THINNED_TO)
        rows = islice(read_table(file), 0, None, step)
        write_table(published_path(file), rows, stored_header(file))


def differences(fresh: Path, published: Path, ignored: Collection[str] = ()) -> Iterator[str]:
    """Each cell of a table, or line of LaTeX, that is not as it was published.

    The columns that the snapshot has are compared, except those that are `ignored`.
    """
    if fresh.suffix != ".csv":
        texts = (without_record(file.read_text(encoding="utf-8")) for file in (fresh, published))
        lines = map(str.splitlines, texts)
        for number, (new, old) in enumerate(zip_longest(*lines), 1):
            if new != old:
                yield f"{fresh}, line {number}: {new}, but {published} has {old}"
        return
    columns = [column for column in stored_header(published) if column not in ignored]
    unmatched = {_key(row, number): row for number, row in _numbered(published)}
    for number, row in _numbered(fresh):
        name = row.get("claim") or row.get("name") or row.get("series")
        where = f"{fresh}, row {number} ({name})" if name else f"{fresh}, row {number}"
        stored = unmatched.pop(_key(row, number), None)
        if stored is None:
            if not _is_of_a_study(row):  # The snapshot keeps only some rows of a long study.
                yield f"{where}: not in {published}"
            continue
        for column in columns:
            if not _is_as_stored(fresh, column, row, stored):
                new, old = row.get(column) or "nothing", stored[column] or "nothing"
                yield f"{where}, column {column}: {new}, but {published} has {old}"
    for key in unmatched:
        yield f"{fresh}, {key}: missing, but it is in {published}"


def _is_of_a_study(row: Row) -> bool:
    """Whether this is a row of a study's table, and not one of source data that points to it."""
    return next(iter(row)) == "instance"


def _numbered(table: Path) -> Iterator[tuple[int, Row]]:
    """The rows, without a figure's sampled points: their study has their standard errors."""
    rows = (row for row in read_table(table) if not row.get("series", "").startswith("sampled"))
    return enumerate(rows, 1)


def _key(row: Row, number: int) -> str:
    """What identifies a row in both tables: its name, its instance, or else its number."""
    if "claim" in row:
        return f"claim {row['claim']}"
    if "name" in row:
        return str(row["name"])
    return f"row {int(row['instance']) + 1 if _is_of_a_study(row) else number}"


def _is_as_stored(table: Path, column: str, row: Row, stored: Row) -> bool:
    if column not in row:
        return False
    if row[column] == stored[column]:
        return True
    if column.startswith("sampled_") and row[column] and stored[column]:
        return _is_within_sampling_error(column, row, stored)
    if column.startswith(("trees_l", "trees_next")) and row[column] and stored[column]:
        # The law depends on where the Bethe maximum is, which is the less sure the flatter it is.
        flatness = 1 + float(stored["trees_likely_error"])
        new, old = float(row[column]), float(stored[column])
        return abs(new - old) <= 1e-10 * flatness * max(1, abs(old))
    if table == layout.source_data(layout.ARTICLE):
        if column == "printed":  # If the value has moved at all, it may round the other way.
            return bool(row["value"] != stored["value"])
        if "pml" in row["source"]:  # A number from a fit may move as far as the fit does.
            table = Path(row["source"])
    return _is_close(table, column, _parsed(row[column]), _parsed(stored[column]))


def _is_within_sampling_error(column: str, row: Row, stored: Row) -> bool:
    error_column = column.replace("log_ratio", "standard_error")
    errors = [float(side[error_column] or 0) for side in (row, stored)]
    if column == error_column:
        return max(errors) <= _STANDARD_ERROR_FACTOR * min(errors)
    difference = float(row[column]) - float(stored[column])
    return abs(difference) <= _SAMPLING_MARGIN * math.hypot(*errors)


def _parsed(cell: str) -> Any:
    try:
        return json.loads(cell)
    except ValueError:
        return cell


def _is_close(table: Path, column: str, new: Any, old: Any) -> bool:
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return all(_is_close(table, column, *pair) for pair in zip(new, old, strict=True))
    if isinstance(new, float) and isinstance(old, float) and math.isfinite(old):
        return abs(new - old) <= tolerance(table, column, old)
    return bool(new == old)


def tolerance(table: Path, column: str, value: float) -> float:
    """How far a number may move between machines, or between versions of the libraries."""
    if table.parent.name == "pml" or table.name.startswith(("pml_", "table_pml_")):
        return 1e-4 * max(1, abs(value))  # An optimiser stops anywhere on a flat maximum.
    if table.name == "claims.csv" or table.is_relative_to(layout.FIGURES):
        return 1e-4 * max(1e-4, abs(value))  # Fitted slopes and extrapolations magnify rounding.
    relative = 1e-14 if "log_" in column else 1e-10
    return 1e-10 + relative * abs(value)
