"""Start a figure in the chosen style, mark its series, and save it."""

import sys
import warnings
from io import BytesIO
from itertools import cycle, islice
from math import inf
from typing import Any

from IPython.display import Image
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from blockperm.plots import palette, sheets
from blockperm.plots.empty import require_data
from blockperm.plots.restyle import restyle
from blockperm.plots.source import source_rows
from blockperm.storage import layout
from blockperm.storage.files import write_file
from blockperm.storage.schema import SOURCE_COLUMNS
from blockperm.storage.tables import write_table

COLUMN, PAGE = 3.5, 7.16  # The widths of the paper's column and page, in inches.
COLOURS = tuple(islice(cycle(sheets.colours()), 6))  # Those of a style sheet, if it has a cycle.
BLUE, RED = COLOURS[:2]  # RED is a dark orange, which we use where the paper has red.
GREY = palette.GREY
MARKERS = "^osDvP"
PERM = r"\mathrm{perm}"
BETHE = PERM + r"_{\mathrm{B}}"
DEGREE_2 = PERM + r"_{\mathrm{B},2}"
_DPI = 300


def new_figure(height: float, width: float = COLUMN, *, beyond_paper: bool = False) -> Figure:
    """An empty figure in the chosen style, which arranges the panels that it is given.

    `height` and `width` are its size in the paper, in inches. A style with a page of its own, such
    as `talk`, uses that page. `beyond_paper` heads the figure "Beyond the paper".

    >>> new_figure(2.5).get_size_inches().tolist()
    [3.5, 2.5]
    """
    changes = sheets.chosen_settings(height, width)
    sheets.use(changes)
    figure = Figure(figsize=sheets.page_size(changes, height, width), layout="constrained")
    if beyond_paper:
        heading(figure, "Beyond the paper")
    return figure


def wide_page() -> bool:
    """Whether the style has a wide page of its own, on which panels should stand side by side."""
    width, height = sheets.chosen_settings().get("figure.figsize", (0, 0))
    return bool(width > 1.5 * height)


def heading(figure: Figure, text: str) -> None:
    """Write small grey words in the top right corner, in place of any that stood there."""
    look: Any = {"size": 7, "style": "italic", "color": GREY}
    figure.suptitle(text, x=0.99, ha="right", in_layout=bool(text), **look)


def hide_heading(figure: Figure) -> None:
    """Leave the heading off the picture. The source data keeps it, as a row of the kind `hidden`.

    >>> figure = new_figure(2, beyond_paper=True)
    >>> hide_heading(figure)
    >>> [(row["kind"], row["text"]) for row in source_rows(figure)]
    [('hidden', 'Beyond the paper')]
    """
    figure.text(0, 0, figure.get_suptitle(), visible=False)
    heading(figure, "")


def marks(place: int, **more: Any) -> dict[str, Any]:
    """Arguments of `Axes.plot` for the series number `place`, counted from 0.

    The first has open blue triangles, the next orange circles, and after six they repeat.
    `more` adds or overrides properties of the Matplotlib line.

    >>> style = marks(1, linestyle="-")
    >>> style["marker"], style["linestyle"]
    ('o', '-')
    """
    colours = sheets.colours()
    colour = colours[place % len(colours)]
    marker = MARKERS[place % len(MARKERS)]
    return {
        "color": colour,
        "marker": marker,
        "markerfacecolor": "none",
        "linestyle": "none",
    } | more


def line_styles(styles: dict[str, Any]) -> list[Line2D]:
    """Black lines as the `handles` of a legend. `styles` maps each text to its line style.

    >>> [line.get_label() for line in line_styles({"theorem": "-", "worst": ":"})]
    ['theorem', 'worst']
    """
    return [Line2D([], [], color="black", linestyle=s, label=name) for name, s in styles.items()]


def count(n: int) -> str:
    """A whole number to put between dollars. From 10,000 on, a power of ten is written as one.

    >>> count(300), count(1_000_000)
    ('300', '10^{6}')
    """
    digits = str(n)
    return f"10^{{{len(digits) - 1}}}" if n >= 10_000 and digits.rstrip("0") == "1" else digits


def log_scale(axes: Axes, which: str = "xy") -> None:
    """Once all is drawn, make a panel logarithmic in "x", "y" or "xy".

    A point that is not positive is left out. An axis without any positive point loses its ticks.

    >>> axes = new_figure(2).subplots()
    >>> _ = axes.plot([1, 100], [0, 0])
    >>> log_scale(axes)
    >>> axes.get_xscale(), axes.get_yscale()
    ('log', 'linear')
    """
    for name in which:
        if getattr(axes.dataLim, f"minpos{name}") < inf:
            getattr(axes, f"set_{name}scale")("log", nonpositive="mask")
        else:
            getattr(axes, f"set_{name}ticks")([])


def plain_log_ticks(*axes: Axis) -> None:
    """Once all is drawn, label each log axis of under three decades 1, 2, 5, 10, not by powers.

    >>> axes = new_figure(2).subplots()
    >>> _ = axes.semilogx([1, 30], [0, 1])
    >>> plain_log_ticks(axes.xaxis)
    >>> axes.xaxis.get_major_formatter()(20)
    '20'
    """
    for axis in axes:
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high < 1000 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def _report_lacking_characters(text: str) -> None:
    """The run passes this line on. Matplotlib's own warning would stay inside the notebook."""
    if lacking := sheets.lacking_in_font(text):
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font")
        print(
            f"warning: the figure's font lacks {', '.join(lacking)}, and prints a box instead. "
            "A style sheet can add a font to font.family.",
            file=sys.stderr,
        )


def save(figure: Figure, output: str | None) -> Any:
    """Write OUTPUT.png, OUTPUT.pdf and OUTPUT.source.csv, and return the picture for display.

    If `output` is None, nothing is written. The files carry no date. The last is the table of what
    the figure plots, in which a series is named by its `gid`, or else by its label.
    A figure without any data is a ValueError.
    """
    restyle(figure)
    rows = list(source_rows(figure))
    require_data(figure, rows)
    _report_lacking_characters("".join(row["text"] for row in rows if isinstance(row["text"], str)))
    dpi = sheets.chosen_settings().get("savefig.dpi", _DPI)
    png, pdf = BytesIO(), BytesIO()
    figure.savefig(png, format="png", dpi=dpi)
    if output:
        # Saving the PNG has arranged the panels. Switching the engine off saves doing so again.
        engine = figure.get_layout_engine()
        figure.set_layout_engine(None)
        figure.savefig(pdf, format="pdf", dpi=dpi, metadata={"CreationDate": None})
        figure.set_layout_engine(engine)
        write_file(f"{output}.png", png.getvalue())
        write_file(f"{output}.pdf", pdf.getvalue())
        write_table(layout.source_data(f"{output}.png"), rows, SOURCE_COLUMNS)
    pixels = round(150 * figure.get_figwidth() / sheets.type_scale())
    return Image(png.getvalue(), width=pixels)  # type: ignore[no-untyped-call]
