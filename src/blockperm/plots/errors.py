"""What the figures of the laws' errors share."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from blockperm.plots.data import optional
from blockperm.plots.style import GREY, log_scale, marks

ERROR = r"$|\log(\mathrm{computed}\,/\,\mathrm{law})|$"
DASHES = {"line": "--", "leading": "-", "second_order": ":"}
_ROUNDING = 3e-17, 1e-14  # From below the last place of a log-ratio to a few units in it.


def log_errors(comparison: pd.DataFrame, name: str) -> pd.DataFrame:
    """The size of log(computed ratio / law) in each row, for three laws.

    Parameters
    ----------
    comparison : pandas.DataFrame
        Rows of a study's comparison.
    name : str
        The approximation, such as "degree2" or "bethe".

    Returns
    -------
    pandas.DataFrame
        Indexed by n. `line` is the all-one law, `leading` has the ρ factor too, and
        `second_order` has the 1/n term as well. An error that is not known is NaN.

    Examples
    --------
    >>> row = {"n": 5, "ratio_bethe": 3, "all_one_ratio_bethe": 3, "log_error_bethe": -0.1}
    >>> log_errors(pd.DataFrame([row]), "bethe").loc[5].to_dict()
    {'line': 0.0, 'leading': 0.1, 'second_order': nan}
    """
    errors = {
        "line": np.log(comparison[f"ratio_{name}"] / comparison[f"all_one_ratio_{name}"]),
        "leading": comparison[f"log_error_{name}"],
        "second_order": optional(comparison, f"second_order_log_error_{name}"),
    }
    return pd.DataFrame(errors).abs().set_index(comparison.n)


def draw_errors(axes: Axes, rows: pd.DataFrame, name: str, place: int) -> None:
    """Draw the three laws' errors against n, each in its `DASHES`; the worst, if an n recurs.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The panel. Its new series are named LAW/NAME/LABEL.
    rows : pandas.DataFrame
        The rows of one matrix in a study's comparison.
    name : str
        The approximation, as for `log_errors`.
    place : int
        Chooses the colour and the marker, as for `marks`.

    Examples
    --------
    >>> from blockperm.plots.style import new_figure
    >>> row = {"ratio_bethe": 3, "all_one_ratio_bethe": 3, "log_error_bethe": -0.1}
    >>> axes = new_figure(2).subplots()
    >>> draw_errors(axes, pd.DataFrame([row | {"n": 5, "label": "mine"}]), "bethe", 0)
    >>> [line.get_gid() for line in axes.lines]
    ['line/bethe/mine', 'leading/bethe/mine', 'second_order/bethe/mine']
    """
    worst = log_errors(rows, name).groupby("n").max().dropna(how="all")
    for law, dashes in DASHES.items():
        style = marks(place, linestyle=dashes, markersize=0 if law == "line" else 3, linewidth=0.8)
        axes.plot(worst.index, worst[law], gid=f"{law}/{name}/{rows.label.iloc[0]}", **style)


def error_axes(axes: Axes) -> None:
    """Label a panel of errors against n, make it logarithmic, and shade what is only rounding.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The panel, once all is drawn. An error that rounds to zero is not shown.

    Examples
    --------
    >>> from blockperm.plots.style import new_figure
    >>> axes = new_figure(2).subplots()
    >>> _ = axes.plot([10, 1e8], [1e-2, 1e-16])
    >>> error_axes(axes)
    >>> [text.get_text() for text in axes.texts]
    ['rounding']
    """
    log_scale(axes)
    axes.set(xlabel="$n$", ylabel=ERROR)
    if axes.dataLim.minposy < _ROUNDING[1]:
        axes.axhspan(*_ROUNDING, color=GREY, alpha=0.15, linewidth=0, gid="rounding")
        axes.annotate("rounding", (0.03, 0.04), xycoords="axes fraction", size=8, color=GREY)
        axes.set_ylim(bottom=_ROUNDING[0])
