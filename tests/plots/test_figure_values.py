"""What the figures beyond the paper plot, from made-up tables whose answers can be seen by eye.

`verify` has no second route for these figures, so these tests are what holds them.
"""

import math
from itertools import combinations

import pandas as pd
import pytest
from drawing import draw, instances, series
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pytest import approx
from scipy.special import i0

from blockperm.plots.restyle import restyle
from blockperm.plots.source import source_rows
from blockperm.plots.spread import series_of
from blockperm.storage import layout
from blockperm.storage.schema import comparison_columns, prediction_columns

pytestmark = pytest.mark.slow


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(rows, study="mine", table=None):
        """Without a table's name, the rows serve as both the comparison and the predictions."""
        for name in [table] if table else ["comparison", "predictions"]:
            path = layout.study_table(study, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            pd.DataFrame(rows).to_csv(path, index_label="instance")

    return write


def row(n, ratio, label="a", types=2, rho=0.5):
    """Each law and approximation has a value of its own, so that no two can be confused.

    For degree 2 the line is 2, the theorem 4 and the second-order law 8. The Bethe ratio is 30
    times the degree-2 ratio, and its laws are 10 times those.
    """
    cells = dict.fromkeys([*prediction_columns([2]), *comparison_columns([2]), "family"])
    cells |= {"label": label, "n": n, "types": types, "rho_2": rho}
    for name, computed, line in (("bethe", 30 * ratio, 20), ("degree2", ratio, 2)):
        cells[f"ratio_{name}"] = computed
        cells[f"all_one_ratio_{name}"] = line
        cells[f"predicted_ratio_{name}"] = 2 * line
        cells[f"all_one_log_ratio_{name}"] = math.log(line)
        cells[f"predicted_log_ratio_{name}"] = math.log(2 * line)
        cells[f"log_error_{name}"] = math.log(computed / (2 * line))
        cells[f"second_order_log_error_{name}"] = math.log(computed / (4 * line))
    return cells


def logs(*values):
    return approx([math.log(value) for value in values])


def words(figure, kind):
    return [entry["text"] for entry in source_rows(figure) if entry["kind"] == kind]


def legend_styles(legend):
    keys = zip(legend.texts, legend.legend_handles, strict=True)
    return {text.get_text(): key.get_linestyle() for text, key in keys}


def assert_nothing_runs_over(figure):
    restyle(figure)
    FigureCanvasAgg(figure)
    figure.get_layout_engine().execute(figure)
    parts = [part.get_tightbbox() for part in (*figure.axes, *figure.legends, *figure.texts)]
    assert all(figure.bbox.count_contains(box.corners()) == 4 for box in parts)
    assert not any(one.overlaps(other) for one, other in combinations(parts, 2))


def spread_of_rows():
    """Over its line, the degree-2 ratio runs through 100 to 200, times 1, 2, 3 or 4."""
    groups = [("a", 6, 2, 1), ("a", 60, 2, 2), ("a", 6, 3, 3), ("b", 60, 2, 4)]
    rows = [row(n, 2 * k * v, label, m) for label, n, m, k in groups for v in range(100, 201)]
    return [*rows, row(6, math.nan)]


def test_concentration_draws_the_percentiles_of_each_group(write):
    write(spread_of_rows())
    figure = draw("concentration", study="mine")
    assert series(figure, "median/degree2/a/2", 2) == (approx([-0.175, 0.825]), [150, 300])
    assert series(figure, "25_to_75/degree2/a/2", 2)[1] == [125, 175, 250, 350]
    assert series(figure, "5_to_95/degree2/a/3", 2) == (approx([0.175] * 2), [315, 585])
    assert series(figure, "median/bethe/b/2", 3) == (approx([0.825]), [1800])
    assert words(figure, "xtick")[:2] == ["$6$", "$60$"]
    assert words(figure, "title")[2:] == ["a, Bethe", "a, degree 2", "b, Bethe", "b, degree 2"]
    assert words(figure, "legend")[2:] == ["median", "middle half", "5 % to 95 %"]


def test_the_overview_tells_distributions_and_sizes_apart(write):
    write([cells for cells in spread_of_rows() if cells["types"] == 2])
    figure = draw("overview", study="mine", laws=["line", "leading"])
    assert series(figure, "median/all_one/bethe/a", 1) == (
        approx([-0.175, 0.825]),
        approx([450, 900]),
    )
    assert series(figure, "median/predicted/bethe/b", 2) == (approx([1.175]), approx([900]))
    assert series(figure, "5_to_95/all_one/degree2/b", 3)[1] == approx([420, 780])
    assert series(figure, "25_to_75/predicted/degree2/b", 4)[1] == approx([250, 350])
    assert words(figure, "legend")[1:3] == ["a", "b"]
    assert words(figure, "xtick")[-2:] == ["$6$", "$60$"]
    title = words(figure, "title")[3]
    assert "Degree 2" in title and "100 to 800" in title and "101 matrices" in title
    assert r"\sqrt{2\pi n" in words(figure, "ylabel")[0]


def test_the_overview_counts_its_bars_and_has_none_for_a_few_matrices(write):
    counts = {4: 1, 5: 3, 6: 19, 7: 20, 8: 30, 9: 30}
    write([row(n, 2 * (k + 1)) for n, count in counts.items() for k in range(count)])
    figure = draw("overview", study="mine", ratios=["degree2"], laws=["line"])
    for bar in ("5_to_95", "25_to_75"):
        assert series(figure, f"{bar}/all_one/degree2/a")[0] == [3, 3, 4, 4, 5, 5]
    assert series(figure, "each/all_one/degree2/a")[1] == [1, 2, 3, *range(1, 20)]
    assert instances(figure, "each/all_one/degree2/a") == list(range(1, 23))
    assert instances(figure, "median/all_one/degree2/a") == [0, *[None] * 5]
    assert "30 matrices" in figure.axes[0].get_title("left")
    assert [(text.get_position()[0], int(text.get_text())) for text in figure.axes[0].texts] == [
        (3, 20)
    ]


def with_trees(cells, doubt=None):
    """The spanning-tree law is 5 for degree 2, and 50 for Bethe."""
    laws = {"trees_log_ratio_degree2": math.log(5), "trees_log_ratio_bethe": math.log(50)}
    return cells | laws | {"trees_doubt": doubt}


def test_the_overview_marks_a_matrix_where_that_law_is_out_of_range(write):
    rows = [with_trees(row(4, 10)) | {"doubt": "why"}, with_trees(row(6, 15), "why")]
    write([*rows, row(8, 20) | {"trees_doubt": "it has no value"}])
    figure = draw("overview", study="mine")
    assert series(figure, "median/trees/bethe/a", 3)[1] == approx([6, 9])
    assert series(figure, "median/trees/degree2/a", 6)[1] == approx([2, 3])
    crosses = [r for r in source_rows(figure) if str(r["series"]).startswith("out_of_range")]
    assert [(r["panel"], r["instance"]) for r in crosses] == [(2, 0), (3, 1), (5, 0), (6, 1)]
    assert "no value for 1" in figure.axes[2].get_title("left")


def test_the_overview_never_draws_a_sampled_ratio_as_exact(write):
    sampled = {"sampled_log_ratio_degree2": math.log(20), "sampled_standard_error_degree2": 0.03}
    sampled |= {"sampled_log_ratio_bethe": math.log(300), "sampled_standard_error_bethe": 0.01}
    past_reach = with_trees(row(100, math.nan)) | {"missing": "out of reach"}
    write([with_trees(row(10, 10)), past_reach | sampled, past_reach])
    figure = draw("overview", study="mine")
    for panel, law, value in ((4, "all_one", 2), (5, "predicted", 4), (6, "trees", 5)):
        assert series(figure, f"median/{law}/degree2/a", panel)[1] == approx([10 / value])
        assert series(figure, f"median/sampled/{law}/degree2/a", panel)[1] == approx([20 / value])
    assert series(figure, "median/sampled/trees/bethe/a", 3)[1] == approx([6])
    markers = {line.get_gid(): line.get_marker() for line in figure.axes[5].lines}
    assert markers["median/sampled/trees/degree2/a"] == "*" != markers["median/trees/degree2/a"]
    assert "sampled" in words(figure, "legend")[-2] and "3 %" in words(figure, "legend")[-2]
    noise = series(figure, "noise/sampled/trees/bethe/a", 3)
    assert noise == ([1, 1], approx([math.exp(-0.02), math.exp(0.02)]))
    assert "1 has a missing" in figure.get_suptitle()


@pytest.mark.parametrize("style", ["paper", "talk"])
def test_the_overviews_titles_stay_on_the_page_beside_long_ticks(write, monkeypatch, style):
    """Ratios near a law need many digits, whose ticks make the panels narrow."""
    monkeypatch.setenv("BLOCKPERM_STYLE", style)
    laws = {"all_one_log_ratio_degree2": math.log(5), "predicted_log_ratio_degree2": math.log(5)}
    rows = [with_trees(row(10, 5 - k / 10_000)) | laws for k in range(30)]
    sampled = {"sampled_log_ratio_degree2": math.log(4.9987), "sampled_standard_error_degree2": 0.1}
    write([*rows, *[with_trees(row(100, math.nan)) | laws | sampled] * 20])
    figure = draw("overview", study="mine", ratios=["degree2"])
    assert_nothing_runs_over(figure)


def test_the_overview_draws_many_sizes_at_their_n(write):
    sizes = [10**power for power in range(1, 10)]
    write([row(n, 6) for n in sizes])
    figure = draw("overview", study="mine", ratios=["degree2"], laws=["line"])
    assert series(figure, "median/all_one/degree2/a") == (sizes, [3] * 9)


def past_reach(n, bethe=None, noise=0.01, **more):
    """A matrix without exact ratios. Its Bethe ratio may have been sampled."""
    cells = with_trees(row(n, math.nan, **more)) | {"missing": "it is out of reach"}
    if bethe:
        cells |= {"sampled_log_ratio_bethe": math.log(bethe), "sampled_standard_error_bethe": noise}
    return cells


def test_one_ratio_and_two_laws_fit_a_column_with_long_names(write):
    names = ["A name of sixty characters: G(n, 0.6) with Pareto's weights.", "β-model, $1 to $2"]
    write([past_reach(n, 60) | {"family": name} for name in names for n in (40, 50)])
    figure = draw("overview", study="mine", ratios=["bethe"], laws=["trees", "leading"])
    titles = [axes.get_title("left") for axes in figure.axes]
    assert titles == ["Bethe, against the spanning-tree law", "Bethe, against the leading law"]
    assert [
        text.replace("\n", " ").replace("\\", "") for text in words(figure, "legend")[1:3]
    ] == names
    assert figure.get_figwidth() == 3.5
    assert_nothing_runs_over(figure)


def test_where_no_ratio_is_known_the_overview_has_the_laws_and_fig_1_fails(write):
    write([past_reach(40)])
    figure = draw("overview", study="mine")
    assert series(figure, "median/law_over_line/trees/bethe/a", 2)[1] == approx([50 / 20])
    assert all("No ratio is known" in axes.get_title("left") for axes in figure.axes)
    write([{"log_bethe": 1}], table="permanents")
    with pytest.raises(ValueError, match=r"no data to draw.*instance 0, it is out of reach"):
        draw("fig1_ratio_scatter", study="mine")


def test_fig_1_marks_sampled_points_and_a_figure_of_exact_ratios_fails_on_them(write):
    degree2 = {"sampled_log_ratio_degree2": math.log(4), "sampled_standard_error_degree2": 0.002}
    write([past_reach(40, 10) | degree2, row(40, 2) | {"log_perm": math.log(120)}])
    write([{"log_bethe": math.log(3)}, {"log_bethe": math.log(2)}], table="permanents")
    figure = draw("fig1_ratio_scatter", study="mine")
    assert series(figure, "sampled/bethe") == (approx([30]), approx([3]))
    assert series(figure, "sampled/degree2") == (approx([30]), approx([7.5]))
    assert series(figure, "degree2") == (approx([120]), approx([60]))
    faces = {line.get_gid(): line.get_markerfacecolor() for line in figure.axes[0].lines}
    assert faces["bethe"] == "none" != faces["sampled/bethe"]
    assert "standard error up to 1 %" in words(figure, "xlabel")[0]
    assert "missing" not in figure.get_suptitle()
    write([past_reach(40, 10)])
    with pytest.raises(ValueError, match="needs exact ratios, and the study's are sampled"):
        draw("concentration", study="mine")


def test_any_matrix_draws_medians_limits_and_where_c_hurts(write):
    def exact(n, bethe, c):
        return with_trees(row(n, bethe / 30)) | {"trees_next_term": c, "trees_likely_error": 0.3}

    # The line is 20 and the spanning-tree law 50. Without c, that law would be 50 exp(-c).
    write([exact(5, 99, 0), exact(30, 100, 0), past_reach(50, 50 * math.exp(0.013))])
    write([exact(5, 55, 0.1), exact(5, 60, -0.1), exact(5, 200, 0.1)], "more")
    write([exact(5, 40, 0.1)], "scatter")
    figure = draw("any_matrix", study="mine", exact_study="more")
    assert series(figure, "exact/line") == ([5, 30], logs(3, 5))
    assert series(figure, "exact/trees") == ([5, 30], logs(1.2, 2))
    assert series(figure, "sampled/line")[1] == approx([math.log(2.5) + 0.013])
    assert series(figure, "sampled/trees") == series(figure, "limit/line") == ([], [])
    assert series(figure, "limit/trees")[1] == approx([0.013 + 2.131 * 0.01], abs=1e-5)
    assert instances(figure, "better_with_c/more", 2) == [0, 2]
    assert series(figure, "worse_with_c/more", 2) == ([0.3], logs(1.2))
    assert series(figure, "worse_with_c/scatter", 2) == ([0.3], logs(1.25))
    assert series(draw("any_matrix", study="mine"), "exact/line") == ([5, 30], logs(99 / 20, 5))


@pytest.mark.parametrize(
    ("labels", "types", "rho", "counts"),
    [
        ("bab", [2, 2, 3], 0, {"b, 2 × 2 blocks": 1, "a, 2 × 2 blocks": 1, "b, 3 × 3 blocks": 1}),
        ("bab", [2, 3, 2], 0, {"b": 2, "a": 1}),
        ("aabb", [2, 3, 2, 3], 0, {"a": 2, "b": 2}),
        ("abcd", 2, 0, {"all matrices": 4}),
        (["coupled"] * 3, 2, [0.3, 0.1 + 0.2, 0], {"rho = 0": 1, "rho = 0.3": 2}),
        (["coupled"] * 4, 2, [0.2, 0.3, 0.4, 0.95], {"rho = 0.2 to 0.4": 3, "rho = 0.95": 1}),
    ],
)
def test_a_study_is_split_as_finely_as_a_legend_allows(labels, types, rho, counts):
    table = pd.DataFrame({"label": list(labels), "n": 9, "types": types, "rho_2": rho})
    table["family"] = None
    assert {name: len(rows) for name, rows in series_of(table, most=3).items()} == counts


@pytest.mark.parametrize(
    ("families", "n", "types", "counts"),
    [
        (["x", "y", "x", "y", "x"], 9, 2, {"x": 3, "y": 2}),
        (["v", "w", "x", "y", "z"], 9, 2, dict.fromkeys("vwxyz", 1)),
        (["x", "x", "x", "x", None], 9, 2, {"x": 4, "e": 1}),
        (["x", "x", None, None, None], 9, 2, {"x": 2, "other matrices": 3}),
        ([None] * 5, 9, 2, {"all matrices": 5}),
        ("x", [4, 4, 5, 5, 6], [4, 4, 5, 5, 6], {"x": 5}),
        ("x", [2, 5, 5, 6, 6], [2, 2, 5, 2, 6], {"x, 2 × 2 blocks": 3, "x, no blocks": 2}),
    ],
)
def test_families_are_kept_apart_and_matrices_without_blocks_together(families, n, types, counts):
    table = pd.DataFrame({"label": list("abcde"), "family": families, "n": n, "types": types})
    assert {name: len(rows) for name, rows in series_of(table, most=3).items()} == counts


def test_families_past_the_number_of_marks_are_said_to_be_pooled():
    table = pd.DataFrame({"label": "a", "family": map(str, range(37)), "n": 9, "types": 2})
    assert len(series_of(table[:36])) == 36
    assert list(series_of(table)) == ["all 37 families, pooled"]


def test_convergence_draws_each_laws_worst_error(write):
    write([row(10, 1), row(10, 12), row(100, 3), row(10, 5, "b")])
    figure = draw("convergence", study="mine")
    assert series(figure, "line/degree2/a") == ([10, 100], logs(6, 3 / 2))
    assert series(figure, "leading/degree2/a") == ([10, 100], logs(4, 4 / 3))
    assert series(figure, "second_order/degree2/a") == ([10, 100], logs(8, 8 / 3))
    assert series(figure, "leading/degree2/b") == ([10], logs(5 / 4))
    assert instances(figure, "line/degree2/a") == [1, 2]
    assert instances(figure, "leading/degree2/a") == [0, 2]
    named = legend_styles(figure.axes[0].get_legend())
    assert list(named) == ["line", "theorem", "second-order law"]
    assert list(named.values()) == [line.get_linestyle() for line in figure.axes[0].lines[:3]]


def test_degrees_draws_ratios_laws_factors_and_errors(write):
    write([row(100, 3), row(10, 5), row(10, 6, "b")])
    figure = draw("degrees", study="mine")
    assert series(figure, "ratio/bethe/a") == ([10, 100], [150, 90])
    assert instances(figure, "ratio/bethe/a") == instances(figure, "factors/a", 2) == [1, 0]
    assert series(figure, "law/bethe/a") == ([10, 100], [40, 40])
    assert series(figure, "ratio/degree2/b") == ([10], [6])
    assert series(figure, "factors/a", 2) == ([10, 100], approx([30 / 5, 30 / 3]))
    assert series(figure, r"$\sqrt{2}$", 2)[1] == approx([2**0.5])
    assert series(figure, "line/bethe/b", 4) == ([10], logs(9))
    named = legend_styles(figure.legends[0])
    assert [named["leading law"], named["second-order law"]] == ["-", ":"]


def test_correction_draws_the_ratios_and_three_curves(write):
    write([row(100, 3, rho=0.95), row(100, 5, rho=0.97), row(100, 7, rho=1), row(8, 6, rho=0.25)])
    figure = draw("correction", study="mine")
    assert series(figure, "n=100") == ([0.95], [1.5])
    assert series(figure, "n=100", 2) == (approx([5, 3]), [0.75, 1.25])
    assert instances(figure, "n=8") == [3] and instances(figure, "n=100", 2) == [0, 1]
    assert "2 matrices" in figure.axes[0].get_title("left")
    assert series(figure, "n=8", 2) == ([6], [1.5])
    rho, factor = series(figure, "rho_factor")
    # The log of the factor is the sum of ρ^k / 4k from k = 2.
    assert math.log(factor[100]) == approx(sum(rho[100] ** k / (4 * k) for k in range(2, 60)))
    rho, corollary = series(figure, r"$1 + \rho_2^2/8$")
    assert (rho[-1], corollary[-1]) == approx((0.99, 1.1225125))
    mixing, crossover = series(figure, "crossover law,\ntwo equal types", 2)
    # At s = 1/4 the exponentials of F(s) / √F(2s) cancel.
    expected = (math.pi / 4) ** 0.25 * i0(0.25) / i0(0.5) ** 0.5
    assert (mixing[0], crossover[0]) == approx((1, expected))


def test_line_or_theorem_draws_medians_worst_errors_and_shares(write):
    write([row(5, 1, rho=0.1), row(5, 2, rho=0.2), row(5, 4, rho=0.3), row(5, 32), row(50, 8)])
    figure = draw("line_or_theorem", study="mine")
    assert series(figure, "n=5") == ([0.1, 0.2, 0.3, 0.5], [0.5, 1, 2, 16])
    rho, factor = series(figure, "rho_factor")
    assert math.log(factor[100]) == approx(sum(rho[100] ** k / (4 * k) for k in range(2, 60)))
    assert series(figure, "median/line", 2) == ([5, 50], logs(2, 4))
    assert series(figure, "worst/leading", 2) == ([5, 50], logs(8, 2))
    assert instances(figure, "worst/leading", 2) == [3, 4]
    assert instances(figure, "worst/second_order", 2) == [0, 4]
    assert series(figure, "closer/leading", 3) == ([5, 50], [50, 100])
    assert series(figure, "closer/second_order", 3) == ([5, 50], [25, 100])


def test_pml_growth_draws_each_sample(write):
    fit = {"crossover_ratio_degree2": 15}
    rows = [
        row(7, 5, rho=0.3) | fit | {"sample": "s", "length": 100},
        row(9, 3, rho=0.6) | {"sample": "s", "length": 200},
        row(7, 9) | fit | {"sample": "t", "length": 100},
    ]
    write(rows, "pml", "growth")
    figure = draw("pml_growth")
    assert series(figure, "rho/s") == ([100, 200], [0.3, 0.6])
    assert series(figure, "theorem/s", 2) == ([100, 200], [1.25, 0.75])
    assert series(figure, "line/t", 2) == ([100], [4.5])
    assert series(figure, "errors/s", 3) == (logs(1.25), logs(3))


def test_pml_likelihood_draws_contours_below_each_best_fit(write):
    # The exact likelihood falls by 1 for each common symbol, the Bethe one by 2 for each rare one.
    grid = [
        {"common_symbols": x, "rare_symbols": y, "log_exact": -x, "log_bethe": -50 - 2 * y}
        for x in (0, 20)
        for y in (0, 30)
    ]
    write([{"sample": "s"} | point for point in grid], "pml", "landscape")
    fits = [
        ("other", "exact", "[9, 9]", 9, 9),
        ("s", "exact", "[1, 2]", 0, -70),
        ("s", "bethe", "[3, 4]", -7, -50),
    ]
    columns = "sample", "objective", "sizes", "log_exact", "log_bethe"
    write([dict(zip(columns, fit, strict=True)) for fit in fits], "pml", "fits")
    figure = draw("pml_likelihood")
    assert series(figure, "best exact fit (1, 2)", 2) == ([1], [2])
    assert series(figure, "best Bethe fit (3, 4)") == ([3], [4])
    band = [r for r in source_rows(figure) if r["series"] == "contour 1" and r["text"] == 5]
    assert {round(r["x"], 9) for r in band if r["panel"] == 1} == {5, 10}
    assert {round(r["y"], 9) for r in band if r["panel"] == 2} == {2.5, 5}
    assert [text for text in words(figure, "legend") if "nats" in text]


@pytest.mark.parametrize(
    "name", ["fig3_ratio_vs_n", "convergence", "correction", "degrees", "concentration", "overview"]
)
def test_a_slide_has_the_same_points_in_large_type_and_nothing_runs_over(name, write, monkeypatch):
    def points(figure):
        return sorted((r["series"], r["x"], r["y"]) for r in source_rows(figure) if r["series"])

    write([row(n, n**0.25, label) for label in "ab" for n in (10, 100)])
    in_paper = points(draw(name, study="mine"))
    monkeypatch.setenv("BLOCKPERM_STYLE", "talk")
    figure = draw(name, study="mine")
    assert in_paper and points(figure) == in_paper
    assert_nothing_runs_over(figure)
    assert figure.axes[-1].xaxis.label.get_fontsize() > 16
