"""The figures draw their study's values, say whose they are, and survive its hard rows."""

import json
import math

import pytest
from drawing import NOTEBOOKS, draw, instances, series
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pytest import approx

from blockperm import BlockMatrix
from blockperm.config.published import CONFIG
from blockperm.plots.source import source_rows
from blockperm.summaries.names import SHIPPED_MATRICES

OF_STUDIES = (
    *("fig1_ratio_scatter", "fig3_ratio_vs_n", "line_or_theorem", "convergence"),
    *("correction", "degrees", "concentration", "overview"),
)
UNMATCHED = BlockMatrix([[1, 1], [0, 0]], [2, 2], [2, 2])
APART = BlockMatrix([[1, 0], [0, 1]], [2, 2], [2, 2])


def coupled(n, mixing=0.5):
    """Its ρ₂ is ((1 - mixing) / (1 + mixing))²."""
    return BlockMatrix([[1, mixing], [mixing, 1]], [n // 2] * 2, [n // 2] * 2)


def test_fig_1_draws_the_permanents(study):
    study(*(("constant", BlockMatrix([[entry]], [2], [2])) for entry in (1, 3)))
    figure = draw("fig1_ratio_scatter", study="mine")
    # For the all-one matrix of size 2, perm = 2, perm_B = 1 and perm_{B,2} = √3.
    assert series(figure, "bethe") == (approx([2, 18]), approx([1, 9]))
    assert series(figure, "degree2") == (approx([2, 18]), approx([3**0.5, 9 * 3**0.5]))
    x, y = series(figure, "line_degree2")
    assert y == approx([end * (math.e / (2 * math.pi)) ** 0.25 for end in x])
    assert figure.get_suptitle() == "Study mine (constant): 2 matrices."


def test_fig_1_has_the_same_points_on_linear_axes_that_start_at_0(study):
    study(*(("constant", BlockMatrix([[entry]], [2], [2])) for entry in (1e-20, 1, 3)))
    figure = draw("fig1_ratio_scatter", study="mine", axes="linear")
    assert series(figure, "bethe") == (approx([2e-40, 2, 18]), approx([1e-40, 1, 9]))
    assert instances(figure, "bethe") == [0, 1, 2]
    (axes,) = figure.axes
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "linear")
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    assert left == bottom == 0 and 18 < right < 20 and 9 * 3**0.5 < top < 20


@pytest.mark.parametrize(("axes", "cause"), [("linear", "1e130"), ("lin", "log or linear")])
def test_fig_1_refuses_axes_that_it_cannot_draw(axes, cause, study):
    study(("huge", BlockMatrix([[1e100]], [2], [2])))
    with pytest.raises(ValueError, match=cause):
        draw("fig1_ratio_scatter", study="mine", axes=axes)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*OF_STUDIES, "every_ensemble", "audit"])
def test_without_the_stamp_a_figure_still_counts_its_rows_with_empty_cells(name, study):
    study(("$a_", coupled(4)), ("none", UNMATCHED), ("_b$\\$", APART))
    figure = draw(name, study="mine", stamp=False)
    (hidden,) = [row["text"] for row in source_rows(figure) if row["kind"] == "hidden"]
    assert "Study mine" in hidden
    assert not [text for text in figure.texts if text.get_visible() and "Study" in text.get_text()]
    if name != "audit":
        assert "1 has a missing" in figure.get_suptitle()
    # A formula that these names had broken would raise an error here.
    renderer = FigureCanvasAgg(figure).get_renderer()
    titles = [axes.get_title("left") for axes in figure.axes]
    for text in [*titles, *(row["text"] for row in source_rows(figure) if row["kind"] == "legend")]:
        figure.text(0, 0, text).get_window_extent(renderer)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fig3_ratio_vs_n", "convergence", "degrees", "overview"])
def test_legends_have_a_users_names_but_not_the_shipped_configs(name, study):
    shipped = [label for one in CONFIG["studies"].values() for label in one.get("matrices", ())]
    assert set(shipped) == SHIPPED_MATRICES
    study(*((label, coupled(4)) for label in (shipped[0], "my_own")))
    rows = source_rows(draw(name, study="mine"))
    words = " ".join(row["text"] for row in rows if row["kind"] in ("legend", "title"))
    assert "my_own" in words and shipped[0] not in words


@pytest.mark.parametrize("n", [200, 10**6])
def test_fig_1_draws_permanents_beyond_floats(n, study):
    study(("ones", BlockMatrix([[1]], [n], [n])), degrees=())
    x, y = series(draw("fig1_ratio_scatter", study="mine"), "bethe_over_perm")
    log_perm, log_bethe = math.lgamma(n + 1), n * math.log(n) + n * (n - 1) * math.log1p(-1 / n)
    assert x == approx([log_perm / math.log(10)])
    assert y == approx([math.exp(log_bethe - log_perm)])


def test_fig_3_gives_each_matrix_its_own_curve(study):
    study(*((name, coupled(n, b)) for name, b in (("free", 1), ("tight", 1 / 3)) for n in (2, 4)))
    figure = draw("fig3_ratio_vs_n", study="mine")
    assert instances(figure, "exact/tight") == [2, 3]
    assert series(figure, "exact/free")[1][0] == approx(2 / 3**0.5)
    for name, rho in (("free", 0), ("tight", 0.25)):
        x, y = series(figure, f"theorem/{name}")
        assert y == approx([(math.pi * n * math.exp(-1 - rho) / (1 - rho)) ** 0.25 for n in x])
        assert (x[0], x[-1]) == (2, 4)


def test_fig_3_names_its_matrix_by_the_entries(study):
    study(("section_iv", coupled(2)), ("section_iv", coupled(4)))
    words = " ".join(str(row["text"]) for row in source_rows(draw("fig3_ratio_vs_n", study="mine")))
    assert "(1, 0.5; 0.5, 1)" in words and "section" not in words.lower()


@pytest.mark.parametrize(
    ("name", "need"),
    [("fig1_ratio_scatter", "one n"), ("fig3_ratio_vs_n", "`scaled`"), ("degrees", "`scaled`")],
)
def test_an_unsuitable_study_is_named_with_what_it_lacks(name, need, study):
    study(*(("drawn", coupled(n)) for n in (2, 2, 4)))
    with pytest.raises(ValueError, match=f"needs a .*{need}.* mine"):
        draw(name, study="mine")


@pytest.mark.slow
@pytest.mark.parametrize("name", OF_STUDIES)
def test_a_figure_without_data_fails_and_says_why(name, study):
    study(("none", UNMATCHED))
    with pytest.raises(ValueError, match=r"no data to draw.* study mine .*instance 0, .*matching"):
        draw(name, study="mine")


def test_a_degree_that_was_not_asked_for_is_not_missing(study):
    study(("a", coupled(4)), degrees=())
    heading = draw("fig1_ratio_scatter", study="mine").get_suptitle()
    assert heading == "Study mine: 1 matrix.\nIt does not ask for degree 2."


@pytest.mark.slow
def test_the_audit_shows_a_matrix_without_a_perfect_matching(study):
    study(("none", UNMATCHED))
    assert "no perfect matching" in draw("audit", study="mine").get_suptitle()


@pytest.mark.slow
def test_the_audit_draws_the_base_its_scaling_and_its_spectrum(study):
    study(("a", BlockMatrix([[6, 2], [1, 3]], [2, 2], [2, 2])))
    rows = list(source_rows(draw("audit", study="mine")))
    # Halving the first row gives (3, 1; 1, 3), whose full rows and columns sum to 8.
    cells = [row["text"] for row in rows if row["kind"] == "cell"]
    assert cells == approx([6, 2, 1, 3, 3 / 8, 1 / 8, 1 / 8, 3 / 8])
    assert [row["y"] for row in rows if row["kind"] == "bar"] == approx([1, 1 / 4])
    assert {row["instance"] for row in rows if row["kind"] in ("cell", "bar")} == {0}


def test_the_theorem_overtakes_the_line(study):
    study(*(("a", coupled(n, b)) for n in (2, 10**4) for b in (1, 1 / 3)))
    figure = draw("line_or_theorem", study="mine")
    # Where ρ₂ is 0 the two are the same, and neither is closer.
    assert series(figure, "closer/leading", panel=3) == ([2, 10**4], [0, 50])
    factor = (math.exp(-0.25) / 0.75) ** 0.25
    assert series(figure, "worst/line", panel=2)[1][1] == approx(math.log(factor), abs=1e-4)


@pytest.mark.slow
def test_each_matrix_has_its_own_errors_at_each_degree(study):
    study(("a", coupled(2, 1)), ("a", coupled(4, 1)), ("b", coupled(4)), degrees=(2, 3))
    figure = draw("degrees", study="mine")
    # The degree-M Bethe permanent of the all-one matrix of size 2 is (M + 1)^(1/M).
    law = 3 ** (-1 / 6) * (4 * math.pi / math.e) ** (1 / 3)
    x, y = series(figure, "leading/degree3/a", panel=3)
    assert x == [2, 4] and y[0] == approx(abs(math.log(2 / 4 ** (1 / 3) / law)))
    assert series(figure, "second_order/degree3/b", panel=4)[0] == [4]


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_every_notebook_is_in_the_gallery_and_guides_its_reader(path):
    gallery = (NOTEBOOKS.parent / "figures/README.md").read_text(encoding="utf-8")
    assert f"(../notebooks/{path.name})" in gallery
    first = "".join(json.loads(path.read_text(encoding="utf-8"))["cells"][0]["source"])
    guides = ["run the cells"] if path.stem == "tutorial" else ["What to see", "What to try"]
    assert all(guide in first for guide in guides)
