"""Each use of Snakemake's internals, on a tiny workflow. A failure names the function to adapt."""

import io
import json
import logging
import os
import re
import sys

import pytest
from runs import ROOT, snakemake
from snakemake.settings.types import OutputSettings

from blockperm.runner import snakemake_internals as internals

pytestmark = pytest.mark.slow

SNAKEFILE = """
import json
from pathlib import Path
from blockperm.runner import snakemake_internals as internals

configfile: "default.yaml"

def note(name, *arguments):
    try:
        value = getattr(internals, name)(*arguments)
    except Exception as error:
        value = repr(error)
    keep(name, value)

def keep(name, value):
    Path(f"{name}.json").write_text(json.dumps(value, default=str))

calls = []

def call(moment, job):
    calls.append([moment, job, Path("out.txt").read_text()])
    keep("around_jobs", calls)

for name in ("is_main_process", "extra_config_files", "config_options", "logger_plugins"):
    note(name, workflow)
internals.around_jobs(
    workflow,
    lambda job: call("before", job),
    lambda job: call("after", job),
)
internals.before_deleting_all_output(
    workflow, lambda *given: keep("before_deleting_all_output", [*given, Path("out.txt").exists()])
)

def once_options_are_read():
    for name in ("is_dry_run", "only_touches", "drops_metadata", "restore_rerun_triggers"):
        note(name, workflow)
    internals.force(workflow, ["out.txt", "no rule makes this"])

internals.before_planning(workflow, once_options_are_read)

onstart:
    note("jobs", workflow)
    note("target_files", workflow)
    note("jobs_at_once", workflow, "copy")
    note("lock_files", Path(".snakemake"))

rule copy:
    input: "default.yaml"
    output: touch("out.txt")
    log: "out.log"
    resources: mem_mb=1500
    shell: "true"
"""
USABLE_CORES = os.sched_getaffinity(0) if sys.platform == "linux" else range(os.cpu_count())
JOB = ["copy", ["default.yaml"], ["out.txt"], ["out.log"], True]


def results(folder, *options):
    (folder / "Snakefile").write_text(SNAKEFILE)
    for name in ("default", "mine"):
        (folder / f"{name}.yaml").write_text("key: 1")
    (folder / "out.txt").write_text("old")  # It looks up to date, so only `force` runs its job.
    snakemake(folder, *options, PYTHONPATH=str(ROOT / "src"))
    return {file.stem: json.loads(file.read_text()) for file in folder.glob("*.json")}


def assert_as_expected(found, expected):
    for name, value in expected.items():
        assert found.get(name) == value, f"Snakemake has changed: adapt snakemake_internals.{name}"


def test_a_plain_run(tmp_path):
    options = ["--configfile", "mine.yaml", "--config", "key=2"]
    found = results(tmp_path, "--quiet", "all", *options)
    found["lock_files"] = isinstance(found["lock_files"], list) and bool(found["lock_files"])
    expected = {
        "is_main_process": True,
        "extra_config_files": [str(tmp_path / "mine.yaml")],
        "logger_plugins": [],
        "config_options": options,
        "target_files": ["out.txt"],
        "jobs": [JOB],
        "around_jobs": [["before", JOB, "old"], ["after", JOB, ""]],
        "lock_files": True,
    }
    switches = ("is_dry_run", "only_touches", "drops_metadata", "restore_rerun_triggers")
    assert_as_expected(found, expected | dict.fromkeys(switches, False))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--executor dryrun", {"is_dry_run": True, "around_jobs": [["before", JOB, "old"]]}),
        ("--delete-all-output", {"before_deleting_all_output": [["out.txt"], False, True]}),
        ("--resources mem_mb=2999", {"jobs_at_once": 1}),
        ("--resources mem_mb=3000", {"jobs_at_once": min(2, len(USABLE_CORES))}),
        ("--touch", {"only_touches": True}),
        (
            "--drop-metadata --rerun-triggers mtime --cores 1",
            {"drops_metadata": True, "restore_rerun_triggers": True, "jobs_at_once": 1},
        ),
    ],
)
def test_the_options(tmp_path, options, expected):
    assert_as_expected(results(tmp_path, *options.split()), expected)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can keep a process to some cores")
def test_cores_that_the_process_may_not_use_do_not_count(tmp_path):
    os.sched_setaffinity(0, {min(USABLE_CORES)})
    try:
        assert_as_expected(results(tmp_path), {"jobs_at_once": 1})
    finally:
        os.sched_setaffinity(0, USABLE_CORES)


def test_usual_log_handler():
    stream = io.StringIO()
    handler = internals.usual_log_handler(stream, OutputSettings(nocolor=True))
    handler.emit(logging.makeLogRecord({"msg": "Hello.", "levelno": logging.INFO}))
    assert stream.getvalue() == "Hello.\n"


def test_no_other_file_uses_the_internals():
    use = re.compile(r"from snakemake\.(?!exceptions)|\bworkflow\.(?!basedir|rst)\w")
    files = [*ROOT.glob("src/**/*.py"), *ROOT.glob("workflow/**/*.smk"), ROOT / "Snakefile"]
    users = [file.name for file in files if use.search(file.read_text(encoding="utf-8"))]
    assert users == ["snakemake_internals.py"]
