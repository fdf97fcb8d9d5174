"""The summary of one's own study, on small cases that are worked by hand."""

import math
import re
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_study import matrix, summarise
from pytest import approx
from runs import ROOT

from blockperm.storage.tables import read_table
from blockperm.summaries.families import by_family
from blockperm.summaries.families_latex import family_key, table
from blockperm.summaries.noise import median_error, worst_error


def body(folder):
    """The lines of the LaTeX table below its headings, without their dollar signs."""
    text = (folder / "study_mine.tex").read_text(encoding="utf-8")
    return text.partition("\\midrule\n")[2].replace("$", "").replace(r" \\", "").splitlines()


def macro(folder, key):
    text = (folder / "study_mine.macros.tex").read_text(encoding="utf-8")
    return re.search(rf"bp/mine/{key}}}\\endcsname{{(.*)}}\n", text)[1]


def test_each_family_size_and_number_of_types_has_a_row(tmp_path):
    groups = [("z", 100, 2), ("NA", 20, 3), ("z", 20, 3), ("z", 20, 2), ("", 5, 2), ("007", 5, 2)]
    rows = summarise(tmp_path, [matrix(*group, 1.0) for group in [*groups, groups[2]]])
    assert [(row["family"], row["n"], row["types"], row["matrices"]) for row in rows] == [
        ("z", "20", "2", "1"),
        ("z", "20", "3", "2"),
        ("z", "100", "2", "1"),
        ("NA", "20", "3", "1"),
        ("", "5", "2", "1"),
        ("007", "5", "2", "1"),
    ]


def test_the_spread_and_each_laws_error(tmp_path):
    laws = {"all_one": 1.0, "predicted": 1.5, "second_order": 0.0, "crossover": 3.0, "trees": 2.2}
    ratios = [2, 10, 4]
    (row,) = summarise(tmp_path, [matrix("a", 9, 2, math.log(x), **laws) for x in ratios])
    spread = [float(row[f"{key}_ratio_bethe"]) for key in ("min", "q05", "median", "q95", "max")]
    assert spread == approx([2, 2.2, 4, 9.4, 10])
    assert float(row["median_ratio_degree2"]) == approx(2)  # The helper halves each log.
    for law, value in zip(
        ("line", "leading", "second_order", "crossover", "trees"), laws.values(), strict=True
    ):
        errors = [abs(math.log(ratio) - value) for ratio in ratios]
        assert float(row[f"{law}_median_error_bethe"]) == approx(statistics.median(errors))
        assert float(row[f"{law}_worst_error_degree2"]) == approx(max(errors) / 2)
    assert body(tmp_path)[1] == (
        "9 & 2 & 3 & 2.000 & 4.000 & 10.00"
        " & 0.39 & 1.3 & 0.80 & 0.81 & 1.4 & 2.3 & 1.6 & 2.3 & 0.81 & 1.5"
    )
    assert "ast" not in "".join(body(tmp_path))


def test_sampled_ratios_fill_in_and_are_counted_and_marked(tmp_path):
    mixed, exact = summarise(
        tmp_path,
        [
            matrix("a", 50, 50, 1.0, sampled=(9.0, 0.5), trees=1.1),  # The exact value counts.
            matrix("a", 50, 50, None, sampled=(2.0, 0.02), trees=1.5),
            matrix("a", 50, 50, None, sampled=(3.0, 0.01)),
            matrix("a", 50, 50, None, trees=7.0),
            matrix("b", 5, 5, 1.0, trees=1.25),
        ],
    )
    counts = [mixed[f"{key}_bethe"] for key in ("exact", "sampled", "trees_matrices")]
    assert (mixed["matrices"], counts) == ("4", ["1", "2", "2"])
    assert float(mixed["worst_standard_error_bethe"]) == 0.02
    assert float(mixed["trees_median_error_bethe"]) == approx(0.3)
    assert (exact["sampled_bethe"], exact["worst_standard_error_bethe"]) == ("0", "")

    lines = body(tmp_path)
    assert lines[1] == (
        r"50 & 3/4 & 0.020 & 2.718\rlap{^\ast} & 7.389\rlap{^\ast} & 20.09\rlap{^\ast}"
        r" & 0.30\rlap{^\ast_\dagger} & 0.50\rlap{^\ast_\dagger}"
    )
    assert lines[4] == "5 & 1 & -- & 2.718 & 2.718 & 2.718 & 0.25 & 0.25"
    assert "sampled" in lines[-4] and "only some" in lines[-2]
    # 2 % of 7.389 is 0.15.
    assert (
        macro(tmp_path, "a/50/50/median_ratio_bethe")
        == r"7.389\bpSampledMark\bpStandardError{0.15}"
    )
    assert macro(tmp_path, "a/50/50/trees_worst_error_bethe").endswith("Error{0.020}")
    assert macro(tmp_path, "b/5/5/median_ratio_bethe") == "2.718"


def test_an_error_that_the_noise_hides_is_printed_as_an_upper_limit(tmp_path):
    (row,) = summarise(tmp_path, [matrix("a", 50, 50, None, (2.013, 0.01), trees=2, all_one=2.1)])
    # Student's t with 15 degrees of freedom passes 2.131 in 5 cases of 100.
    assert float(row["trees_median_error_limit_bethe"]) == approx(0.013 + 0.02131, abs=1e-5)
    assert float(row["trees_median_error_bethe"]) == approx(0.013)
    assert row["line_median_error_limit_bethe"] == ""
    lines = [line.replace(r"\rlap{^\ast}", "") for line in body(tmp_path)]
    assert lines[1].endswith("& 0.087 & 0.087 & {<}0.035 & {<}0.035")
    assert "upper limit" in lines[-2]
    printed = r"\ensuremath{{<}0.035}\bpSampledMark\bpStandardError{0.010}"
    assert macro(tmp_path, "a/50/50/trees_worst_error_bethe") == printed


@pytest.mark.parametrize("error_of", [median_error, worst_error])
@pytest.mark.parametrize("matrices", [1, 2, 25])
@pytest.mark.parametrize("truth", [0, 0.01, 0.2])
def test_noise_seldom_passes_for_an_error_and_limits_hold(error_of, matrices, truth):
    """Each sampled value is the mean of 16 populations, with a standard error of 0.01."""
    populations = np.random.default_rng(matrices).normal(truth, 0.04, (400, matrices, 16))
    errors, noise = np.abs(populations.mean(2)), populations.std(2, ddof=1) / 4
    limits = [found.limit for found in map(error_of, errors, noise) if found.limit]
    if truth == 0:
        assert len(limits) > 0.92 * 400
    elif truth == 0.2:
        assert not limits
    else:
        assert np.mean(np.array(limits) >= truth) > 0.95 and np.median(limits) < 9 * 0.01


def test_an_exact_error_does_not_vouch_for_a_greater_one_that_is_noise():
    assert worst_error(np.array([1e-4, 0.013]), np.array([0, 0.01])).limit > 0.013
    assert worst_error(np.array([0.1, 0.013]), np.array([0, 0.01])) == (0.1, None)


def test_the_table_shows_the_chosen_ratio_and_laws(tmp_path):
    summarise(tmp_path, [matrix("a", 8, 8, 1.0, all_one=0.0, predicted=1.5, trees=1.25)])
    rows = by_family(tmp_path / "mine")
    text = table(rows, ["degree2"], ["trees", "leading"]).replace("$", "")
    assert r"8 & 1 & 1.649 & 0.12 & 0.12 & 0.25 & 0.25 \\" in text
    assert re.findall(r"\{2\}\{c\}\{(.+?)\}", text)[-2:] == ["spanning-tree law", "theorem"]
    assert "Bethe" not in text and "theorem" not in table(rows, ["bethe"], ["leading"])
    with pytest.raises(ValueError, match="no ratio 'degree3': choose from bethe, degree2"):
        table(rows, ["degree3"])


def test_empty_cells_and_ratios_too_large_for_floats(tmp_path):
    huge = [matrix("huge", 4, 2, log, all_one=1.0) for log in (0.0, 1.0, 800.0)]
    empty, some = summarise(tmp_path, [matrix("empty", 4, 2, None), *huge])
    assert {empty[key] for key in empty if key.endswith("_bethe")} == {"0", ""}
    spread = [float(some[f"{key}_ratio_bethe"]) for key in ("min", "median", "q95", "max")]
    assert spread == approx([1, math.e, math.inf, math.inf])
    assert float(some["line_worst_error_bethe"]) == 799
    assert body(tmp_path)[1] == "4 & 2 & 0/1 & -- & -- & -- & -- & --"


@pytest.mark.parametrize("study", ["degrees", "line_or_theorem"])
def test_the_worst_errors_are_those_of_the_studys_comparison(study):
    comparison = list(read_table(ROOT / "data/published" / study / "comparison.csv"))
    for row in by_family(ROOT / "data/published" / study):
        group = [x for x in comparison if (x["label"], int(x["n"])) == (row["family"], row["n"])]
        for law, column in (("leading", "log_error"), ("second_order", "second_order_log_error")):
            worst = max(abs(float(x[f"{column}_degree2"])) for x in group)
            assert row[f"{law}_worst_error_degree2"] == worst


@given(st.lists(st.text("a @3247/%\\", max_size=6), unique=True))
def test_no_two_families_share_a_key(families):
    keys = {family_key(family) for family in families}
    assert len(keys) == len(families)
    assert not any(sign in key for key in keys for sign in ("/", "%", "\\", "  "))
