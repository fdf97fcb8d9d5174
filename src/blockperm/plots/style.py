"""Figures at the paper's column width, in Okabe and Ito's colour-blind-safe palette."""

from io import BytesIO
from typing import Any

import matplotlib as mpl
from IPython.display import Image
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from blockperm.studies.files import write_file

COLUMN, PAGE = 3.5, 7.16  # IEEE's widths, in inches.
BLUE, RED, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#666666"
MARKERS = "^osDvP"
PERM = r"\mathrm{perm}"
BETHE = PERM + r"_{\mathrm{B}}"
DEGREE_2 = PERM + r"_{\mathrm{B},2}"
_DPI = 300
_STYLE: Any = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.7,
    "patch.linewidth": 0.8,
    "pdf.fonttype": 42,
}


def new_figure(height: float, width: float = COLUMN, *, beyond_paper: bool = False) -> Figure:
    """An empty figure in our style, whatever `matplotlibrc` the user has."""
    mpl.rcdefaults()
    mpl.rcParams.update(_STYLE)
    figure = Figure(figsize=(width, height), layout="constrained")
    if beyond_paper:
        figure.suptitle("Beyond the paper", x=0.99, ha="right", size=7, style="italic", color=GREY)
    return figure


def marks(place: int, **more: Any) -> dict[str, Any]:
    """The open marker and colour of the series in this place: a blue triangle, a red circle, ..."""
    colour, marker = COLOURS[place % len(COLOURS)], MARKERS[place % len(MARKERS)]
    return {
        "color": colour,
        "marker": marker,
        "markerfacecolor": "none",
        "linestyle": "none",
    } | more


def line_styles(styles: dict[str, Any]) -> list[Line2D]:
    """Black legend entries that say what each line style stands for."""
    return [Line2D([], [], color="black", linestyle=s, label=name) for name, s in styles.items()]


def count(n: int) -> str:
    """A whole number for mathtext, as a power of ten where it is a large one."""
    digits = str(n)
    return f"10^{{{len(digits) - 1}}}" if n >= 10_000 and digits.rstrip("0") == "1" else digits


def plain_log_ticks(*axes: Axis) -> None:
    """On a log axis of under three decades, label 1, 2 and 5 plainly and not as powers."""
    for axis in axes:
        low, high = sorted(axis.get_view_interval())
        if high < 1000 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def save(figure: Figure, output: str | None) -> Any:
    """Write OUTPUT.png and OUTPUT.pdf without dates, if `output` is given; return the picture."""
    png, pdf = BytesIO(), BytesIO()
    figure.savefig(png, format="png", dpi=_DPI)
    if output:
        figure.savefig(pdf, format="pdf", dpi=_DPI, metadata={"CreationDate": None})
        write_file(f"{output}.png", png.getvalue())
        write_file(f"{output}.pdf", pdf.getvalue())
    return Image(png.getvalue(), width=round(150 * figure.get_figwidth()))  # type: ignore[no-untyped-call]
