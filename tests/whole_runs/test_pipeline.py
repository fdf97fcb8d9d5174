"""The real workflow, end to end."""

import hashlib
import json
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from runs import ROOT, digests, edit_last_digit, pending, snakemake

from blockperm import __version__
from blockperm.storage.tables import read_table

LAST = {"report", "article", "figures/headlines", "manifest", "identities"}


def test_a_second_run_does_nothing_and_reads_no_large_table(run):
    # The same interpreter by its other name.
    other = {"python": "python3"}.get(Path(sys.executable).name, "python")
    printed = snakemake(run, python=Path(sys.executable).with_name(other))
    assert "Nothing to be done" in printed and printed.endswith(f"{run}/figures/report.html\n")
    # That run had to check the copied files. The next has no reason to.
    hook = "lambda event, given: event == 'open' and print('opens', given[0], file=sys.stderr)"
    (run / "src/sitecustomize.py").write_text(f"import sys\nsys.addaudithook({hook})")
    opened = re.findall(r"^opens (.*data/results/.*\.csv)$", snakemake(run), re.MULTILINE)
    assert set(opened) == {"data/results/claims.csv"}


def test_verify_names_each_edit_and_each_study_that_it_lacks_and_then_passes(run, tmp_path):
    files = {"a": "a.txt", "b": "b.txt", "outside": str(tmp_path / "c.txt")}
    for number, file in enumerate(files.values(), 2):
        (run / file).write_text(f"{number} 1\n3 4\n")
    study = {"kind": "files", "matrices": files}
    (run / "mine.yaml").write_text(json.dumps({"studies": {"mine": study}}))
    options = "--configfile", "mine.yaml", "--config", "seed=2026"
    snakemake(run, "data/results/mine/ensemble.csv", *options)
    columns = {
        "data/results/scatter/ensemble.csv": "row_sizes",
        "data/results/concentration/permanents.csv": "log_perm",
        "data/results/scatter/predictions.csv": "rho_2",
        "data/results/scatter/comparison.csv": "ratio_degree2",
        "data/published/scatter/permanents.csv": "log_bethe",
    }
    for table, column in columns.items():
        shutil.copy2(run / table, run / f"{table}.good")
        edit_last_digit(run / table, 501, column)
    for _ in range(2):
        printed = snakemake(run, "verify", succeeds=False)
        for table, column in columns.items():
            assert f"{table}, row 501, column {column}" in printed
    assert "The study mine was not checked" in printed and not (run / "kept").exists()

    for table in columns:
        (run / f"{table}.good").replace(run / table)
    (command,) = re.findall(r"^  snakemake (.*)", printed, re.MULTILINE)
    printed = snakemake(run, *shlex.split(command))
    assert "Verified." in printed and re.search(r"^ +mine .* 3 of 3", printed, re.MULTILINE)


def test_a_parameter_reruns_only_what_depends_on_it(run):
    assert pending(run, "--config", "figures={fig4_trellis: {steps: 5}}") == {
        "figures/fig4_trellis",
        *LAST,
    }
    stages = {f"degrees/{stage}" for stage in ("permanents", "predictions", "comparison")}
    stages.add("degrees/ensemble")  # One of its matrices has degrees of its own, so each row has.
    assert pending(run, "--config", "studies={degrees: {degrees: [2]}}") == {
        *stages,
        "figures/degrees",
        *LAST,
    }


def test_a_source_file_reruns_only_what_imports_it(run):
    def reruns_after_editing(*sources):
        for source in sources:
            with (run / "src/blockperm" / source).open("a") as file:
                file.write("# An edit.\n")
        watched = ("growth/", "figures/fig2", "figures/fig4")
        return {job for job in pending(run) if job.startswith(watched)}

    (run / "src/blockperm/permanents/lattice/__pycache__").mkdir(exist_ok=True)
    unused = "cli/compute.py", "permanents/lattice/__pycache__/new-1.py311.1.nbc"
    expected = {"figures/fig2_factor_graphs", "figures/fig4_trellis"}
    assert reruns_after_editing(*unused, "config/published.yaml", "plots/diagram.py") == expected
    expected |= {"growth/predictions", "growth/comparison"}
    assert reruns_after_editing("asymptotics/laws.py") == expected
    assert reruns_after_editing("permanents/contour/grid.py") == {*expected, "growth/permanents"}


def test_shards_and_cores_change_no_byte(run, finished):
    shutil.rmtree(run / "data/results/scatter")
    options = "--cores", 1, "--config", "studies={scatter: {shard_size: 600}}"
    tables = digests(finished, "data/results/scatter")
    snakemake(run, *tables, *options)
    assert (run / "data/results/scatter/shards/1/permanents.csv").exists()
    assert len(tables) == 4 and digests(run, "data/results/scatter") == tables


def test_the_target_paper_needs_only_its_own_studies_figures_and_tables(clean):
    jobs = {job for job in pending(clean, "paper") if not job.startswith("compile_")}
    assert Counter(job.partition("/")[0] for job in jobs) == {
        "scatter": 4,
        "growth": 4,
        "figures": 6 + 3 + 1,  # The last is the macros.
    }


def test_the_manifest(finished):
    manifest = json.loads((finished / "data/results/manifest.json").read_text())
    assert (manifest["commit"], manifest["version"]) == (None, __version__)
    assert manifest["seeds"]["scatter"] == manifest["config"]["seed"] == 2026
    assert manifest["packages"]["numpy"] == np.__version__
    assert digests(finished).keys() <= manifest["sha256"].keys()
    for name, digest in manifest["sha256"].items():
        assert hashlib.sha256((finished / name).read_bytes()).hexdigest() == digest


def test_every_column_is_in_the_dictionary(finished):
    documented = set(re.findall(r"`(\w+)`", (ROOT / "data/README.md").read_text(encoding="utf-8")))
    for name in (name for name in digests(finished) if name.endswith(".csv")):
        for column in next(read_table(finished / name)):
            assert {column, re.sub(r"(bethe|degree\d+)$", "X", column)} & documented, (name, column)


def test_a_source_notebook_runs_as_it_is(run):
    code = "from blockperm.runner.kernel import execute\n"
    code += "execute('fig3_ratio_vs_n.ipynb', 'out.ipynb', {})"
    subprocess.run([sys.executable, "-c", code], cwd=run / "notebooks", check=True)
    assert "image/png" in (run / "notebooks/out.ipynb").read_text(encoding="utf-8")
    assert not pending(run)


@pytest.mark.parametrize("target", ["data/results/scatter/comparison.csv", "figures/degrees.pdf"])
def test_any_file_can_be_the_first_target(clean, target):
    assert {"compile_matrix", "compile_permanents"} <= pending(clean, target)


def test_two_figures_of_one_notebook_can_be_the_first_targets(clean):
    """Their code is the same, and Snakemake lists the folder of a stamp only once."""
    study = "{kind: random, n: 4, draws: 2}"
    options = "--config", f"studies={{a: {study}, b: {study}}}"
    jobs = pending(clean, "figures/study_a.pdf", "figures/study_b.pdf", *options)
    assert {"figures/study_a", "figures/study_b"} <= jobs
