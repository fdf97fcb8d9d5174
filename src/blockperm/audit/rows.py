"""Hold a study's tables to each other in every row, and ask for the reason for each empty cell."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.frames import compare, frame
from blockperm.studies.columns import KEYS

_AT_ONCE = 50_000
_LEAST_MIXING = 9.99  # The theorem is out of range where n(1 - ρ_2) rounds to less than 10.
_TABLES = ("ensemble", "permanents", "predictions", "comparison")
# The columns that must be filled, by their pattern, unless the column beside it gives a reason.
_REASONS: dict[str, dict[str, str | None]] = {
    "permanents": {r"log_.*": "missing"},
    "predictions": {
        r"rho.*|log_.*|predicted_.*": "doubt",
        r"all_one_.*": None,
        r"second_order_log_.*": "second_order_doubt",
        r"crossover_log_.*": "crossover_doubt",
    },
}


def check_rows(study: Path, spec: Mapping[str, Any], *, as_published: bool) -> Iterator[Finding]:
    """What is wrong with each column, or None. A study `as_published` may lack no value."""
    paths = {name: study / f"{name}.csv" for name in _TABLES}
    incomplete = 0
    for pieces in zip_longest(*map(_in_pieces, paths.values()), fillvalue=pd.DataFrame()):
        ensemble, exact, laws, joined = pieces
        if len(set(map(len, pieces))) > 1:
            yield f"{study}, all rows: its four tables are not equally long"
            return
        if "missing" not in joined:
            yield Unchecked(f"{study.name}: the joins of an earlier release's tables")
            return
        for name, rows in (("permanents", exact), ("predictions", laws)):
            yield from compare(paths[name], rows, ensemble[list(KEYS)])
            yield from _unexplained(paths[name], rows, _asked(ensemble, spec["degrees"]))
        with np.errstate(over="ignore"):
            yield from compare(paths["comparison"], joined, _joined(exact, laws))
        out_of_range = laws.n * (1 - laws.rho_2) < _LEAST_MIXING
        for place in laws.index[out_of_range & (laws.doubt == "")][:1]:
            yield f"{paths['predictions']}, row {place + 1}, column doubt: n is too small for none"
        lacking = (exact.missing != "") | laws.predicted_log_ratio_bethe.isna()
        incomplete += int(lacking.sum())
        for place in joined.index[lacking != (joined.missing != "")][:1]:
            yield f"{paths['comparison']}, row {place + 1}, column missing: it belies the cells"
        for place in joined.index[lacking][: int(as_published)]:
            why = f"a published study may lack no value, but {joined.missing[place]}"
            yield f"{paths['comparison']}, row {place + 1}, column missing: {why}"
    if incomplete:
        yield Unchecked(
            f"{study.name}: the empty cells in {incomplete:,} of its rows, which say why"
        )


def _in_pieces(table: Path) -> Iterator[pd.DataFrame]:
    with frame(table, chunksize=_AT_ONCE) as pieces:
        yield from pieces


def _asked(ensemble: pd.DataFrame, degrees: list[int]) -> dict[str, Any]:
    """For each degree of the study, the rows that ask for it."""
    own = ensemble.get("degrees", pd.Series("", ensemble.index))
    lists = {cell: json.loads(cell) if cell else degrees for cell in own.unique()}
    return {f"degree{M}": own.isin([cell for cell in lists if M in lists[cell]]) for M in degrees}


def _unexplained(table: Path, rows: pd.DataFrame, asked: dict[str, Any]) -> Iterator[Finding]:
    for degree in asked:
        if not any(column.endswith(degree) for column in rows.columns):
            yield f"{table}, all rows: the config asks for {degree}, which has no column"
    for pattern, reason in _REASONS[table.stem].items():
        for column in filter(re.compile(pattern).fullmatch, rows.columns):
            last = column.rpartition("_")[2]
            empty = rows[column].isna() & asked.get(last, not last.startswith("degree"))
            places = rows.index[empty & (rows[reason] == "") if reason else empty]
            where = f"{table}, row {places[0] + 1}, column {column}" if len(places) else None
            yield where and f"{where}: empty, and the row gives no reason"


def _joined(exact: pd.DataFrame, laws: pd.DataFrame) -> pd.DataFrame:
    """`comparison.csv`, from the two tables that it joins."""
    columns: dict[str, Any] = {key: exact[key] for key in (*KEYS, "log_perm")}
    columns |= {"rho_2": laws.rho_2, "doubt": laws.doubt}
    in_range = (exact.missing != "") & exact.log_bethe.notna() & (laws.second_order_doubt == "")
    error = laws.second_order_likely_error + 1e-10
    columns["estimated_log_error"] = error.where(in_range)
    perm = exact.log_perm.fillna(exact.log_bethe + laws.second_order_log_ratio_bethe)
    columns["estimated_log_perm"] = perm.where(in_range & exact.log_perm.isna())
    for name in (c.removeprefix("method_") for c in exact.columns if c.startswith("method_")):
        truth, second = exact[f"log_ratio_{name}"], laws[f"second_order_log_ratio_{name}"]
        columns[f"ratio_{name}"] = np.exp(truth)
        for law in ("predicted", "all_one"):
            columns[f"{law}_ratio_{name}"] = np.exp(laws[f"{law}_log_ratio_{name}"])
        for law in ("predicted", "second_order", "crossover"):
            error = f"{law}_log_error_{name}".removeprefix("predicted_")
            columns[error] = truth - laws[f"{law}_log_ratio_{name}"]
        columns[f"estimated_log_ratio_{name}"] = second.where(in_range & truth.isna())
        if name != "bethe":
            lacking = in_range & exact[f"log_{name}"].isna()
            columns[f"estimated_log_{name}"] = (perm - second).where(lacking)
    return pd.DataFrame(columns)
