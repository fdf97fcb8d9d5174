"""The config is checked whole, and each complaint names its key."""

import copy
from pathlib import Path

import pytest
import yaml

from blockperm.runner.notebooks import Notebook
from blockperm.studies.config import validated

ROOT = Path(__file__).parents[1]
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
        ("mine", RANDOM | {"draw": 3}, "studies.mine.draw: unknown key"),
        ("mine", {"knid": "random"}, "needs 'kind', but has .'knid'"),
        ("mine", RANDOM | {"laws": "normal"}, "studies.mine.laws.0: .*'lognormal'"),
        ("mine", RANDOM | {"n": 2.5}, "studies.mine.n.0"),
        ("mine", RANDOM | {"draws": True}, "studies.mine.draws"),
        ("mine", RANDOM | {"types": 6}, "6 types do not fit into n = 5"),
        ("mine", RANDOM | {"draws": 10**9}, "past the limit"),
        ("mine", {"kind": "scaled", "n": 4, "matrices": {"a": MATRIX}}, "n = 4 does not divide"),
        ("mine", {"kind": "files", "matrices": {"a": {"path": "a", "rows": 1}}}, "both rows and"),
        ("mine", {"kind": "files", "matrices": {"=1+1": "a.csv"}}, "=1.1.*pattern"),
        ("../up", RANDOM, "pattern"),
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
    assert notebook.parameters == {"study": "growth", "instance": 4}
    assert notebook.tables == [f"growth/{t}.csv" for t in ("ensemble", "permanents", "predictions")]
    with pytest.raises(ValueError, match="no parameter 'instanse'; it has study, instance"):
        Notebook(path, {"instanse": 4})
    with pytest.raises(ValueError, match="instance must be like 0"):
        Notebook(path, {"instance": "first"})
