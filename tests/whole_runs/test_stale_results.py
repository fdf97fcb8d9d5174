"""No result outlives its cause: libraries, Snakemake's options, and jobs of a killed run."""

import json
import os
import signal
from contextlib import suppress
from importlib import metadata

import pytest
from runs import pending, snakemake, start, wait_for

from blockperm.runner.locks import claim_directory
from blockperm.storage.files import RUN_VARIABLE, replacing, write_file
from blockperm.storage.seals import edits
from blockperm.storage.tables import read_table

TABLE = "data/results/scatter/ensemble.csv"


def test_an_upgrade_reruns_what_uses_the_library_and_the_manifest_tells(run):
    def upgrade(name):  # The run's own source comes first on its path.
        write_file(run / f"src/{name}-99.dist-info/METADATA", f"Name: {name}\nVersion: 99\n")

    upgrade("typst")
    assert pending(run) == {"article", "manifest", "identities"}
    snakemake(run)
    versions = json.loads((run / "data/results/manifest.json").read_text())["versions"]
    assert versions["figures/replication.pdf"]["typst"] == "99" and all(versions.values())
    assert versions[TABLE]["numpy"] == metadata.version("numpy") and "typst" not in versions[TABLE]
    upgrade("numpy")
    assert {"scatter/ensemble", "figures/fig4_trellis"} <= pending(run)


def test_no_option_keeps_the_tables_of_another_seed(clean):
    def table(seed, *options):
        printed = snakemake(clean, TABLE, "--config", f"seed={seed}", *options)
        assert ("--rerun-triggers is ignored" in printed) == bool(options)
        return (clean / TABLE).read_text()

    first, second = table(2), table(1)
    assert first != second and table(2, "--rerun-triggers", "mtime") == first
    for option in ("--touch", "--drop-metadata"):
        printed = snakemake(clean, TABLE, option, "--config", "seed=1", succeeds=False)
        assert f"error: {option} would" in printed and "Traceback" not in printed
    assert table(1) == second


def test_a_job_writes_while_its_run_lives_and_not_once_another_takes_over(tmp_path, monkeypatch):
    monkeypatch.setenv(RUN_VARIABLE, "")
    table, first = tmp_path / "table", claim_directory(tmp_path)
    of_first = os.environ[RUN_VARIABLE]

    def another_run():
        claim_directory(tmp_path).close()
        os.environ[RUN_VARIABLE] = of_first

    another_run()
    write_file(table, "in time")
    with pytest.raises(OSError, match="has ended"), replacing(table) as scratch:
        scratch.write_text("too late")
        first.close()
        another_run()
    assert table.read_text() == "in time"


def test_an_orphan_cannot_overwrite_the_next_runs_table(clean):
    # The first run's job is held back before it writes, until the second run is over.
    hold = """import os, sys, time
if "stage" in sys.orig_argv and "HOLD" in os.environ:
    open("held", "w").close()
    import atexit
    atexit.register(lambda: open("ended", "w").close())
    while not os.path.exists("go"):
        time.sleep(0.05)
    with open("data/results/scatter/settings.json", "w") as file:
        file.write(open("old.json").read())  # As if it had read them in time.
"""
    (clean / "src/sitecustomize.py").write_text(hold)
    first = start(clean, TABLE, "--config", "studies={scatter: {draws: 5}}", HOLD="1")
    try:
        wait_for(clean, "held")
        first.kill()
        first.wait()
        (clean / "old.json").write_text((clean / "data/results/scatter/settings.json").read_text())
        snakemake(clean, TABLE, "--config", "studies={scatter: {draws: 3}}")
        (clean / "go").touch()
        wait_for(clean, "ended")
    finally:
        with suppress(ProcessLookupError):
            os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    assert len(list(read_table(clean / TABLE))) == 3 and not list(edits(clean / TABLE))
