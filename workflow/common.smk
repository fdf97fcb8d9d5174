# What all rules share: PLAN, the functions here, and the command `blockperm`.

import sys
from pathlib import Path

from snakemake_logger_plugin_blockperm import LogHandler

from blockperm.runner.closing import closing_lines
from blockperm.runner.guards import guard_options, plain_errors, warn
from blockperm.runner.locks import claim_directory
from blockperm.runner.plan import (
    PAPER_TABLES,
    STAGES,
    RunPlan,
    any_of,
    figure_files,
    local_or_packaged,
    source_tables,
    study_tables,
    table_files,
)
from blockperm.runner.records import LOG_LIST, STATE
from blockperm.runner.settings import input_files, settings_for
from blockperm.runner.stamps import source_code, stamp
from blockperm.studies.files import refuse_if_superseded
from blockperm.studies.reach import out_of_reach

ROOT = Path(workflow.basedir).resolve()

with plain_errors():

    configfile: local_or_packaged("config/config.yaml", ROOT)

    if workflow.is_main_process:
        LIVE = claim_directory(STATE)
    refuse_if_superseded()  # A cluster may start a job long after its run was killed.
    PLAN = RunPlan(config, ROOT)
    input_files(PLAN)  # A missing one stops the run, whatever its target.
    for line in out_of_reach(PLAN.config) if workflow.is_main_process else ():
        warn(line)


report: "report/workflow.rst"


# Every chain of jobs starts with one of these two inputs.
@plain_errors()
def settings_stamp(file):
    guard_options(workflow)
    return stamp("settings", settings_for(PLAN, file))


@plain_errors()
def compile_stamp(layer):
    guard_options(workflow)
    return source_code(f"compile_{layer}")


def closing():
    """Nothing, unless all that was asked for is up to date."""
    if getattr(workflow, "scheduler", None) and not any(workflow.dag.needrun_jobs()):
        jobs = list(workflow.dag.jobs)
        files = (file for job in jobs for file in job.output)
        return closing_lines((job.rule.name for job in jobs), PLAN, files)


LogHandler.closing_lines = closing


onstart:
    with LOG_LIST.open("a", encoding="utf-8") as listing:
        listing.writelines(
            f"{file}\n" for job in workflow.dag.needrun_jobs() for file in job.log
        )


# `blockperm` is that of this interpreter, whether or not its environment is activated.
shell.prefix('set -euo pipefail; blockperm() {{ {sys.executable:q} -P -m blockperm "$@"; }}; ')


wildcard_constraints:
    folder=PLAN.folders("random", "scaled", "coupled", "files"),
