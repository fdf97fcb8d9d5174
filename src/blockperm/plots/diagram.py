"""Nodes, edges and labels for the diagrams, in equal units on both axes."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from blockperm.plots.style import new_figure

Point = tuple[float, float]


def within(name: str, value: int, least: int, most: int) -> None:
    """Refuse a size that cannot be drawn legibly."""
    if not least <= value <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")


def canvas(axes: Axes, x: Point, y: Point) -> None:
    """Bare axes that show the given ranges."""
    axes.set(xlim=x, ylim=y, aspect="equal")
    axes.set_axis_off()


def sheet(x: Point, y: Point, unit: float) -> tuple[Figure, Axes]:
    """A figure that the given ranges fill, at `unit` inches each, so that labels always fit."""
    figure = new_figure(unit * (y[1] - y[0]), unit * (x[1] - x[0]))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    canvas(axes, x, y)
    return figure, axes


def label(axes: Axes, at: Point, text: str, **style: Any) -> None:
    """Text, centred unless told otherwise."""
    style = {"ha": "center", "va": "center_baseline", "zorder": 4, **style}
    axes.text(*at, text, **style)


def edge(axes: Axes, *points: Point, **style: Any) -> None:
    """A line through the points."""
    style = {"color": "black", "linewidth": 0.7, **style}
    axes.plot(*zip(*points, strict=True), **style)


def node(axes: Axes, at: Point, box: Point, text: str = "", **style: Any) -> None:
    """A function node: a box around its label."""
    corner = (at[0] - box[0] / 2, at[1] - box[1] / 2)
    axes.add_patch(Rectangle(corner, *box, facecolor="white", edgecolor="black", zorder=3))
    label(axes, at, text, **style)


def region(axes: Axes, x: Point, y: Point, colour: str) -> None:
    """A dashed, tinted box around part of a graph."""
    style: Any = {"facecolor": (colour, 0.1), "edgecolor": colour, "linestyle": "--"}
    axes.add_patch(Rectangle((x[0], y[0]), x[1] - x[0], y[1] - y[0], **style))
