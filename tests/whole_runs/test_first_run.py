"""What a run prints, the commands that it shows, and tidying up after it."""

import os
import pkgutil
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from runs import ROOT, digests, snakemake, terminal

from blockperm import stages
from blockperm.cli.main import main
from blockperm.storage.files import write_file
from blockperm.storage.tables import read_table

TABLE = "data/results/growth/ensemble.csv"
MORE = "more: {kind: random, n: 2, draws: 1}"
FAULTY = "mine: {kind: files, matrices: {A: A.txt}}"


def files(folder):
    below = (path for top in ("data", "figures") for path in (folder / top).rglob("*"))
    return {path.relative_to(folder).as_posix() for path in below if path.is_file()}


def shipped(folder):
    return {file for file in files(folder) if file.split("/")[1] in ("inputs", "published")}


def make_clean(folder):
    (folder / ".venv").symlink_to(sys.prefix)
    command = ["make", "--silent", "--file", ROOT / "Makefile", "clean"]
    return subprocess.check_output(command, cwd=folder, text=True)


def test_a_run_prints_a_line_a_job_and_ends_with_its_verdict(finished):
    printed = (finished.parent / "printed.txt").read_text(encoding="utf-8")
    jobs = [log for log in finished.glob("data/logs/**/*.log") if "settings" not in log.parts]
    assert len(re.findall(rf"^\[\d+/{len(jobs)}\] ", printed, re.MULTILINE)) == len(jobs)
    assert printed.count("\n") < 100 and "warning" not in printed
    claims = len(list(read_table(finished / "data/results/claims.csv")))
    verdict = (finished / "data/results/identities.txt").read_text(encoding="utf-8")
    figures = len(list(finished.glob("figures/*.png")))
    assert printed.endswith(
        f"Ready: {figures} figures, 7 tables and {claims} claims.\n"
        f"{verdict}Article: {finished}/figures/replication.pdf\n"
        f"Report:  {finished}/figures/report.html\n"
    )
    (log,) = finished.glob(".snakemake/log/*")
    assert log.read_text(encoding="utf-8").count("    log: data/logs/") > len(jobs)


def test_a_terminal_gets_a_bar(clean):
    shown = b""
    with suppress(OSError), terminal(clean, TABLE) as screen:
        while more := screen.read(4096):
            shown += more
    assert re.search(rb"\r1/1 jobs \|.+\| \S+ ensemble growth", shown) and b"[1/1]" not in shown


def test_verbose_shows_each_job_in_full(clean):
    assert f"output: {TABLE}" in snakemake(clean, TABLE, "--verbose")


@pytest.mark.parametrize("quiet", [[], ["--quiet"]])
def test_a_warning_of_a_job_reaches_the_user(clean, quiet):
    with (clean / "src/blockperm/stages/ensemble.py").open("a") as stage:
        stage.write("import warnings\nwarnings.warn('a doubt')\n")
    printed = snakemake(clean, TABLE, *quiet)
    assert ("] ensemble growth" in printed) == (not quiet)
    assert printed.count("\nwarning: a doubt\n") == 1


def test_the_printed_commands_redo_the_tables(run, finished):
    shutil.rmtree(run / "data/results/growth")
    printed = snakemake(run, "data/results/growth/comparison.csv", "--dry-run", "--printshellcmds")
    (run / "data/results/growth").mkdir()
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}"
    for command in re.findall("^Shell command: (.*)", printed, re.MULTILINE):
        subprocess.run(
            ["bash", "-c", command], cwd=run, env=os.environ | {"PATH": path}, check=True
        )
    assert digests(run) == digests(finished)


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(stages.__path__)])
def test_every_stage_has_help(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["stage", name, "--help"])
    shown = " ".join(capsys.readouterr().out.split())
    assert " ".join(sys.modules[f"blockperm.stages.{name}"].__doc__.split()) in shown


def test_deleting_all_output_leaves_only_logs_and_keeps_an_edit(run):
    (run / "figures/macros.tex").write_text("mine")
    snakemake(run, "--delete-all-output")
    left = {file for file in files(run) if not file.endswith((".log", ".progress"))}
    assert left == shipped(run) and (run / "kept/figures/macros.tex").read_text() == "mine"


def test_make_clean_removes_only_what_is_as_a_run_wrote_it(run):
    # What another config made is recorded too, and so is the log of a job that fails.
    write_file(run / "A.txt", "1 2\n3 x\n")
    options = "--keep-going", "--config", f"studies={{{MORE}, {FAULTY}}}"
    targets = "data/results/more/ensemble.csv", "figures/study_mine.pdf"
    snakemake(run, *targets, *options, succeeds=False)
    assert {targets[0], "data/logs/mine/ensemble.log"} <= files(run)

    own = {"figures/sketch.png", "figures/notebooks/notes.txt", "data/results/scatter/mine.csv"}
    own |= {"figures/fig1_ratio_scatter.tex", "figures/convergence.csv", "data/logs/diary.log"}
    own |= {"figures/notebooks/audit.my-edits.ipynb", "data/results/other/settings.json"}
    # The job of the first has failed, and that of the second never started.
    own |= {"data/results/mine/ensemble.csv", "figures/study_mine.png"}
    edited = {"figures/macros.tex", "figures/notebooks/audit.ipynb", TABLE}
    for file in own | edited:
        write_file(run / file, "mine")
    assert f"Left {len(own | edited)} file(s)" in make_clean(run)
    assert files(run) == shipped(run) | own | edited


def test_make_clean_needs_none_of_snakemakes_records(clean):
    before = files(clean)
    options = "--persistence-backend", "db", "--workflow-profile", "none", "--quiet", "all"
    snakemake(clean, TABLE, *options)
    assert TABLE in files(clean) and make_clean(clean) == ""
    assert files(clean) == before
