"""The report, built from small tables and opened in Chromium."""

import io
import json
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from browser import HEIGHT
from selenium.webdriver import Keys
from small_report import (
    CLAIMS,
    ESTIMATED,
    EXACT,
    HOSTILE,
    POPULATIONS,
    SAMPLED,
    TABLES,
    build,
    enter,
    go_to,
    press_on,
    settle,
    shown,
    stored,
    travel,
    view,
    visible_claims,
    write_claims,
)

from blockperm.cli.main import main
from blockperm.laws import LAWS
from blockperm.report import points
from blockperm.storage.tables import read_table
from blockperm.summaries import tally

pytestmark = pytest.mark.slow


def number(text):
    return float(text.replace("−", "-"))


def over_line(row, name):
    """Ratio over line, with the line from its formula."""
    scale = math.pi * int(row["n"]) / math.e
    line = {"bethe": (2 * scale) ** (1 / 2), "degree2": scale ** (1 / 4)}
    line["degree3"] = 3 ** (-1 / 6) * (2 * scale) ** (1 / 3)
    return float(row[f"ratio_{name}"]) / line[name]


def pixel(tab, x, y):
    """Where a reader would look for (x, y), going by the axes' labels."""
    tab.each(".plot", "e.scrollIntoView({ block: 'center' })")
    place = []
    for axis, value in (("x", x), ("y", y)):
        ticks = f".plot .{axis} .tick"
        labels = [number(label) for label in tab.each(ticks)]
        pixels = tab.each(f"{ticks} line", f"e.getBoundingClientRect().{axis} - 0.5")
        place.append(np.polyval(np.polyfit(labels, pixels, 1), value))
    return place


def pixel_of(tab, row, name):
    return pixel(tab, float(row["log_perm"]) / math.log(10), over_line(row, name))


@pytest.fixture
def pasted(tab, small_run, monkeypatch, capsys):
    """Gives what the command on show prints in the column that the page names, as {row: cell}.

    A shell runs the command, but passes blockperm's arguments and input back to this process,
    where the kernels are loaded already.
    """

    def paste():
        stand_in = """blockperm() { printf '%s ' "$@"; echo; cat; }"""
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        command, env = f"{stand_in}\n{tab.each('.command')[0]}", os.environ | {"PATH": path}
        passed = subprocess.check_output(["sh"], input=command.encode(), cwd=small_run, env=env)
        arguments, _, matrix = passed.partition(b"\n")
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(matrix)))
        assert main(arguments.decode().split()) == 0
        return named_column(tab, capsys.readouterr().out)

    return paste


def named_column(tab, printed):
    heading = re.search("“(.*)”", tab.each(".command-help")[0])[1]
    for table in printed.split("\n\n"):
        headings, *rows = (re.split(r"\s{2,}", line) for line in table.splitlines())
        if heading in headings:
            place = headings.index(heading)
            return {cells[0]: cells[place] for cells in rows if len(cells) > place}
    pytest.fail(f"there is no column {heading} in {printed}")


def test_a_click_shows_the_point_as_the_tables_have_it(tab, small_run):
    rows = stored(small_run, "scatter")
    top = max(rows, key=lambda row: over_line(row, "bethe"))
    bottom = min(rows, key=lambda row: over_line(row, "bethe"))
    place = int(top["instance"])
    assert "0" != top["instance"] != bottom["instance"]
    tab.click(*pixel_of(tab, top, "bethe"))
    for table in TABLES:
        assert shown(tab, table) == stored(small_run, "scatter", table)[place]
    assert f"{over_line(top, 'bethe'):#.5g}"[:5] in tab.each(".reading")[0]
    assert f"[1, 0, 5, 2, {place}]" in tab.each(".facts dd")
    ensemble = shown(tab)
    entries = [float(entry) for entry in tab.each(".base td")]
    assert entries == pytest.approx(np.ravel(json.loads(ensemble["base"])), rel=1e-4)
    sizes = json.loads(ensemble["col_sizes"]) + json.loads(ensemble["row_sizes"])
    assert tab.each(".base th") == ["", *(f"× {size}" for size in sizes)]

    tab.hover(*pixel_of(tab, bottom, "bethe"))
    assert shown(tab, "comparison") == bottom
    tab.hover(1, 1)
    assert shown(tab, "comparison") == top


def test_the_keys_reach_a_point_and_its_command_recomputes_it(tab, small_run, pasted):
    rows = stored(small_run, "scatter")
    tab.each(".series input", "e.parentNode.textContent === 'degree-3' || e.click(), e.focus()")
    tab.press(Keys.TAB)
    heights = sorted(rows, key=lambda row: over_line(row, "degree3"))
    across = sorted(rows, key=lambda row: float(row["log_perm"]))
    right = across[across.index(heights[0]) + 1]
    for key, row in [(Keys.END, heights[-1]), (Keys.DOWN, heights[-2]), (Keys.HOME, heights[0])]:
        tab.press(key)
        assert shown(tab, "comparison") == row
    tab.press(Keys.RIGHT)
    assert shown(tab, "comparison") == right
    printed = pasted()
    for name, label in [("bethe", "Bethe"), ("degree3", "Bethe, degree 3")]:
        assert float(printed[label]) == pytest.approx(float(right[f"ratio_{name}"]), rel=1e-8)


def test_a_study_of_the_users(tab, small_run, pasted):
    rows = stored(small_run, "own")
    tab.each("[href$='study=own']", "e.click()")
    settle(tab)
    assert tab.each(".series label") == ["Bethe"]  # Degree 2 was not computed.
    assert tab.each("[name=family] option") == ["all", HOSTILE, "huge", "wide"]
    enter(tab, baseline="crossover")
    missing = sum(not row["crossover_log_error_bethe"] for row in rows)
    assert f"{missing} of 3 points are not drawn" in tab.each(".coverage")[0]
    enter(tab, family="huge", baseline="leading")
    assert shown(tab, "comparison") == rows[1]
    assert tab.each(".markers path", "1") == [1]
    excess = re.search(r"is 1\s([+−])\s(\d\.\d\de−\d+) times", tab.each(".reading")[0])
    assert number("".join(excess.groups())) == pytest.approx(
        float(rows[1]["log_error_bethe"]), rel=5e-3, abs=0
    )
    assert "--rows 600000000,400000000 --cols 500000000,500000000" in tab.each(".command")[0]
    for instance in (0, 2):
        enter(tab, instance=str(instance))
        assert shown(tab, "comparison") == rows[instance]
        ratio = float(rows[instance]["ratio_bethe"])
        assert float(pasted()["Bethe"]) == pytest.approx(ratio, rel=1e-8)
    assert "too long" in shown(tab)["base"]
    enter(tab, instance="3")
    assert "Instance 3 " in tab.each(".absent")[0] and shown(tab, "comparison") == rows[2]
    assert tab.each("img", "e.alt") == tab.each("figure h3")[:1] == [HOSTILE]
    assert tab.evaluate("document.title") != "hit"


def test_the_verdict_comes_first_and_filters_the_claims(tab, small_run):
    assert tab.each("main section", "e.id")[:3] == ["verdict", "paper", "explorer"]
    assert tab.each("header #changes li") == [HOSTILE]
    assert tab.each(".counts b") == ["2", "1", "1", "1", "1"]
    claims = list(read_table(small_run / "data/results/claims.csv"))
    assert tab.each(".headline") == [tally.main_sentences(claims)] != [""]
    assert "the 5 statements" in tab.each(".headline + p")[0]
    assert tab.each(".exceptions a", "e.hash") == ["#wrong", "#unseen", "#slip", "#gap", "#aside"]
    assert not re.search("could not be|We had recorded|tolerance", tab.each("#unseen")[0])
    assert tab.each("#first td:nth-child(3) dd") == [
        "0.5",
        "−9.477625e−15",
        "0.75",
        "−1.234568e−100",
    ]

    assert visible_claims(tab) == []
    tab.each("#claims summary", "e.click()")
    assert visible_claims(tab) == [claim for claim, *_ in CLAIMS]
    tab.each(".counts .exact a", "e.focus()")
    tab.press(Keys.ENTER)
    settle(tab)
    assert visible_claims(tab) == ["first", "second", "defined", "degree2_band"]
    assert re.search(r"not second.*passes.*0\.125.*0\.25", tab.each("#second .control")[0], re.S)
    assert "We had recorded: exact identity" in tab.each("#wrong")[0]
    assert "We had recorded" not in tab.each("#first")[0]
    tab.each("#claims :checked", "e.focus()")
    tab.press(Keys.RIGHT)
    assert visible_claims(tab) == ["theorem"]


def test_each_study_opens_on_its_question(tab):
    for study, *expected in [
        ("growing", "leading", "n", True),
        ("coupled", "leading", "gap", False),
        ("scatter", "line", "permanent", False),
        ("hard", "leading", "rho", False),
        ("dense", "trees", "n", False),
    ]:
        enter(tab, study=study)
        assert list(view(tab).values()) == [study, "", *expected]


def test_a_point_out_of_range_says_what_that_means(tab):
    assert "All the points" in tab.each(".coverage")[0]
    assert tab.each(".range-help", "e.checkVisibility()") == [True]
    enter(tab, study="growing", instance="2")
    assert "hollow points (2)" in tab.each(".coverage")[0]
    assert tab.each(".range-help", "e.checkVisibility()") == [False]


def test_rows_with_empty_cells_are_counted_and_explained(tab, small_run):
    why = stored(small_run, "hard")[1]["missing"]
    assert "1 of 2 in the study hard" in tab.each("#empty-cells summary")
    assert f"Instance 1: {why}" in tab.each("#empty-cells li")
    enter(tab, study="hard", instance="1")
    assert "Rows with empty cells: 1" in tab.each(".coverage")[0]
    assert "matching" in why and why in tab.each(".facts dd")
    assert "NaN" not in tab.each("#explorer")[0]


def test_back_returns_to_what_the_reader_had_chosen(browser, small_run):
    def state():
        settle(browser)
        ticked = browser.each(".series input, #claims input", "e.checked")
        return view(browser), shown(browser), ticked, browser.each("details", "e.open")

    go_to(browser, small_run)
    opening = state()
    browser.each(".counts .does a", "e.click()")
    enter(browser, study="coupled", baseline="crossover", across="n")
    browser.each("[name=distance], .series label:first-child input", "e.click()")
    enter(browser, instance="4")
    chosen = state()
    assert chosen != opening

    link = browser.find_element("link text", "Notebook")
    browser.execute_script("arguments[0].scrollIntoView({ block: 'center' })", link)
    link.click()
    assert browser.each("h1") == ["Title"]
    browser.back()
    assert state() == chosen

    browser.each("[href$='study=own']", "e.click()")
    assert state()[0]["study"] == "own"
    travel(browser, "back")
    assert state() == chosen


def test_the_axes_that_the_reader_chose_outlast_the_study(tab):
    enter(tab, across="instance", study="growing")
    assert list(view(tab).values()) == ["growing", "", "line", "instance", False]
    tab.each("[href$='study=own']", "e.click()")  # A figure's link shows the figure's question.
    settle(tab)
    assert view(tab)["across"] != "instance"


def test_the_numbers_of_the_claims_stay_whole_and_in_their_cells(tab):
    tab.each("#claims details", "e.open = true")
    boxes = """(range = new Range(), range.selectNodeContents(e), [...range.getClientRects()]).map(
        (box) => box.right <= e.closest("td").getBoundingClientRect().right)"""
    for width in (1280, 850, 340):
        tab.resize(width)
        lines = tab.each("#claims dd", boxes)
        assert len(lines) > 40 and lines == [[True]] * len(lines), width


def test_on_a_phone_the_numbers_of_a_tapped_point_are_on_the_screen(browser, small_run):
    go_to(browser, small_run, width=360)
    top = max(stored(small_run, "scatter"), key=lambda row: over_line(row, "bethe"))
    x, y = pixel_of(browser, top, "bethe")
    # Scroll until the plot ends at the foot of the screen.
    room = HEIGHT - browser.each(".plot", "e.getBoundingClientRect().bottom")[0]
    browser.evaluate(f"scrollBy(0, {-room})")
    browser.click(x, y + room)
    assert f"{float(top['ratio_bethe']):#.7g}" in browser.each(".reading")[0]
    box = browser.each(".reading", "e.getBoundingClientRect().toJSON()")[0]
    assert y + room < box["top"] < box["bottom"] <= HEIGHT + 1


def test_a_sampled_ratio_is_shown_as_sampled_with_its_standard_error(tab, small_run, pasted):
    row = stored(small_run, "dense")[SAMPLED]
    law = math.exp(
        float(stored(small_run, "dense", "predictions")[SAMPLED]["trees_log_ratio_bethe"])
    )
    ratio = math.exp(float(row["sampled_log_ratio_bethe"]))
    error = ratio * float(row["sampled_standard_error_bethe"])
    enter(tab, study="dense", across="instance", instance=str(SAMPLED))
    reading = tab.each(".reading")[0]
    (value, its_error), (height, bar) = np.array(
        re.findall(r"([\d.]+)\s±\s([\d.]+)", reading), float
    )
    assert "sampled, not exact" in reading
    assert (its_error, bar) == pytest.approx((error, error / law), rel=0.05)
    assert abs(value - ratio) < error / 10 and abs(height - ratio / law) < bar / 10

    assert f"--populations {POPULATIONS}" in tab.each(".command")[0]
    assert len(tab.each(".markers path")) == 4 and "bar (2)" in tab.each(".coverage")[0]
    ends = [pixel(tab, SAMPLED, (ratio + side * error) / law)[1] for side in (1, -1)]
    box = tab.each(".plot .bar", "e.getBoundingClientRect().toJSON()")[0]
    assert ends[1] - ends[0] > 10 and [box["top"], box["bottom"]] == pytest.approx(ends, abs=2)
    assert abs(float(pasted()["Bethe"]) - ratio) < error / 10

    enter(tab, baseline="line")  # The sampled matrix is the highest.
    assert re.search(r"run from [\d.]+ to [\d.]+\s±\s[\d.]+ here", tab.each(".coverage")[0])

    enter(tab, instance=str(EXACT))
    height = over_line(stored(small_run, "dense")[EXACT], "bethe")
    assert f"{height:#.5g} times the line" in tab.each(".reading")[0]
    enter(tab, baseline="trees")
    height = math.exp(float(stored(small_run, "dense")[EXACT]["trees_log_error_bethe"]))
    written = re.search("which is (.*) times the spanning-tree law", tab.each(".reading")[0])[1]
    terms = re.sub(r"([+−])\s", r"\1", written).split()  # Such as 1.0123, or 1 + 3.86e−4.
    assert sum(map(number, terms)) == pytest.approx(height, abs=5e-5)
    assert "sampled" not in tab.each(".point")[0] + tab.each(".reading")[0]


def test_an_estimate_names_its_law_and_is_not_drawn(tab, small_run):
    row = stored(small_run, "dense")[ESTIMATED]
    assert row["estimated_by"] == "trees"
    enter(tab, study="dense", baseline="line", instance=str(ESTIMATED))
    estimate = math.exp(float(row["estimated_log_ratio_bethe"]))
    assert re.search(f"spanning-tree law.*estimated at {estimate:#.4g}", tab.each(".reading")[0])
    assert "2 of 6 points" in tab.each(".coverage")[0]


def test_a_family_is_shown_apart(tab):
    enter(tab, study="dense")
    assert tab.each("[name=family] option") == ["all", HOSTILE, "m44"]
    enter(tab, family=HOSTILE)
    assert len(tab.each(".markers path")) == 4 and "not drawn" not in tab.each(".coverage")[0]
    assert tab.each(".facts dd")[:2] == ["m10", HOSTILE]


def test_a_large_matrix_is_a_heat_map_with_a_link_to_its_data(tab, small_run):
    assert tab.each(".base, .heat-map", "e.checkVisibility()") == [True, False]
    enter(tab, study="own", instance="2")
    assert tab.each(".base, .heat-map", "e.checkVisibility()") == [False, True]
    base = np.array(json.loads(stored(small_run, "own", "ensemble")[2]["base"]))
    (colours,) = tab.each("canvas", "[...e.getContext('2d').getImageData(0, 0, 60, 60).data]")
    brightness = np.reshape(colours, (60, 60, 4))[..., 1]
    assert ((brightness == 255) == (base == 0)).all()
    by_entry = brightness.ravel()[np.argsort(base.ravel())]
    assert (np.diff(by_entry) <= 0).all() and len(set(by_entry)) > 20
    assert tab.each(".heat-map span") == ["1", "", "0.5"]
    link = tab.each(".base-help a", "e.getAttribute('href')")
    assert link == ["../data/results/own/ensemble.csv"]


def test_axes_without_values_give_a_hint_and_do_not_carry_over(tab):
    assert tab.each("[name=baseline] option")[1:] == [f"the {law.name}" for law in LAWS.values()]
    enter(tab, study="coupled", baseline="crossover")
    assert tab.each(".markers path") and tab.each(".hint", "e.checkVisibility()") == [False]
    enter(tab, study="dense")
    assert tab.each(".markers path") and view(tab)["baseline"] == "trees"
    assert re.search("no value for .* crossover law .* other axes", tab.each(".hint")[0])
    enter(tab, baseline="crossover")
    assert not tab.each(".markers path") and "Nothing is drawn" in tab.each(".hint")[0]
    assert tab.each(".hint", "e.checkVisibility()") == [True]


@pytest.fixture(scope="module")
def other_run(small_run, tmp_path_factory):
    """A run in which no claim fails, and whose report holds only 25 matrices of a study."""
    run = shutil.copytree(small_run, tmp_path_factory.mktemp("other") / "run")
    write_claims(run / "data/results/claims.csv", [row for row in CLAIMS if row[0] != "wrong"])
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(points, "MOST_MATRICES", 25)
        build(run)
    return run


def test_a_narrow_window_with_a_sample(browser, other_run):
    go_to(browser, other_run, width=340)
    assert "25 of the study's 30" in browser.each(".coverage")[0]
    top = max(stored(other_run, "scatter"), key=lambda row: over_line(row, "bethe"))
    browser.click(*pixel_of(browser, top, "bethe"))
    assert shown(browser, "comparison") == top
    enter(browser, study="own")
    assert "all 3 matrices" in browser.each(".coverage")[0]
    assert browser.each("html", "e.scrollWidth - e.clientWidth") == [0]


def test_an_empty_filter_leads_to_what_holds_under_a_condition(browser, other_run):
    go_to(browser, other_run)
    assert browser.each("#no-claims", "e.checkVisibility()") == [False]
    press_on(browser, ".counts .does a")
    assert visible_claims(browser) == []
    press_on(browser, "#no-claims a")
    assert visible_claims(browser) == [name for name, *rest in CLAIMS if tally.CONDITIONAL in rest]
    assert browser.each("#no-claims", "e.checkVisibility()") == [False]


def test_a_notebook_opens_as_a_page(browser, small_run):
    browser.open(small_run / "figures/notebooks/fig1.html", width=340)
    assert browser.each("h1") == ["Title"]
    assert browser.each("math")[0] == "ρ2≥0"
    assert browser.each("pre") == ["x = '<b>'\n", HOSTILE]
    assert browser.each("img", "e.naturalWidth") == [1]
    assert browser.each("td") == ["7"]
    assert browser.evaluate("document.title") == f"{HOSTILE} · blockperm"
    assert browser.each("html", "e.scrollWidth - e.clientWidth") == [0]
