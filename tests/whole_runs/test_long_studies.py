"""A long study in a real run: its forecast, its progress, and Ctrl-C."""

import os
import re
import signal
import time

import numpy as np
import pytest
import yaml
from runs import pending, snakemake, start, terminal, wait_for

from blockperm.storage.tables import read_table
from snakemake_logger_plugin_blockperm import INTERRUPTED

COSTLY = {"kind": "random", "n": 10**6, "types": 6, "degrees": [], "draws": 50}


def options(**changes):
    study = yaml.safe_dump({"p": COSTLY | changes}, default_flow_style=True).strip()
    return "data/results/p/permanents.csv", "--config", f"studies={study}"


def test_a_dry_run_has_a_line_a_job_and_ends_with_its_forecast(clean):
    study = options(draws=5000)
    lines = snakemake(clean, *study, "--executor", "dryrun").splitlines()
    assert re.match(r"Study p: 5,000 matrices to compute.* \d+ (minutes|hours)", lines[-1])
    listed = [line for line in lines if line.startswith("would run: ")]
    assert len(listed) == len(pending(clean, *study)) > len(lines) - 10
    assert "would run: permanents p/shards/0" in listed
    assert "Study p" not in snakemake(clean, "paper", *study[1:], "--dry-run")


def test_a_dry_run_compiles_nothing_and_gives_each_note_once(clean, tmp_path):
    np.savetxt(clean / "band.txt", np.eye(60) + np.eye(60, k=1) + np.eye(60, k=-1))
    studies = {
        "p": COSTLY | {"n": [3, 40, 1000], "types": [4, "n"], "degrees": [2, 3], "sample": True},
        "f": {"kind": "files", "matrices": "*.txt"},
    }
    (clean / "mine.yaml").write_text(yaml.safe_dump({"studies": studies}))
    cache = tmp_path / "numba"
    printed = snakemake(clean, "--dry-run", "--configfile", "mine.yaml", NUMBA_CACHE_DIR=str(cache))
    assert "Study p" in printed and printed.count("4 types do not fit") == 1
    assert not list(cache.rglob("*.nb?"))


@pytest.mark.parametrize("signals", [1, 20])
def test_ctrl_c_ends_in_one_line_however_often_it_comes(run, signals):
    process = start(run, *options(draws=20, shard_size=20), "--cores", 1)
    try:
        wait_for(run, "data/logs/p/permanents.progress")
    finally:
        for _ in range(signals):
            os.killpg(process.pid, signal.SIGINT)
            time.sleep(0.002)
    printed = process.communicate()[0].partition("] ensemble p\n")[2]
    others = [line for line in printed.splitlines() if not re.match(r"\[|\d+ of 20 |$", line)]
    assert others == [INTERRUPTED] and process.returncode
    assert not (run / "data/results/p/permanents.csv").exists()


def test_after_ctrl_c_the_next_run_keeps_the_finished_shards_and_says_so(run):
    study = options(draws=6, shard_size=2)
    process = start(run, *study, "--cores", 1)
    try:
        for line in process.stdout:
            if finished := re.search(r"\] permanents (p/shards/\d+)", line):
                break
    finally:
        os.killpg(process.pid, signal.SIGINT)
    process.communicate()
    left = pending(run, *study)
    assert f"{finished[1]}/permanents" not in left and "p/gather_permanents" in left
    kept = 6 - 2 * sum(job.endswith("/permanents") for job in left)
    printed = snakemake(run, *study)
    assert f"Study p: {kept} of 6 matrices are kept" in printed
    assert printed.endswith(f"Ready: {run / study[0]}\n")
    assert [int(row["instance"]) for row in read_table(run / study[0])] == list(range(6))


def test_a_terminal_counts_the_matrices_of_a_running_job(run):
    with terminal(run, *options(draws=40, shard_size=40)) as screen:
        shown = b""
        while not re.search(rb"\r[1-9]\d?/40 matrices \|.+\| \S+ about .+? left", shown):
            more = screen.read(4096)  # It fails once the run has ended.
            assert more, shown
            shown += more
    assert b"40/40" not in shown
