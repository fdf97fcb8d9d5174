"""Any valid notebook runs, and its figure follows what it reads."""

import shutil
from pathlib import Path

import pytest
from own_notebooks import CONFIG, write_notebook
from runs import ROOT, pending, snakemake

from blockperm.cli.main import main
from blockperm.provenance.formats import records_in
from blockperm.runner.notebooks import Notebook
from blockperm.runner.plan import RunPlan
from blockperm.runner.reads import Reads, files_named
from blockperm.storage.seals import edits
from blockperm.storage.tables import read_table, write_table

GROWTH = "data/results/growth/ensemble.csv"
IMPORTS = "from blockperm.plots.data import load\nimport pandas as pd"
DRAW = """from matplotlib.figure import Figure
for suffix in ("png", "pdf"):
    Figure((1, 1)).savefig(f"{output}.{suffix}")"""


def waits_for(folder, *cells):
    write_notebook(folder, IMPORTS, *cells)
    return RunPlan(CONFIG | {"figures": {"mine": {}}}, ROOT).tables_for("mine")


def draw(folder, *tables):
    (folder / "parameters.json").write_text("{}")
    files = [
        "--parameters",
        "parameters.json",
        "--png",
        "figures/mine.png",
        "--executed",
        "out.ipynb",
    ]
    (folder / "figures").mkdir(exist_ok=True)
    notebook = "--notebook", "notebooks/mine.ipynb"
    return main(["stage", "figure", *notebook, *files, "--tables", *tables])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IPYTHONDIR", "")  # Executing a notebook sets it.
    monkeypatch.setenv("BLOCKPERM_STYLE", "paper")  # And the stage sets this.
    return tmp_path


@pytest.mark.parametrize(
    "cells",
    [
        ['load(study, "ensemble")'],
        ['load(study, table="ensemble")'],
        ['load(table="ensemble", study="growth")'],
        [
            "%matplotlib inline\n!echo hello",
            "%%bash\nif true; then ls; fi",
            'load(study, "ensemble")',
        ],
    ],
)
def test_a_plain_call_names_its_table(folder, cells):
    assert waits_for(folder, *cells) == [GROWTH]


@pytest.mark.parametrize(
    "cell",
    [
        'for name in ["growth"]:\n    load(name, "ensemble")',
        'for study in ["degrees"]:\n    load(study, "ensemble")',
        'def f(study):\n    return load(study, "ensemble")',
        'from blockperm.plots import data\ndata.load(study, "ensemble")',
        'from blockperm.plots.data import load as get\nget(study, "ensemble")',
        'get = load\nget(study, "ensemble")',
        'load(*[study, "ensemble"])',
        '%time table = load(study, "ensemble")',
        'pd.read_csv(f"data/results/{study}/ensemble.csv")',
        f"%%bash\nif true; then cat {GROWTH}; fi",
        "import my_helper",
    ],
)
def test_any_other_way_to_read_waits_for_every_table(folder, cell):
    every = {GROWTH, "data/results/degrees/ensemble.csv", "figures/table_spread.csv"}
    assert every <= set(waits_for(folder, cell))


def test_a_study_that_is_none_is_not_waited_for(folder):
    write_notebook(folder, IMPORTS, 'study and load(study, "ensemble")', parameters="study = None")
    assert RunPlan(CONFIG | {"figures": {"mine": {}}}, ROOT).tables_for("mine") == []


def test_no_shipped_notebook_waits_for_every_table(folder):
    plan = RunPlan(CONFIG, ROOT)
    assert not [name for name in plan.figures if "data/results/claims.csv" in plan.tables_for(name)]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ('load("grwoth", "ensemble")', "no study 'grwoth'; the config has scatter, growth"),
        ('load(study, "ensembel")', "no table growth/ensembel.csv; growth has ensemble"),
    ],
)
def test_a_misspelt_name_is_found_before_any_job(folder, cell, message):
    with pytest.raises(ValueError, match=message):
        waits_for(folder, cell)


def test_parameters_may_be_assigned_in_any_way(folder):
    cell = 'study: str = "scatter"\nn = 10**3\npair = (1, 2)\nkinds = {1, 2}\na = b = 0\nc: int'
    path = write_notebook(folder, parameters=cell)
    assert Notebook(path, {}).parameters == {"study": "scatter"}
    assert Notebook(path, {"n": 5, "b": 1}).parameters == {"study": "scatter", "n": 5, "b": 1}


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"cells": []}'])
def test_a_file_that_is_no_notebook_is_named(folder, text):
    (folder / "odd.ipynb").write_text(text)
    with pytest.raises(ValueError, match=r"odd\.ipynb is not a Jupyter notebook"):
        Notebook("odd.ipynb", {})


@pytest.mark.slow
def test_just_the_files_that_were_read_are_noted(folder):
    write_table(GROWTH, [{"n": 2}])
    for name in ("mine.txt", "helper.py", "by_shell.txt", "unread.txt"):
        (folder / name).write_text("1\n")
    reading = "import helper, numpy\nnumpy.loadtxt('mine' + '.txt')\nload(study, 'ensemble')"
    scratch = "print(1, file=open(name := 'a' * 3, 'w'))\nopen(name).read()"
    path = write_notebook(folder, IMPORTS, "%%bash\n(cat by_shell.txt)", reading, scratch, DRAW)
    assert draw(folder, GROWTH) == 0
    assert set(Reads("mine", path, {}).checksums) == {"helper.py", "mine.txt", "by_shell.txt"}
    source = folder / "figures/mine.source.csv"
    assert source.read_text() == "panel,series,kind,x,y,text,instance\n"
    assert not list(edits(source))


def test_a_file_that_only_a_parameter_names_is_followed(folder):
    for name in ("my matrix.mtx", "a.txt", "b.txt", "unread.txt"):
        (folder / name).touch()
    path = write_notebook(folder, "scipy.io.mmread(file)")
    parameters = {"file": "my matrix.mtx", "more": [{"a": "a.txt"}, 3], "command": "cat b.txt"}
    assert set(map(str, files_named(path, parameters))) == {"my matrix.mtx", "a.txt", "b.txt"}


@pytest.mark.slow
def test_a_table_read_by_stealth_is_never_taken_as_it_lies(folder, capsys):
    cell = f"open({GROWTH[::-1]!r}[::-1]).read()"
    write_notebook(folder, cell, DRAW, parameters="")
    plan = RunPlan(CONFIG | {"figures": {"mine": {}}}, ROOT)
    assert plan.tables_for("mine") == [] and draw(folder) == 1
    assert f"reads {GROWTH}" in capsys.readouterr().err
    assert GROWTH in plan.tables_for("mine")

    write_table(GROWTH, [{"n": 2}])  # One that an earlier run has left is no better.
    with pytest.raises(ValueError, match=f"reads {GROWTH}"):
        Reads("another", "notebooks/mine.ipynb", {}).keep([Path(GROWTH)], [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("x = 1\ny = x / 0", "ZeroDivisionError: division by zero (in the line `y = x / 0`)"),
        ("x = (", "failed: SyntaxError"),
        ("import os; os._exit(1)", "its kernel died"),
    ],
)
def test_a_mistake_in_a_notebook_takes_one_line(folder, cell, message, capsys):
    write_notebook(folder, cell)
    assert draw(folder) == 1
    last = capsys.readouterr().err.splitlines()[-1]
    assert last.startswith("error: notebooks/mine.ipynb") and message in last


@pytest.mark.slow
def test_only_by_hand_may_a_notebook_save_nothing(folder, monkeypatch, capsys):
    write_notebook(folder, "pass")
    (folder / "none.json").write_text("{}")
    options = (
        "--notebook notebooks/mine.ipynb --parameters none.json --png a.png --executed a.ipynb"
    )
    assert main(["stage", "figure", *options.split()]) == 0
    assert [file.name for file in folder.glob("a.*")] == ["a.ipynb"]
    monkeypatch.setattr("blockperm.runner.kernel.execute", lambda *_: [])  # The same, but quicker.
    assert draw(folder) == 1
    assert "notebooks/mine.ipynb wrote no figures/mine.png" in capsys.readouterr().err


def test_a_figure_follows_its_files_and_tables_and_then_rests(run):
    (run / "factor.txt").write_text("2")
    cell = f"rows = len(pd.read_csv('{GROWTH}')) * int(open('factor.txt').read())\n"
    cell += "from blockperm.plots.style import new_figure, save\nfigure = new_figure(1)\n"
    write_notebook(run, IMPORTS, cell + "figure.subplots().plot([0], [rows])\nsave(figure, output)")
    options = "figures/mine.png", "--config", "figures={mine: {}}"

    def drawn():
        snakemake(run, *options)
        return [float(row["y"]) for row in read_table(run / "figures/mine.source.csv")]

    shutil.rmtree(run / "data/results/growth")
    assert drawn() == [12]
    assert not pending(run, *options)
    (run / "factor.txt").write_text("3")
    assert drawn() == [18]
    assert not pending(run, *options)
    assert list(records_in(run / "figures/mine.png")[0]["inputs"]) == ["factor.txt"]
    assert "figures/mine" in pending(run, *options, "studies={growth: {n: [2, 4]}}")
