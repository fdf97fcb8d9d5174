"""The errors of three laws for the ratio, and the panels that show them against n.

The line is the limit for the all-one matrix. The leading law multiplies it by the ρ factor, and
the second-order law adds our 1/n term. In each function, `name` is an approximation as the tables'
columns name it, such as "degree2" or "bethe".
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from blockperm.laws import LAWS
from blockperm.plots.source import drawn_from
from blockperm.plots.style import GREY, line_styles, log_scale, marks
from blockperm.summaries.names import LINE_AND_LAWS

ERROR = r"$|\log(\mathrm{computed}\,/\,\mathrm{law})|$"
DASHES = {"line": "--", "leading": "-", "second_order": ":"}
_ROUNDING = 3e-17, 1e-14  # Errors in this range are only the rounding of floats.


def log_errors(comparison: pd.DataFrame, name: str) -> pd.DataFrame:
    """|log(computed ratio / law)| for each row and each law, indexed by n; NaN if unknown.

    >>> row = {"n": 5, "ratio_bethe": 3, "all_one_ratio_bethe": 3, "log_error_bethe": -0.1}
    >>> row["second_order_log_error_bethe"] = np.nan
    >>> log_errors(pd.DataFrame([row]), "bethe").loc[5].to_dict()
    {'line': 0.0, 'leading': 0.1, 'second_order': nan}
    """
    errors = {"line": np.log(comparison[f"ratio_{name}"] / comparison[f"all_one_ratio_{name}"])}
    errors |= {key: comparison[LAWS[key].error_column(name)] for key in DASHES if key in LAWS}
    return pd.DataFrame(errors).abs().set_index(comparison.n)


def draw_errors(axes: Axes, rows: pd.DataFrame, name: str, place: int) -> None:
    """Draw the worst error at each n of rows with one label, each law in its `DASHES`.

    `place` chooses the colour and the marker, as in `marks`. The series are named LAW/NAME/LABEL.
    """
    errors = log_errors(rows, name)
    worst = errors.groupby("n").max().dropna(how="all")
    errors["instance"] = rows.instance.to_numpy()
    for law, dashes in DASHES.items():
        style = marks(place, linestyle=dashes, markersize=0 if law == "line" else 3, linewidth=0.8)
        line = axes.plot(worst.index, worst[law], gid=f"{law}/{name}/{rows.label.iloc[0]}", **style)
        worst_first = errors.sort_values(law, ascending=False, kind="stable")
        drawn_from(worst_first.groupby("n").instance.first()[worst.index], line)


def law_keys(degree: int | None = None) -> list[Line2D]:
    """The `handles` of a legend for `draw_errors`. Give the degree if only one is drawn."""
    return line_styles({LINE_AND_LAWS[key].name_at(degree): dash for key, dash in DASHES.items()})


def error_axes(axes: Axes) -> None:
    """Finish a panel of errors against n: label it, make it logarithmic, and shade rounding."""
    log_scale(axes)
    axes.set(xlabel="$n$", ylabel=ERROR)
    if axes.dataLim.minposy < _ROUNDING[1]:
        axes.axhspan(*_ROUNDING, color=GREY, alpha=0.15, linewidth=0, gid="rounding")
        axes.annotate("rounding", (0.03, 0.04), xycoords="axes fraction", size=8, color=GREY)
        axes.set_ylim(bottom=_ROUNDING[0])
