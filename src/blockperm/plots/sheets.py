"""The style that the environment variable BLOCKPERM_STYLE chooses for a figure.

It is "paper", "talk", or the path of a Matplotlib style sheet. A notebook states every size as it
should be in the paper. Another style enlarges them all in proportion, so that it suits any
notebook. `use` enlarges Matplotlib's defaults, and the module `restyle` a notebook's own sizes.
"""

import logging
import os
import re
from contextlib import suppress
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
from matplotlib.colors import is_color_like, same_color
from matplotlib.font_manager import FontProperties, findfont, font_scalings, get_font
from matplotlib.rcsetup import cycler
from matplotlib.textpath import TextPath

from blockperm.plots.palette import OKABE_ITO, is_visible

_PAPER: dict[str, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "axes.titlelocation": "left",
    "axes.prop_cycle": f"cycler(color={OKABE_ITO})",
    "legend.frameon": False,
    "pdf.fonttype": 42,
}
_FONT_SIZE = 9
_LARGEST_FITTING_FONT = 11  # Larger type needs a larger page.
# The paper's sizes, in points. Each one that a sheet does not set grows with its font.size.
_TYPE = {"font.size": _FONT_SIZE, "axes.titlesize": _FONT_SIZE, "legend.fontsize": 8}
_FRAME = {"axes.linewidth": 0.6, "axes.titlepad": 6, "axes.labelpad": 4}
_TICKS = {"labelsize": 8, "major.size": 3.5, "major.width": 0.8, "major.pad": 3.5}
_TICKS |= {"minor.size": 2, "minor.width": 0.6, "minor.pad": 3.4}
_FRAME |= {f"{axis}tick.{key}": size for axis in "xy" for key, size in _TICKS.items()}
_FRAME |= {f"figure.constrained_layout.{side}_pad": 0.04167 for side in "hw"}  # In inches.
_STROKES = {"lines.linewidth": 1, "lines.markersize": 4, "lines.markeredgewidth": 0.7}
_STROKES |= {"patch.linewidth": 0.8}
_THINNEST = 0.2  # A thinner stroke can hardly be seen.
# No sheet changes these.
_FIXED = {
    # A plain line must show, and a hollow marker must have the colour of its series.
    "lines.linestyle": "-",
    "lines.markeredgecolor": "auto",
    # Each figure has its own layout engine, which `save` must be able to switch off.
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}

# `restyle` must change the font sizes and the black that a notebook states, and leave alone those
# that come from the style. Matplotlib does not record which is which. So we add this invisible
# amount to the style's font sizes and black backgrounds, and then no notebook's value equals them.
_NUDGE = 1e-9
_FONT_SIZE_KEY = r"(label|title|font\.?)size$"

_SLIDE_WIDTH, _SLIDE_HEIGHT = 40 / 3, 7.5  # In inches.


def _chosen() -> str:
    return os.environ.get("BLOCKPERM_STYLE") or "paper"


def chosen_settings(height: float = 1, width: float = 1) -> dict[str, Any]:
    """The Matplotlib settings that the chosen style changes, for a figure of this size."""
    if _chosen() == "paper":
        return {}
    if _chosen() == "talk":
        least_height = 0.8 * height  # A tall figure can give up a fifth of its height.
        scale = min(2.5, _SLIDE_WIDTH / width, _SLIDE_HEIGHT / least_height)
        # A figure too large for a slide keeps the paper's type, on a larger page.
        page = max(_SLIDE_WIDTH, width), max(_SLIDE_HEIGHT, least_height)
        return {"font.size": _FONT_SIZE * max(1, scale), "figure.figsize": page, "savefig.dpi": 192}
    return _read_sheet(_chosen())


def _read_sheet(path: str) -> dict[str, Any]:
    """A sheet's settings. A line that Matplotlib cannot use is an error here, not a log entry."""

    def refuse(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            raise ValueError(record.getMessage().strip().splitlines()[0])
        return True

    logger = logging.getLogger("matplotlib")
    logger.addFilter(refuse)
    try:
        found = mpl.rc_params_from_file(Path(path), use_default_template=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"the style sheet {path} cannot be used: {error}") from None
    finally:
        logger.removeFilter(refuse)
    if found.get("text.usetex"):
        raise ValueError(
            f"the style sheet {path} cannot be used: with text.usetex, LaTeX would misread the "
            "figure's words, and end them at a %. Leave that key out. For formulas that look "
            "like LaTeX's, set `mathtext.fontset: cm`."
        )
    return {str(key): value for key, value in found.items()}


def page_size(changes: dict[str, Any], height: float, width: float) -> tuple[float, float]:
    """The style's own page, or else this one, enlarged until the type fits. Call `use` first."""
    if "figure.figsize" in changes:
        return tuple(changes["figure.figsize"])
    if not changes:
        return width, height
    fitting = FontProperties(family=_PAPER["font.family"], size=_LARGEST_FITTING_FONT)
    growth = max(1, _alphabet_width(FontProperties()) / _alphabet_width(fitting))
    return growth * width, growth * height


def _alphabet_width(font: FontProperties) -> float:
    return float(TextPath((0, 0), ascii_lowercase, prop=font).get_extents().width)


def colours() -> list[Any]:
    """The colours of the sheet's cycle, or else ours, without any that a panel's colour hides."""
    changes = chosen_settings()
    cycle = changes.get("axes.prop_cycle")
    offered = cycle.by_key()["color"] if cycle and "color" in cycle.keys else OKABE_ITO
    panel = changes.get("axes.facecolor", "white")
    visible = [colour for colour in offered if is_visible(colour, panel)]
    if not visible:
        raise ValueError(
            f"the style sheet {_chosen()} would hide the data: "
            f"no colour of axes.prop_cycle shows on the axes.facecolor {panel}"
        )
    return visible


def use(changes: dict[str, Any]) -> None:
    """Set Matplotlib to the paper's style with these changes, whatever `matplotlibrc` says."""
    scale = changes.get("font.size", _FONT_SIZE) / _FONT_SIZE
    enlarged = {key: size * scale for key, size in (_TYPE | _FRAME).items()}
    # Strokes are drawn at the paper's sizes, and `restyle` enlarges them all at once.
    settings: Any = _PAPER | enlarged | changes | _STROKES | _FIXED
    if len(visible := colours()) < len(changes.get("axes.prop_cycle", OKABE_ITO)):
        settings["axes.prop_cycle"] = cycler(color=visible)
    if "figure.figsize" not in changes and changes.keys() & {"font.size", "font.family"}:
        # Wider letters may run over the edge of a page that was laid out for ours.
        settings = {"savefig.bbox": "tight", "savefig.pad_inches": 0.04} | settings
    if changes.get("savefig.facecolor", "auto") != "auto":  # Diagrams fill boxes with the page.
        settings["figure.facecolor"] = changes["savefig.facecolor"]
    if changes:
        settings = {key: _nudged(key, value) for key, value in settings.items()}
    mpl.rcdefaults()
    mpl.rcParams.update(settings)
    if "font.family" in changes:
        _check_font(changes["font.family"])
        if "mathtext.fontset" not in changes:
            _set_formulas_in_the_text_font()


def _nudged(key: str, value: Any) -> Any:
    if re.search(_FONT_SIZE_KEY, key) and isinstance(value, int | float):
        return value + _NUDGE
    if key.endswith("facecolor") and is_color_like(value) and same_color(value, "black"):
        return (_NUDGE, _NUDGE, _NUDGE)
    return value


def _installed_fonts() -> list[Any]:
    """Those fonts of `font.family` that are installed. Each fills the gaps of those before it."""
    fonts = []
    for family in mpl.rcParams["font.family"]:
        with suppress(ValueError):
            file = findfont(FontProperties(family=[family]), fallback_to_default=False)
            fonts.append(get_font(file))
    return fonts


def lacking_in_font(text: str) -> list[str]:
    """The characters of a text that no font of the latest figure has."""
    fonts = _installed_fonts()
    characters = sorted(filter(str.isprintable, set(text)))
    return [sign for sign in characters if not any(f.get_char_index(ord(sign)) for f in fonts)]


def _check_font(families: list[str]) -> None:
    if not _installed_fonts():
        settings: Any = mpl.rcParams
        fonts = []
        for family in families:  # A generic family, such as serif, stands for a list of fonts.
            fonts += settings.get(f"font.{family}", [family])
        raise ValueError(
            f"the style sheet {_chosen()} asks for the font {' or '.join(fonts)}, "
            "which is not installed"
        )


def _set_formulas_in_the_text_font() -> None:
    family = _installed_fonts()[0].family_name  # A formula takes one font, and no list of them.
    upright = FontProperties(family=[family]).get_fontconfig_pattern()
    italic = FontProperties(family=[family], style="italic").get_fontconfig_pattern()
    bold = FontProperties(family=[family], weight="bold").get_fontconfig_pattern()
    fonts = {"fontset": "custom", "rm": upright, "it": italic, "cal": italic, "bf": bold}
    mpl.rc("mathtext", fallback="stix", **fonts)


def type_scale() -> float:
    """How many times larger than in the paper the type of the latest figure is."""
    return float(mpl.rcParams["font.size"]) / _FONT_SIZE


def font_sizes() -> set[float]:
    """The sizes of the texts that take their size from the style, as "small" does too.

    Outside the style `paper`, no size that a notebook gives in points is among them: see `_NUDGE`.
    """
    named = mpl.rcParams.find_all(_FONT_SIZE_KEY).values()
    return {FontProperties(size=size).get_size() for size in (*named, *font_scalings)}


def stroke_growth(changes: dict[str, Any]) -> dict[str, float]:
    """How many times larger than in the paper lines, markers, their rims and outlines are.

    Each grows with the type, unless the sheet sets it to a size that can be seen. Seaborn's
    sheets, for example, give markers no rim, and a hollow marker is nothing else.
    """
    return {
        key: changes[key] / in_paper if changes.get(key, 0) >= _THINNEST else type_scale()
        for key, in_paper in _STROKES.items()
    }
