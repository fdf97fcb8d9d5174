"""Recompute the rows of a study from the matrices that they describe, by the second routes."""

import json
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from blockperm.audit.account import Account
from blockperm.audit.reference import Estimate, Reference
from blockperm.audit.samples import stored_profiles
from blockperm.matrix.block import BlockMatrix
from blockperm.studies.columns import KEYS
from blockperm.studies.tables import Row, read_table

BUILT_IN_SAMPLE, SAMPLE = 100, 20
_CHECKED = ("permanents.csv", "predictions.csv", "comparison.csv")
_MATRIX = ("base", "row_sizes", "col_sizes")  # Read here, and not by the stages' own function.
# These say which matrix a row is about.
_GIVEN = {*KEYS, "sample", "objective", "length", "levels", "sizes", "support", "at_cap"}
# Text, and estimates, which `rows` holds to the law that they come from.
_ELSEWHERE = re.compile(r"method.*|.*doubt|missing|estimated_.*|.*likely_error")


def recompute(
    study: Path, account: Account | None = None, *, built_in: bool = False
) -> Iterator[str | None]:
    """For each cell that was recomputed: what is wrong with it, or None.

    The rows are evenly spaced. A study that is `built_in` and not random is taken whole.
    """
    account = account or Account()
    count = account.lengths[study.name] = sum(1 for _ in read_table(study / "ensemble.csv"))
    random = bool(next(read_table(study / "ensemble.csv"))["seed"])
    size = SAMPLE if not built_in else BUILT_IN_SAMPLE if random else count
    sample = set(np.linspace(0, count - 1, size).round().tolist())
    tables = (read_table(study / name) for name in ("ensemble.csv", *_CHECKED))
    for place, (instance, *rows) in enumerate(zip(*tables, strict=False)):
        if place in sample:
            base, row_sizes, col_sizes = (json.loads(instance[column]) for column in _MATRIX)
            reference = Reference(BlockMatrix(base, row_sizes, col_sizes))
            record = partial(account.record, study.name, place)
            for name, row in zip(_CHECKED, rows, strict=True):
                yield from _compare(study / name, place, row, reference.column, record)


def recompute_patterns(study: Path, account: Account) -> Iterator[str | None]:
    """The same for every row of the pattern study's `fits.csv` and `growth.csv`."""
    profiles = stored_profiles(study / "profiles.csv")
    for table in (study / "fits.csv", study / "growth.csv"):
        rows, name = list(read_table(table)), f"{study.name}/{table.stem}"
        account.lengths[name] = len(rows)
        best: dict[str, _Pattern] = {}
        for place, row in enumerate(rows):
            whole = max(length for sample, length in profiles if sample == row["sample"])
            profile = profiles[row["sample"], int(row.get("length", whole))]
            levels, sizes = json.loads(row["levels"]), json.loads(row["sizes"])
            log_base = np.outer(np.log(levels), [0, *profile])
            seen = [sum(sizes) - sum(profile.values()), *profile.values()]
            pattern = _Pattern(BlockMatrix.from_log(log_base, sizes, seen))
            pattern.best = best.setdefault(row["sample"], pattern)  # The exact fit comes first.
            record = partial(account.record, name, place)
            yield from _compare(table, place, row, pattern.column, record)


class _Pattern(Reference):
    """A pattern's probability is perm(A) / l_0!, where l_0 symbols went unseen."""

    best: "_Pattern"

    def column(self, name: str) -> Estimate:
        if name == "loss":
            return self.best.column("log_exact").minus(self.column("log_exact"))
        if name not in ("log_exact", "log_bethe"):
            return super().column(name)
        log = self.in_full(self.log_permanent(1 if name == "log_exact" else None))
        unseen = math.lgamma(self.matrix.col_sizes[0] + 1)
        return log._replace(value=log.value - unseen) if log.route else log


def _compare(
    table: Path,
    place: int,
    row: Row,
    expected: Callable[[str], Estimate],
    record: Callable[..., None],
) -> Iterator[str | None]:
    for column, cell in row.items():
        if not cell or column in _GIVEN or _ELSEWHERE.fullmatch(column):
            continue
        if not (estimate := expected(column)).route:
            record(estimate)
            continue
        error = estimate.error(json.loads(cell) if cell.startswith("[") else float(cell))
        record(estimate, error)
        if error <= estimate.tolerance:
            yield None
        else:
            yield (
                f"{table}, row {place + 1}, column {column}: {cell}, but the second route "
                f"({estimate.route}) gives {np.array(estimate.value, dtype=float).tolist()}"
            )
