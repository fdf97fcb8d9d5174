"""The article says what the run's tables say, and nothing that they contradict."""

import json
import math
import shutil
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader, PdfWriter
from texts import assert_says, squeezed, words

from blockperm.article.facts import FIGURES, TABLES, collect
from blockperm.article.numbers import source_data
from blockperm.article.typeset import article, typeset
from blockperm.cli.main import main
from blockperm.studies.tables import edits, read_table, write_table

ROOT = Path(__file__).parent.parent
DRAWN = {name: [f"data_of_{name}.csv"] for name in FIGURES}
DRAWN["line_or_theorem"].append("concentration/comparison.csv")


@pytest.fixture
def folder(tmp_path):
    """The published tables in the place of a run's, with blank figures."""
    folder = tmp_path / 'a "run" #1'
    shutil.copytree(ROOT / "data/published", folder / "data/results")
    (folder / "figures").mkdir()
    for table in (ROOT / "figures/published").glob("*.csv"):
        shutil.copy(table, folder / "figures")
    blank = PdfWriter()
    blank.add_blank_page(200, 100)
    for name in FIGURES:
        blank.write(folder / "figures" / f"{name}.pdf")
    return folder


def plant(folder, table, where=None, **cells):
    """Overwrite these cells, in every row or in those that match `where`."""
    path = folder / TABLES[table]
    rows = [dict.fromkeys(cells, "") | row for row in read_table(path)]
    write_table(path, [r | cells if (where or {}).items() <= r.items() else r for r in rows])


def test_the_verdict_comes_first_and_each_figure_names_its_data(folder):
    pdf = article(folder, 2026, DRAWN)
    order = ["reproducesthetheorem", "Thequestion", "Methods", "Departures", "Limits", "References"]
    places = [words(pdf).index(heading) for heading in order]
    assert places == sorted(places)
    origins = (f"Rule figure; notebook {name}; data data_of_{name}.csv" for name in FIGURES)
    assert_says(pdf, *origins, "arXiv:2601.17508", "arXiv:2306.02280", "McCullagh")


def test_the_bytes_depend_on_neither_the_folder_nor_the_date(folder, tmp_path, monkeypatch):
    first = article(folder, 2026, DRAWN)
    moved = folder.rename(tmp_path / "elsewhere")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert article(moved, 2026, DRAWN) == first
    assert PdfReader(BytesIO(first)).metadata.creation_date is None


def test_numbers_come_from_every_table(folder):
    plant(folder, "claims", {"claim": "theorem"}, observed="-7.6543")
    plant(folder, "spread", median="3.14159", matrices="4321")
    plant(folder, "section_iv", ratio_degree2="2.718281", rho_2="0.5")
    plant(folder, "convergence", log_error_degree2="-77", second_order_log_error_degree2="66")
    plant(folder, "degrees", log_error_degree4="8.8e-7")
    plant(folder, "correction", log_error_degree2="55", crossover_log_error_degree2="-56")
    plant(folder, "correction", {"doubt": ""}, log_error_degree2="99")
    plant(folder, "coefficients", coefficient_bethe="1.25", closed_form_bethe="1.5")
    plant(folder, "growth", all_one_ratio_degree2="123.44")
    plant(folder, "pml_loss", loss_bethe="9.87654")
    assert_says(
        article(folder, 31337, DRAWN),
        *("−7.6543 observed", "3.142", "4,321", "is 2.7183 at", "0.500", "up to 77 at", "77 66"),
        *("8.8×10−7", "99 for the theorem and 56 for", "123.4", "9.87654", "seed 31337"),
        *("errors of up to 55", "1.250000 1.500000"),
    )


@pytest.mark.slow
@pytest.mark.parametrize("cells", [{"verdict": "does not hold"}, {"control_result": "passes"}])
def test_a_failed_or_blind_check_of_the_theorem_turns_the_verdict(folder, cells):
    plant(folder, "claims", control_result="rejected")
    plant(folder, "claims", {"claim": "theorem"}, **cells)
    assert_says(
        article(folder, 0, {}), "not reproduce the theorem", but_not=["reproduces the theorem"]
    )


@pytest.mark.slow
def test_slips_and_failures_are_those_of_the_table(folder):
    plant(folder, "claims", verdict="exact identity", role="statement")
    none = article(folder, 0, {})
    assert_says(none, "No statement needed", but_not=["derivative_step", "its check in this run"])
    cells = {"statement": "Pigs fly.", "observed": "", "note": "They do not."}
    plant(folder, "claims", {"claim": "covers"}, verdict="does not hold", **cells)
    assert_says(article(folder, 0, {}), "1 statement fails its", "Pigs fly.", "They do not.")
    plant(folder, "claims", {"claim": "permanent"}, verdict="does not hold")
    assert_says(article(folder, 0, {}), "2 statements fail their checks")


def test_the_worst_error_is_taken_at_each_end_whatever_the_order(folder):
    cases = [(100, -0.03), (4, 0.1), (100, 0.02), (4, -0.7), (10, 9), (1000, None)]
    rows = ({"label": "a", "types": 2, "n": n, "log_error_bethe": error} for n, error in cases)
    write_table(folder / TABLES["degrees"], rows)
    ends = collect(folder)["errors"]["degrees"]["of"]["bethe"].values()
    assert [(end["n"], end["leading"]) for end in ends] == [("4", "0.70"), ("100", "0.030")]
    plant(folder, "degrees", {"n": "10"}, label="ends early")
    assert collect(folder)["errors"]["degrees"]["of"]["bethe"]["last"]["n"] == "10"
    plant(folder, "degrees", label="a")
    plant(folder, "degrees", {"log_error_bethe": "0.02"}, log_error_bethe="nan")
    assert collect(folder)["errors"]["degrees"]["of"]["bethe"]["last"]["leading"] == "nan"


def test_the_crossover_law_is_compared_where_both_laws_exist(folder):
    plant(folder, "growth", ratio_degree2="2", predicted_ratio_degree2="4")
    plant(folder, "growth", crossover_ratio_degree2="")
    plant(folder, "growth", {"sample": "zipf"}, crossover_ratio_degree2="2.2")
    plant(folder, "growth", {"sample": "zipf", "length": "100"}, crossover_ratio_degree2="0.5")
    expected = {
        "matrices": "6",
        "theorem": "0.69",
        "crossover": "1.4",
        "worse": "1",
    }  # log 2, log 4
    assert collect(folder)["fits"].items() >= expected.items()


@pytest.mark.slow
def test_values_that_are_out_of_reach_leave_no_false_number(folder):
    plant(folder, "section_iv", ratio_degree2="", predicted_ratio_degree2="inf")
    plant(folder, "growth", ratio_degree2="")
    for study in ("convergence", "degrees", "correction"):
        plant(folder, study, log_error_degree2="")
    absent = ["The ratio is", "off by", "the worst error is"]
    assert_says(article(folder, 0, {}), "Figure 3", but_not=absent)

    row = next(read_table(folder / TABLES["section_iv"]))
    keys = {"instance": 0, "label": "a", "n": 5, "types": 2, "missing": "no perfect matching"}
    write_table(folder / "data/results/empty/comparison.csv", [dict.fromkeys(row) | keys])
    pdf = article(folder, 0, {name: ["empty/comparison.csv"] for name in FIGURES})
    absent += ["is the closer", "at least as close", "errors of up to"]
    assert_says(pdf, "1 of them with empty cells", "degree 2 0 – –", but_not=absent)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        '#panic("run") #include "/facts.json" #import "@preview/x:0.1.0"',
        "$x^2$ *bold* _it_ `raw` @key <label> = head // rest /* open ] ) \\u{41} \\ ~ 'a' ...",
    ],
)
def test_text_from_a_run_stays_text(folder, text):
    cells = dict.fromkeys(["statement", "location", "condition", "note", "method"], text)
    plant(folder, "claims", verdict="exact identity", role="statement")
    plant(folder, "claims", {"claim": "theorem"}, verdict="holds under a condition", **cells)
    plant(folder, "claims", {"claim": "covers"}, verdict="does not hold", claim=text)
    plant(folder, "spread", {"approximation": "Bethe"}, approximation=text)
    for table in ("growth", "pml_loss"):
        plant(folder, table, {"sample": "zipf"}, sample=text)
    figures = {"convergence": [text]}
    pdf = typeset(folder, collect(folder), 0, figures, changes=[text])
    # Five cells, the failed claim in the headline and its list, two tables, a caption and a change.
    assert words(pdf).count(squeezed(text)) == 11


@pytest.mark.slow
def test_a_long_table_runs_over_pages(folder):
    rows = ({"label": f"matrix{place}", "rho_2": 0.5} for place in range(80))
    write_table(folder / TABLES["coefficients"], rows)
    pages = [page.extract_text() for page in PdfReader(BytesIO(article(folder, 0, {}))).pages]
    assert any("matrix79" in page and "matrix0" not in page for page in pages)


def test_the_stage_builds_with_figures_left_out_or_added(folder, monkeypatch):
    for name in FIGURES[1:]:
        (folder / "figures" / f"{name}.pdf").unlink()
    figures = [{"name": name, "tables": ["degrees/comparison.csv"]} for name in (FIGURES[0], "own")]
    (folder / "settings.json").write_text(json.dumps({"config": {"seed": 7}, "figures": figures}))
    monkeypatch.chdir(folder)
    assert not main(["stage", "article", "--settings", "settings.json", "--output", "a.pdf"])
    left_out = (f"leaves out {name}" for name in FIGURES[1:] if name != "line_or_theorem")
    assert_says(Path("a.pdf").read_bytes(), *left_out, "data degrees/comparison.csv", "seed 7")
    assert not list(edits(Path("a.source.csv")))


def test_each_number_of_the_source_data_is_printed_as_its_value_rounds(folder):
    facts = collect(folder, DRAWN)
    text = words(typeset(folder, facts, 0, DRAWN)).replace(",", "")
    rows = list(source_data(facts))
    assert len({row["name"] for row in rows}) == len(rows) > 100
    for row in rows:
        assert (folder / row["source"]).exists()
        printed = facts
        for key in row["name"].split("."):
            printed = printed[key]
        if printed.startswith("1 - "):  # A ρ very near 1.
            assert 1 - row["value"] == pytest.approx(float(printed[4:]), rel=0.5)
            continue
        is_share = row["name"].endswith(("_closer", "below_line"))
        number = Decimal(printed.replace(",", ""))
        half_a_digit = 0.500001 * 10.0 ** number.as_tuple().exponent
        assert abs(float(number) - row["value"] * (100 if is_share else 1)) <= half_a_digit, row
        if not is_share and not row["name"].startswith("studies"):
            assert printed.partition("e")[0].strip("-.").replace(",", "") in text, row


def write_study(folder, name, ratios):
    """Matrices of these sizes and degree-2 ratios, for which the line is 2 and the theorem 2.5."""
    template = next(read_table(folder / TABLES["section_iv"]))
    rows = (
        template
        | {"label": "planted", "n": n, "ratio_degree2": ratio, "all_one_ratio_degree2": 2}
        | {"log_error_degree2": math.log(ratio / 2.5), "second_order_log_error_degree2": 0.001}
        for n, ratio in ratios
    )
    write_table(folder / f"data/results/{name}/comparison.csv", rows)
    return [f"{name}/comparison.csv"]


@pytest.mark.slow
def test_the_finding_on_the_line_follows_the_studies_that_are_drawn(folder):
    small = write_study(folder, "small", [(7, 1.6), (7, 1.9), (7, 2.1), (7, 2.4)])
    growing = write_study(folder, "growing", [(3, 1.9), (9, 2.1), (30, 2.4), (90, 2.4), (90, 2)])
    conclusion = "that explains our Figure 1"
    assert_says(
        article(folder, 0, {"fig1_ratio_scatter": small, "line_or_theorem": growing}),
        *(
            "the study small, which has 4 matrices (planted) of 2 types, with n = 7",
            "The ratios of the study small",
        ),
        *(
            "50 % have a degree-2 ratio below",
            "closer than the line for 25 %",
            "the whole theorem, on most matrices",
        ),
        *("0.223 for the line and 0.446 for the theorem", conclusion),  # log(2/1.6), log(2.5/1.6)
        *("the closer for none at 𝑛 = 3, all at 𝑛 = 30 and 50 % at 𝑛 = 90", "degree 2 4 0.800"),
    )
    good = write_study(folder, "good", [(7, 2.4), (7, 2.6)])
    pdf = article(folder, 0, {"fig1_ratio_scatter": good})
    assert_says(pdf, "closer than the line for all", but_not=[conclusion, "at least as close"])


def test_gaps_and_statements_not_judged_have_their_own_lists(folder):
    plant(folder, "claims", verdict="exact identity", role="statement")
    assert_says(article(folder, 0, {}), but_not=["Gaps in the proof", "ot judged"])
    gap = {"role": "gap", "verdict": "holds under a condition", "note": "A lemma closes it."}
    plant(folder, "claims", {"claim": "covers"}, **gap)
    empty = dict.fromkeys(["expected", "observed", "tolerance", "control_result"], "")
    plant(folder, "claims", {"claim": "permanent"}, verdict="not judged", note="Changed.", **empty)
    assert_says(
        article(folder, 0, {}),
        *("No statement needed", "In 1 place, the argument", "A lemma closes it. covers"),
        *("no verdict on 1 statement", "Changed. permanent", "does not hold not judged"),
    )
