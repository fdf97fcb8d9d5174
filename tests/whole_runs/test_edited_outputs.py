"""No run trusts or destroys a file that it did not write, or calls a stale file ready."""

import json
import os
import re
import signal

from runs import digests, edit_last_digit, pending, snakemake, start, wait_for

from blockperm.storage.files import write_file

FIG3 = "figures/fig3_ratio_vs_n.pdf"
ENSEMBLE = "data/results/growth/ensemble.csv"
PERMANENTS = "data/results/growth/permanents.csv"


def kept(folder):
    files = (file for file in folder.glob("kept/**/*") if file.is_file())
    return {file.relative_to(folder / "kept").as_posix(): file.read_bytes() for file in files}


def test_an_edited_table_is_kept_and_repaired_for_a_figure_that_looks_recent(run, finished):
    edit_last_digit(run / PERMANENTS, 3, "log_ratio_degree2")
    os.utime(run / PERMANENTS, (1e9, 1e9))
    edited = (run / PERMANENTS).read_bytes()
    assert f"Would move to kept/{PERMANENTS}" in snakemake(run, FIG3, "--dry-run")
    assert not kept(run)
    last_line = snakemake(run, FIG3).splitlines()[-1]
    assert last_line.startswith(
        f"Moved to kept/{PERMANENTS}: {PERMANENTS}, row 3, column log_ratio"
    )
    assert kept(run) == {PERMANENTS: edited}
    assert digests(run, "data") == digests(finished, "data")
    # The settings are still those of the run, but the manifest vouched for the earlier files.
    assert {file.name for file in run.glob("data/results/*.json")} == {"settings.json"}


def test_a_deleted_table_is_rebuilt_with_just_what_rests_on_it(run):
    (run / PERMANENTS).unlink()
    jobs = pending(run, FIG3, "figures/fig1_ratio_scatter.pdf")
    assert jobs == {"growth/permanents", "growth/comparison", "figures/fig3_ratio_vs_n"}


def test_verify_reports_an_edited_latex_table_and_does_not_replace_it(run):
    (run / "figures/table_spread.tex").write_text("mine")
    assert pending(run, "verify") == {"verify"}


def test_a_redrawn_figure_keeps_the_users_cell_and_leaves_nothing_stale(run):
    svg, executed = "figures/fig4_trellis.svg", "figures/notebooks/fig4_trellis.ipynb"
    assert not (run / svg).exists()  # It is made on request.
    snakemake(run, svg)
    first = (run / svg).read_text()
    snakemake(run, svg, "--forcerun", "figure")
    assert (run / svg).read_text() == first and not re.search("date|base64", first)

    notebook = json.loads((run / executed).read_bytes())
    notebook["cells"].append({"cell_type": "markdown", "metadata": {}, "source": "My idea."})
    (run / executed).write_text(json.dumps(notebook))
    options = "--config", "figures={fig4_trellis: {steps: 5}}"
    printed = snakemake(run, "figures/fig4_trellis.png", *options)
    assert kept(run) == {executed: json.dumps(notebook).encode()}
    assert f"Removed, as out of date now: data/results/settings.json, {svg}\n" in printed
    assert not (run / svg).exists() and not list(run.glob("data/results/*.json"))


def test_a_file_of_the_users_outlives_a_failed_job_and_a_failed_move(clean):
    table = "data/results/mine/ensemble.csv"
    write_file(clean / table, "my own")
    write_file(clean / "A.txt", "1 2\n3 x\n")
    options = table, "--config", "studies={mine: {kind: files, matrices: {A: A.txt}}}"
    (clean / "kept").touch()
    printed = snakemake(clean, *options, succeeds=False)
    assert "could not be moved to kept/" in printed and "Traceback" not in printed
    assert (clean / table).read_text() == "my own"
    (clean / "kept").unlink()
    printed = snakemake(clean, *options, succeeds=False)
    assert printed.endswith(f"Moved to kept/{table}: no run has recorded writing {table}.\n")
    assert kept(clean) == {table: b"my own"}


def test_what_a_killed_runs_job_had_written_is_not_taken_for_the_users(clean):
    with (clean / "src/blockperm/stages/ensemble.py").open("a") as stage:
        stage.write("import atexit, os, time\n")
        stage.write("atexit.register(time.sleep, int(os.environ.get('LINGER', 0)))\n")
    first = start(clean, ENSEMBLE, LINGER="600")
    try:
        wait_for(clean, ENSEMBLE)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    # This also shows that a target whose job is left out is not called ready.
    printed = snakemake(clean, FIG3, "--until", "ensemble")
    assert "] ensemble growth" in printed and not kept(clean)
    assert FIG3 not in printed and not (clean / FIG3).exists()
