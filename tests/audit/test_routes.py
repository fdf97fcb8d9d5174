"""The second routes around the permanents: from the config to the matrices, and on to the paper."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from runs import ROOT

from blockperm.audit import ensembles, latex, summaries
from blockperm.audit.account import Unchecked
from blockperm.audit.ensembles import check_ensemble
from blockperm.audit.rows import check_rows
from blockperm.audit.samples import check_fits, check_samples
from blockperm.audit.series import check_series
from blockperm.audit.settings import check_settings
from blockperm.audit.summaries import check_summary
from blockperm.config import distributions, published
from blockperm.config.schema import validated
from blockperm.pml_study import samples
from blockperm.runner.plan import PAPER_TABLES
from blockperm.stages import (
    comparison,
    ensemble,
    ensemble_from_files,
    macros,
    permanents,
    predictions,
    table_all_one,
)
from blockperm.storage import layout
from blockperm.storage.files import read_json
from blockperm.storage.tables import read_table, write_table
from blockperm.summaries.latex import write_both
from blockperm.summaries.result_tables import SUMMARIES

WRITTEN = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
STUDY = layout.RESULTS / "mine"
NAMES = ["uniform", "exponential", "lognormal", "pml", "gamma(a=0.5)", "beta(2, scale=3, b=5)"]
MATRIX = {"base": [[9, 1], [2, 7]], "rows": [1, 3], "cols": [1, 1]}
MANY_TYPES = {"base": (1 + np.eye(8)).tolist(), "rows": [1] * 8, "cols": [1] * 8, "n": 2000}
KINDS = {
    "random": {"laws": NAMES, "n": [5, 40], "types": [1, 2, 4], "draws": 2},
    "scaled": {"n": [4, 8], "matrices": {"a": MATRIX, "b": MATRIX | {"n": 12, "degrees": [2, 3]}}},
    "coupled": {"n": [2, 10], "rho": [0, 0.3, 0.9999999, 1 - 1e-13]},
}
HARD = {
    "kind": "scaled",
    "n": 4,
    "matrices": {
        "easy": MATRIX | {"degrees": [2, 3]},
        "no_matching": MATRIX | {"base": [[1, 1], [1, 0]]},
        "out_of_reach": MANY_TYPES,
        "in_range": MATRIX | {"n": 4000, "degrees": [2, 3]},
    },
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def stored():
    """The snapshot, in the place of a run's results."""
    shutil.copytree(ROOT / layout.PUBLISHED_RESULTS, layout.RESULTS)
    shutil.copytree(ROOT / layout.PUBLISHED_FIGURES, layout.FIGURES)


def problems(findings):
    """What is wrong, and also what could not be checked."""
    return [finding for finding in findings if finding]


def make(study, *, whole=False):
    """Run the stages of a study; give the study as the config has it."""
    model = validated(WRITTEN | {"studies": WRITTEN["studies"] | {"mine": study}}).studies["mine"]
    spec, path = model.model_dump(), Path("settings.json")
    path.write_text(json.dumps(spec | {"instances": [0, model.instances]}))
    matrices, exact, laws = (STUDY / f"{t}.csv" for t in ("ensemble", "permanents", "predictions"))
    (ensemble_from_files if study["kind"] == "files" else ensemble).run(path, matrices)
    if whole:
        permanents.run(matrices, model.degrees, exact)
        predictions.run(matrices, model.degrees, laws)
        comparison.run(exact, laws, STUDY / "comparison.csv")
    return spec


def spoilt(table, rows=slice(None), columns=".*", change=None):
    """Change each cell of numbers in turn, and give its place. The table is restored after each."""
    original, changed = list(read_table(table)), 0
    for place in range(len(original))[rows]:
        for column, cell in original[place].items():
            if re.fullmatch(columns, column) and re.fullmatch(r"[][\d.e, +-]+", cell):
                value = np.array(json.loads(cell))
                moved = value + 1 if value.dtype == int else value * (1 + 1e-6) + 1e-9
                edited = original[place] | {column: moved.tolist() if change is None else change}
                write_table(table, [*original[:place], edited, *original[place + 1 :]])
                changed += 1
                yield place + 1, column
    write_table(table, original)
    assert changed, f"no cell of {table} was changed, so nothing was tested"


@pytest.mark.parametrize("kind", KINDS)
def test_every_cell_of_an_ensemble_is_held_to_the_config(kind):
    spec, table = make(KINDS[kind] | {"kind": kind}), STUDY / "ensemble.csv"
    assert not problems(check_ensemble(table, spec))
    for row, column in spoilt(table, slice(-1, None)):
        (problem,) = problems(check_ensemble(table, spec))
        assert problem.startswith(f"{table}, row {row}, column "), column
    write_table(table, list(read_table(table))[:-1])
    assert "the config asks for" in problems(check_ensemble(table, spec))[0]


@pytest.mark.parametrize(
    "asked", [{"seed": 1}, {"laws": ["gamma(a=0.6)"]}, {"laws": ["expon"]}, {"n": [6]}], ids=str
)
def test_an_ensemble_of_other_settings_than_the_config_s_is_named(asked):
    spec = make({"kind": "random", "laws": "gamma(a=0.5)", "n": 5, "draws": 3})
    assert len(problems(check_ensemble(STUDY / "ensemble.csv", spec | asked))) == 3


def test_rayleigh_entries_do_not_pass_for_exponential_ones_in_a_long_study(monkeypatch):
    monkeypatch.setattr(ensembles, "MOST_REMADE", 10)
    wrong = distributions.Distribution(1, lambda rng, m: rng.rayleigh(size=(m, m)))
    monkeypatch.setattr("blockperm.studies.ensembles.distribution", lambda text: wrong)
    spec = make({"kind": "random", "laws": "exponential", "n": 5, "draws": 100})
    found = problems(check_ensemble(STUDY / "ensemble.csv", spec))
    assert len(found) == 10 and all("column base" in problem for problem in found)


def test_matrices_of_files_are_read_again_or_said_not_to_be():
    dense = np.array([[1, 2, 2], [0, 5, 5], [1, 2, 2.5]])
    np.savetxt("a.csv", dense, delimiter=",")
    np.save("b.npy", dense[:2, :2])
    Path("c.csv").write_text("x,y\n1,2\n3,4\n")
    files = {"a": "a.csv", "b": {"path": "b.npy", "rows": [2, 3], "cols": [4, 1]}, "c": "c.csv"}
    spec, table = make({"kind": "files", "matrices": files}), STUDY / "ensemble.csv"
    (unread,) = problems(check_ensemble(table, spec))
    assert isinstance(unread, Unchecked) and "1 of its matrices" in unread
    np.savetxt("a.csv", dense.T, delimiter=",")
    np.save("b.npy", dense[:2, :2] + 1e-6)
    assert len(problems(check_ensemble(table, spec))) == 3


def test_a_file_whose_totals_are_dropped_raises_no_false_alarm():
    Path("a.csv").write_text("1,2,3\n4,6,10\n5,8,13\n")
    spec = make({"kind": "files", "matrices": {"a": {"path": "a.csv", "totals": "drop"}}})
    (row,) = read_table(STUDY / "ensemble.csv")
    assert sorted(np.ravel(json.loads(row["base"]))) == [1, 2, 4, 6]
    (unread,) = problems(check_ensemble(STUDY / "ensemble.csv", spec))
    assert isinstance(unread, Unchecked)


def test_each_sample_is_held_to_the_config(monkeypatch):
    config, table = published.CONFIG, Path("profiles.csv")
    file = shutil.copytree(ROOT / "data/inputs", Path("data/inputs")) / "corbet.csv"
    corbet = dict(np.loadtxt(file, int, delimiter=",", skiprows=7).tolist())

    def wrong_samples(counts=corbet, **changes):
        spec = config["pml"] | {"seed": config["seed"]} | changes
        write_table(table, samples.profile_rows(spec, lambda path: counts))
        found = problems(check_samples(table, config))
        return {re.search(r"sample (\w+)", problem)[1] for problem in found}

    assert wrong_samples() == set()
    assert wrong_samples(corbet | {1: 117}) == {"corbet"}
    assert wrong_samples(seed=1) == wrong_samples(halvings=4) == set(config["pml"]["samples"])
    monkeypatch.setitem(samples._WEIGHTS, "zipf", lambda rank: 1 / (rank + 1))
    assert wrong_samples() == {"zipf"}


@pytest.mark.parametrize(
    ("key", "value"), [("seed", 2027), ("n", [5, 10]), ("laws", ["pml"]), ("types", [3])]
)
def test_the_validated_config_is_held_to_the_written_one(key, value):
    mine = {"kind": "random", "n": "1e1", "draws": "3", "degrees": [3, 2, 3], "seed": None}
    written = {k: WRITTEN[k] for k in ("seed", "pml")} | {"studies": {"mine": mine, "gone": None}}
    written["studies"] |= WRITTEN["studies"]
    used = validated(WRITTEN | written).model_dump()
    assert not problems(check_settings(written, used))
    used["studies"]["mine"][key] = value
    (problem,) = problems(check_settings(written, used))
    assert f"studies.mine.{key}" in problem


@pytest.mark.slow
def test_empty_cells_are_counted_need_a_reason_and_are_not_published():
    spec = make(HARD, whole=True)
    (counted,) = problems(check_rows(STUDY, spec, as_published=False))
    assert isinstance(counted, Unchecked) and "in 2 of its rows" in counted
    assert "row 2, column missing: a published study must" in "".join(
        problems(check_rows(STUDY, spec, as_published=True))
    )
    # In the last row no law is in doubt, so nothing excuses an empty cell.
    required = "(?!.*likely|instance|n$|types).*"
    for name in ("permanents", "predictions", "comparison"):
        table = STUDY / f"{name}.csv"
        for row, column in spoilt(table, slice(-1, None), required, change=""):
            found = "".join(problems(check_rows(STUDY, spec, as_published=False)))
            assert f"{name}.csv, row {row}, column {column}:" in found
    laws = list(read_table(STUDY / "predictions.csv"))
    write_table(STUDY / "predictions.csv", (row | {"doubt": ""} for row in laws))
    found = "".join(problems(check_rows(STUDY, spec, as_published=False)))
    assert "row 1, column doubt: it is empty, but n(1 - ρ_2) is below 10" in found
    assert "row 2, column rho_2: it is empty, and the row gives no reason" in found
    write_table(STUDY / "predictions.csv", laws)
    joined = list(read_table(table))
    for cell, problem in (("", "row 2, column missing: it is"), ("why", "row 1, column missing")):
        write_table(table, (row | {"missing": cell} for row in joined))
        assert problem in "".join(problems(check_rows(STUDY, spec, as_published=False)))
    write_table(table, joined)
    estimates = set()
    for row, column in spoilt(table, slice(2, 3)):
        estimates |= {column} if column.startswith("estimated") else set()
        found = "".join(problems(check_rows(STUDY, spec, as_published=False)))
        assert f"comparison.csv, row {row}, column {column}" in found
    assert len(estimates) == 5
    assert "asks for degree4" in "".join(
        problems(check_rows(STUDY, spec | {"degrees": [2, 3, 4]}, as_published=False))
    )


@pytest.mark.slow
def test_summaries_of_rows_with_empty_cells_raise_no_alarm():
    make(HARD, whole=True)
    rows = list(read_table(STUDY / "comparison.csv"))
    for study in ("growth", "scatter"):
        write_table(layout.study_table(study, "comparison"), rows)
    for name in ("section_iv", "spread"):
        write_both(layout.summary_table(name).with_suffix(""), *SUMMARIES[name](rows))
        assert not problems([*check_summary(name), *latex.check_table(name)])


def test_every_column_of_the_papers_tables_is_checked(stored):
    assert set(summaries.ROUTES) == set(PAPER_TABLES)
    for name in PAPER_TABLES:
        assert not problems(check_summary(name))
        for _, column in spoilt(layout.summary_table(name), slice(-1, None)):
            assert problems(check_summary(name)), (name, column)


@pytest.fixture
def typeset(stored):
    """The paper's LaTeX as today's code writes it, which the snapshot may not have yet."""
    table_all_one.run(layout.summary_table("all_one"))
    for name, study in (("section_iv", "growth"), ("spread", "scatter")):
        rows = read_table(layout.study_table(study, "comparison"))
        write_both(layout.summary_table(name).with_suffix(""), *SUMMARIES[name](rows))
    macros.run(layout.summary_table("section_iv"), layout.summary_table("spread"), layout.MACROS)


@pytest.mark.parametrize("name", [*PAPER_TABLES, "macros"])
def test_every_number_and_heading_in_the_papers_latex_is_checked(typeset, name):
    file = layout.MACROS if name == "macros" else layout.summary_table(name).with_suffix(".tex")

    def found():
        return problems(latex.check_macros(file) if name == "macros" else latex.check_table(name))

    text = file.read_text()
    assert not found()
    digits = list(re.finditer(r"\d(?=\}$)|(?<=\.\d)\d(?=\d*\$)|(?<=\$\d\d)\d(?=\$)", text, re.M))
    assert len(digits) >= 10
    for digit in digits:
        wrong = str((int(digit[0]) + 5) % 10)
        file.write_text(text[: digit.start()] + wrong + text[digit.end() :])
        assert found(), digit
    if name != "macros":
        file.write_text(re.sub(r"(\\toprule\n.*) & (.*) & (.*) \\\\", r"\1 & \3 & \2 \\\\", text))
        assert "it has the wrong heading" in found()[0]


def draw(figure, study, edit=("", "")):
    """Run a notebook's code on a study, and check its source data."""
    cells = read_json(ROOT / f"notebooks/{figure}.ipynb")["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    code = re.sub(r"^study = .*", f"study = {study!r}", code, flags=re.M)
    code = re.sub(r"^output = .*", "output = 'drawn'", code, flags=re.M)
    assert edit[0] in code
    exec(code.replace(*edit), {})
    return problems(check_series(Path("drawn.source.csv"), figure, study))


def words(kind):
    return [row["text"] for row in read_table("drawn.source.csv") if row["kind"] == kind]


@pytest.mark.slow
@pytest.mark.parametrize("n", [5, 400])
def test_fig_1_is_held_to_its_study(n, monkeypatch):
    monkeypatch.setattr("blockperm.plots.source.MOST_POINTS", 7)
    make({"kind": "random", "n": n, "draws": 20}, whole=True)
    assert not draw("fig1_ratio_scatter", "mine")
    legend = words("legend")  # No route reads words, so they are pinned to their series here.
    marks = r"{B}}$", r"\sqrt{", "{B},2}$", r"\sqrt[4]"
    assert all(mark in text for mark, text in zip(marks, legend, strict=True))
    assert words("xlabel")[0].endswith(r"\mathrm{perm}(\mathbf{A})$")
    line_for_data = 'table[f"ratio_{name}"]', 'table[f"all_one_ratio_{name}"]'
    assert len(draw("fig1_ratio_scatter", "mine", line_for_data)) == 2


@pytest.mark.slow
def test_fig_3_is_held_to_its_study():
    make(KINDS["scaled"] | {"kind": "scaled"}, whole=True)
    assert not draw("fig3_ratio_vs_n", "mine")
    assert len(draw("fig3_ratio_vs_n", "mine", ("line(n) * rho_factor", "line(n)"))) == 2


def test_the_fits_are_held_to_each_other_and_to_the_landscape(stored):
    study, pml = layout.RESULTS / "pml", published.CONFIG["pml"]
    assert not problems(check_fits(study, pml))
    for _, column in spoilt(study / "fits.csv", slice(1), "levels|sizes|support"):
        assert problems(check_fits(study, pml)), column
    for _ in spoilt(study / "fits.csv", slice(1, 2), "log_exact", change=0.0):
        assert "the bethe fit beats the exact one" in problems(check_fits(study, pml))[0]
    rows = list(read_table(study / "landscape.csv"))
    write_table(study / "landscape.csv", (row | {"log_bethe": row["log_exact"]} for row in rows))
    assert "landscape.csv, column log_bethe" in problems(check_fits(study, pml))[0]
