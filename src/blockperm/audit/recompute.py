"""Recompute the rows of a study from the matrices that they describe, by the second routes."""

import json
import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from blockperm.audit import laplace
from blockperm.audit.account import Account
from blockperm.audit.reference import Estimate, Reference
from blockperm.audit.routes import attempt
from blockperm.audit.samples import longest_profile, stored_profiles
from blockperm.laws import LAWS
from blockperm.matrix.block import BlockMatrix
from blockperm.storage.layout import STUDY_TABLES
from blockperm.storage.schema import KEYS
from blockperm.storage.tables import Row, read_table

# How many rows are recomputed of a shipped random study, and of a user's study.
SHIPPED_SAMPLE, SAMPLE = 100, 20
# These are parsed here, so that an error in the stages' own parser is not repeated.
_MATRIX = ("base", "row_sizes", "col_sizes")
# These columns say which matrix a row is about, so there is nothing to recompute.
_GIVEN = {*KEYS, "family", "sample", "objective", "length", "levels", "sizes", "support", "at_cap"}
# These hold text, or estimates of missing values, which the module `rows` checks. Of the likely
# errors, only the spanning-tree law's has a second route.
_NOT_RECOMPUTED = re.compile(r"method.*|.*doubt|missing|estimated_.*|(?!trees_).*_likely_error")


def recompute(
    study: Path, account: Account | None = None, *, shipped: bool = False
) -> Iterator[str | None]:
    """For each cell that is recomputed: what is wrong with it, or None.

    Evenly spaced rows are recomputed, or all rows of a `shipped` study that is not random.
    """
    account = account or Account()
    count = account.lengths[study.name] = sum(1 for _ in read_table(study / "ensemble.csv"))
    size = SAMPLE
    if shipped:
        is_random = bool(next(read_table(study / "ensemble.csv"))["seed"])
        size = SHIPPED_SAMPLE if is_random else count
    sample = set(np.linspace(0, count - 1, size).round().tolist())
    ensemble, *checked = (study / f"{name}.csv" for name in STUDY_TABLES)
    tables = map(read_table, (ensemble, *checked))
    for place, (instance, *rows) in enumerate(zip(*tables, strict=False)):
        if place in sample:
            base, row_sizes, col_sizes = (json.loads(instance[column]) for column in _MATRIX)
            reference = _Instance(BlockMatrix(base, row_sizes, col_sizes))
            record = partial(account.record, study.name, place)
            for table, row in zip(checked, rows, strict=True):
                yield from _compare(table, place, row, reference.column, record)


def recompute_patterns(study: Path, account: Account) -> Iterator[str | None]:
    """The same for every row of the pattern study's `fits.csv` and `growth.csv`."""
    profiles = stored_profiles(study / "profiles.csv")
    for table in (study / "fits.csv", study / "growth.csv"):
        rows, name = list(read_table(table)), f"{study.name}/{table.stem}"
        account.lengths[name] = len(rows)
        exact_fits: dict[str, _Pattern] = {}
        for place, row in enumerate(rows):
            if "length" in row:
                profile = profiles[row["sample"], int(row["length"])]
            else:
                profile = longest_profile(profiles, row["sample"])
            levels, sizes = json.loads(row["levels"]), json.loads(row["sizes"])
            # The entry for a symbol of probability p that was seen f times is p^f. The rows are
            # the fit's probabilities. The columns are the frequencies, with 0 for unseen symbols.
            log_base = np.outer(np.log(levels), [0, *profile])
            unseen = sum(sizes) - sum(profile.values())
            pattern = _Pattern(BlockMatrix.from_log(log_base, sizes, [unseen, *profile.values()]))
            # A loss is measured against the sample's exact fit, which is its first row.
            pattern.exact_fit = exact_fits.setdefault(row["sample"], pattern)
            record = partial(account.record, name, place)
            yield from _compare(table, place, row, pattern.column, record)


class _Instance(Reference):
    """What the cells of one matrix of a study should hold, with the spanning-tree law's."""

    @cached_property
    def _laplace(self) -> laplace.Laplace | None:
        found: laplace.Laplace | None = attempt(partial(laplace.laplace, self.matrix))
        return found

    def column(self, name: str) -> Estimate:
        if name.startswith("sampled_"):
            return Estimate("sampled ratios")
        if not name.startswith("trees_"):
            return super().column(name)
        quantity = LAWS["trees"].name
        if self._laplace is None:
            return Estimate(quantity)
        log_r, c, indicator, diameter, rounding = self._laplace
        scale = 1 + abs(c) + rounding / laplace.TOLERANCE
        law = Estimate(quantity, "Laplace on cycles", log_r + c, laplace.TOLERANCE, scale)
        if name == "trees_next_term":
            return law._replace(value=c)
        if name == "trees_likely_error":
            rho_2 = super().column("rho_2")
            if not rho_2.route:
                return Estimate(quantity)
            slowness = rho_2.value / (self.matrix.n * (1 - rho_2.value))
            error = abs(c) / 2 + indicator**2 / 2 + slowness**2
            diameter = max(diameter, math.pi**2 * slowness)
            error += 2 * math.exp(-(math.pi**2) / (2 * diameter)) if diameter else 0
            return law._replace(value=error, scale=scale + error)
        approximation = name.rpartition("_")[2]
        if approximation != "bethe":
            M = int(approximation.removeprefix("degree"))
            law = law._replace(value=log_r + c - (log_r + math.log(M) / 2) / M - c / M**2)
        if name.startswith("trees_log_error"):
            return super().column(f"log_ratio_{approximation}").minus(law)
        return law


class _Pattern(Reference):
    """The estimates for one fit. A pattern has probability perm(A) / u!, for u unseen symbols."""

    exact_fit: "_Pattern"

    def column(self, name: str) -> Estimate:
        if name == "loss":
            return self.exact_fit.column("log_exact").minus(self.column("log_exact"))
        if name not in ("log_exact", "log_bethe"):
            return super().column(name)
        log = self.with_rounding(self.log_permanent(1 if name == "log_exact" else None))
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
        if not cell or column in _GIVEN or _NOT_RECOMPUTED.fullmatch(column):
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
