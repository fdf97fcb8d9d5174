"""The workflow when it is killed, run twice at once, or given a hostile set-up."""

import json
import os
import re
import signal

import numpy as np
import pytest
from matplotlib.image import imread
from runs import digests, snakemake, start, wait_for

from blockperm.runner.locks import claim_directory
from blockperm.storage.files import RUN_VARIABLE, write_file
from blockperm.storage.tables import read_table


def is_plain(printed):
    return printed.count("\n") < 15 and not re.search('Traceback|File "|Exception', printed)


def test_a_live_lock_is_respected_and_a_killed_run_is_completed(run, finished):
    table = "data/results/scatter/permanents.csv"
    (run / table).unlink()
    first = start(run, table)
    try:
        wait_for(run, "data/results/scatter/.permanents.csv.*.partial")
        os.killpg(first.pid, signal.SIGSTOP)
        assert "cannot be locked" in snakemake(run, table, succeeds=False)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    assert not (run / table).exists()
    snakemake(run, table)
    assert digests(run) == digests(finished)
    assert not list(run.glob("data/**/*.partial")) and not (run / "kept").exists()


def test_the_lock_of_another_host_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.setenv(RUN_VARIABLE, "")
    (tmp_path / "locks").mkdir()
    (tmp_path / "locks/0.output.lock").touch()
    write_file(tmp_path / "runs/other", "another-host\n")
    claim_directory(tmp_path).close()
    assert (tmp_path / "locks/0.output.lock").exists()


def test_the_users_kernel_and_style_change_nothing(run, finished, tmp_path):
    kernel = tmp_path / "jupyter/kernels/python3/kernel.json"
    startup = tmp_path / "ipython/profile_default/startup/exit.py"
    spec = {"argv": ["false"], "display_name": "mine", "language": "python"}
    style = "font.size: 30\nsavefig.bbox: tight\ntext.usetex: True\nbackend: TkAgg\n"
    for path, text in {
        kernel: json.dumps(spec),
        startup: "import os; os._exit(1)",
        run / "matplotlibrc": style,
    }.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (long := tmp_path / ("long" * 30)).mkdir()
    places = {"JUPYTER_PATH": kernel.parents[2], "IPYTHONDIR": startup.parents[2], "TMPDIR": long}
    variables = {name: str(place) for name, place in places.items()}
    figures = "figures/fig3_ratio_vs_n.png", "figures/fig4_trellis.png"
    assert snakemake(run, *figures, "--force", **variables).count("] figure ") == 2
    # The files themselves differ, since their records name the matplotlibrc that was read.
    for figure in figures:
        assert np.array_equal(imread(run / figure), imread(finished / figure))


def test_a_failing_notebook_names_itself_and_its_log(clean):
    setting = "figures={fig4_trellis: {states: 99}}"
    printed = snakemake(clean, "figures/fig4_trellis.png", "--config", setting, succeeds=False)
    assert "fig4_trellis.ipynb failed: ValueError: states must be from 1 to 6" in printed
    assert "data/logs/figures/fig4_trellis.log" in printed
    assert not digests(clean) and is_plain(printed), printed


def test_an_instance_out_of_reach_is_announced_and_names_its_cause(run):
    setting = "studies={big: {kind: random, n: 1e6, types: 30, draws: 2}}"
    options = "data/results/big/permanents.csv", "--config", setting
    before_any_job = snakemake(run, *options).partition("[1/")[0]
    assert re.search("^warning: .*big", before_any_job, re.MULTILINE)
    row = next(read_table(run / options[0]))
    assert not row["log_perm"] and "the permanent at n = 1000000" in row["missing"]


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("config/config.yaml", "seed: [1\nstudies:", "line 2"),
        ("mine.yaml", "studies: {scatter: {draw: 5}}", "studies.scatter.draw: unknown key"),
        (
            "mine.yaml",
            "studies: {mine: {kind: files, matrices: {A: lost.txt}}}",
            "studies.mine.matrices.A: there is no file 'lost.txt'",
        ),
        ("mine.yaml", "figures: {degrees: {study: degres}}", "no study 'degres'"),
        ("mine.yaml", "seed: 1\nseed: 2", "mine.yaml, line 2: the key `seed`"),
        ("config/config.yaml", "studies: &a {b: *a}", "anchor is used inside itself"),
        ("mine.yaml", "studies: &a {b: *a}", "anchor is used inside itself"),
    ],
)
def test_a_mistake_stops_the_run_before_any_job_in_a_few_lines(clean, file, text, cause):
    write_file(clean / "mine.yaml", "seed: 1")
    write_file(clean / file, text)
    printed = snakemake(clean, "--configfile", "mine.yaml", succeeds=False)
    assert cause in printed and is_plain(printed), printed
    assert not (clean / "data/logs").exists()


def test_a_quiet_run_shows_the_cause_of_a_failure(clean):
    write_file(clean / "A.txt", "1 2\n3 x\n")
    setting = "studies={mine: {kind: files, matrices: {A: A.txt}}}"
    options = "data/results/mine/ensemble.csv", "--config", setting, "--quiet"
    printed = snakemake(clean, *options, succeeds=False)
    assert re.search("error: .*A.txt", printed) and is_plain(printed), printed


def test_a_killed_job_is_named_as_such_and_a_retry_ends_as_any_run_does(clean):
    with (clean / "src/blockperm/stages/ensemble.py").open("a") as stage:
        stage.write(
            "import os\n"
            "if not os.path.exists('tried'):\n"
            "    os.mkdir('tried')\n"
            "    print('a harmless line', flush=True)\n"
            "    os.kill(os.getpid(), 9)\n"
        )
    table = "data/results/growth/ensemble.csv"
    printed = snakemake(clean, table, "--retries", 1)
    assert re.search("status 137|SIGKILL", printed) and "a harmless line" in printed
    assert printed.endswith(f"Ready: {clean / table}\n")


def test_a_failed_identity_fails_the_run_and_leaves_the_table(run):
    source = run / "src/blockperm/claims/graphs.py"
    source.write_text(source.read_text().replace("[1, 2, 0, 4, 3, 5]", "[1, 2, 0, 3, 4, 5]"))
    assert "cycle_count" in snakemake(run, succeeds=False)
    verdicts = {row["claim"]: row["verdict"] for row in read_table(run / "data/results/claims.csv")}
    assert verdicts["cycle_count"] == "does not hold"
    assert '<tr id="cycle_count" class="does">' in (run / "figures/report.html").read_text("utf-8")
