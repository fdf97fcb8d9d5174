# What every rule may use: PLAN, the functions imported here, and the command `blockperm`.

import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake_logger_plugin_blockperm import LogHandler

from blockperm.runner.closing import closing_lines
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
    table_caption,
    table_files,
)
from blockperm.runner.settings import settings_for
from blockperm.runner.stamps import source_code, stamp

ROOT = Path(workflow.basedir).resolve()


configfile: local_or_packaged("config/config.yaml", ROOT)


report: "report/workflow.rst"


try:
    PLAN = RunPlan(config, ROOT)
except (ValueError, OSError) as error:
    raise WorkflowError(str(error)) from None

TABLE_SOURCES = PLAN.tables

if workflow.is_main_process:
    LIVE = claim_directory(Path(".snakemake"))
    LogHandler.closing_lines = lambda: closing_lines(job.rule.name for job in workflow.dag.jobs)

# `blockperm` is that of this interpreter, whether or not its environment is activated.
shell.prefix('set -euo pipefail; blockperm() {{ {sys.executable:q} -P -m blockperm "$@"; }}; ')


wildcard_constraints:
    folder=PLAN.folders("random", "scaled", "coupled", "files"),
