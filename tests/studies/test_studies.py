"""Ensembles, the stage tables and their format."""

import math
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from strategies import REFERENCE, matrix_of

from blockperm import BlockMatrix, critical_point
from blockperm.cli.summary import summarise
from blockperm.config.distributions import NAMED
from blockperm.pml_study.samples import profile_rows
from blockperm.storage.tables import cell, read_table, write_table
from blockperm.studies.comparison import compare
from blockperm.studies.ensembles import generate
from blockperm.studies.instances import for_each_instance, row_of
from blockperm.studies.permanents import permanent_columns
from blockperm.studies.predictions import prediction_columns
from blockperm.summaries import latex, result_tables

RANDOM = {"kind": "random", "laws": list(NAMED), "n": [5], "types": [3], "draws": 600, "seed": 1}
KEYS = {"instance": 0, "label": "a", "n": 0, "types": 0}


def compared(matrix, degrees):
    stages = (
        KEYS | columns(matrix, degrees) for columns in (permanent_columns, prediction_columns)
    )
    return compare(*({key: cell(value) for key, value in row.items()} for row in stages))


def test_an_instance_does_not_depend_on_the_others():
    alone = next(generate(RANDOM | {"laws": ["lognormal"], "draws": 9}, 7, 8))
    among = list(generate(RANDOM, 1200, 1210))[7]
    assert alone | {"instance": 1207} == among
    assert np.random.default_rng(among["seed"]).lognormal(size=(3, 3)).tolist() == among["base"]


@pytest.mark.parametrize("n", [2, 3, 5, 10**4 + 2, 10**9])
def test_two_sizes_are_drawn_as_any_number_of_them_is(n):
    spec = RANDOM | {"laws": ["uniform"], "n": [n], "types": [2], "seed": 2**32 - 1}
    for row in generate(spec, 0, 50):
        rng = np.random.default_rng(row["seed"])
        assert (1 - rng.random((2, 2))).tolist() == row["base"]
        cuts = [1 + rng.choice(n - 1, 1, replace=False).item() for _ in range(2)]
        assert [row["row_sizes"], row["col_sizes"]] == [[cut, n - cut] for cut in cuts]


def test_sizes_are_uniform_and_entries_follow_their_distribution():
    rows = list(generate(RANDOM, 0, 2400))
    counts = Counter(tuple(row["row_sizes"]) for row in rows)
    assert len(counts) == math.comb(4, 2) and all(abs(c - 400) < 75 for c in counts.values())
    means = np.reshape([row["base"] for row in rows], (4, -1)).mean(axis=1)
    assert means[:3] == pytest.approx([0.5, 1, math.exp(0.5)], rel=0.06)
    assert np.linalg.matrix_rank(np.log(rows[-1]["base"]), tol=1e-9) == 1


def test_a_distribution_of_scipy_is_drawn_however_it_is_spelt():
    spellings = ["beta(a=2, b=5, scale=7)", " beta(2.0, 5, 0, 7)", "beta(scale=7e0, b=+5, a=2)"]
    rows = list(generate(RANDOM | {"laws": spellings, "draws": 200}, 0, 600))
    first, *others = np.reshape([row["base"] for row in rows], (3, -1))
    assert all((first == other).all() for other in others) and rows[-1]["label"] == spellings[-1]
    assert (first.mean(), first.var()) == pytest.approx((2, 1.25), rel=0.08)


def test_a_draw_that_overflows_is_refused():
    with pytest.raises(ValueError, match=r"pareto\(b=1e-5\) drew entries that floats cannot hold"):
        next(generate(RANDOM | {"laws": ["pareto(b=1e-5)"]}, 0, 1))


def test_coupled_matrices_have_the_rho_asked_for():
    for rho, row in zip(
        [0, 0.9], generate({"kind": "coupled", "n": [6], "rho": [0, 0.9]}, 0, 2), strict=True
    ):
        matrix = BlockMatrix(row["base"], row["row_sizes"], row["col_sizes"])
        assert critical_point(matrix).rho == pytest.approx([rho], abs=1e-14)


def test_the_stages_give_the_reference_values():
    case = REFERENCE[10]
    row = compared(matrix_of(case), [2, 3])
    for name in ("bethe", "degree2", "degree3"):
        assert math.log(row[f"ratio_{name}"]) == pytest.approx(case[f"log_ratio_{name}"], abs=1e-11)
    error = case["log_ratio_degree2"] - case["predicted_log_ratio_degree2"]
    assert row["log_error_degree2"] == pytest.approx(error, abs=1e-11)
    assert row["all_one_ratio_degree2"] == pytest.approx((5 * math.pi / math.e) ** 0.25)


def test_what_does_not_exist_is_empty_with_a_reason():
    row = compared(BlockMatrix([[1e300, 1], [1, 1e300]], [2, 2], [2, 2]), [])
    assert row["ratio_bethe"] == pytest.approx(4)
    assert row["ratio_degree2"] is row["predicted_ratio_bethe"] is None
    assert "too small for floats" in row["doubt"]


def test_a_degree_out_of_reach_leaves_the_rest_of_its_row():
    row = compared(BlockMatrix(np.ones((2, 2)), [25, 25], [25, 25]), [2, 40])
    assert row["ratio_degree40"] is None and "degree-40" in row["missing"]
    log_bethe = 50 * 49 * math.log(49) - 50 * 48 * math.log(50)  # That of any all-one matrix.
    assert math.log(row["ratio_bethe"]) == pytest.approx(math.lgamma(51) - log_bethe)


def test_a_matrix_without_a_perfect_matching_has_the_same_columns_and_a_reason():
    row = compared(BlockMatrix([[1, 0], [1, 0]], [1, 1], [1, 1]), [2])
    assert list(row) == list(compared(BlockMatrix([[1]], [2], [2]), [2]))
    assert row["missing"].count("no perfect matching") == 1
    filled = {key for key, value in row.items() if value not in (None, "")}
    reasons = "doubt", "trees_doubt", "missing"
    assert filled == {*KEYS, "all_one_ratio_bethe", "all_one_ratio_degree2", *reasons}


def test_estimates_are_those_of_the_command_and_near_the_truth():
    # A base of rank one has the permanent of the all-one matrix, times that of a diagonal.
    x = np.arange(1, 13)
    matrix = BlockMatrix(np.outer(x, x), [50] * 12, [50] * 12)
    row = compared(matrix, [2])
    assert row["log_perm"] == "" and row["ratio_bethe"] is None and row["predicted_ratio_bethe"]
    truth = math.lgamma(601) + 100 * math.lgamma(13)
    assert abs(row["estimated_log_perm"] - truth) < row["estimated_log_error"] < 1e-3
    with pytest.warns(UserWarning, match="past the work"):
        command = summarise(matrix, [2], exact=False)
    estimated = {key: value for key, value in row.items() if key.startswith("estimated_")}
    assert estimated.pop("estimated_by") == command["estimated_by"] == "second_order"
    assert len(estimated) == 5
    assert estimated == pytest.approx({key: command[key] for key in estimated}, rel=1e-14)


def test_a_degree_that_a_matrix_did_not_ask_for_is_not_missing(tmp_path):
    rows = [row_of(i, "a", BlockMatrix([[1]], [4], [4])) for i in range(2)]
    write_table(tmp_path / "ensemble.csv", [rows[0] | {"degrees": [2]}, rows[1]])
    own, common = for_each_instance(
        tmp_path / "ensemble.csv", partial(permanent_columns, degrees=[2, 3])
    )
    assert list(own) == list(common) and own["missing"] == common["missing"] == ""
    assert own["log_degree3"] is None and common["log_degree3"] and own["log_degree2"]


@pytest.mark.parametrize("count", [1, 2000])
def test_each_instance_keeps_its_own_result(tmp_path, count):
    path = tmp_path / "ensemble.csv"
    rows = [row_of(i, "mine", BlockMatrix([[i + 1.0]], [1], [1])) for i in range(count)]
    write_table(path, rows)
    found = for_each_instance(path, lambda A: {"entry": A.base[0, 0]})
    assert [(int(row["instance"]), row["entry"]) for row in found] == [
        (i, i + 1) for i in range(count)
    ]


def test_a_failure_among_many_instances_names_the_right_one(tmp_path):
    path = tmp_path / "ensemble.csv"
    write_table(path, (row_of(i, "mine", BlockMatrix([[i + 1.0]], [1], [1])) for i in range(2000)))
    with pytest.raises(ValueError, match=r"instance 1776 \(mine\): "):
        list(for_each_instance(path, lambda A: {"log": math.log(abs(A.base[0, 0] - 1777))}))


def test_text_stays_text_in_latex(tmp_path):
    rows = [{"name": r"a_b & 5% \input{x}", "x": 1.5e-7}]
    latex.write_both(tmp_path / "t", rows, {"name": ("name", ""), "x": ("$x$", ".2g")})
    expected = r"a\_b \& 5\% \textbackslash{}input\{x\} & $1.5 \cdot 10^{-7}$ \\"
    assert expected in (tmp_path / "t.tex").read_text().splitlines()


def test_summaries_count_the_rows_that_they_leave_out(tmp_path):
    def row(n, log_over_line, theorem, second_order):
        ratio = cell(log_over_line and 2 * math.exp(log_over_line))
        return {"n": n, "rho_2": "", "ratio_bethe": "3", "all_one_ratio_bethe": "2"} | {
            "ratio_degree2": ratio,
            "all_one_ratio_degree2": "2",
            "predicted_ratio_degree2": "1e200",
            "log_error_degree2": cell(theorem),
            "second_order_log_error_degree2": cell(second_order),
        }

    rows = [row("5", math.inf, 1, 1), row("5", -0.1, -0.3, 0.05), row("5", 0.2, 0.1, -0.15)]
    rows += [row("5", -0.05, -0.4, 0.5), row("5", -0.01, 0.02, 0.001), row("9", None, None, None)]
    (five, nine), columns = result_tables.errors(rows)
    expected = [5, 4, 3 / 4, 1 / 4, 3 / 4, 0.2, 0.4, 0.5, 1]
    assert list(five.values()) == pytest.approx(expected) and "left_out" in columns
    assert list(nine.values()) == [9, 0, *[None] * 6, 1]
    for name in ("section_iv", "spread"):
        latex.write_both(tmp_path / name, *result_tables.SUMMARIES[name](rows), changed=["growth"])
    growth, spread = (list(read_table(tmp_path / f"{x}.csv")) for x in ("section_iv", "spread"))
    assert [(row["matrices"], row["left_out"]) for row in spread] == [("6", "0"), ("4", "2")]
    assert float(spread[1]["max"]) == pytest.approx(math.exp(0.2))
    macros = result_tables.macros(growth, spread)
    assert macros["bpRhoTwo"] == macros["bpRatioLast"] == "--"
    assert (macros["bpRatioFirst"], macros["bpDegreeTwoLeftOut"]) == (
        r"\ensuremath{> 10^{308}}",
        "2",
    )
    text = (tmp_path / "section_iv.tex").read_text()
    assert text.startswith("% The study growth") and r"$1.000000 \cdot 10^{200}$" in text


def test_the_theorem_is_not_what_explains_fig_1():
    spec = RANDOM | {"laws": ["uniform"], "types": [2], "draws": 1000, "seed": 2026}
    matrices = (
        BlockMatrix(r["base"], r["row_sizes"], r["col_sizes"]) for r in generate(spec, 0, 1000)
    )
    (row,), _ = result_tables.errors(
        {k: cell(v) for k, v in compared(A, [2]).items()} for A in matrices
    )
    assert (row["matrices"], row["below_line"], row["theorem_closer"]) == (1000, 1, 0)
    found = [row[f"worst_{law}"] for law in ("line", "theorem", "second_order")]
    assert found == pytest.approx([0.080, 0.505, 1.66], rel=0.005)
    assert row["second_order_closer"] == pytest.approx(0.96, abs=0.005)


def test_a_recorded_sample_grows_into_its_own_profile():
    spec = {"samples": {"a": {"law": "recorded", "path": "a"}}, "halvings": 1, "seed": 0}
    rows = list(profile_rows(spec, lambda path: {1: 4, 3: 2}))
    assert {r["frequency"]: r["symbols"] for r in rows if r["length"] == 10} == {1: 4, 3: 2}
    assert sum(r["frequency"] * r["symbols"] for r in rows if r["length"] == 5) == 5


def test_the_published_numbers_are_the_known_ones():
    figures = Path(__file__).parents[2] / "figures/published"
    ratios = [float(row["ratio_degree2"]) for row in read_table(figures / "table_section_iv.csv")]
    assert np.log(ratios) == pytest.approx(
        [c["log_ratio_degree2"] for c in REFERENCE[:6]], abs=1e-11
    )
    bethe, degree2 = (
        [float(r[q]) for q in ("q05", "median", "q95")]
        for r in read_table(figures / "table_spread.csv")
    )
    assert bethe == pytest.approx([0.94, 0.973, 0.98], abs=0.005)
    assert degree2 == pytest.approx([0.96, 0.978, 0.982], abs=0.005)
