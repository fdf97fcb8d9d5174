"""Check that a study's tables agree in every row, and that each empty cell has a reason."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.frames import compare, with_empty_texts
from blockperm.laws import ESTIMATING_LAWS, LAWS
from blockperm.storage.frames import read_frame
from blockperm.storage.layout import STUDY_TABLES
from blockperm.storage.schema import KEYS, SAMPLED_COLUMNS, approximations, degrees_in

_ROWS_AT_ONCE = 50_000
_LEAST_MIXING = 9.99  # The leading law is out of range where n(1 - ρ_2) rounds to less than 10.
# For each table, the patterns of the columns that must be filled. Beside each is the column that
# may excuse an empty cell by giving its reason.
_REASONS: dict[str, dict[str, str | None]] = {
    "permanents": {r"log_.*": "missing"},
    "predictions": {
        r"rho.*|log_.*": "doubt",
        r"all_one_.*": None,
        **{f"{law.prefix}_(?!doubt).*": law.doubt_column for law in LAWS.values()},
    },
}


def check_rows(study: Path, spec: Mapping[str, Any], *, as_published: bool) -> Iterator[Finding]:
    """What is wrong with each column, or None. A study `as_published` must have every value."""
    paths = {name: study / f"{name}.csv" for name in STUDY_TABLES}
    incomplete = 0
    for pieces in zip_longest(*map(_in_pieces, paths.values()), fillvalue=pd.DataFrame()):
        ensemble, exact, laws, joined = pieces
        if len(set(map(len, pieces))) > 1:
            yield f"{study}, all rows: its four tables are not equally long"
            return
        for name, rows in (("permanents", exact), ("predictions", laws)):
            yield from compare(paths[name], rows, ensemble[list(KEYS)])
            yield from _unexplained(paths[name], rows, _asked(ensemble, spec["degrees"]))
        with np.errstate(over="ignore"):
            yield from compare(paths["comparison"], joined, _joined(exact, laws))

        out_of_range = laws.n * (1 - laws.rho_2) < _LEAST_MIXING
        problem = "it is empty, but n(1 - ρ_2) is below 10, outside the leading law's range"
        yield _first(paths["predictions"], out_of_range & (laws.doubt == ""), "doubt", problem)

        lacking = (exact.missing != "") | laws.predicted_log_ratio_bethe.isna()
        incomplete += int(lacking.sum())
        explained = joined.missing != ""
        problems = {
            "it is empty, but a permanent or the leading law has no value": lacking & ~explained,
            "it gives a reason, but no value is missing": explained & ~lacking,
        }
        if spec.get("sample"):  # Such a study goes past the exact reach on purpose.
            unmeasured = exact.log_ratio_bethe.fillna(exact.sampled_log_ratio_bethe).isna()
            unmeasured &= exact.log_bethe.notna() & (exact.sampling_doubt == "")
            problem = "it is empty, but the Bethe ratio is neither exact nor sampled"
            yield _first(paths["permanents"], unmeasured, "sampling_doubt", problem)
        elif as_published:
            problems["a published study must have every value, but this row lacks one"] = lacking
        for problem, bad in problems.items():
            yield _first(paths["comparison"], bad, "missing", problem)
    if incomplete:
        yield Unchecked(f"{study.name}: the empty cells in {incomplete:,} of its rows")


def _in_pieces(table: Path) -> Iterator[pd.DataFrame]:
    with read_frame(table, pieces=_ROWS_AT_ONCE) as pieces:
        yield from map(with_empty_texts, pieces)


def _first(table: Path, bad: Any, column: str, problem: str) -> Finding:
    """The problem, at the first row where `bad` is true; None if there is no such row."""
    return f"{table}, row {bad.idxmax() + 1}, column {column}: {problem}" if bad.any() else None


def _asked(ensemble: pd.DataFrame, degrees: list[int]) -> dict[str, Any]:
    """For each degree of the study, which rows ask for it. A matrix may have its own degrees."""
    cells = ensemble.degrees
    lists = {cell: json.loads(cell) if cell else degrees for cell in cells.unique()}
    return {f"degree{M}": cells.isin([cell for cell in lists if M in lists[cell]]) for M in degrees}


def _unexplained(table: Path, rows: pd.DataFrame, asked: dict[str, Any]) -> Iterator[Finding]:
    """For each column that must be filled: its first empty cell without a reason, or None."""
    for degree in asked:
        if not any(column.endswith(degree) for column in rows.columns):
            yield f"{table}, all rows: the config asks for {degree}, which has no column"
    for pattern, reason in _REASONS[table.stem].items():
        for column in filter(re.compile(pattern).fullmatch, rows.columns):
            bad = rows[column].isna() | (rows[column] == "")
            suffix = column.rpartition("_")[2]
            if suffix.startswith("degree"):
                bad &= asked.get(suffix, False)
            if reason:
                bad &= rows[reason] == ""
            yield _first(table, bad, column, "it is empty, and the row gives no reason")


def _joined(exact: pd.DataFrame, laws: pd.DataFrame) -> pd.DataFrame:
    """`comparison.csv`, made again from `permanents.csv` and `predictions.csv`."""
    columns = {column: exact[column] for column in (*KEYS, "log_perm", *SAMPLED_COLUMNS, "family")}
    columns["rho_2"] = laws.rho_2
    for law in LAWS.values():
        if law.range_in_comparison:
            columns[law.doubt_column] = laws[law.doubt_column]
            if law.gives_estimates:
                columns[law.likely_error_column] = laws[law.likely_error_column]
    names = list(approximations(degrees_in(exact.columns)))
    for name in names:
        log_ratio = exact[f"log_ratio_{name}"]
        columns[f"ratio_{name}"] = np.exp(log_ratio)
        for prefix in ("predicted", "all_one"):
            columns[f"{prefix}_ratio_{name}"] = np.exp(laws[f"{prefix}_log_ratio_{name}"])
        for law in LAWS.values():
            columns[law.error_column(name)] = log_ratio - laws[law.value_column(name)]
    return pd.DataFrame(columns | _estimates(exact, laws, names))


def _estimates(exact: pd.DataFrame, laws: pd.DataFrame, names: list[str]) -> dict[str, Any]:
    """The columns that estimate a missing value from the Bethe permanent and a law in its range."""
    wanted = (exact.missing != "") & exact.log_bethe.notna()
    usable = [wanted & (laws[law.doubt_column] == "") for law in ESTIMATING_LAWS]

    def by_first_usable_law(columns: list[str]) -> Any:
        return pd.Series(np.select(usable, [laws[x] for x in columns], np.nan), exact.index)

    log_ratios = {
        name: by_first_usable_law([law.value_column(name) for law in ESTIMATING_LAWS])
        for name in names
    }
    likely_error = by_first_usable_law([law.likely_error_column for law in ESTIMATING_LAWS])
    log_perm = exact.log_perm.fillna(exact.log_bethe + log_ratios["bethe"])
    columns = {
        "estimated_by": np.select(usable, [law.key for law in ESTIMATING_LAWS], "").astype(object),
        "estimated_log_error": likely_error + 1e-10,
        "estimated_log_perm": log_perm.where(exact.log_perm.isna()),
    }
    for name, log_ratio in log_ratios.items():
        columns[f"estimated_log_ratio_{name}"] = log_ratio.where(exact[f"log_ratio_{name}"].isna())
        if name != "bethe":
            lacking = exact[f"log_{name}"].isna()
            columns[f"estimated_log_{name}"] = (log_perm - log_ratio).where(lacking)
    return columns
