"""Make each summary table again from the results that it summarises."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pandas import DataFrame

from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.frames import compare, frame
from blockperm.studies import layout


def _section_iv(study: DataFrame) -> DataFrame:
    ratios = [f"{law}ratio_degree2" for law in ("", "all_one_", "predicted_")]
    return study[["n", "rho_2", *ratios]]


def _over_line(study: DataFrame, name: str) -> Any:
    """Each ratio over its line, or NaN."""
    return (study[f"ratio_{name}"] / study[f"all_one_ratio_{name}"]).replace([0, math.inf], np.nan)


def spread(study: DataFrame) -> DataFrame:
    """The table `spread`. A percentile is read off the sorted values, between two if need be."""
    rows = []
    for approximation, name in (("Bethe", "bethe"), ("degree 2", "degree2")):
        known = np.sort(_over_line(study, name).dropna())
        row: dict[str, Any] = {"approximation": approximation, "matrices": len(known)}
        for column, percent in {"min": 0, "q05": 5, "median": 50, "q95": 95, "max": 100}.items():
            ranks = np.linspace(0, 100, len(known))
            row[column] = np.interp(percent, ranks, known) if len(known) else math.nan
        rows.append(row | {"left_out": len(study) - len(known)})
    return DataFrame(rows)


def errors(study: DataFrame) -> DataFrame:
    """The tables `errors_fig1` and `errors_by_n`."""
    laws = {"theorem": "log_error_degree2", "second_order": "second_order_log_error_degree2"}
    logs = DataFrame({law: study[column] for law, column in laws.items()})
    logs["line"], rows = np.log(_over_line(study, "degree2")), []
    for n, every in logs.groupby(study.n):
        known = every[np.isfinite(every).all(axis=1)]
        sizes = known.abs()
        rows.append(
            {"n": n, "matrices": len(known), "left_out": len(every) - len(known)}
            | {"below_line": known.line.lt(0).mean()}
            | {f"{law}_closer": sizes[law].lt(sizes.line - 1e-14).mean() for law in laws}
            | {f"worst_{law}": sizes[law].max() for law in sizes}
        )
    return DataFrame(rows)


def coefficients(study: DataFrame) -> DataFrame:
    """The table `coefficients`: n times the error is c + d/n, at the two largest n up to 10⁶."""
    rows = []
    for label, every in study.groupby("label", sort=False):
        by_n = every.drop_duplicates("n", keep="last").sort_values("n")
        ends = by_n[by_n.n <= 10**6].tail(2)
        last = (ends if len(ends) else by_n).iloc[-1]
        row = {"label": label, "types": last.types, "rho_2": last.rho_2}
        for name in ("bethe", "degree2"):
            error, c = f"log_error_{name}", math.nan
            if len(ends) == 2:
                (small, large), (before, after) = ends.n, ends.n * ends[error]
                c = after + (after - before) * small / (large - small)
            row[f"coefficient_{name}"] = c
            row[f"closed_form_{name}"] = last.n * (last[error] - last[f"second_order_{error}"])
        rows.append(row)
    return DataFrame(rows)


def pml_loss(fits: DataFrame) -> DataFrame:
    """The table `pml_loss`."""
    by = {objective: rows.reset_index() for objective, rows in fits.groupby("objective")}
    losses = {f"loss_{o}": by["exact"].log_exact - by[o].log_exact for o in ("bethe", "corrected")}
    supports = {f"support_{objective}": rows.support for objective, rows in by.items()}
    return by["exact"][["sample", "rho_2"]].assign(**supports, **losses)


def _all_one(_: DataFrame) -> DataFrame:
    """Appendix C's closed forms, which the computed values must equal too."""
    rows = []
    for m, n in ((2, 8), (3, 12)):
        forms = {
            "critical_point": 1 / m,
            "amplitude": 1,
            "gradient_norm": (2 / m) ** 0.5,
            "hessian_diagonal": -1 / m,
            "hessian_cross": -1 / (m * m),
            "tangential_hessian": -1 / m,
            "hessian_det": 1 / (2 * m) ** (m - 1),
            "growth": (m * m) ** n,
            "coefficient": m * (m * m) ** n * (m / (math.tau * n)) ** (m - 1),
            "squared_permanent": math.tau * n * n ** (2 * n) * math.exp(-2 * n),
        }
        rows += [(m, n, quantity, value, value) for quantity, value in forms.items()]
    return DataFrame(rows, columns=["m", "n", "quantity", "closed_form", "computed"])


# For each summary table: the table that it is made from, if any, and how.
_ROUTES: dict[str, tuple[Path | None, Callable[[DataFrame], DataFrame]]] = {
    "section_iv": (layout.study_table("growth", "comparison"), _section_iv),
    "all_one": (None, _all_one),
    "spread": (layout.study_table("scatter", "comparison"), spread),
    "coefficients": (layout.study_table("convergence", "comparison"), coefficients),
    "pml_loss": (layout.study_table("pml", "fits"), pml_loss),
    "errors_fig1": (layout.study_table("scatter", "comparison"), errors),
    "errors_by_n": (layout.study_table("line_or_theorem", "comparison"), errors),
}


def check_summary(table: Path) -> Iterator[Finding]:
    """What is wrong with each column of a summary table, or None."""
    if (name := table.stem.removeprefix("table_")) not in _ROUTES:
        yield Unchecked(str(table))
        return
    source, route = _ROUTES[name]
    yield from compare(table, frame(table), route(frame(source or table)))
