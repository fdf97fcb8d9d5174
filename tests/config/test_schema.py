"""The config is checked whole, and each complaint names its key."""

import copy
from pathlib import Path

import numpy as np
import pytest
import yaml
from snakemake.utils import update_config

from blockperm.config.schema import validated
from blockperm.permanents.sampling import MOST_POPULATIONS, POPULATIONS
from blockperm.runner.closing import closing_lines
from blockperm.runner.config_files import check_keys
from blockperm.runner.notebooks import Notebook
from blockperm.runner.plan import RunPlan
from blockperm.runner.snakemake_internals import Job
from blockperm.storage import layout
from blockperm.storage.tables import write_table
from blockperm.studies.ensembles import generate
from blockperm.summaries.captions import caption, changed_sources
from blockperm.summaries.result_tables import TABLE_SOURCES

ROOT = Path(__file__).parents[2]
DEFAULT = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
RANDOM = {"kind": "random", "n": 5, "draws": 3}
MATRIX = {"base": [[1, 2], [3, 4]], "rows": [1, 2], "cols": [1, 1]}


def with_study(name, study):
    config = copy.deepcopy(DEFAULT)
    config["studies"][name] = study
    return validated(config).studies[name]


def test_numbers_may_arrive_as_text():
    study = with_study("mine", RANDOM | {"n": "1e3", "draws": "7", "shard_size": "3"})
    assert (study.n, study.seed) == ([1000], DEFAULT["seed"])
    assert study.shards == [(0, 3), (3, 6), (6, 7)]


@pytest.mark.parametrize(
    ("name", "study", "message"),
    [
        ("mine", RANDOM | {"draw": 3}, "studies.mine.draw: unknown key; did you mean 'draws'"),
        (
            "mine",
            RANDOM | {"rho": 0},
            "mine.rho: unknown key; the keys here are degrees, draws",
        ),
        ("mine", {"kind": "random", "n": 5}, "studies.mine.draws: this key is required"),
        ("mine", RANDOM | {"kind": "randm"}, "one of 'random', .*, not 'randm'"),
        ("mine", "random", "studies.mine: expected keys with values, not 'random'"),
        ("mine", RANDOM | {"n": "five"}, "studies.mine.n.0: expected a number, not 'five'"),
        ("mine", RANDOM | {"laws": "norm"}, "negative entries"),
        ("mine", RANDOM | {"laws": "gamma(a=1, loc=-1e-9)"}, "negative entries"),
        ("mine", RANDOM | {"laws": "poisson(mu=1)"}, "nor a continuous distribution"),
        ("mine", RANDOM | {"laws": "gama(a=1)"}, "did you mean 'gamma'"),
        ("mine", RANDOM | {"laws": "gamma"}, r"SciPy's are gamma\(a, loc=0, scale=1\)"),
        ("mine", RANDOM | {"laws": "gamma(1, a=1)"}, "wrong parameters"),
        ("mine", RANDOM | {"laws": "gamma(1, 0, 1, 1)"}, "wrong parameters"),
        ("mine", RANDOM | {"laws": "gamma(a=1, size=3)"}, "wrong parameters"),
        ("mine", RANDOM | {"laws": "gamma(a=-1)"}, "outside the range"),
        ("mine", RANDOM | {"laws": "gamma(a=1e999)"}, "outside the range"),
        ("mine", RANDOM | {"laws": "expon(scale=inf)"}, "outside the range"),
        ("mine", RANDOM | {"laws": "truncnorm(a=-inf, b=1)"}, "negative entries"),
        ("mine", RANDOM | {"laws": "gamma(a=exit(3))"}, "not a distribution"),
        ("mine", RANDOM | {"laws": "gamma(a=1+1)"}, "not a distribution"),
        ("mine", RANDOM | {"laws": ["beta(a=2", "b=5)"]}, "in quotes"),
        ("mine", {"knid": "random"}, "needs the key 'kind', but has .'knid'"),
        ("mine", RANDOM | {"laws": "normal"}, "studies.mine.laws.0: .*'lognormal'"),
        ("mine", RANDOM | {"n": 2.5}, "studies.mine.n.0"),
        ("mine", RANDOM | {"draws": True}, "studies.mine.draws"),
        ("mine", RANDOM | {"types": 6}, "6 types do not fit into n = 5"),
        ("mine", RANDOM | {"draws": 10**9}, "past the limit"),
        ("mine", {"kind": "scaled", "n": 4, "matrices": {"a": MATRIX}}, "n = 4 does not divide"),
        ("mine", {"kind": "files", "matrices": {"a": {"path": "a", "rows": 1}}}, "both rows and"),
        ("mine", {"kind": "files", "matrices": {"=1+1": "a.csv"}}, "=1.1.*for a formula"),
        ("mine", {"kind": "files", "families": {"a\nb": "*"}}, "one line of printable text"),
        ("mine", {"kind": "files", "matrices": {"a": {"path": True}}}, "path: .*in quotes"),
        ("mine", {"kind": "files", "matrices": {"a": {"path": "a", "encoding": "x"}}}, "cp1252"),
        ("mine", RANDOM | {"populations": 64}, "add `sample: true`"),
        ("mine", RANDOM | {"populations": 15, "sample": True}, "mine.populations"),
        ("mine", RANDOM | {"show": {"ratios": "degree3"}}, "has bethe, degree2, but no 'degree3'"),
        ("mine", RANDOM | {"show": {"laws": "tree"}}, "mine.show.laws.0: .*line, leading"),
        ("mine", RANDOM | {"show": {"ratio": "bethe"}}, "did you mean 'ratios'"),
        ("Scatter", RANDOM, "scatter and Scatter differ only in case"),
        ("../up", RANDOM, "a name must"),
        ("pml", RANDOM, "cannot be named pml"),
        ("scatter", RANDOM | {"degrees": []}, "must include 2"),
    ],
)
def test_a_bad_study_is_named(name, study, message):
    with pytest.raises(ValueError, match=message):
        with_study(name, study)


def test_a_notebook_declares_its_parameters_and_tables():
    path = ROOT / "notebooks/audit.ipynb"
    notebook = Notebook(path, {"study": "growth", "instance": "4"})
    assert notebook.parameters == {"study": "growth", "instance": 4, "stamp": True}
    assert notebook.tables == [f"growth/{t}.csv" for t in ("ensemble", "permanents", "predictions")]
    with pytest.raises(ValueError, match="no parameter 'instanse'; it has study, instance"):
        Notebook(path, {"instanse": 4})
    with pytest.raises(ValueError, match="instance must be of the same type as its default 0"):
        Notebook(path, {"instance": "first"})


def merged(**studies):
    """As Snakemake merges a file that is given to --configfile."""
    config = copy.deepcopy(DEFAULT)
    update_config(config, {"studies": studies})
    return config


def test_a_matrix_merged_into_growth_is_refused_with_a_remedy_that_works():
    matrix = MATRIX | {"rows": [1, 1]}
    with pytest.raises(ValueError, match=r"has section_iv, mine, but Fig. 3.*`section_iv: null`"):
        validated(merged(growth={"matrices": {"mine": matrix}}))
    config = validated(merged(growth={"matrices": {"mine": matrix, "section_iv": None}}))
    assert list(config.studies["growth"].matrices) == ["mine"]


def test_a_matrix_has_its_own_sizes_and_degrees():
    matrix = MATRIX | {"rows": [1, 1]}
    matrices = {"a": matrix, "b": matrix | {"n": [6, 8, 10], "degrees": [3]}}
    show = {"ratios": "degree3"}
    study = with_study("mine", {"kind": "scaled", "n": 4, "matrices": matrices, "show": show})
    rows = generate(study.model_dump(), 0, study.instances)
    found = [(row["label"], row["n"], row["degrees"]) for row in rows]
    assert found == [("a", 4, [2]), ("b", 6, [3]), ("b", 8, [3]), ("b", 10, [3])]
    assert study.degrees == [2, 3] and with_study("mine", study.model_dump()) == study


@pytest.mark.parametrize("family", ["G(n, 0.6)", "β-model", "5 % of $x$", "2024"])
def test_a_family_keeps_its_name_and_its_settings_can_be_given_again(family, tmp_path):
    (tmp_path / "a.csv").touch()
    study = with_study("mine", {"kind": "files", "families": {family: f"{tmp_path}/*.csv"}})
    assert [file.family for file in study.matrices.values()] == [family]
    assert with_study("mine", study.model_dump()).matrices == study.matrices


def test_a_study_takes_just_the_populations_that_sampling_takes():
    def study(populations):
        return with_study("mine", RANDOM | {"sample": True, "populations": populations})

    assert with_study("mine", RANDOM).populations == POPULATIONS
    assert study(MOST_POPULATIONS).populations == MOST_POPULATIONS
    with pytest.raises(ValueError, match="populations"):
        study(MOST_POPULATIONS + 1)


def test_figures_that_differ_only_in_case_are_refused():
    with pytest.raises(ValueError, match="audit and Audit differ only in case"):
        validated(DEFAULT | {"figures": DEFAULT["figures"] | {"Audit": {}}})


def test_a_folders_files_are_named_in_a_fixed_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mats/folder.csv").mkdir(parents=True)
    for name in ("m10.csv", "m2.csv", "=été $1.5.csv", ".hidden.csv", "m2.txt"):
        (tmp_path / "mats" / name).touch()
    study = with_study("mine", {"kind": "files", "matrices": "mats/*.csv"})
    assert list(study.matrices) == ["_été _1.5", "m2", "m10"]
    assert study.matrices["m10"].path == "mats/m10.csv"
    for pattern, message in {"mats/*": "both be named 'm2'", "mats": r"write 'mats/\*'"}.items():
        with pytest.raises(ValueError, match=message):
            with_study("mine", {"kind": "files", "matrices": pattern})


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"seeed": 1}, "seeed: unknown key; did you mean 'seed'"),
        ({"studies": {"scatter": {"law": "pml"}}}, "scatter.law: unknown key; did you mean 'laws'"),
        ({"studies": {"growth": {"matrices": {"section_iv": {"row": 1}}}}}, "mean 'rows'"),
        ({"studies": {"f": {"kind": "files", "matrices": {"a": {"pat": "a"}}}}}, "mean 'path'"),
        ({"pml": {"samples": {"zipf": {"laws": "zipf"}}}}, "zipf.laws: unknown key; .* 'law'"),
        ({"pml": {"halving": 1}}, "pml.halving: unknown key; did you mean 'halvings'"),
    ],
)
def test_a_hint_comes_from_the_keys_of_its_own_place(config, message):
    whole = copy.deepcopy(DEFAULT)
    update_config(whole, config)
    with pytest.raises(ValueError, match=message):
        validated(whole)


def test_a_range_may_end_at_infinity():
    study = with_study("mine", RANDOM | {"laws": "truncnorm(a=0, b=inf)", "draws": 200})
    entries = np.array([row["base"] for row in generate(study.model_dump(), 0, 200)])
    # A half-normal variable has mean √(2/π), and the mean of 800 has a deviation of 0.021.
    assert entries.min() > 0 and entries.mean() == pytest.approx((2 / np.pi) ** 0.5, abs=0.07)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("studies:\n  a: {}\nstudies: {}", "line 3: the key `studies` is already on line 1"),
        ("studies:\n  a: {}\n  'a': {}", "line 3: the key `studies.a` is already on line 2"),
        ("studies: {a: {n: 1,\n n: 2}}", "line 2: the key `studies.a.n`"),
        ('{"seed": 1, "seed": 2}', "line 1: the key `seed`"),
        ("studies:\n  2024_01: {}", 'line 2: .* 2024_01 as 202401. Put it in quotes: "2024_01"'),
        ("studies: {a: {matrices: {010: a.csv}}}", "010 as 8"),
        ("pml: {samples: {1.10: {}}}", "1.10 as 1.1"),
        ("figures: {no: {}}", "no as False"),
        ("studies: {2024-01-31: {}}", "2024-01-31 as datetime"),
    ],
)
def test_what_yaml_would_drop_or_rename_is_refused(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(ValueError, match=message):
        check_keys(tmp_path / "mine.yaml")


@pytest.mark.parametrize(
    "text",
    [
        'studies: {"2024_01": {}, 2024: {}}',
        "studies: {a: &a {n: 1}, b: {<<: *a, n: 2}}",
        "figures: {mine: {colours: {0.10: red, true: blue}}}",
        '{\n\t"seed": 1\n}',
    ],
)
def test_sound_files_pass(tmp_path, text):
    (tmp_path / "mine.yaml").write_text(text)
    assert check_keys(tmp_path / "mine.yaml") is None


def test_a_caption_names_its_data():
    assert caption(validated(merged(growth={"shard_size": 2})), "section_iv").startswith(
        "Section IV"
    )
    changed = validated(merged(growth={"matrices": {"section_iv": {"base": [[9, 1], [1, 9]]}}}))
    assert "Section IV" not in caption(changed, "section_iv")
    assert "“growth”, whose settings are not the published" in caption(changed, "section_iv")
    assert changed_sources(changed, *TABLE_SOURCES) == ["growth"]
    reseeded = changed_sources(validated(DEFAULT | {"seed": 1}), *TABLE_SOURCES)
    assert set(reseeded) == {"scatter", "pml", "line_or_theorem"}


@pytest.mark.parametrize("target", ["paper", "identities"])
def test_the_closing_lines_say_what_is_changed_and_missing(target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = [layout.study_table(study, "comparison") for study in ("scatter", "growth", "degrees")]
    for table, reasons in zip(tables, (["", "too\nlarge", ""], [""], ["stale"]), strict=True):
        row = {"label": "a", "n": 5, "types": 2}
        write_table(table, (row | {"missing": reason} for reason in reasons))
    write_table(layout.CLAIMS, [{"claim": "a"}])
    layout.VERDICT.write_text("The verdict.")

    def done(files):
        return [Job(target, [], list(map(str, files)), [], pending=False)]

    lines = closing_lines(RunPlan(merged(scatter={"n": 200}), ROOT), done(tables[:2]))
    assert "differs from the published one:\n  studies.scatter.n is 200, not 5" in lines
    assert "scatter: values are missing in 1 of 3 rows" in lines and lines.count("are missing") == 1
    assert "the paper's" not in lines
    lines = closing_lines(RunPlan(DEFAULT, ROOT), done(tables[1:2]))
    assert lines.startswith("Ready") and "differs" not in lines and "missing" not in lines
