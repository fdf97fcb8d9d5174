"""Which settings count as those of the published run."""

import json

import pytest
import yaml
from releases import RELEASES, unpack
from runs import ROOT

from blockperm.config import published
from blockperm.runner.plan import RunPlan
from blockperm.runner.settings import settings_for
from blockperm.storage.files import sha256

MINE = {"kind": "coupled", "n": 4, "rho": 0.5}


def plan_with(key, value):
    config = inner = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    *path, last = key.split(".")
    for name in path:
        inner = inner[name]
    inner[last] = value
    if value is None:
        del inner[last]
    return RunPlan(config, ROOT)


def changes(plan):
    parameters = {name: notebook.parameters for name, notebook in plan.figures.items()}
    return published.changes(plan.config.model_dump(), parameters)


def test_the_shipped_config_and_data_are_the_published_ones():
    plan = plan_with("seed", 2026)
    assert changes(plan) == [] and plan.studies.keys() == published.CONFIG["studies"].keys()
    assert {path: sha256(ROOT / path) for path in published.INPUT_SHA256} == published.INPUT_SHA256


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("seed", 2026, []),
        ("studies.mine", MINE, []),
        ("studies.scatter.shard_size", 100, []),
        ("figures.fig3_ratio_vs_n", {}, []),
        ("figures.overview", {"study": "growth"}, []),
        ("seed", 1, ["seed is 1, not 2026"]),
        ("studies.scatter.seed", 1, ["studies.scatter.seed is 1, not 2026"]),
        ("studies.scatter.n", 3, ["studies.scatter.n is 3, not 5"]),
        ("studies.growth", MINE, ['studies.growth.kind is "coupled", not "scaled"']),
        ("pml.samples.zipf", None, ["pml.samples.zipf is left out"]),
        ("figures.audit", None, ["figures.audit is left out"]),
        (
            "figures.fig3_ratio_vs_n.study",
            "degrees",
            ['figures.fig3_ratio_vs_n.study is "degrees", not "growth"'],
        ),
        (
            "figures.fig5_kernel_factorization.ellipsis",
            False,
            ["figures.fig5_kernel_factorization.ellipsis is set to false"],
        ),
    ],
)
def test_each_change_is_named_and_nothing_else(key, value, expected):
    assert changes(plan_with(key, value)) == expected


@pytest.mark.parametrize("release", RELEASES[2:])
def test_the_config_of_a_recent_release_is_the_published_one(release, tmp_path):
    config = yaml.safe_load((unpack(release, tmp_path) / "config/config.yaml").read_bytes())
    assert changes(RunPlan(config, ROOT)) == []


@pytest.mark.parametrize(
    ("release", "name"), [("1.3.0", "no_blocks"), ("1.4.0", "no_blocks_exact")]
)
def test_a_users_study_stays_their_own_when_a_later_release_takes_its_name(release, name, tmp_path):
    config = yaml.safe_load((unpack(release, tmp_path) / "config/config.yaml").read_bytes())
    config["studies"][name] = {"kind": "random", "n": 4, "draws": 2}
    plan = RunPlan(config, ROOT)
    assert plan.own_studies == [name] and changes(plan) == []


def test_another_notebook_or_style_is_a_change():
    def found(**chosen):
        config = published.CONFIG | {"figures": published.CONFIG["figures"] | {"tutorial": chosen}}
        return published.changes(config, published.CONFIG["figures"])

    assert found(notebook="tutorial", style="paper") == []
    assert found(style="talk") == ['figures.tutorial.style is "talk", not "paper"']
    assert found(notebook="audit") == ['figures.tutorial.notebook is "audit", not "tutorial"']


def test_an_edited_input_is_a_change(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data/inputs").mkdir(parents=True)
    (tmp_path / "data/inputs/corbet.csv").write_text("1,2\n")
    assert changes(plan_with("seed", 2026)) == ["data/inputs/corbet.csv is edited"]


@pytest.mark.parametrize(
    ("key", "value", "changed"),
    [
        ("seed", 2026, set()),
        ("seed", 1, {"scatter", "pml"}),
        ("studies.scatter.laws", "lognormal", {"scatter"}),
        ("studies.growth.matrices.section_iv.base", [[1, 2], [3, 4]], {"growth"}),
        ("pml.samples.corbet.path", "README.md", {"pml"}),
    ],
)
def test_a_studys_folder_tells_whether_it_is_the_published_one(key, value, changed, tmp_path):
    plan = plan_with(key, value)
    for name in ("scatter", "growth", "pml"):
        (tmp_path / name).mkdir()
        settings = settings_for(plan, f"data/results/{name}/settings.json")
        (tmp_path / name / "settings.json").write_text(json.dumps(settings))
        assert published.is_published(tmp_path / name) == (name not in changed)
