"""The article of a small made-up run, whose every number can be worked out by hand.

No two of its numbers are alike, and the tests quote whole sentences. So a wrong formula in
`facts.py` fails a test, and so does a sentence that prints the wrong fact.
"""

import json
import math
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader, PdfWriter
from texts import assert_says, squeezed, words

from blockperm.article import headlines
from blockperm.article.facts import FIGURES, TABLES, collect
from blockperm.article.numbers import source_data
from blockperm.article.typeset import typeset
from blockperm.cli.main import main
from blockperm.storage.seals import edits
from blockperm.storage.tables import read_table, write_table

DRAWN = {name: [f"data_of_{name}.csv"] for name in FIGURES if name != "any_matrix"}
DRAWN["line_or_theorem"].append("by_n/comparison.csv")


def matrix(label, n, ratio, theorem, line=2, rho_2=0.5, **cells):
    """A row of a comparison: the degree-2 ratio, what two laws give for it, and ρ₂."""
    return {
        **{"label": label, "n": n, "types": 2, "rho_2": rho_2, "doubt": "", "missing": ""},
        **{"ratio_bethe": None, "all_one_ratio_bethe": 4, "log_error_bethe": None},
        **{"ratio_degree2": ratio, "predicted_ratio_degree2": theorem},
        **{"all_one_ratio_degree2": line, "log_error_degree2": math.log(ratio / theorem)},
        **{"second_order_log_error_degree2": 0.001, "crossover_log_error_degree2": None},
    } | cells


def with_error(label, n, error, second_order, **cells):
    errors = {"log_error_degree2": error, "second_order_log_error_degree2": second_order}
    return matrix(label, n, 2, 2, **errors, **cells)


def fit(sample, length, n, rho_2, ratios, doubt=""):
    names = ("ratio", "predicted_ratio", "all_one_ratio", "crossover_ratio")
    cells = {f"{name}_degree2": ratio for name, ratio in zip(names, ratios, strict=True)}
    return {"sample": sample, "length": length, "n": n, "rho_2": rho_2, "doubt": doubt} | cells


def claim(name, verdict="exact identity", **cells):
    return {
        **{"claim": name, "source": "paper", "role": "statement", "main_result": ""},
        **{"location": "eq. (1)", "statement": f"Statement {name}.", "note": f"Note {name}."},
        **{"verdict": verdict, "condition": "", "control_result": "rejected"},
        **{"expected": 1.5, "observed": -7.6543, "tolerance": 0.25},
    } | cells


CONDITIONAL = "holds under a condition"
CLAIMS = [
    claim("theorem", "numerical support", main_result="the theorem"),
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
        with_error("c", 90, 0.2, 0.21, log_error_degree3=0.03, second_order_log_error_degree3=0.04),
    ],
    "scatter": [
        matrix("u", 7, 1.6, 2.6, rho_2=0.9, ratio_bethe=3.2),
        matrix("u", 7, 1.9, 2.02, rho_2=0.09, ratio_bethe=6),
        matrix("u", 7, 2.4, 2.2, rho_2=0.11, ratio_bethe=4.4),
    ],
    "by_n": [matrix("v", 3, 1, 9), matrix("v", 80, 3, 3.03), matrix("v", 80, 2.2, 2.1)],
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
    fit("two_level", 3000, 497, 0.97, (6.1, 6.2, 6.3, 6.4), doubt="?"),
    fit("zipf", 100, 222, 0.05, (1, 9000, 1, 1), doubt="?"),
    fit("zipf", 3000, 434, 0.9999996, (9.1, 250, 4.7, 9.4), doubt="?"),
]


def write_study(folder, name, rows):
    write_table(folder / f"data/results/{name}/comparison.csv", rows)
    return [f"{name}/comparison.csv"]


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / 'a "run" #1'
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


def article(folder, figures=DRAWN, seed=0, changes=()):
    return typeset(folder, collect(folder, figures), seed, figures, changes)


def plant(folder, table, where=None, **cells):
    """Overwrite these cells, in every row or in those that match `where`."""
    rows = list(read_table(folder / TABLES[table]))
    for row in rows:
        if (where or {}).items() <= row.items():
            row |= cells
    write_table(folder / TABLES[table], rows)


def test_the_verdict_gives_its_findings_in_order_and_names_no_study(folder):
    verdict = words(article(folder)).partition("Thequestion")[0]
    findings = [
        "This run reproduces the theorem numerically.",
        "1. The theorem holds.",
        "the worst error is 0.050 at 𝑛 = 10, and 4.0×10−7 at 𝑛 = 106. For large 𝑛 it falls",
        "like 1/𝑛. 2.",
        "2. The paper's Figure 1 holds at degree 2 for every distribution.",
        "a ratio between 0.9217 and 0.9822 times the line.",
        "3. The 𝜌 factor matters on real data.",
        "butterflies the ratio is 7.100, the theorem gives 7.200, and the line alone 5.300.",
        "Zipf's law, whose matrix nearly falls into separate blocks, the theorem is far off: "
        "it gives 250.0, and the ratio is 9.100.",
        "the worst matrix has 𝑛 = 10 and nearly falls into separate blocks. There the theorem "
        "gives 80.0 and the ratio is 2.50: the theorem is 32.0 times too high.",
        "the authors have announced a result of their own.",
        "Of the 2 statements of the paper that we check, 1 holds as written, 1 once a slip",
        "1 holds under a condition",
        "1 gap",
    ]
    assert_says(verdict, *findings, but_not=["study", "convergence", "crossover"])
    places = [verdict.index(squeezed(finding)) for finding in findings]
    assert places == sorted(places)


def test_each_sentence_and_table_has_its_own_numbers(folder):
    assert_says(
        article(folder, seed=31337),
        "The ratio is 1.1400 at 𝑛 = 2, where the theorem gives 1.2300. The ratio is 1.9100 at "
        "𝑛 = 12, where it gives 1.9300. There we find 𝜌2 = 0.0123.",
        "we use the study convergence, which has 5 matrices (a, b) of 2 types",
        "convergence 2 2 10 0.050 0.0030 106 4.0×10−7 6.0×10−13",
        "degrees 2 1 4 0.10 0.11 90 0.20 0.21 degrees 3 1 4 0.70 0.60 90 0.030 0.040",
        "we draw the study scatter, which has 3 matrices (u) of 2 types, with n = 7",
        "the Bethe ratio runs from 0.800 to 1.500, with the median 1.100.",
        "the degree-2 ratio runs from 0.800 to 1.200, with the median 0.950.",
        "always between 0.9217 and 0.9822 times the line.",
        "The Bethe ratio stays between 0.87 and 1.49 times its line, but this we only observe.",
        "Of the 3 matrices with 𝑛 = 7 that we draw there, 33 % have 𝜌2 < 0.1",
        # The logs of 2.4/2 and 2.4/2.2; then of 2/1.6 and 2.6/1.6; then of 3/2 and 2.2/2.1.
        "The median errors are 0.182 for the line and 0.0870 for the theorem.",
        "the worst errors are 0.223 for the line and 0.486 for the theorem.",
        "its 2 matrices with 𝑛 = 80, the worst errors are 0.405 for the line and 0.0465 for the",
        "we use the study by_n, which has 3 matrices (v)",
        "𝜌2 is 0.1 or more for 3 of these 4.",
        "computed theorem line crossover law Corbet's butterflies 537 0.900 7.100 7.200 5.300 "
        "7.400 uniform 499 0.0150 4.100 4.200 4.300 – two-level",
        "Zipf 434 1 − 4×10−7 9.100 250.0 4.700 9.400",
        "We test this on the study correction, which has 4 matrices (w)",
        "The worst case of the verdict has 𝜌2 = 1 − 1×10−5.",
        "On 3 matrices of this study, the worst error is 3.5 for the theorem and 0.50 for the "
        "crossover law. The crossover law is the worse of the two on 1 of them.",
        "also on the study degrees, which has 2 matrices (c)",
        "seed 31337",
    )


def test_the_source_data_has_the_values_behind_the_printed_numbers(folder):
    facts = collect(folder, DRAWN)
    text = words(typeset(folder, facts, 0, DRAWN))
    rows = {row["name"]: row for row in source_data(facts)}
    for name, value, table in [
        ("correction.theorem", math.log(32), "correction"),
        ("line_fig1.at.7.small_rho", 1 / 3, "scatter"),
        ("samples.of.zipf.rho_2", 0.9999996, "fits"),
        ("claims.bands.degree2.least", 24 / 282**0.5 / (5 * math.pi / math.e) ** 0.25, "claims"),
    ]:
        assert (rows[name]["value"], rows[name]["source"]) == (pytest.approx(value), TABLES[table])
    for row in rows.values():
        digits = row["printed"].partition("e")[0].replace(" - ", "−")
        assert digits.strip("-.") in text, row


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
    assert_says(article(folder), "0.30 at 𝑛 = 50.", but_not=["it falls like"])


def test_the_words_of_the_verdict_follow_a_changed_run(folder):
    settings = {"samples": {"corbet": {"law": "recorded", "path": "mine.csv"}}, "seed": 1}
    (folder / "data/results/pml/settings.json").write_text(json.dumps(settings))
    low = write_study(folder, "low", [matrix("x", 6, 3, 2, rho_2=0.2)])
    assert_says(
        article(folder, {"correction": low}, changes=["seed is 1"]),
        "differs from the published one: • seed is 1",
        "For the sample corbet the ratio is 7.100",
        "For the sample zipf, which is outside the theorem's range (Section 6), the theorem gives",
        "the worst matrix has 𝑛 = 6. There",
        "the theorem is 1.50 times too low.",
        but_not=["real data", "counts of butterflies", "Zipf's law", "Malaya"],
    )


@pytest.mark.parametrize("cells", [{"verdict": "does not hold"}, {"control_result": "passes"}])
def test_a_finding_needs_its_check_to_pass_and_to_reject_its_control(folder, cells):
    plant(folder, "claims", **cells)
    assert_says(
        article(folder),
        *("not reproduce the theorem", "Our check of the theorem does not pass"),
        but_not=["reproduces the theorem", "The theorem holds", "0.9217", "1.49 times"],
    )


def test_slips_gaps_conditions_and_failures_have_their_own_lists(folder):
    assert_says(
        article(folder),
        "We noticed 1 place",
        "our own whole proof (Section 7). • Eq. (1). Statement gap. Note gap. gap",
        "Nothing rests on these. • Eq. (1). Statement slip. It holds once mended. Note slip. slip",
        "a qualification. • Eq. (1). Statement observation. It holds on Sundays.",
        but_not=["Failures", "ot judged"],
    )
    plant(folder, "claims", {"claim": "gap"}, verdict="does not hold")
    plant(folder, "claims", {"claim": "slip"}, verdict="not judged", observed="", condition="")
    assert_says(
        article(folder),
        "1 statement fails its check in this run. • Eq. (1). Statement gap. We observe −7.6543 "
        "for 1.5, with a tolerance of 0.25.",
        "no verdict on 1 statement. • Eq. (1). Statement slip. Note slip.",
        but_not=["the theorem stands", "Slips of wording"],
    )


def test_values_that_are_out_of_reach_leave_no_false_number(folder):
    plant(folder, "fits", ratio_degree2="")
    keys = {"label": "a", "n": 5, "types": 2, "missing": "no perfect matching"}
    empty = write_study(folder, "empty", [dict.fromkeys(STUDIES["growth"][0]) | keys])
    assert_says(
        article(folder, dict.fromkeys([*FIGURES, "degrees"], empty)),
        "In its place, this run draws the study empty",
        "1 of them with empty cells",
        but_not=["ratio is 7", "the theorem gives", "worst error is", "errors are", "runs from"],
    )


def test_each_figure_names_its_data_and_ours_are_lettered_in_order(folder):
    with_one_table = [name for name in DRAWN if len(DRAWN[name]) == 1]
    origins = [f"From the notebook {name} and data_of_{name}.csv" for name in with_one_table]
    letters = ["A. The error at", "B. Every positive", "C. The line, the", "D. The ratio at"]
    assert_says(article(folder), *origins, *letters, "(Figure D)")

    # The config of an earlier release lacks this figure.
    without = {name: tables for name, tables in DRAWN.items() if name != "every_ensemble"}
    assert_says(
        article(folder, without),
        *("B. The line, the", "C. The ratio at", "between 0.9217 and 0.9822"),
        but_not=["Figure D", "every_ensemble", "Not drawn"],
    )


def without_blocks(family, n, over_line, theorem, trees):
    """A row with the Bethe ratio's errors: against the line, the theorem and the trees."""
    cells = {"family": family, "ratio_bethe": 4 * math.exp(over_line), "log_error_bethe": theorem}
    likely = None if trees is None else 0.01
    return matrix(family, n, 2, 2, **cells, trees_log_error_bethe=trees, trees_likely_error=likely)


@pytest.fixture
def with_any_matrix(folder):
    """The figures of a run that also has a study without blocks."""
    rows = [
        without_blocks("heavy", 6, 0.9, 9, 0.9),
        without_blocks("heavy", 20, 0.11, -0.61, 0.0041),
        without_blocks("heavy", 20, -0.13, -0.63, -0.0043),
        without_blocks("heavy", 20, 0.19, -0.99, 0.0099),
        without_blocks("heavy", 20, 5, 5, None),
        without_blocks("light", 10, 0.015, 0.017, 0.018),
    ]
    fig1 = [without_blocks("u", 7, 0.025, 0.026, error) for error in (0.031, -0.033, 1.7)]
    write_study(folder, "scatter", fig1)
    write_table(folder / TABLES["claims"], [*CLAIMS, claim("spanning_tree_law", source="ours")])
    return DRAWN | {"any_matrix": write_study(folder, "free", rows)}


def test_the_law_without_blocks_has_its_best_and_its_worst_numbers(folder, with_any_matrix):
    assert_says(
        article(folder, with_any_matrix),
        "On 3 matrices (heavy) with 𝑛 = 20, its median error for the Bethe permanent is 0.0043, "
        "against 0.13 for the line.",
        "On Figure 1’s matrices it is 0.033 against 0.025, and at worst 1.7.",
        "0.0043 for this law, 0.13 for the line and 0.63 for",
        "On 1 matrix (light) with 𝑛 = 10, they are 0.018 for this law, 0.015 for the line "
        "and 0.017",
        "none for 1 of 6",
        but_not=["′s"],  # After a digit, Typst sets a plain apostrophe as a prime.
    )
    plant(folder, "claims", {"claim": "spanning_tree_law"}, control_result="passes")
    assert_says(article(folder, with_any_matrix), "0.0043 for", but_not=["at worst 1.7"])
    assert_says(article(folder), but_not=["Without blocks", "Greenhill"])


def test_the_headline_macros_have_the_verdicts_numbers(folder, with_any_matrix):
    found = headlines.macros(collect(folder, with_any_matrix))
    expected = {
        **{"Statements": "2", "StatementsAsWritten": "1", "Slips": "1", "Gaps": "1"},
        **{"ErrorFirst": "0.050", "ErrorLast": r"\ensuremath{4.0 \cdot 10^{-7}}"},
        **{"ErrorLastSize": r"\ensuremath{10^{6}}", "GridWorstFactor": "32.0"},
        **{"CorbetRatio": "7.100", "CorbetTheorem": "7.200", "CorbetLine": "5.300"},
        **{"ZipfRatio": "9.100", "ZipfTheorem": "250.0", "ZipfLine": "4.700"},
        **{"NoBlocksTrees": "0.0043", "NoBlocksTheorem": "0.63", "NoBlocksLine": "0.13"},
        **{"FigOneTrees": "0.033", "FigOneTreesWorst": "1.7", "FigOneLine": "0.025"},
        "RandomError": "--",  # This run has no random matrix with n = 10.
    }
    assert {name: found[f"bp{name}"] for name in expected} == expected


def test_the_bytes_depend_on_neither_the_folder_nor_the_date(folder, tmp_path, monkeypatch):
    first = article(folder)
    moved = folder.rename(tmp_path / "elsewhere")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert article(moved) == first
    assert PdfReader(BytesIO(first)).metadata.creation_date is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        '#panic("run") #include "/facts.json" #import "@preview/x:0.1.0"',
        "$x^2$ *bold* _it_ `raw` @key <label> = head // rest /* open ] ) \\u{41} \\ ~ 'a' ...",
    ],
)
def test_text_from_a_run_stays_text(folder, text):
    cells = dict.fromkeys(["claim", "statement", "location", "condition", "note"], text)
    plant(folder, "claims", {"claim": "slip"}, **cells)
    plant(folder, "fits", {"sample": "zipf"}, sample=text)
    pdf = article(folder, {"every_ensemble": [text]}, changes=[text])
    # Five cells of a claim, the sample in the verdict and in its table, a caption and a change.
    assert words(pdf).count(squeezed(text)) == 9


@pytest.mark.slow
def test_a_long_table_runs_over_pages(folder):
    write_table(folder / TABLES["fits"], (FITS[0] | {"sample": f"s{k}x"} for k in range(100, 180)))
    pages = [page.extract_text() for page in PdfReader(BytesIO(article(folder))).pages]
    assert any("s179x" in page and "s101x" not in page for page in pages)


def test_the_stage_shows_only_figures_that_their_own_notebooks_drew(folder, monkeypatch):
    for name in FIGURES[1:]:
        (folder / "figures" / f"{name}.pdf").unlink()
    tables = {"tables": ["by_n/comparison.csv"]}
    figures = [
        {"name": "fig1_ratio_scatter", **tables},
        {"name": "slide", "notebook": "convergence", "style": "talk", **tables},
        {"name": "fig3_ratio_vs_n", "notebook": "mine", "style": "paper", **tables},
    ]
    (folder / "settings.json").write_text(json.dumps({"config": {"seed": 7}, "figures": figures}))
    monkeypatch.chdir(folder)
    assert not main(["stage", "article", "--settings", "settings.json", "--output", "a.pdf"])
    assert_says(
        Path("a.pdf").read_bytes(),
        *("we draw the study by_n", "We compute that matrix", "use the study convergence"),
        *(f"does not run the notebook {name}" for name in FIGURES[1:6]),
        "seed 7",
    )
    assert not list(edits(Path("a.source.csv")))
