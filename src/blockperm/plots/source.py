"""A figure's source data: what it plots and says, read back from its Matplotlib artists.

The column `instance` says which matrix of a study a point stands for. A notebook passes the
instances, one for each point and in the same order, together with what it has just drawn:

    drawn_from(rows.instance, axes.plot(rows.n, rows.ratio_bethe, "o"))

The column is empty for a point that stands for many matrices or for none, as on a law's curve.

Nothing here depends on the size of the picture or on its fonts, so two runs can be compared.
Only positions in the data's own coordinates are recorded. Anything else that is drawn gets a row
of the kind `unrecorded`, whose text says what is left out.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import ceil
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.legend import Legend
from matplotlib.lines import AxLine, Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path
from matplotlib.quiver import Barbs, Quiver
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import AffineDeltaTransform, IdentityTransform

from blockperm.storage.schema import SOURCE_COLUMNS

MOST_POINTS = 20_000  # Of one series. A longer one is thinned evenly, and says so.
_instances = WeakKeyDictionary[Artist, Any]()


class Entry(NamedTuple):
    """A row of the source data, without its panel and its series."""

    kind: str
    x: float | None = None
    y: float | None = None
    text: Any = None
    instance: int | None = None


def drawn_from(instances: Any, drawn: Any) -> None:
    """Note which matrices of a study the points of a series stand for.

    `drawn` is what `plot`, `scatter` or `errorbar` returned, and `instances` has a number for each
    of its points, or NaN. If all stand for one matrix, `instances` may be that one number, and
    `drawn` may then also come from `bar` or `imshow`.

    >>> figure = Figure()
    >>> drawn_from([7, 8, 9], figure.subplots().plot([1, 2, 3], [0.5, np.nan, 0.25], "o"))
    >>> [(row["y"], row["instance"]) for row in source_rows(figure)]
    [(0.5, 7), (0.25, 9)]
    """
    artist = drawn if isinstance(drawn, Artist) else drawn[0]
    instances = np.array(instances, float)
    if instances.ndim > 0:
        if isinstance(artist, Line2D):
            points = np.size(artist.get_xdata())
        elif isinstance(artist, PathCollection):
            points = len(np.asarray(artist.get_offsets()))
        else:
            raise ValueError("only plot, scatter and errorbar take an instance for each point")
        if len(instances) != points:
            raise ValueError(f"the series has {points} points, but {len(instances)} instances")
    _instances[artist] = instances


def series_of_matrices(figure: Figure) -> list[Iterator[Entry]]:
    """The entries of each series of this figure that `drawn_from` has noted."""
    noted = [artist for artist in _instances if artist.get_figure(root=True) is figure]
    return [_entries(artist, artist.axes) for artist in noted if isinstance(artist.axes, Axes)]


def source_rows(figure: Figure) -> Iterator[dict[str, Any]]:
    """One row for each point and each text. Panels count from 1; the whole figure has none."""
    for part in (figure, *figure.subfigs):
        titles = [
            ("title" if text.get_visible() else "hidden", text.get_text()) for text in part.texts
        ]
        entries = _words(titles, part.legends)
        for artist in (*part.lines, *part.patches, *part.images, *part.artists):
            entries.append(_unrecorded(f"{type(artist).__name__} outside the panels"))
        for entry in entries:
            yield dict(zip(SOURCE_COLUMNS, (None, None, *entry), strict=True))
    insets = [inset for axes in figure.axes for inset in axes.child_axes]
    panels = [axes for axes in (*figure.axes, *insets) if isinstance(axes, Axes)]
    for panel, axes in enumerate(panels, 1):
        for series, entry in _panel(axes):
            yield dict(zip(SOURCE_COLUMNS, (panel, series, *entry), strict=True))


def _unrecorded(what: str) -> Entry:
    return Entry("unrecorded", text=what)


def _words(texts: list[tuple[str, str]], legends: Iterable[Legend | None]) -> list[Entry]:
    """An entry for each pair of a kind and a text, and for each text of the legends."""
    for legend in filter(None, legends):
        texts += (("legend", text.get_text()) for text in (legend.get_title(), *legend.texts))
    return [Entry(kind, text=text) for kind, text in texts if text]


def _panel(axes: Axes) -> Iterator[tuple[str | None, Entry]]:
    """Each entry of a panel, paired with the name of its series. Titles and labels have none."""
    words = [("title", axes.get_title(side)) for side in ("left", "center", "right")]
    words += ("xlabel", axes.get_xlabel()), ("ylabel", axes.get_ylabel())
    for entry in (*_words(words, [axes.get_legend()]), *_ticks(axes)):
        yield None, entry
    if axes.name == "3d":  # Its artists hold only their projections.
        yield None, _unrecorded("the points of a 3-D panel")
    elif not hasattr(axes, "_colorbar"):  # A colour bar is a key, and plots no data.
        yield from _series(axes)


def _ticks(axes: Axes) -> Iterator[Entry]:
    """The ticks that a notebook placed itself. Their labels may say what a position means."""
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if isinstance(axis.get_major_locator(), FixedLocator):
            places = axis.get_majorticklocs().tolist()
            labels = axis.get_major_formatter().format_ticks(places)
            for place, label in zip(places, labels, strict=True):
                yield Entry(f"{name}tick", text=label, **{name: place})


def _series(axes: Axes) -> Iterator[tuple[str | None, Entry]]:
    skipped: set[Artist] = set()
    for bars in axes.containers:
        if isinstance(bars, BarContainer) and bars:
            skipped.update(bars)
            series = bars[0].get_gid() or _label(bars[0]) or _label(bars) or "bars"
            yield from ((series, entry) for entry in _bars(bars, axes))
    for contours in axes.collections:  # Where a contour's labels stand depends on the fonts.
        skipped.update(getattr(contours, "labelTexts", ()))
    unnamed = Counter[str]()
    shapes = (*axes.images, *axes.collections, *axes.patches, *axes.lines)
    for artist in (*shapes, *axes.texts, *axes.artists, *axes.tables):
        if artist.get_visible() and artist not in skipped:
            name = artist.get_gid() or _label(artist)
            for entry in _entries(artist, axes):
                if not name and entry.kind != "note":
                    unnamed[entry.kind] += 1
                    name = f"{entry.kind} {unnamed[entry.kind]}"
                yield name, entry


def _label(drawn: Artist | BarContainer) -> str | None:
    """The label that a notebook gave. Those that Matplotlib makes up start with an underscore."""
    label = str(drawn.get_label() or "")
    return label if label and not label.startswith("_") else None


def _bars(bars: BarContainer, axes: Axes) -> Iterator[Entry]:
    """The middle of each bar's far end."""
    far_end = (1, 0.5) if bars.orientation == "horizontal" else (0.5, 1)
    ends = [bar.get_patch_transform().transform(far_end) for bar in bars]
    return _placed("bar", ends, bars[0].get_data_transform(), axes, of=bars[0])


def _entries(artist: Artist, axes: Axes) -> Iterator[Entry]:
    match artist:
        case Text():
            yield from _text(artist, axes)
        case AxLine() if Artist.get_transform(artist) is axes.transData:
            start = np.asarray(artist.get_xy1(), float)
            end = artist.get_xy2()
            if end is None:
                end = start + np.array([1, artist.get_slope()])
            yield from _placed("reference", [start, end], axes.transData, axes)
        case Line2D() if not isinstance(artist, AxLine):
            kind = "marker" if artist.get_linestyle() == "None" else "line"
            yield from _placed(kind, artist.get_xydata(), artist.get_transform(), axes, of=artist)
        case Patch() if not isinstance(artist, FancyArrowPatch):  # Its outline is in points.
            corners = artist.get_patch_transform().transform(_corners(artist.get_path()))
            yield from _placed("shape", corners, artist.get_data_transform(), axes)
        case ContourSet():
            yield from _contours(artist, axes)
        case AxesImage() if type(artist) is AxesImage:  # Its subclasses have uneven cells.
            yield from _cells(artist, _pixel_centres(artist), axes)
        case QuadMesh():
            grid = np.asarray(artist.get_coordinates())
            yield from _cells(artist, (grid[:-1, :-1] + grid[1:, 1:]) / 2, axes)
        case Collection():
            yield from _collection(artist, axes)
        case _:
            yield _unrecorded(f"the position of this {type(artist).__name__}")


def _text(text: Text, axes: Axes) -> Iterator[Entry]:
    """A note has a position only if it stands at a point of the data."""
    in_data = text.get_transform() is axes.transData
    if isinstance(text, Annotation):
        in_data = text.anncoords == "data"
        if text.arrow_patch and in_data and text.xycoords == "data":
            xs, ys = zip(text.xyann, text.xy, strict=True)
            ends = np.c_[axes.xaxis.convert_units(xs), axes.yaxis.convert_units(ys)]  # type: ignore[no-untyped-call]
            yield from _placed("arrow", ends, axes.transData, axes)
        elif text.arrow_patch:
            yield _unrecorded("the ends of an arrow")
    if text.get_text():
        x, y = map(float, text.get_unitless_position()) if in_data else (None, None)
        yield Entry("note", x, y, text.get_text())


def _corners(path: Any) -> Any:
    """The points that a path goes through, without those that only bend or close it."""
    codes = np.asarray(path.codes)
    if np.isin(codes, [Path.CURVE3, Path.CURVE4]).any():
        return np.array([curve.control_points[-1] for curve, _ in path.iter_bezier()])
    corners = np.array(path.vertices)
    if path.codes is not None:
        starts = np.flatnonzero(codes == Path.MOVETO)
        closings = np.flatnonzero(codes == Path.CLOSEPOLY)
        corners[closings] = corners[starts[np.searchsorted(starts, closings) - 1]]
    return corners


def _contours(contours: ContourSet, axes: Axes) -> Iterator[Entry]:
    """A filled band has the level of its lower edge."""
    levels = [float(level) for level in contours.levels]
    if contours.filled and contours.extend in ("min", "both"):
        levels.insert(0, -np.inf)
    for level, path in zip(levels, contours.get_paths(), strict=False):
        if contours.labelTexts:  # The labels cut gaps as wide as their letters.
            yield Entry("contour", text=level)
        else:
            yield from _placed("contour", path.vertices, contours.get_transform(), axes, level)


def _pixel_centres(image: AxesImage) -> Any:
    rows, columns = image.get_size()
    left, right, bottom, top = image.get_extent()
    first, last = (top, bottom) if image.origin == "upper" else (bottom, top)
    # Edges and centres alternate.
    x = np.linspace(left, right, 2 * columns + 1)[1::2]
    y = np.linspace(first, last, 2 * rows + 1)[1::2]
    return np.dstack(np.meshgrid(x, y))


def _cells(picture: AxesImage | QuadMesh, centres: Any, axes: Axes) -> Iterator[Entry]:
    values: Any = np.ma.asarray(picture.get_array())
    if values.size == len(centres.reshape(-1, 2)):
        transform = picture.get_transform()
        yield from _placed("cell", centres, transform, axes, values.ravel(), of=picture)
    else:
        yield _unrecorded("a picture that does not have one value for each cell")


def _collection(drawn: Collection, axes: Axes) -> Iterator[Entry]:
    """Many shapes or markers. Where their colours stand for values, each point has its value."""
    values, offsets = drawn.get_array(), drawn.get_offsets()
    placing = drawn.get_offset_transform()
    if isinstance(placing, AffineDeltaTransform):  # As `hexbin` places its hexagons.
        centres = axes.transScale.inverted().transform(offsets)  # On a log axis they are logs.
        yield from _placed("cell", centres, drawn.get_transform(), axes, values)
    elif isinstance(placing, IdentityTransform) and not np.any(offsets):
        kind = "segment" if isinstance(drawn, LineCollection) else "shape"
        shapes = [_corners(path) for path in drawn.get_paths()]
        if values is not None and np.size(values) == len(shapes):
            values = np.ma.ravel(values).repeat([len(shape) for shape in shapes])
        elif values is not None:
            values = None
            yield _unrecorded("the values that the colours stand for")
        if shapes:
            yield from _placed(kind, np.concatenate(shapes), drawn.get_transform(), axes, values)
    else:
        yield from _placed("marker", offsets, placing, axes, values, of=drawn)
        if isinstance(drawn, Quiver | Barbs) or len(drawn.get_transforms()) > 1:
            yield _unrecorded("the size or direction of each marker")


def _placed(
    kind: str, points: Any, transform: Any, axes: Axes, values: Any = None, of: Any = None
) -> Iterator[Entry]:
    """An entry for each finite point, if `transform` shows that they are in data coordinates.

    `values` go into the column `text`. `of` is the artist, where `drawn_from` may have noted it.
    """
    points = np.ma.filled(np.ma.asarray(points, float), np.nan).reshape(-1, 2)
    drawable = np.isfinite(points).all(axis=1)
    if values is not None:
        values = np.ma.filled(np.ma.asarray(values, float), np.nan)
        values = np.broadcast_to(values, len(points))
        drawable &= ~np.isnan(values)
        values = values[drawable]
    noted = np.nan if of is None else _instances.get(of, np.nan)
    instances = np.broadcast_to(noted, len(points))[drawable]
    points = points[drawable]
    # `==` would not do: while a panel's limits are 0 and 1, its transAxes equals its transData.
    if transform is axes.transData:
        yield from _thinned(kind, points[:, 0], points[:, 1], values, instances)
    elif transform is axes.get_xaxis_transform():  # Such as a line right across the panel.
        yield from _thinned("reference", np.unique(points[:, 0]), None, None)
    elif transform is axes.get_yaxis_transform():
        yield from _thinned("reference", None, np.unique(points[:, 1]), None)
    else:
        yield _unrecorded(f"the position of this {kind}, which is not in the data's coordinates")


def _thinned(kind: str, x: Any, y: Any, values: Any, instances: Any = None) -> Iterator[Entry]:
    """An entry for each point, up to `MOST_POINTS`. The other arguments are arrays or None."""
    total = len(y if x is None else x)
    step = ceil(total / MOST_POINTS) or 1
    for i in range(0, total, step):
        its_x, its_y, value = (None if part is None else float(part[i]) for part in (x, y, values))
        entry = Entry(kind, its_x, its_y, value)
        if instances is not None and not np.isnan(instances[i]):
            entry = entry._replace(instance=int(instances[i]))
        yield entry
    if step > 1:
        yield Entry("thinned", text=f"1 in {step} of {total} points")
