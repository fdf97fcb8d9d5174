"""What happens around Snakemake's own work: before it plans, around each job, and at the end."""

import atexit
import sys
from typing import Any

from snakemake.exceptions import WorkflowError

from blockperm.runner import snakemake_internals as internals
from blockperm.runner.guards import guard_options, plain_errors
from blockperm.runner.keeping import Keeper
from blockperm.runner.plan import RunPlan, figure_files
from blockperm.runner.settings import settings_for
from blockperm.runner.stamps import stamp
from blockperm.storage import layout
from blockperm.storage.files import read_json


class Hooks:
    """The main process of a run makes one. It works whichever logger is chosen."""

    def __init__(self, plan: RunPlan, workflow: Any) -> None:
        self._plan, self._workflow = plan, workflow
        self._keeper = Keeper()
        self._has_started = False
        internals.before_planning(workflow, self._before_planning)
        internals.before_deleting_all_output(workflow, self._keeper.make_way)
        internals.around_jobs(workflow, self._before_job, self._after_job)
        atexit.register(self._at_exit)

    @plain_errors()
    def _before_planning(self) -> None:
        guard_options(self._workflow)
        internals.force(self._workflow, self._keeper.files_to_remake())
        internals.force(self._workflow, figure_files(self._plan.figures_with_changed_files()))

    def _before_job(self, job: internals.Job) -> None:
        files, dry_run = [*job.outputs, *job.logs], internals.is_dry_run(self._workflow)
        try:
            self._keeper.make_way(files, dry_run)
        except OSError as error:  # Snakemake shows this kind of error, and starts no more jobs.
            raise WorkflowError(f"A file of yours could not be moved to kept/: {error}") from None
        if dry_run:
            return
        if not self._has_started:
            self._has_started = True
            pending = (job for job in internals.jobs(self._workflow) if job.pending)
            remade = {file for job in pending for file in job.outputs}
            self._keeper.remove_outdated(remade, self._run_settings)
        options = internals.config_options(self._workflow)
        self._keeper.records.note_start(files, job.inputs, options)

    def _run_settings(self) -> object:
        return read_json(stamp("settings", settings_for(self._plan, str(layout.SETTINGS))))

    def _after_job(self, job: internals.Job) -> None:
        self._keeper.records.note_finished([*job.outputs, *job.logs])

    def _at_exit(self) -> None:
        if lines := self._keeper.lines():
            print("", *lines, sep="\n", file=sys.stderr)
