"""Nodes, edges and labels for the diagrams, in equal units on both axes."""

from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from blockperm.plots.sheets import type_scale
from blockperm.plots.style import new_figure

Point = tuple[float, float]
Range = tuple[float, float]  # The least and the greatest coordinate.


def within(name: str, value: int, least: int, most: int) -> None:
    """Refuse a value of the notebook's parameter `name` that cannot be drawn legibly.

    >>> within("n", 9, 1, 6)
    Traceback (most recent call last):
    ValueError: n must be from 1 to 6, not 9
    """
    if not least <= value <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")


def canvas(axes: Axes, x: Range, y: Range) -> None:
    """Make a panel show these ranges, without a frame or ticks."""
    axes.set(xlim=x, ylim=y, aspect="equal")
    axes.set_axis_off()


def new_diagram(x: Range, y: Range, unit: float) -> tuple[Figure, Axes]:
    """A figure with one frameless panel that shows these ranges. A step of 1 is `unit` inches.

    In a style with larger type, the diagram keeps its shape and grows with its labels.

    >>> figure, axes = new_diagram((0, 4), (0, 2), unit=0.5)
    >>> figure.get_size_inches().tolist()
    [2.0, 1.0]
    """
    width, height = unit * (x[1] - x[0]), unit * (y[1] - y[0])
    figure = new_figure(height, width)
    figure.set_size_inches(type_scale() * width, type_scale() * height)
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    canvas(axes, x, y)
    return figure, axes


def label(axes: Axes, at: Point, text: str, **style: Any) -> None:
    """Write text centred on a point. `style` holds properties of a Matplotlib text."""
    style = {"ha": "center", "va": "center_baseline", "zorder": 4, **style}
    axes.text(*at, text, **style)


def edge(axes: Axes, *points: Point, **style: Any) -> None:
    """Draw a line through the points. `style` holds properties of a Matplotlib line."""
    style = {"color": "black", "linewidth": 0.7, **style}
    x, y = zip(*points, strict=True)
    axes.plot(x, y, **style)


def node(axes: Axes, at: Point, box: Point, text: str = "", **style: Any) -> None:
    """Draw a function node: a label as in `label`, in a box of this width and height."""
    corner = (at[0] - box[0] / 2, at[1] - box[1] / 2)
    page, ink = rcParams["figure.facecolor"], rcParams["text.color"]
    axes.add_patch(Rectangle(corner, *box, facecolor=page, edgecolor=ink, zorder=3))
    label(axes, at, text, **style)


def region(axes: Axes, x: Range, y: Range, colour: str) -> None:
    """Draw a dashed, tinted box over these ranges, to group some nodes of a graph."""
    style: Any = {"facecolor": (colour, 0.1), "edgecolor": colour, "linestyle": "--"}
    axes.add_patch(Rectangle((x[0], y[0]), x[1] - x[0], y[1] - y[0], **style))
