# What all rules share: PLAN, the functions here, and the command `blockperm`.

import sys
from pathlib import Path

from blockperm.runner import snakemake_internals as internals
from blockperm.runner.commentary import Commentary
from blockperm.runner.config_files import check_keys
from blockperm.runner.guards import plain_errors
from blockperm.runner.hooks import Hooks
from blockperm.runner.locks import claim_directory
from blockperm.runner.plan import (
    PAPER_TABLES,
    RunPlan,
    any_of,
    figure_files,
    local_or_packaged,
    source_tables,
    study_tables,
    table_files,
)
from blockperm.runner.records import STATE
from blockperm.runner.settings import input_files, settings_for
from blockperm.runner.stamps import figure_code, source_code, stamp
from blockperm.storage.files import refuse_if_superseded
from blockperm.storage.layout import STUDY_TABLES

ROOT = Path(workflow.basedir).resolve()
DEFAULT_CONFIG = local_or_packaged("config/config.yaml", ROOT)

with plain_errors():
    check_keys(Path(DEFAULT_CONFIG))

    configfile: DEFAULT_CONFIG

    if internals.is_main_process(workflow):
        for config_file in internals.extra_config_files(workflow):
            check_keys(config_file)
        LIVE = claim_directory(STATE)
    refuse_if_superseded()  # A cluster may start a job long after its run was killed.
    PLAN = RunPlan(config, ROOT)
    input_files(PLAN)  # A missing one stops the run, whatever its target.
    COMMENTARY = Commentary(PLAN, workflow)
    if internals.is_main_process(workflow):
        COMMENTARY.begin()
        Hooks(PLAN, workflow)


report: "report/workflow.rst"


@plain_errors()
def settings_stamp(file):
    return stamp("settings", settings_for(PLAN, file))


onstart:
    COMMENTARY.announce()


# `blockperm` is that of this interpreter, whether or not its environment is activated.
shell.prefix('set -euo pipefail; blockperm() {{ {sys.executable:q} -P -m blockperm "$@"; }}; ')


wildcard_constraints:
    folder=PLAN.folders("random", "scaled", "coupled", "files"),
