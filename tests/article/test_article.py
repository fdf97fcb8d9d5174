"""The article of a small made-up run, whose every number can be worked out by hand.

No two of its numbers are alike, and the tests quote whole sentences. So a wrong formula in
`facts.py` fails a test, and so does a sentence that prints the wrong fact.
"""

import json
import math
import re
import shutil
import sys
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from unittest.mock import patch

import pytest
from pypdf import PdfReader, PdfWriter
from texts import assert_says, squeezed, words

from blockperm.article import headlines
from blockperm.article.checks import section_of
from blockperm.article.facts import FIGURES, TABLES, collect
from blockperm.article.numbers import source_data
from blockperm.article.typeset import LAYOUT, TEXT, typeset
from blockperm.claims.table import all_claims
from blockperm.cli.main import main
from blockperm.storage import schema
from blockperm.storage.files import write_file
from blockperm.storage.seals import edits
from blockperm.storage.tables import read_table, write_table

DRAWN = {name: [f"data_of_{name}.csv"] for name in FIGURES}
DRAWN["any_matrix"] = [f"{study}/comparison.csv" for study in ("few", "free", "scatter")]
COMMIT = "0123456789abcdef0123456789abcdef01234567"
COLUMNS = (*schema.KEYS, *schema.comparison_columns([2, 3]), "family", "trees_next_term")


def matrix(label, n, ratio, theorem, line=2, rho_2=0.5, **cells):
    """A row of a comparison: the degree-2 ratio, what two laws give for it, and ρ₂."""
    return dict.fromkeys(COLUMNS) | {
        **{"label": label, "family": label, "n": n, "types": 2, "rho_2": rho_2},
        **{"ratio_degree2": ratio, "predicted_ratio_degree2": theorem},
        **{"all_one_ratio_bethe": 4, "all_one_ratio_degree2": line},
        **{"log_error_degree2": math.log(ratio / theorem), "second_order_log_error_degree2": 0.001},
        **cells,
    }


def bethe(over_line, leading, second_order, trees, c):
    """The cells with the Bethe ratio's errors, and the spanning-tree law's next term."""
    return {
        **{"ratio_bethe": 4 * math.exp(over_line), "log_error_bethe": leading},
        **{"second_order_log_error_bethe": second_order},
        **{"trees_log_error_bethe": trees, "trees_next_term": c},
    }


def without_blocks(family, n, *errors):
    return matrix(family, n, 2, 2, **bethe(*errors))


def with_error(label, n, error, second_order, **cells):
    errors = {"log_error_degree2": error, "second_order_log_error_degree2": second_order}
    return matrix(label, n, 2, 2, **errors, **cells)


def fit(sample, length, n, rho_2, ratios):
    names = ("ratio", "predicted_ratio", "all_one_ratio", "crossover_ratio")
    cells = {f"{name}_degree2": ratio for name, ratio in zip(names, ratios, strict=True)}
    return {"sample": sample, "length": length, "n": n, "rho_2": rho_2} | cells


def claim(name, verdict="exact identity", **cells):
    return {
        **{"claim": name, "source": "paper", "role": "statement", "main_result": ""},
        **{"location": "eq. (1)", "statement": f"Statement {name}.", "note": f"Note {name}."},
        **{"verdict": verdict, "condition": "", "control_result": "rejected"},
        "method": f"Method {name}.",
        **{"expected": 1.5, "observed": -7.6543, "tolerance": 0.25},
    } | cells


CONDITIONAL = "holds under a condition"
CLAIMS = [
    claim("theorem", "numerical support", main_result="the theorem", location="Eqs. (11), (27)"),
    claim("penalty_for_cycles", location="Eq. (14)", tolerance=0.0),
    claim("closed_walks", location="Eq. (16), Appendix B", tolerance=1e-11),
    claim("fig1_lies_in_band", "numerical support", source="ours"),
    claim("degree2_band", source="ours"),
    claim("bethe_band", "numerical support", source="ours"),
    claim("slip", CONDITIONAL, role="slip", condition="once mended"),
    claim("observation", CONDITIONAL, role="remark", condition="on Sundays"),
    claim("gap", role="gap"),
]
STUDIES = {
    "growth": [
        matrix("a", 12, 1.91, 1.93, rho_2=0.0123),
        matrix("a", 2, 1.14, 1.23, rho_2=0.3),
        matrix("a", 6, 9, 9),
    ],
    "convergence": [
        with_error("a", 10**6, 2e-7, -6e-13),
        with_error("a", 10, 0.02, 0.003),
        with_error("b", 10, -0.05, 0.001),
        with_error("b", 1000, -4e-4, 0.9),
        with_error("b", 10**6, -4e-7, 1e-13),
    ],
    "degrees": [
        with_error("c", 4, 0.1, 0.11, log_error_degree3=-0.7, second_order_log_error_degree3=0.6),
        with_error("c", 999_999_999, 0.2, 0.21, log_error_degree3=0.03),
    ],
    "scatter": [
        matrix("u", 7, 1.6, 2.6, rho_2=0.9, **bethe(math.log(0.8), 0.026, 0.001, 1.7, 0.2)),
        matrix("u", 7, 1.9, 2.02, rho_2=0.09, **bethe(math.log(1.5), 0.026, 0.002, 0.031, 0.02)),
        matrix("u", 7, 2.4, 2.2, rho_2=0.08, **bethe(math.log(1.1), 0.026, -0.04, -0.033, -0.02)),
    ],
    "concentration": [
        matrix("mild", 10, 2, 2.01, rho_2=0.01),
        matrix("mild", 10, 2.2, 2.1),
        matrix("wild", 10, 3, 6),
        matrix("wild", 5, 1, 9),
    ],
    "few": [
        without_blocks("heavy", 20, 0.9, 9, 0.9, 0.9, 0),  # `free` has more of this family and n.
        without_blocks("light", 10, 0.015, 0.017, 0.016, 0.018, 0.001),
    ],
    "free": [
        without_blocks("heavy", 8, 0.9, 9, 0.9, 0.9, 0),
        without_blocks("heavy", 6, 0.29, 0.91, 0.81, 0.14, -0.05),
        without_blocks("heavy", 20, 0.11, -0.61, 0.51, 0.0041, 0.002),
        without_blocks("heavy", 20, -0.13, -0.63, -0.0015, -0.0043, -0.003),
        without_blocks("heavy", 20, 0.19, -0.99, 0.55, 0.0099, -0.0011),
        without_blocks("heavy", 20, 5, 5, 5, None, None),
        matrix("heavy", 50, 2, 2, sampled_log_ratio_bethe=3.3),
    ],
    "correction": [
        matrix("w", 10, 2.5, 80, rho_2=0.99999, crossover_log_error_degree2=-0.08),
        matrix("w", 20, 3, 2, crossover_log_error_degree2=0.5),
        matrix("w", 30, 3, 4, crossover_log_error_degree2=0.01),
        matrix("w", 40, 1, 5),  # It lacks the crossover law.
    ],
}
FITS = [
    fit("corbet", 3000, 537, 0.9, (7.1, 7.2, 5.3, 7.4)),
    fit("corbet", 400, 111, 0.95, (1, 1, 1, 1)),
    fit("uniform", 3000, 499, 0.015, (4.1, 4.2, 4.3, None)),
    fit("two_level", 3000, 497, 0.97, (6.1, 6.2, 6.3, 6.4)),
    fit("zipf", 100, 222, 0.05, (1, 9000, 1, 1)),
    fit("zipf", 3000, 434, 0.9999996, (9.1, 250, 4.7, 9.4)),
]


def write_study(folder, name, rows):
    study = folder / "data/results" / name
    write_table(study / "comparison.csv", rows, COLUMNS[:-1])
    write_table(study / "predictions.csv", rows, ["n", "trees_next_term"])
    return [f"{name}/comparison.csv"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_table(folder / TABLES["claims"], CLAIMS)
    write_table(folder / TABLES["fits"], FITS)
    for name, rows in STUDIES.items():
        write_study(folder, name, rows)
    (folder / "figures").mkdir()
    blank = PdfWriter()
    blank.add_blank_page(200, 100)
    for name in FIGURES:
        blank.write(folder / "figures" / f"{name}.pdf")
    return folder


@pytest.fixture
def folder(original, tmp_path):
    """A copy of the run, to be changed at will."""
    return shutil.copytree(original, tmp_path / 'a "run" #1')


def article(folder, figures=DRAWN, changes=(), commit=COMMIT, dirty=False, height="auto"):
    """By default on one long page, so that no footer or figure interrupts a sentence."""
    revision = {"commit": commit, "dirty": dirty}
    layout = LAYOUT.read_text("utf-8").replace('paper: "a4",', f'paper: "a4", height: {height},')
    write_file(folder / LAYOUT.name, layout)
    with patch("blockperm.article.typeset.LAYOUT", folder / LAYOUT.name):
        return typeset(folder, collect(folder, figures), 31337, figures, changes, revision)


@pytest.fixture(scope="module")
def pdf(original):
    return article(original)


def plant(folder, table, where=None, **cells):
    """Overwrite these cells, in every row or in those that match `where`."""
    rows = list(read_table(folder / TABLES[table]))
    for row in rows:
        if (where or {}).items() <= row.items():
            row |= cells
    write_table(folder / TABLES[table], rows)


def assert_says_in_order(text, *phrases):
    assert_says(text, *phrases)
    places = [text.index(squeezed(phrase)) for phrase in phrases]
    assert places == sorted(places)


def test_the_verdict_gives_its_findings_in_order_and_names_no_study(pdf):
    verdict = words(pdf).partition("PartI.Thereplication")[0].partition("Verdict")[2]
    assert_says_in_order(
        verdict,
        "This run reproduces the theorem numerically.",
        "Of the 4 statements of the paper that we check, 3 hold as written, 1 once a slip",
        "1 holds under a condition",
        "1 gap",
        "1. The theorem holds.",
        "the worst error is 0.050 at 𝑛 = 10, and 4.0×10−7 at 𝑛 = 106. For large 𝑛 it falls",
        # The logs of 2.2/2.1 and 6/3.
        "Over all our 3 random block matrices with 𝑛 = 10, its median is 0.047 and its worst is "
        "0.69.",
        "2. The paper's Figure 1 holds at degree 2 for every distribution.",
        "a ratio between 0.9217 and 0.9822 times the line.",
        "the worst matrix has 𝑛 = 10 and nearly falls into separate blocks. There the formula is "
        "32.0 times too high",
    )
    assert_says(verdict, but_not=["study", "convergence", "crossover"])


def test_the_replication_comes_first_and_each_step_has_its_check(pdf):
    assert_says_in_order(
        words(pdf),
        "Step 1: the double cover",
        "Method penalty_for_cycles. Eq. (14): exact identity (tolerance 0).",
        "Step 2:",
        "Method closed_walks. Eq. (16), Appendix B: exact identity (tolerance 10−11).",
        *("Step 3: two generating functions", "Step 4: the critical point", "Step 6:"),
        "Method theorem. Eqs. (11), (27): numerical support (−7.654, expected 1.5 ± 0.25).",
        *("Figure 1. The Bethe", "Figure 3. The ratio", "Slips of wording", "Part II. What we add"),
        "we claim no priority",
    )


def test_the_verdicts_are_counted_by_the_papers_sections(pdf):
    assert_says(
        pdf,
        "as a permanent 1 0 0 1 0 Section II",
        "the bound that follows 1 1 0 0 0 Section III",
        "its corollary 2 1 1 0 0 all 4 2 1 1 0",
    )


def test_every_real_claim_is_in_a_section_of_that_table():
    sections = {c.name: section_of(c.location) for _, c in all_claims() if c.source == "paper"}
    assert all(f'"{section}": [' in TEXT.read_text("utf-8") for section in sections.values())
    by_the_papers_text = {
        **{"rho_is_small_in_pml": "Section I", "bethe_concentrates": "Section I"},
        **{"edges_and_cycles": "Section II", "degree2_lower_bound": "Section II"},
        **{"closed_walks": "Section III", "corollary": "Section III"},
        **{"section_iv_follows_line": "Section IV", "leading_eigenvalue": "Appendix D"},
    }
    assert by_the_papers_text.items() <= sections.items()


def test_it_names_its_commit_its_environment_and_its_command(pdf, original):
    assert_says(
        pdf,
        f"built from commit 0123456789ab with Python 3.{sys.version_info.minor}, NumPy "
        f"{version('numpy')},",
        "git checkout 0123456789ab && make",
        "seed 31337",
        but_not=["not committed", original.name],
    )


def test_each_sentence_and_table_has_its_own_numbers(pdf):
    assert_says(
        pdf,
        "The ratio is 1.1400 at 𝑛 = 2, where the theorem gives 1.2300. The ratio is 1.9100 at "
        "𝑛 = 12, where it gives 1.9300. There we find 𝜌2 = 0.0123.",
        "We use the study convergence, which has 5 matrices (a, b) of 2 types",
        "and the study degrees, which has 2 matrices (c)",
        "convergence 2 2 10 0.050 0.0030 106 4.0×10−7 6.0×10−13",
        "degrees 2 1 4 0.10 0.11 1.0×109 0.20 0.21 degrees 3 1 4 0.70 0.60 1.0×109 0.030 –",
        "we draw the study scatter, which has 3 matrices (u) of 2 types, with n = 7",
        "the Bethe ratio runs from 0.800 to 1.500, with the median 1.100.",
        "the degree-2 ratio runs from 0.800 to 1.200, with the median 0.950.",
        "always between 0.9217 and 0.9822 times the line. Every such matrix of Figure 1 lies in",
        "The Bethe ratio stays between 0.87 and 1.49 times its line, but this we only observe.",
        # The logs of 2.4/2 and 2/1.6, then of 2.4/2.2 and 2.6/1.6.
        "scatter 7 3 67 % 0.18 0.22 0.087 0.49 0.0010 0.0010",
        # The logs of 2.2/2 and 3/2, then of 2.2/2.1 and 6/3.
        "concentration 10 3 33 % 0.095 0.41 0.047 0.69",
        "at 𝑛 = 10 is on a matrix of the family “wild”",
        "leave out the 119 commonest species",
        "𝜌2 is 0.1 or more for 3 of these 4.",
        "computed theorem line crossover law Corbet's butterflies 537 0.900 7.100 7.200 5.300 "
        "7.400 uniform 499 0.0150 4.100 4.200 4.300 – two-level",
        "Zipf 434 1 − 4×10−7 9.100 250.0 4.700 9.400",
        "We test the range on the study correction, which has 4 matrices (w)",
        "has 𝑛 = 10 and 𝜌2 = 1 − 1×10−5. There the theorem gives 80.0, and the ratio is 2.50.",
        "On 3 matrices of this study, the worst error is 3.5 for the theorem and 0.50 for the "
        "crossover law, which is the worse of the two on 1 of them.",
        but_not=["′s"],  # After a digit, Typst sets a plain apostrophe as a prime.
    )


def test_the_law_without_blocks_has_its_best_and_its_worst_numbers(pdf):
    assert_says(
        pdf,
        "On 3 matrices (heavy) with 𝑛 = 20 and exact ratios, this law's median error is 0.0043 and "
        "its worst 0.0099. The median is 0.13 for the line, and 0.63 for the leading law",
        "Of Figure 1’s 2 matrices with 𝜌2 < 0.1, the second-order law is closer on 1.",
        "worse in 1 row of the table: heavy at 𝑛 = 6.",
        # Without c, the errors are 0.0041 + 0.002, −0.0043 − 0.003 and 0.0099 − 0.0011.
        "heavy 20 3 (1) 0.0043 0.0099 0.0073 0.0088 1 0.51 0.55 1 0.13 0.19",
        "light 10 1 0.018 0.018 0.019 0.019 0 0.016 0.016 1 0.015 0.015",
        "scatter 7 3 0.033 1.7 0.053 1.9 0 0.0020 0.040 2 0.22 0.41",
        but_not=["heavy 8", "heavy 50"],
    )


def test_the_source_data_has_the_values_behind_the_printed_numbers(pdf, original):
    rows = {row["name"]: row for row in source_data(collect(original, DRAWN))}
    for name, value, table in [
        ("correction.theorem", math.log(32), TABLES["correction"]),
        ("random.fig1.at.7.small_rho", 2 / 3, TABLES["scatter"]),
        ("samples.of.zipf.rho_2", 0.9999996, TABLES["fits"]),
        (
            "claims.bands.degree2.least",
            24 / 282**0.5 / (5 * math.pi / math.e) ** 0.25,
            TABLES["claims"],
        ),
        ("trees.quoted.trees.worst", 0.0099, "data/results/free/comparison.csv"),
    ]:
        assert (rows[name]["value"], rows[name]["source"]) == (pytest.approx(value), table)
    # The table of the laws for the Bethe permanent has no room for the leading law.
    for row in (row for name, row in rows.items() if not re.match(r"trees\..*\.leading", name)):
        digits = row["printed"].partition("e")[0].replace(" - ", "−").replace("-", "−")
        assert digits.strip(".") in words(pdf), row


@pytest.mark.parametrize(
    "errors",
    [
        {10: 0.1, 100: 0.1},
        {10: 0.1, 100: 0.001},
        {10: 0.1, 100: 0.01, 1000: 0.005},
        {10: 0.1, 100: 0.0},
        {10: 0.1},
    ],
)
def test_the_rate_is_stated_only_if_every_matrix_shows_it(folder, errors):
    rows = [with_error("other", n, error, 0) for n, error in errors.items()]
    write_study(folder, "convergence", STUDIES["convergence"] + rows)
    assert not collect(folder)["errors"]["convergence"]["falls_like_one_over_n"]


def test_a_matrix_that_ends_early_or_has_no_number_is_not_hidden(folder):
    def last():
        end = collect(folder)["errors"]["convergence"]["of"]["degree2"]["last"]
        return end["n"], end["leading"]

    write_study(folder, "convergence", [*STUDIES["convergence"], with_error("z", 70, math.nan, 0)])
    assert last() == ("70", "nan")
    write_study(folder, "convergence", [*STUDIES["convergence"], with_error("early", 50, 0.3, 0)])
    assert last() == ("50", "0.30")


def test_the_words_follow_a_changed_run(folder):
    settings = {"samples": {"corbet": {"law": "recorded", "path": "mine.csv"}}, "seed": 1}
    write_file(folder / "data/results/pml/settings.json", json.dumps(settings))
    write_file(folder / "data/results/concentration/settings.json", '{"seed": 1}')
    write_study(folder, "convergence", [*STUDIES["convergence"], with_error("early", 50, 0.3, 0)])
    low = write_study(folder, "low", [matrix("x", 6, 3, 2, rho_2=0.2)])
    # The config of an earlier release lacks these figures.
    figures = {name: DRAWN[name] for name in DRAWN if name not in ("every_ensemble", "any_matrix")}
    assert_says(
        article(folder, figures | {"correction": low}, changes=["seed is 1"], dirty=True),
        "differs from the published one: • seed is 1",
        "0.30 at 𝑛 = 50. Over all 3 matrices of the study concentration with",
        "the worst matrix has 𝑛 = 6. There the formula is 1.50 times too low",
        "commit 0123456789ab, with changes that were not committed",
        *("Figure B. The ratio at", "between 0.9217 and 0.9822"),
        but_not=[
            *("it falls like", "random block matrices with 𝑛 = 10", "Zipf", "Malaya"),
            *("Figure C", "every_ensemble", "Not drawn", "without blocks", "Greenhill"),
        ],
    )


def test_a_finding_needs_its_check_to_pass_and_to_reject_its_control(folder):
    plant(folder, "claims", {"claim": "fig1_lies_in_band"}, verdict="does not hold")
    assert list(collect(folder)["claims"]["bands"]) == ["bethe"]
    plant(folder, "claims", verdict="does not hold")
    assert not collect(folder)["claims"]["confirmed"] and not collect(folder)["claims"]["bands"]

    write_table(folder / TABLES["claims"], (row | {"control_result": "passes"} for row in CLAIMS))
    plant(folder, "claims", {"claim": "gap"}, verdict="does not hold")
    plant(folder, "claims", {"claim": "slip"}, verdict="not judged", observed="", condition="")
    assert_says(
        article(folder),
        *("not reproduce the theorem", "Our check of the theorem does not pass"),
        "(tolerance 0). Its control is not rejected.",
        "1 statement fails its check in this run. • Eq. (1). Statement gap. We observe −7.6543 "
        "for 1.5, with a tolerance of 0.25.",
        "no verdict on 1 statement. • Eq. (1). Statement slip. Note slip.",
        but_not=[
            *("reproduces the theorem", "The theorem holds", "0.9217", "1.49 times"),
            *("the theorem stands", "Slips of wording"),
        ],
    )


def test_slips_gaps_and_remarks_have_their_own_lists(pdf):
    assert_says(
        pdf,
        "We noticed 1 place",
        "our own whole proof, on the same page. • Eq. (1). Statement gap. Note gap. gap",
        "Nothing rests on these. • Eq. (1). Statement slip. It holds once mended. Note slip. slip",
        "a qualification. • Eq. (1). Statement observation. It holds on Sundays.",
        but_not=["Failures", "ot judged"],
    )


def test_values_that_are_out_of_reach_leave_no_false_number(folder):
    plant(folder, "fits", ratio_degree2="")
    keys = {"label": "a", "family": "a", "n": 5, "types": 2, "missing": "no perfect matching"}
    empty = write_study(folder, "empty", [dict.fromkeys(COLUMNS) | keys])
    assert_says(
        article(folder, dict.fromkeys([*FIGURES, "degrees", "concentration"], empty), commit=None),
        "In its place, this run draws the study empty",
        "1 of them with empty cells",
        "so it names no commit",
        but_not=["7.100", "the theorem gives", "worst error is", "median is", "runs from"],
    )


def test_each_figure_names_its_data_and_ours_are_lettered_in_order(pdf):
    with_one_table = [name for name in DRAWN if len(DRAWN[name]) == 1]
    origins = [f"From the notebook {name} and data_of_{name}.csv" for name in with_one_table]
    letters = ["A. Every positive", "B. The error at", "C. The ratio at", "(Figure C)"]
    assert_says(pdf, *origins, *letters)


def test_the_headline_macros_have_the_verdicts_numbers(original):
    found = headlines.macros(collect(original, DRAWN))
    expected = {
        **{"Statements": "4", "StatementsAsWritten": "3", "Slips": "1", "Gaps": "1"},
        **{"ErrorFirst": "0.050", "ErrorLast": r"\ensuremath{4.0 \cdot 10^{-7}}"},
        **{"ErrorLastSize": r"\ensuremath{10^{6}}", "GridWorstFactor": "32.0"},
        **{"CorbetRatio": "7.100", "CorbetTheorem": "7.200", "CorbetLine": "5.300"},
        **{"ZipfRatio": "9.100", "ZipfTheorem": "250.0", "ZipfLine": "4.700"},
        **{"NoBlocksTrees": "0.0043", "NoBlocksTheorem": "0.63", "NoBlocksLine": "0.13"},
        **{"FigOneTrees": "0.033", "FigOneTreesWorst": "1.7", "FigOneLine": "0.22"},
        **{"RandomMatrices": "3", "RandomMedian": "0.047", "RandomError": "0.69"},
        **{"NoBlocksSize": "20", "NoBlocksMatrices": "3", "NoBlocksTreesWorst": "0.0099"},
    }
    assert {name: found[f"bp{name}"] for name in expected} == expected
    assert "--" not in found.values()
    assert headlines.macros(collect(original))["bpNoBlocksTrees"] == "--"


def test_the_bytes_depend_on_neither_the_folder_nor_the_date(pdf, folder, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert article(folder) == pdf
    assert PdfReader(BytesIO(pdf)).metadata.creation_date is None


def test_text_from_a_run_stays_text_and_a_long_table_runs_over_pages(folder):
    code = '#panic("run") #include "/facts.json" #import "@preview/x:0.1.0"'
    markup = "$x^2$ *bold* _it_ `raw` @key <label> = head // rest /* open ] ) \\u{41} \\ ~ 'a' ..."
    text = f"{code} {markup}"
    cells = dict.fromkeys(["claim", "statement", "location", "condition", "note"], text)
    plant(folder, "claims", {"claim": "gap"}, **cells)
    plant(folder, "concentration", {"family": "wild"}, family=text)
    samples = [text, *(f"s{k}x" for k in range(100, 180))]
    write_table(folder / TABLES["fits"], (FITS[0] | {"sample": sample} for sample in samples))
    pdf = article(folder, {"every_ensemble": [text]}, changes=[text], height="297mm")
    # Five cells of a claim, a family, a sample, a caption and a change.
    assert words(pdf).count(squeezed(text)) == 9
    # A row that ran off the page would still be in its text, so a footer must lie between them.
    assert re.search("s101x.*notpeerreviewed.*s179x", words(pdf))


def test_the_stage_shows_only_figures_that_their_own_notebooks_drew(folder, monkeypatch):
    for name in FIGURES[1:]:
        (folder / "figures" / f"{name}.pdf").unlink()
    tables = {"tables": ["concentration/comparison.csv"]}
    figures = [
        {"name": "fig1_ratio_scatter", "notebook": "fig1_ratio_scatter", **tables},
        {"name": "slide", "notebook": "convergence", "style": "talk", **tables},
        {"name": "fig3_ratio_vs_n", "notebook": "mine", "style": "paper", **tables},
    ]
    (folder / "settings.json").write_text(
        json.dumps({"config": {"seed": 7}, "figures": figures, "changes": []})
    )
    monkeypatch.chdir(folder)
    assert not main(["stage", "article", "--settings", "settings.json", "--output", "a.pdf"])
    assert_says(
        Path("a.pdf").read_bytes(),
        *(
            "we draw the study concentration",
            "We compute that matrix",
            "We use the study convergence",
        ),
        *(f"does not run the notebook {name}" for name in FIGURES[1:6]),
        "seed 7",
    )
    assert not list(edits(Path("a.source.csv")))
