"""How a quantity spreads over the matrices of each size, and the bars that show it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from blockperm.plots.source import drawn_from
from blockperm.plots.style import COLOURS, MARKERS, count

_PERCENTILES = (5, 25, 50, 75, 95)
LEAST_FOR_BARS = 20  # With fewer matrices, 5 % of them is less than one.
MOST_SERIES = len(COLOURS) * len(MARKERS)


def _percentiles_by_n(values: pd.Series, n: pd.Series) -> pd.DataFrame:
    """A row for each n, with the percentiles 5, 25, 50, 75 and 95 of its values that are not NaN.

    >>> _percentiles_by_n(pd.Series([0, 100, 7]), pd.Series([2, 2, 4])).loc[2].tolist()
    [5.0, 25.0, 50.0, 75.0, 95.0]
    """
    by_n = values.groupby(n)
    return pd.DataFrame({percent: by_n.quantile(percent / 100) for percent in _PERCENTILES})


def _draw_spread(axes: Axes, x: Any, percentiles: pd.DataFrame, name: str, **style: Any) -> Line2D:
    """Mark each median, with a thick bar over the middle half and a thin one from 5 % to 95 %.

    `x` has a position for each row of `percentiles`, and `style` is that of the markers, as from
    `marks`. The series are named 5_to_95/NAME, 25_to_75/NAME and median/NAME. Returns the last.
    """
    for low, high, width in ((5, 95, 0.6), (25, 75, 2.2)):
        bar = {"color": style["color"], "linewidth": width, "gid": f"{low}_to_{high}/{name}"}
        axes.vlines(x, percentiles[low], percentiles[high], **bar)
    style |= {"markerfacecolor": rcParams["axes.facecolor"], "markersize": 3}
    return axes.plot(x, percentiles[50], gid=f"median/{name}", **style)[0]


def draw_matrices(
    axes: Axes, points: pd.DataFrame, name: str, *, sampled: bool = False, **style: Any
) -> pd.Series:
    """Draw the median and the spread of the matrices at each x, or dots where they are too few.

    `points` has a row for each matrix, with the columns x, y and instance. The dots are the series
    each/NAME. Values that are `sampled` get stars in place of markers and dots. Returns the number
    of matrices behind each bar, indexed by x.
    """
    points = points.dropna(subset="y")
    counts = points.groupby("x").size()
    percentiles = _percentiles_by_n(points.y, points.x)
    percentiles.loc[counts < LEAST_FOR_BARS, [5, 25, 75, 95]] = np.nan
    medians = _draw_spread(axes, percentiles.index, percentiles, name, **style)
    # The median of one matrix is that matrix.
    drawn_from(points.groupby("x").instance.first().where(counts == 1), medians)

    few = points[points.x.map(counts).between(2, LEAST_FOR_BARS - 1)]
    look: Any = {"color": style["color"], "markersize": 2, "markeredgewidth": 0, "zorder": 1.9}
    (dots,) = axes.plot(few.x, few.y, "o", gid=f"each/{name}", **look)
    drawn_from(few.instance, dots)
    if sampled:
        medians.set(marker="*", markersize=6, markerfacecolor=style["color"], markeredgewidth=0.3)
        dots.set(marker="*", markersize=3.5)
    return counts[counts >= LEAST_FOR_BARS]


def spread_keys(*, bars: bool, dots: bool) -> list[Line2D]:
    """The `handles` of a legend that explains the bars and the dots of `draw_matrices`."""
    keys: dict[str, dict[str, Any]] = {}
    if bars or dots:
        keys["median"] = {"marker": "o", "markerfacecolor": "none", "linestyle": "none"}
    if bars:
        keys["middle half"] = {"linewidth": 2.2}
        keys["5 % to 95 %"] = {"linewidth": 0.6}
    if dots:
        keys["one matrix"] = {"marker": "o", "markersize": 1.3, "linestyle": "none"}
    return [Line2D([], [], color="black", label=text, **look) for text, look in keys.items()]


def side_by_side(n: Any, sizes: list[int], place: int, series: int) -> Any:
    """The positions of these n on a `size_axis`, shifted so that several series stand apart.

    >>> side_by_side([60], sizes=[6, 60], place=0, series=2).tolist()
    [0.825]
    """
    return np.searchsorted(sizes, n) + 0.7 * ((place + 0.5) / series - 0.5)


def size_axis(axes: Axes, sizes: list[int]) -> None:
    """Give each of the sorted sizes an equal share of the x-axis, at 0, 1, 2 and so on."""
    axes.set_xticks(range(len(sizes)), [f"${count(n)}$" for n in sizes])
    crowded = len(sizes) > 5 and sizes[-1] >= 100
    axes.tick_params("x", labelrotation=90 if crowded else 0)
    axes.set_xlim(-0.5, len(sizes) - 0.5)


def type_counts(comparison: pd.DataFrame) -> pd.Series:
    """Each matrix's number of types, or "n" for one that is there because it has no blocks.

    Those are the matrices with as many types as rows, unless larger ones have that number too.

    >>> type_counts(pd.DataFrame({"n": [2, 9, 5, 9], "types": [2, 2, 5, 9]})).tolist()
    [2, 2, 'n', 'n']
    """
    types = comparison.types
    of_block_matrices = types[types < comparison.n]
    return types.astype(object).where(types.isin(of_block_matrices), "n")


def series_of(comparison: pd.DataFrame, most: int = 12) -> dict[str, pd.DataFrame]:
    """A study's rows, split into series, under their names for a legend.

    Each family is a series, as is each matrix without a family. Where that leaves room within
    `most` series, a family is also split by its `type_counts`. Where it makes too many, the
    matrices without a family are pooled. Families are pooled only if there are more of them than
    there are marks to tell them apart. A `coupled` study is split by ρ₂, or by ranges of it.
    """
    labels = comparison.label
    if (labels == "coupled").all() and comparison.rho_2.notna().all():
        return _series_by_rho(comparison, most)
    families = comparison.family.astype(object)
    if families.nunique() > MOST_SERIES:
        return {f"all {families.nunique():,} families, pooled": comparison}
    if labels[families.isna()].nunique() + families.nunique() <= most:
        names = families.fillna(labels)
    else:
        names = families.fillna("other matrices" if families.notna().any() else "all matrices")
    series = {str(name): rows for name, rows in comparison.groupby(names, sort=False)}

    by_types = {}
    for name, rows in series.items():
        for m, part in rows.groupby(type_counts(rows), sort=False):
            blocks = "no blocks" if m == "n" else f"{m} × {m} blocks"
            by_types[f"{name}, {blocks}"] = part
    return by_types if len(series) < len(by_types) <= most else series


def _series_by_rho(comparison: pd.DataFrame, most: int) -> dict[str, pd.DataFrame]:
    rho = comparison.rho_2.round(12)
    groups = rho if rho.nunique() <= most else np.digitize(rho, [0.1, 0.5, 0.9, 0.99, 0.9999])
    series = {}
    for _, values in rho.groupby(groups):
        low, high = f"{values.min():.12g}", f"{values.max():.12g}"
        name = f"rho = {low}" if low == high else f"rho = {low} to {high}"
        series[name] = comparison.loc[values.index]
    return series
