"""Refuse to save a figure that has no data to draw, and say why it has none.

An empty frame could pass for a result. Laws' curves and guide lines are no data: a figure that
marks its matrices with `drawn_from` needs a point of one, and any other needs anything drawn.
"""

from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.figure import Figure

from blockperm.plots.source import series_of_matrices

_WORDS = {"title", "hidden", "legend", "xlabel", "ylabel", "xtick", "ytick"}  # Kinds of source row.
# The tables are data frames. Importing pandas only to say so would slow down the diagrams.
_studies = WeakKeyDictionary[Figure, tuple[str, Any, list[str]]]()


def note_study(figure: Figure, study: str, table: Any, columns: list[str]) -> None:
    """Note which columns of which study's comparison a figure draws, to explain an empty one."""
    _studies[figure] = study, table, columns


def require_data(figure: Figure, source_rows: Iterable[dict[str, Any]]) -> None:
    """Raise ValueError if the figure, whose source data are these rows, shows no data."""
    if series := series_of_matrices(figure):
        has_data = any(next(points, None) for points in series)
    else:
        has_data = any(row["kind"] not in _WORDS for row in source_rows)
    if not has_data:
        why = _why(*_studies[figure]) if figure in _studies else "every series is empty"
        raise ValueError(f"the figure has no data to draw: {why}")


def _why(study: str, table: Any, columns: list[str]) -> str:
    lack = f"no matrix of the study {study} has the values that it needs"
    reasons = table.dropna(subset="missing")
    if table.filter(regex="^sampled_log_ratio_").notna().any(axis=None):
        return f"{lack}. It needs exact ratios, and the study's are sampled."
    if len(reasons):
        first = reasons.iloc[0]
        why = "; ".join(first[["missing", "sampling_doubt"]].dropna())
        return f"{lack}. For instance {first.instance}, {why}."
    return f"{lack}, which are {', '.join(columns)}. Check the study's `degrees`."
