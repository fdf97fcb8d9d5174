"""Hold the series of each figure of a study, as its source data has them, to that study."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from blockperm.audit import summaries
from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.frames import frame
from blockperm.studies import layout

# A series is its points, or a curve: y as a function of x, and the x that it must reach.
Series = dict[str, tuple[Any, Any]]


def _fig1(study: pd.DataFrame, names: set[str]) -> Series:
    """Each approximation against the permanent; or, if they are far apart, over the permanent."""
    n, over = study.n.iloc[0], any(name.endswith("_over_perm") for name in names)
    slopes = {"bethe": (math.e / math.tau / n) ** 0.5, "degree2": (math.e / math.pi / n) ** 0.25}
    x = study.log_perm / math.log(10) if over else np.exp(study.log_perm)
    found: Series = {}
    for name, slope in slopes.items():
        key, ratio = f"{name}_over_perm" if over else name, study[f"ratio_{name}"]
        found[key] = x, (1 if over else x) / ratio
        found[f"line_{key}"] = np.poly1d([slope] if over else [slope, 0]), []
    return found


def _fig3(study: pd.DataFrame, names: set[str]) -> Series:
    """The degree-2 ratio of each matrix against n, the theorem for it, and the line."""

    def line(n: Any) -> Any:
        return (math.pi * n / math.e) ** 0.25

    def theorem(rows: pd.DataFrame) -> Callable[[Any], Any]:
        return lambda n: line(n) * np.interp(n, rows.n, rows.predicted_ratio_degree2 / line(rows.n))

    found: Series = {"line": (line, study.n)}
    for label, rows in study.sort_values("n").groupby("label"):
        found[f"exact/{label}"] = rows.n, rows.ratio_degree2
        if len(known := rows[rows.predicted_ratio_degree2.notna()]):
            found[f"theorem/{label}"] = theorem(known), known.n
    return found


def _log_errors(study: pd.DataFrame, name: str) -> pd.DataFrame:
    laws = {"leading": f"log_error_{name}", "second_order": f"second_order_log_error_{name}"}
    line = np.log(study[f"ratio_{name}"] / study[f"all_one_ratio_{name}"])
    return pd.DataFrame({"line": line} | {law: study[c] for law, c in laws.items()}).abs()


def _errors(study: pd.DataFrame, approximations: Iterable[str]) -> Series:
    """For each matrix, the worst error of each law at each n."""
    return {
        f"{law}/{name}/{label}": (worst.index, worst)
        for name in approximations
        for label, rows in study.groupby("label")
        for law, worst in _log_errors(rows, name).groupby(rows.n).max().items()
    }


def _degrees(study: pd.DataFrame, names: set[str]) -> Series:
    approximations = [c.removeprefix("ratio_") for c in study.filter(regex="^ratio_").columns]
    found = _errors(study, approximations)
    for label, rows in study.sort_values("n").groupby("label"):
        found[f"factors/{label}"] = rows.n, rows.ratio_bethe / rows.ratio_degree2**2
        for name in approximations:
            found[f"ratio/{name}/{label}"] = rows.n, rows[f"ratio_{name}"]
            found[f"law/{name}/{label}"] = rows.n, rows[f"predicted_ratio_{name}"]
    return found


def _rho_factor(rho: Any) -> Any:
    return np.exp(-(rho + np.log1p(-rho)) / 4)


def _line_or_theorem(study: pd.DataFrame, names: set[str]) -> Series:
    table, found = summaries.errors(study), Series(rho_factor=(_rho_factor, []))
    for n in {table.n[table.matrices > 0].min(), table.n[table.matrices > 0].max()}:
        rows = study[study.n == n]
        found[f"n={n}"] = rows.rho_2, rows.ratio_degree2 / rows.all_one_ratio_degree2
    for law, medians in _log_errors(study, "degree2").dropna().groupby(study.n).median().items():
        column = law.replace("leading", "theorem")
        found[f"median/{law}"] = medians.index, medians
        found[f"worst/{law}"] = table.n, table[f"worst_{column}"]
        if law != "line":
            found[f"closer/{law}"] = table.n, 100 * table[f"{column}_closer"]
    return found


def _correction(study: pd.DataFrame, names: set[str]) -> Series:
    """Each n has one series, which runs on from the first panel into the second."""
    found = Series(rho_factor=(_rho_factor, []))
    for n, every in study.sort_values(["n", "rho_2"]).groupby("n"):
        a, b = every[every.rho_2 < 0.96], every[every.rho_2 < 1]
        y = a.ratio_degree2 / a.all_one_ratio_degree2, np.exp(b.log_error_degree2)
        found[f"n={n}"] = np.r_[a.rho_2, n * (1 - b.rho_2)], np.concatenate(y)
    return found


def _concentration(study: pd.DataFrame, names: set[str]) -> Series:
    """Percentiles of each ratio over its line, for each n in turn. The x only spaces them."""
    found, shares = Series(), {"median": [0.5], "5_to_95": [0.05, 0.95], "25_to_75": [0.25, 0.75]}
    for (label, m), rows in study.groupby(["label", "types"]):
        for name, (what, share) in product(("bethe", "degree2"), shares.items()):
            by_n = (rows[f"ratio_{name}"] / rows[f"all_one_ratio_{name}"]).groupby(rows.n)
            found[f"{what}/{name}/{label}/{m}"] = None, by_n.quantile(share)
    return found


def _pml_growth(fits: pd.DataFrame, names: set[str]) -> Series:
    found = Series()
    for sample, rows in fits.groupby("sample"):
        laws = (rows[f"{law}_ratio_degree2"] for law in ("predicted", "all_one", "crossover"))
        theorem, line, crossover = (rows.ratio_degree2 / law for law in laws)
        for name, y in {"rho": rows.rho_2, "theorem": theorem, "line": line}.items():
            found[f"{name}/{sample}"] = rows.length, y
        found[f"errors/{sample}"] = abs(np.log(theorem)), abs(np.log(crossover))
    return found


FIGURES: dict[str, Callable[[pd.DataFrame, set[str]], Series]] = {
    "fig1_ratio_scatter": _fig1,
    "fig3_ratio_vs_n": _fig3,
    "convergence": lambda study, names: _errors(study, ["degree2"]),
    "degrees": _degrees,
    "line_or_theorem": _line_or_theorem,
    "correction": _correction,
    "concentration": _concentration,
    "pml_growth": _pml_growth,
}


def check_series(table: Path, figure: str, study: str) -> Iterator[Finding]:
    """What is wrong with each series, or None. A user's notebook may leave some out."""
    drawn, absent = frame(table), 0
    points = drawn[drawn.kind.isin(["marker", "line", "segment"])]
    source = layout.study_table(study, "growth" if study == "pml" else "comparison")
    with np.errstate(all="ignore"):
        expected = FIGURES[figure](frame(source), {*points.series})
    for name, series in expected.items():
        found = points.loc[points.series == name, ["x", "y"]].to_numpy(float)
        thinned = bool(((drawn.series == name) & (drawn.kind == "thinned")).any())
        right = _is_drawn(found, *series, thinned=thinned)
        if len(found):
            yield None if right else f"{table}, series {name}: not what the study {study} gives"
        elif not right:
            absent += 1
    if absent:
        yield Unchecked(f"{figure}: {absent} series, which it leaves out or names in its own way")


def _is_drawn(found: Any, first: Any, second: Any, *, thinned: bool) -> bool:
    if callable(first):
        if not len(found) or not np.isin(second, found[:, 0]).all():
            return False
        points = np.c_[found[:, 0], first(found[:, 0])]
    else:
        points = np.c_[second if first is None else first, second].astype(float)
        found = found[:, [1, 1]] if first is None else found
        points = points[np.isfinite(points).all(axis=1)]
        points = points[:: math.ceil(len(points) / len(found)) or 1] if thinned else points
    return points.shape == found.shape and np.allclose(found, points, rtol=1e-11, atol=0)
