"""A job's stamp has the code, the data and the libraries that it uses, and nothing else."""

import json
import pkgutil
import shutil
from importlib import metadata
from pathlib import Path

import pytest

from blockperm import stages
from blockperm.runner import dependencies
from blockperm.runner.dependencies import PACKAGE, files_and_libraries, imported_by
from blockperm.runner.stamps import source_code

STAGES = [stage.name for stage in pkgutil.iter_modules(stages.__path__)]
STUDY_STAGES = ("ensemble", "permanents", "predictions", "comparison", "pml_fits")


def files_of(code):
    return {
        file.relative_to(dependencies.PACKAGE).as_posix() for file in files_and_libraries(code)[0]
    }


def files_of_stage(stage):
    return files_of(f"import blockperm.stages.{stage}")


def test_every_form_of_import_is_found():
    code = "import os, numpy as np, scipy.stats  # a, b\nif x:\n  from yaml.a import b, c\n"
    code += 'from blockperm.plots import style\nfrom blockperm.laws import a\n"from b import c"'
    ours = {"blockperm.plots.style", "blockperm.laws"}
    assert imported_by(code) == {"os", "numpy", "scipy", "yaml", *ours}


@pytest.mark.parametrize("code", ["import blockperm", "from blockperm import log_permanent"])
def test_a_name_that_loads_on_first_use_brings_its_code(code):
    assert "permanents/contour/grid.py" in files_of(code)


def test_the_version_alone_brings_no_other_code():
    assert {"__init__.py"} == files_of("from blockperm import __version__")


@pytest.mark.parametrize(
    ("stage", "used", "unused"),
    [
        ("permanents", {"numpy", "scipy", "numba", "llvmlite"}, {"matplotlib", "typst"}),
        ("claims", {"python-flint"}, {"pandas"}),
        ("report", {"mpld3", "jinja2", "markupsafe", "pillow"}, {"typst"}),
        ("gather", set(), {"numpy"}),
        ("study_table", {"pandas"}, {"matplotlib"}),
    ],
)
def test_a_stamp_has_the_libraries_of_its_stage(stage, used, unused, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    versions = json.loads(Path(source_code(stage)).read_text())["versions"]
    assert {name: metadata.version(name) for name in used}.items() <= versions.items()
    assert "python" in versions and not unused & versions.keys()


def test_every_data_file_is_declared_and_no_study_depends_on_one():
    files = {file.relative_to(PACKAGE).as_posix() for file in PACKAGE.glob("*/**/[!.]*.*")}
    data = {file for file in files if not file.endswith(".py") and "__pycache__" not in file}
    declared = files_of("import blockperm.runner.forecast").union(*map(files_of_stage, STAGES))
    assert len(data) > 10 and data <= declared
    for stage in STUDY_STAGES:
        assert not data & files_of_stage(stage), stage


@pytest.mark.parametrize("stage", STUDY_STAGES)
def test_no_study_depends_on_the_plots_or_the_command(stage):
    assert not [file for file in files_of_stage(stage) if file.startswith(("plots/", "cli/"))]


def test_no_cache_or_stray_file_counts(tmp_path, monkeypatch):
    before = {stage: files_of_stage(stage) for stage in STAGES}
    copy = shutil.copytree(PACKAGE, tmp_path / "blockperm", ignore=shutil.ignore_patterns("*.nb?"))
    for folder in [path for path in copy.rglob("*") if path.is_dir()]:
        (folder / "__pycache__").mkdir(exist_ok=True)
        for name in ("__pycache__/kernel-12.py311.2.nbc", "notes.txt", "page.css~", ".#plot.js"):
            (folder / name).touch()
    monkeypatch.setattr(dependencies, "PACKAGE", copy)
    monkeypatch.setattr(dependencies, "_files", dependencies._files.__wrapped__)
    assert {stage: files_of_stage(stage) for stage in STAGES} == before
