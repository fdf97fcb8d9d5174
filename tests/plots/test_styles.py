"""BLOCKPERM_STYLE restyles any notebook, also one that gives its sizes in points."""

import inspect
import re
import runpy
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.font_manager import findfont
from matplotlib.mathtext import MathTextParser
from pytest import approx

from blockperm.plots.diagram import new_diagram, node
from blockperm.plots.restyle import restyle
from blockperm.plots.style import GREY, marks, new_figure, save

BUNDLED_SHEETS = sorted(Path(mpl.get_data_path(), "stylelib").glob("*.mplstyle"))
DARK = "figure.facecolor: black\naxes.facecolor: black\ntext.color: white\n"


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    def choose(text):
        (tmp_path / "mine.mplstyle").write_text(text, encoding="utf-8")
        monkeypatch.setenv("BLOCKPERM_STYLE", str(tmp_path / "mine.mplstyle"))

    return choose


def saved_panel(output=None):
    figure = new_figure(2)
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], label="data", **marks(1, markersize=3))
    axes.axhline(0.5, color="black", linewidth=0.6)
    axes.text(0.2, 0.8, "note", size=8)
    axes.set_xlabel("$n$")
    axes.legend()
    save(figure, output)
    return axes


def font_sizes(axes):
    texts = axes.xaxis.label, axes.get_xticklabels()[0], axes.get_legend().texts[0], axes.texts[0]
    return [text.get_fontsize() for text in texts]


@pytest.mark.parametrize(
    ("style", "scale", "page"), [("paper", 1, [3.5, 2]), ("talk", 2.5, [40 / 3, 7.5])]
)
def test_every_size_grows_in_proportion_and_only_once(style, scale, page, monkeypatch):
    monkeypatch.setenv("BLOCKPERM_STYLE", style)
    axes = saved_panel()
    save(axes.figure, None)
    assert axes.figure.get_size_inches() == approx(page)
    assert font_sizes(axes) == approx([9 * scale, 8 * scale, 8 * scale, 8 * scale])
    key = axes.get_legend().legend_handles[0]
    assert axes.lines[0].get_markersize() == key.get_markersize() == approx(3 * scale)
    assert axes.lines[1].get_linewidth() == approx(0.6 * scale)


def test_a_figure_too_tall_for_a_slide_keeps_legible_type(monkeypatch):
    monkeypatch.setenv("BLOCKPERM_STYLE", "talk")
    figure = new_figure(20)
    assert figure.get_figheight() == 16 and figure.text(0, 0, "a").get_fontsize() == approx(9)


def test_the_style_leaves_the_source_data_alone(tmp_path, monkeypatch):
    for style in ("paper", "talk"):
        monkeypatch.setenv("BLOCKPERM_STYLE", style)
        saved_panel(str(tmp_path / style))
    in_paper = (tmp_path / "paper.source.csv").read_text(encoding="utf-8")
    assert "data" in in_paper
    assert (tmp_path / "talk.source.csv").read_text(encoding="utf-8") == in_paper


def test_a_sheets_fonts_sizes_and_colours_show(sheet, tmp_path):
    sheet(
        "font.family: DejaVu Sans\nfont.size: 18\nlegend.fontsize: 7\nfigure.figsize: 6, 5\n"
        f"lines.linewidth: 5\n{DARK}axes.prop_cycle: cycler(color=['red', 'lime'])"
    )
    axes = saved_panel(str(tmp_path / "mine"))
    assert font_sizes(axes) == approx([18, 16, 7, 16])
    assert axes.figure.get_size_inches().tolist() == [6, 5]
    assert [to_hex(line.get_color()) for line in axes.lines] == ["#00ff00", "#ffffff"]
    assert axes.lines[1].get_linewidth() == approx(3)
    assert "DejaVuSans" in findfont(axes.texts[0].get_fontproperties())
    assert b"STIX" not in (tmp_path / "mine.pdf").read_bytes()  # Not even in the formula.


@pytest.mark.parametrize("fonts", ["DejaVu Serif, STIXGeneral", "No Such Font, DejaVu Serif"])
def test_formulas_have_the_first_installed_font_of_a_list(fonts, sheet):
    sheet(f"font.family: {fonts}")
    new_figure(2)
    glyphs = MathTextParser("path").parse(r"$n + \mathrm{perm}$").glyphs
    assert {font.family_name for font, *_ in glyphs} == {"DejaVu Serif"}


def test_a_character_that_the_font_lacks_is_reported(capsys):
    figure = new_figure(0.5, 0.5)
    figure.set_layout_engine("none")
    figure.add_axes((0, 0, 1, 1)).text(0, 0, "β-model ≥ 中")
    save(figure, None)
    assert capsys.readouterr().err.startswith("warning: the figure's font lacks 中, and")


@pytest.mark.parametrize(("size", "growth"), [(7, 1), (11, 1), (22, 2)])
def test_the_page_grows_only_for_type_that_would_not_fit(size, growth, sheet):
    sheet(f"font.size: {size}")
    assert new_figure(2).get_size_inches() == approx([3.5 * growth, 2 * growth])


def test_the_named_colours_follow_a_sheet(sheet):
    sheet("axes.prop_cycle: cycler(color=['red', 'lime'])")
    imported_anew = runpy.run_path(inspect.getfile(new_figure))
    assert imported_anew["COLOURS"][:3] == ("red", "lime", "red")
    assert (imported_anew["BLUE"], imported_anew["RED"]) == ("red", "lime")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("font.sise: 12", "font.sise"),
        ("\nfont.size: huge", "line 2"),
        ("font.size 12", "Missing colon"),
        ("font.family: No Such Font", "No Such Font, which is not installed"),
        ("font.family: serif\nfont.serif: Lost One, Lost Two", "font Lost One or Lost Two,"),
        ("text.usetex: True", "text.usetex"),
        ("axes.prop_cycle: cycler(color=['white'])", "no colour of axes.prop_cycle shows"),
    ],
)
def test_a_bad_sheet_is_named_with_its_fault(text, cause, sheet):
    sheet(text)
    with pytest.raises(ValueError, match=f"style sheet .*mine.mplstyle.*{re.escape(cause)}"):
        new_figure(2)


def test_a_missing_sheet_is_named(monkeypatch):
    monkeypatch.setenv("BLOCKPERM_STYLE", "tlak")
    with pytest.raises(ValueError, match="style sheet tlak cannot be used"):
        new_figure(2)


def unseen_marks():
    """Draw each kind of mark in the chosen style, and name those that change too few pixels."""
    figure = new_figure(2)
    figure.set(layout_engine="none", size_inches=(3.5, 0.5))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 16), ylim=(0, 1), xticks=[], yticks=[])
    arrow = {"arrowstyle": "-|>", "color": "black"}
    # Each kind stands alone at its own x, from 1 on.
    drawn = {
        f"marker {place}": axes.plot([place + 1], [0.5], **marks(place))[0] for place in range(6)
    }
    drawn["plain line"] = axes.plot([7, 7], [0.2, 0.8])[0]
    drawn["black line"] = axes.plot([8, 8], [0.2, 0.8], color="black", linewidth=0.6)[0]
    drawn["grey line"] = axes.axvline(9, color=GREY)
    drawn["black marker"] = axes.plot([10], [0.5], "o", markeredgecolor="k", markerfacecolor="k")[0]
    drawn["hlines"] = axes.hlines([0.5], 10.7, 11.3, color="black")
    drawn["scatter"] = axes.scatter([12], [0.5], color="black")
    drawn["bar"] = axes.bar([13], [0.5], width=0.5, color="black", linewidth=0)[0]
    drawn["outline"] = axes.bar([14], [0.5], width=0.5, fill=False, edgecolor="black")[0]
    drawn["arrow"] = axes.annotate("", (15, 0.8), (15, 0.2), arrowprops=arrow)
    restyle(figure)

    def pixels():
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return np.array(canvas.buffer_rgba(), np.int16)

    figure.set_dpi(150)
    with_marks = pixels()
    for artist in drawn.values():
        artist.remove()
    changed = np.abs(with_marks - pixels()).max(axis=2) > 40  # Of 255.
    x = np.linspace(0, 16, changed.shape[1]).round()
    return [name for place, name in enumerate(drawn, 1) if changed[:, x == place].sum() < 8]


@pytest.mark.parametrize("path", BUNDLED_SHEETS, ids=lambda path: path.stem)
def test_no_sheet_that_comes_with_matplotlib_hides_data(path, monkeypatch):
    monkeypatch.setenv("BLOCKPERM_STYLE", str(path))
    assert unseen_marks() == []


def test_the_bundled_sheets_are_found():
    assert {"dark_background", "seaborn-v0_8"} <= {path.stem for path in BUNDLED_SHEETS}


@pytest.mark.parametrize(
    "text",
    [
        "lines.linewidth: 0\nlines.markersize: 0\nlines.markeredgewidth: 0.01\npatch.linewidth: 0",
        "lines.markeredgecolor: white\nlines.linestyle: None",
        "axes.prop_cycle: cycler(color=['white', 'red', 'none', 'FFFFF0'])",
        "axes.facecolor: black",  # The text stays black.
        "axes.facecolor: none\nfigure.facecolor: black\ntext.color: white",
        "axes.facecolor: 555555\nfigure.facecolor: 555555\ntext.color: white",
    ],
)
def test_no_other_sheet_hides_data(text, sheet):
    sheet(text)
    assert unseen_marks() == []


def test_what_is_filled_with_a_black_page_stays_black(sheet):
    sheet(DARK)
    figure, axes = new_diagram((0, 2), (0, 2), unit=1)
    node(axes, (1, 1), (1, 1), "f")
    restyle(figure)
    box = axes.patches[0]
    colours = box.get_facecolor(), box.get_edgecolor(), axes.texts[0].get_color()
    assert [to_hex(colour) for colour in colours] == ["#000000", "#ffffff", "#ffffff"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=6)
@given(st.integers(6, 24), st.integers(6, 24))
@example(12, 11)
@example(10, 12)  # Matplotlib's size "large" is 12 here.
def test_a_notebooks_sizes_all_grow_alike_whatever_the_sheets_own(sheet, size, legend_size):
    sheet(f"font.size: {size}\nlegend.fontsize: {legend_size}")
    figure = new_figure(2)
    stated = [figure.text(0, 0, "a", size=points) for points in range(5, 25)]
    plain, large = figure.text(0, 0, "a"), figure.text(0, 0, "a", size="large")
    restyle(figure)
    assert [text.get_size() for text in stated] == approx([p * size / 9 for p in range(5, 25)])
    assert [plain.get_size(), large.get_size()] == approx([size, 1.2 * size])
