"""`save` writes what a figure plots, and writes only where it should."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch, PathPatch
from matplotlib.path import Path

from blockperm.plots.source import MOST_POINTS, drawn_from, source_rows
from blockperm.plots.style import new_figure, save
from blockperm.storage.seals import edits
from blockperm.storage.tables import read_table

ARROW = {"arrowprops": {"arrowstyle": "->"}, "gid": "s"}
SLOPE = [[0, 0], [4, 4]]  # A surface that rises with y.


def found(figure):
    """The rows, without their last column, the instance."""
    return [tuple(row.values())[:-1] for row in source_rows(figure)]


@pytest.mark.parametrize(
    ("plot", "expected"),
    [
        (
            lambda a: a.plot([1, 2, 3], [4, np.nan, 6], gid="id", label="words"),
            [("id", "line", 1, 4, None), ("id", "line", 3, 6, None)],
        ),
        (lambda a: a.loglog([1], [4], "o", label="words"), [("words", "marker", 1, 4, None)]),
        (lambda a: a.plot([1], [4], visible=False), []),
        (lambda a: a.scatter([1], [4]), [("marker 1", "marker", 1, 4, None)]),
        (lambda a: a.bar([1], [4], bottom=1, label="tall"), [("tall", "bar", 1, 5, None)]),
        (lambda a: a.barh([1], [4], height=1), [("bars", "bar", 4, 1, None)]),
        (
            lambda a: a.vlines([1], 2, 3, gid="s"),
            [("s", "segment", 1, 2, None), ("s", "segment", 1, 3, None)],
        ),
        (lambda a: a.axhline(3), [("reference 1", "reference", None, 3, None)]),
        (
            lambda a: a.axvspan(2, 3, gid="s"),
            [("s", "reference", 2, None, None), ("s", "reference", 3, None, None)],
        ),
        (
            lambda a: a.axline((1, 1), slope=2, gid="s"),
            [("s", "reference", 1, 1, None), ("s", "reference", 2, 3, None)],
        ),
        (
            lambda a: a.imshow([[7], [8]], gid="s"),
            [("s", "cell", 0, 0, 7), ("s", "cell", 0, 1, 8)],
        ),
        (
            lambda a: a.pcolormesh([0, 2, 6], [0, 2], [[7, 8]], gid="s"),
            [("s", "cell", 1, 1, 7), ("s", "cell", 4, 1, 8)],
        ),
        (
            lambda a: a.contour(SLOPE, levels=[1], gid="s"),
            [("s", "contour", 0, 0.25, 1), ("s", "contour", 1, 0.25, 1)],
        ),
        (
            lambda a: a.clabel(a.contour(SLOPE, levels=[1], gid="s")),
            [("s", "contour", None, None, 1)],
        ),
        (lambda a: a.text(1, 2, "here"), [(None, "note", 1, 2, "here")]),
        (
            lambda a: a.annotate("corner", (0, 1), xycoords="axes fraction"),
            [(None, "note", None, None, "corner")],
        ),
        (
            lambda a: a.quiver([1], [4], [2], [3], gid="s"),
            [
                ("s", "marker", 1, 4, None),
                ("s", "unrecorded", None, None, "the size or direction of each marker"),
            ],
        ),
        (lambda a: a.scatter([1], [4], c=[7], gid="s"), [("s", "marker", 1, 4, 7)]),
        (
            lambda a: a.vlines([5], 0, 1, transform=a.get_xaxis_transform(), gid="s"),
            [("s", "reference", 5, None, None)],
        ),
        (
            lambda a: a.fill_betweenx([6, 7], 0, 1, transform=a.get_yaxis_transform(), gid="s"),
            [("s", "reference", None, 6, None), ("s", "reference", None, 7, None)],
        ),
        (
            lambda a: a.add_patch(PathPatch(Path([(1, 1), (2, 3), (0, 0)], closed=True), gid="s")),
            [("s", "shape", 1, 1, None), ("s", "shape", 2, 3, None), ("s", "shape", 1, 1, None)],
        ),
        (lambda a: a.secondary_xaxis("top"), []),
        (
            lambda a: (
                a.plot(["p", "q"], [np.nan] * 2),
                a.annotate("", ("q", 1), ("p", 2), **ARROW),
            ),
            [("s", "arrow", 0, 2, None), ("s", "arrow", 1, 1, None)],
        ),
        (lambda a: a.set_xticks([2], ["two"]), [(None, "xtick", 2, None, "two")]),
    ],
)
def test_each_kind_of_artist_gives_its_values(plot, expected):
    figure = new_figure(2)
    plot(figure.subplots())
    assert found(figure) == [(1, *row) for row in expected]


@pytest.mark.parametrize(
    "plot",
    [
        lambda a: a.axline((0, 0), (1, 1), transform=a.transAxes),
        lambda a: a.axline((0, 0), slope=1, transform=a.transAxes),
        lambda a: a.vlines([0.5], 0, 1, transform=a.transAxes),
        lambda a: a.plot([0, 1], [0, 1], transform=a.transAxes),
        lambda a: a.scatter([0], [0], transform=a.transAxes),
        lambda a: a.bar([0.5], [1], transform=a.transAxes),
        lambda a: a.fill_between([0, 1], 0, 1, transform=a.figure.transFigure),
        lambda a: a.imshow(SLOPE, extent=(0, 1, 0, 1), transform=a.transAxes),
        lambda a: a.pcolormesh(SLOPE, transform=a.transAxes),
        lambda a: a.contour(SLOPE, levels=[1], transform=a.transAxes),
        lambda a: a.imshow(np.zeros((2, 2, 3))),
        lambda a: a.add_patch(FancyArrowPatch((0, 0), (1, 1))),
        lambda a: a.annotate("", (0, 0), (1, 1), xycoords="axes fraction", **ARROW),
        lambda a: a.table([["cell"]]),
        lambda a: a.figure.add_artist(Line2D([0, 1], [0, 1])),
        lambda a: a.figure.add_subplot(projection="3d").plot([1], [2], [3]),
    ],
)
def test_what_is_not_data_is_marked_and_has_no_position(plot):
    figure = new_figure(2)
    plot(figure.subplots())
    assert [row[2:5] for row in found(figure)] == [("unrecorded", None, None)]


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_hexagons_give_their_places_and_counts(scale):
    figure = new_figure(2)
    points = [10, 10, 10, 1000]
    hexagons = figure.subplots().hexbin(points, points, mincnt=1, xscale=scale, yscale=scale)
    figure.colorbar(hexagons)
    rows = found(figure)
    assert {(row[0], row[5]) for row in rows} == {(1, 3), (1, 1)}
    for *_, x, y, count in rows:
        assert [x, y] == pytest.approx([10 if count == 3 else 1000] * 2, rel=0.06)


def test_a_curved_shape_gives_only_points_on_it():
    figure = new_figure(2)
    figure.subplots().add_patch(Circle((1, 2), 3))
    radii = [np.hypot(x - 1, y - 2) for *_, x, y, _ in found(figure)]
    assert len(radii) > 4 and radii == pytest.approx([3] * len(radii))


def test_a_filled_band_has_the_level_of_its_lower_edge():
    figure = new_figure(2)
    figure.subplots().contourf(SLOPE, levels=[1, 2], extend="both")
    heights = {(level, y) for *_, y, level in found(figure)}
    assert heights == {(-np.inf, 0), (-np.inf, 0.25), (1, 0.25), (1, 0.5), (2, 0.5), (2, 1)}


def test_all_words_are_kept_with_their_panel():
    figure = new_figure(2, beyond_paper=True)
    _, axes = figure.subplots(2)
    axes.set(title="T", xlabel="X", ylabel="Y")
    axes.legend(handles=axes.plot([], [], label="inner"))
    figure.legend(handles=axes.plot([], [], label="outer"))
    assert [(panel, kind, text) for panel, _, kind, _, _, text in found(figure)] == [
        (None, "title", "Beyond the paper"),
        (None, "legend", "outer"),
        *((2, "title", "T"), (2, "xlabel", "X"), (2, "ylabel", "Y"), (2, "legend", "inner")),
    ]


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(-1e300, 1e300), st.floats(-1e300, 1e300)), min_size=1))
def test_points_come_back_exactly(points):
    figure = new_figure(2)
    figure.subplots().plot(*np.transpose(points))
    assert [row[3:5] for row in found(figure)] == points


def test_a_million_points_are_thinned_evenly_and_say_so():
    figure = new_figure(2)
    figure.subplots().plot(np.arange(10**6), np.zeros(10**6))
    *points, last = found(figure)
    assert [row[3] for row in points] == list(range(0, 10**6, 50)) and len(points) == MOST_POINTS
    assert last[2:] == ("thinned", None, None, "1 in 50 of 1000000 points")


@pytest.mark.parametrize("how", ["plot", "scatter", "errorbar"])
def test_each_point_keeps_its_instance_through_gaps_and_thinning(how, monkeypatch):
    monkeypatch.setattr("blockperm.plots.source.MOST_POINTS", 4)
    instances = np.arange(10, 20)
    y = np.where(instances % 3 == 0, np.nan, instances)
    figure = new_figure(2)
    drawn_from(instances, getattr(figure.subplots(), how)(-instances, y))
    points = [(row["y"], row["instance"]) for row in source_rows(figure) if row["y"]]
    assert points == [(10, 10), (13, 13), (16, 16), (19, 19)]


def test_instances_that_do_not_match_the_points_are_refused():
    axes = new_figure(2).subplots()
    with pytest.raises(ValueError, match="2 points, but 1 instances"):
        drawn_from([7], axes.plot([1, 2], [3, 4]))
    with pytest.raises(ValueError, match="only plot, scatter and errorbar"):
        drawn_from([7], axes.bar([1], [3]))


def test_a_figure_without_data_is_not_saved(tmp_path):
    figure = new_figure(1, 1)
    axes = figure.subplots()
    axes.set(title="Words are no data", xticks=[1])
    axes.plot([np.nan], [1])
    with pytest.raises(ValueError, match="no data to draw: every series is empty"):
        save(figure, str(tmp_path / "empty"))
    axes.plot([1, 2], [3, 4], label="a law's curve")
    drawn_from([7], axes.plot([1], [np.nan]))
    with pytest.raises(ValueError, match="no data to draw"):
        save(figure, str(tmp_path / "empty"))
    assert not list(tmp_path.iterdir())


def small_figure(height):
    figure = new_figure(height, 1.5)
    axes = figure.subplots()
    axes.clabel(axes.contour(SLOPE, levels=[1, 2]))
    axes.plot([0.1], [0.3], gid="mine")
    return figure


@pytest.mark.slow
def test_the_table_is_sealed_and_does_not_depend_on_the_size(tmp_path):
    for name, height in (("a.b", 1), ("c", 2)):
        save(small_figure(height), str(tmp_path / name))
    table = tmp_path / "a.b.source.csv"
    assert table.read_bytes() == (tmp_path / "c.source.csv").read_bytes()
    row = {"panel": "1", "series": "mine", "kind": "line", "x": "0.1", "y": "0.3", "text": ""}
    assert row | {"instance": ""} in read_table(table) and not list(edits(table))


def test_an_executed_copy_writes_nothing_by_hand(run, monkeypatch):
    def dates():
        return {path: path.stat().st_mtime_ns for path in (run / "figures").rglob("*")}

    cells = json.loads((run / "figures/notebooks/fig3_ratio_vs_n.ipynb").read_bytes())["cells"]
    before = dates()
    for folder in (run, run / "figures/notebooks"):
        monkeypatch.chdir(folder)
        names = {}
        exec("\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"), names)
        assert names["figure"].axes and dates() == before
