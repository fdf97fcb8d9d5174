"""Our tables and macros under pdflatex, in the paper's own class: IEEEtran, for a conference."""

import re
import shutil
import subprocess
import warnings

import pytest
from made_up_study import LAWS, matrix, summarise
from runs import ROOT
from texts import assert_says

from blockperm.stages import table, table_all_one
from blockperm.summaries import families_latex
from blockperm.summaries.families import by_family
from blockperm.summaries.families_latex import family_key
from blockperm.summaries.latex_text import escape
from blockperm.summaries.result_tables import TABLE_SOURCES


def is_installed(file):
    return subprocess.run(["kpsewhich", file], capture_output=True, check=False).returncode == 0


pytestmark = pytest.mark.skipif(
    not (shutil.which("pdflatex") and all(map(is_installed, ["IEEEtran.cls", "booktabs.sty"]))),
    reason="needs pdflatex, with IEEEtran and booktabs",
)


def compiled(folder, text, preamble=""):
    """The PDF of this text. An error, or a line that is too wide, fails the test."""
    lines = [r"\documentclass[conference]{IEEEtran}", r"\usepackage{booktabs}", preamble]
    lines += [r"\begin{document}", text, r"\end{document}"]
    (folder / "paper.tex").write_text("\n".join(lines), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0 and r"Overfull \hbox" not in log, log
    return (folder / "paper.pdf").read_bytes()


def across_the_page(file):
    return rf"Text. \begin{{table*}}\input{{{file}}}\end{{table*}}"


def test_each_shipped_table_fits_a_column(tmp_path):
    for name, source in TABLE_SOURCES.items():
        if source:
            table.run(name, ROOT / "data/published" / source, tmp_path / f"{name}.csv")
        else:
            table_all_one.run(tmp_path / f"{name}.csv")
    compiled(tmp_path, "\n\n".join(rf"\noindent\input{{{name}}}" for name in TABLE_SOURCES))


def test_wide_numbers_fit_the_page_and_with_two_laws_a_column(tmp_path):
    name = "A name of sixty characters: G(n, 0.6) with Pareto's weights."
    tiny_errors = dict.fromkeys(LAWS, 10 + 4e-11)
    sampled = matrix(name, 1000, 1000, None, sampled=(3.0, 0.002), **dict.fromkeys(LAWS, 3.0004))
    others = [matrix(name, 1000, 1000, log_ratio) for log_ratio in (3.0, None)]
    studies = {
        "exact": [matrix(name, 999_999_999, 6, 10.0, **tiny_errors)],
        "sampled": [sampled] * 100 + others,
        "mixed": [sampled, matrix(name, 100, 2, 10.0, **tiny_errors)],
    }
    text = ""
    for study, matrices in studies.items():
        summarise(tmp_path, matrices, study)
        narrow = families_latex.table(by_family(tmp_path / study), ["bethe"], ["leading", "trees"])
        text += across_the_page(f"study_{study}") + f"\n\n\\noindent{narrow}\n\n"
    compiled(tmp_path, text)


def test_every_character_is_set_or_reported(tmp_path):
    kept = []
    for character in filter(str.isprintable, map(chr, range(0x2400))):
        with warnings.catch_warnings(record=True, action="always") as reported:
            escaped = escape(f"x{character}")
        if not reported:
            kept.append(escaped)
    with pytest.warns(UserWarning, match="cannot set the character 中 of '中-model'"):
        stand_in = escape("中-model")
    text = " ".join([r"\raggedright", stand_in, escape('β-model "Größe" ≥ 2'), *kept])
    assert_says(compiled(tmp_path, text), "[U+4E2D]-model", 'β-model "Gr', "≥ 2")
    assert len(kept) > 400 and "Missing character" not in (tmp_path / "paper.log").read_text(
        "latin-1"
    )


def test_names_stay_text_and_their_macros_do_not_collide(tmp_path):
    families = [
        r"\input{x} 5% #1 & $y",
        "a--b",
        "a/4",
        "é",
        "β-model",
        "G(n, p<0.6)",
        "a b",
        "a  b",
        "",
    ]
    studies = ["1", "a-b", "a_b", "aB", "ab"]
    text, expected = "", []
    for place, study in enumerate(studies):
        counts = {family: 1 + k + 10 * place for k, family in enumerate(families)}
        matrices = [matrix(name, 4, 2, 1.0) for name in families for _ in range(counts[name])]
        summarise(tmp_path, matrices, study)
        for family, count in counts.items():
            text += rf"(\bpStudy{{{study}}}{{{family_key(family)}}}{{4}}{{2}}{{matrices}}) "
            expected.append(f"({count})")
    preamble = "\n".join(rf"\input{{study_{study}.macros}}" for study in studies)
    preamble += r"\usepackage{underscore}"
    pdf = compiled(tmp_path, r"\raggedright " + text + across_the_page("study_1"), preamble)
    assert_says(pdf, " ".join(expected), "input{x} 5% #1 & $y", "a--b", "β-model", "G(n, p<0.6)")


def test_a_number_works_in_both_modes_and_a_wrong_key_is_an_error(tmp_path):
    summarise(tmp_path, [matrix("a", 50, 50, None, sampled=(1.0, 1e-5), trees=1.0003)])
    number = r"\bpStudy{mine}{a}{50}{50}{trees_worst_error_bethe}"
    from_a_macro = r"\newcommand{\size}{50}\bpStudy{mine}{a}{\size}{\size}{matrices}"
    preamble = r"\input{study_mine.macros}"
    pdf = compiled(tmp_path, f"A {number} B ${number}$ C {from_a_macro} D", preamble)
    assert_says(pdf, "A 3·10−4∗ (s.e. 1·10−5) B 3·10−4∗ (s.e. 1·10−5) C 1 D")
    with pytest.raises(AssertionError, match="no number mine/a/50/51"):
        compiled(tmp_path, number.replace("{50}{50}", "{50}{51}"), preamble)


def test_a_row_may_start_with_a_bracket_or_a_star(tmp_path):
    published = (ROOT / "data/published/pml/fits.csv").read_text(encoding="utf-8")
    (tmp_path / "fits.csv").write_text(
        re.sub("(?m)^zipf", "*z", published.replace("corbet", "[c]"))
    )
    table.run("pml_loss", tmp_path / "fits.csv", tmp_path / "table.csv")
    assert_says(compiled(tmp_path, r"\noindent\input{table}"), "[c]", "*z")


def test_the_manuals_example_compiles(tmp_path):
    page = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    example = re.search(r"```latex\n.*?\n(.*)\\begin{document}(.*)\\end{document}", page, re.DOTALL)
    preamble, text = example.groups()
    summarise(tmp_path, [matrix("lognormal", 200, 3, 1.0, predicted=1.5)], "heavy_tails")
    shutil.copy(ROOT / "figures/published/degrees.png", tmp_path / "study_heavy_tails.png")
    assert_says(compiled(tmp_path, text, preamble), "worst error is 0.25.")
