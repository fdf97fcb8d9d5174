"""Compare what Figs. 1 and 3 plot, as their source data has it, with the study that they draw.

A *series* is one set of markers or one line. The notebook gives each a name.
"""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.frames import frame
from blockperm.storage import layout


class Points(NamedTuple):
    """The points that a series must show: all of them, in this order, and no others.

    A point with a missing or infinite coordinate cannot be drawn, so it is not expected.
    """

    x: Any
    y: Any


class Curve(NamedTuple):
    """The function that a series must follow. It must have a point at each x in `required_x`."""

    function: Callable[[Any], Any]
    required_x: Any = ()


Expected = dict[str, Points | Curve]


def _fig1(study: pd.DataFrame, names: set[str]) -> Expected:
    """Each approximation against the permanent, exact or sampled, with its line.

    If the permanents are too far apart for that, the notebook plots the approximation over the
    permanent, against log10 of the permanent. The `names` of its series tell which it did.
    """
    n, expected = study.n.iloc[0], Expected()
    slopes = {"bethe": (math.e / math.tau / n) ** 0.5, "degree2": (math.e / math.pi / n) ** 0.25}
    log_perm = study.log_perm.fillna(study.log_bethe + study.sampled_log_ratio_bethe)
    for name, slope in slopes.items():
        sampled = np.exp(study[f"sampled_log_ratio_{name}"])
        ratios = {name: study[f"ratio_{name}"], f"sampled/{name}": sampled}
        if any(drawn.endswith("_over_perm") for drawn in names):
            for series, ratio in ratios.items():
                expected[f"{series}_over_perm"] = Points(log_perm / math.log(10), 1 / ratio)
            expected[f"line_{name}_over_perm"] = Curve(np.poly1d([slope]))
        else:
            for series, ratio in ratios.items():
                expected[series] = Points(np.exp(log_perm), np.exp(log_perm) / ratio)
            expected[f"line_{name}"] = Curve(np.poly1d([slope, 0]))
    return expected


def _fig3(study: pd.DataFrame, names: set[str]) -> Expected:
    """The degree-2 ratio of each matrix against n, the theorem for it, and the line."""

    def line(n: Any) -> Any:
        return (math.pi * n / math.e) ** 0.25

    def theorem(rows: pd.DataFrame) -> Callable[[Any], Any]:
        rho_factor = rows.predicted_ratio_degree2 / line(rows.n)
        return lambda n: line(n) * np.interp(n, rows.n, rho_factor)

    expected: Expected = {"line": Curve(line, study.n)}
    for label, rows in study.sort_values("n").groupby("label"):
        expected[f"exact/{label}"] = Points(rows.n, rows.ratio_degree2)
        predicted = rows[rows.predicted_ratio_degree2.notna()]
        if len(predicted):
            expected[f"theorem/{label}"] = Curve(theorem(predicted), predicted.n)
    return expected


NOTEBOOKS = {"fig1_ratio_scatter": _fig1, "fig3_ratio_vs_n": _fig3}


def check_series(source: Path, notebook: str, study: str) -> Iterator[Finding]:
    """A finding for each series in `source`, the source data that one of `NOTEBOOKS` wrote."""
    rows, absent = frame(source), []
    drawn = rows[rows.kind.isin(["marker", "line", "segment"])]
    thinned = set(rows.series[rows.kind == "thinned"])
    results = layout.study_table(study, "comparison")
    log_bethe = frame(layout.study_table(study, "permanents")).log_bethe
    with np.errstate(all="ignore"):
        expected = NOTEBOOKS[notebook](
            frame(results).assign(log_bethe=log_bethe), set(drawn.series)
        )
    for name, series in expected.items():
        found = drawn.loc[drawn.series == name, ["x", "y"]].to_numpy(float)
        if _matches(found, series, thinned=name in thinned):
            yield None
        elif len(found):
            yield f"{source}, series {name}: its points are not those that {results} gives"
        else:  # A user's copy of the notebook may leave a series out, or name it otherwise.
            absent.append(name)
    if absent:
        yield Unchecked(f"{source}: it has no series named {', '.join(absent)}")


def _matches(found: Any, series: Points | Curve, *, thinned: bool) -> bool:
    if isinstance(series, Curve):
        x = found[:, 0]
        if len(x) == 0 or not np.isin(series.required_x, x).all():
            return False
        points = np.column_stack([x, series.function(x)])
    else:
        points = np.column_stack(series).astype(float)
        points = points[np.isfinite(points).all(axis=1)]
        if thinned and len(points):  # The source data keeps evenly spaced points of a long series.
            points = points[:: math.ceil(len(points) / len(found))]
    return points.shape == found.shape and np.allclose(found, points, rtol=1e-11, atol=0)
