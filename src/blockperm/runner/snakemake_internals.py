"""Every use of Snakemake that its manual does not promise to keep working.

`tests/runner/test_snakemake_internals.py` tries each function on the installed Snakemake. After an
upgrade, a failure there names the function to adapt. `workflow` is the Snakefile's global.
"""

import logging
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from snakemake.logging import ColorizingTextHandler, DefaultFilter, logger
from snakemake.settings.enums import RerunTrigger
from snakemake.utils import available_cpu_count


class Job(NamedTuple):
    """One job of the workflow. It is `pending` until its outputs are up to date."""

    rule: str
    inputs: list[str]
    outputs: list[str]
    logs: list[str]
    pending: bool = True


def is_main_process(workflow: Any) -> bool:
    """False in a job on a cluster, which reads the Snakefile again."""
    return bool(workflow.is_main_process)


def is_dry_run(workflow: Any) -> bool:
    return bool(workflow.dryrun)


def extra_config_files(workflow: Any) -> list[Path]:
    """The files that were given to --configfile."""
    return [Path(file) for file in workflow.config_settings.configfiles]


def config_options(workflow: Any) -> list[str]:
    """The options --configfile and --config of this run, as words of a command line."""
    settings = workflow.config_settings
    words = []
    if settings.configfiles:
        words += ["--configfile", *map(os.path.relpath, settings.configfiles)]
    if settings.config_args:
        words += ["--config", *settings.config_args]
    return words


def jobs_at_once(workflow: Any, rule: str) -> int | None:
    """How many jobs of a rule can work at once here, or None if the jobs go to a cluster.

    The limits are --cores, --resources, and the cores that this process may use.
    """
    if not workflow.local_exec:
        return None
    limits = [available_cpu_count(), workflow.resource_settings.cores]
    job = next((job for job in workflow.dag.jobs if job.rule.name == rule), None)
    for name, available in workflow.scheduler.global_resources.items():
        needed = job.scheduler_resources.get(name) if job else None
        if isinstance(needed, int) and needed > 0:
            limits.append(available // needed)
    return max(1, min(limit for limit in limits if limit is not None))


def target_files(workflow: Any) -> list[str]:
    """The files that the command line asks for, by their paths or by the rules that make them.

    The options --until and --omit-from may have dropped their jobs.
    """
    if not getattr(workflow, "scheduler", None):
        return []
    dag = workflow.dag
    by_rule = [file for job in dag.targetjobs if job.rule in dag.targetrules for file in job.output]
    return sorted({*dag.targetfiles, *by_rule})


def jobs(workflow: Any) -> list[Job]:
    """All jobs that the targets need. There are none if no run was asked for, as with --list."""
    if not getattr(workflow, "scheduler", None):
        return []
    # A dry run marks the jobs that it has printed as finished.
    pending = set(workflow.dag.needrun_jobs(exclude_finished=not is_dry_run(workflow)))
    return [
        Job(job.rule.name, list(job.input), list(job.output), list(job.log), job in pending)
        for job in workflow.dag.jobs
    ]


def before_planning(workflow: Any, callback: Callable[[], None]) -> None:
    """Call `callback` once the options are known, and before the jobs to run are chosen."""
    plan = workflow._build_dag

    def call_then_plan() -> None:
        callback()
        plan()

    workflow._build_dag = call_then_plan


def force(workflow: Any, files: Iterable[str]) -> None:
    """As --forcerun, but only for files on which a target depends. Call it before planning."""
    workflow.dag.forcefiles.update(files)


def before_deleting_all_output(workflow: Any, callback: Callable[[list[str], bool], None]) -> None:
    """Give `callback` the files that --delete-all-output is about to delete, and if it is dry."""

    def wrap() -> None:
        delete = workflow.dag.clean

        def call_then_delete(only_temp: bool, dryrun: bool) -> Any:
            if not only_temp:
                callback([str(file) for job in workflow.dag.jobs for file in job.output], dryrun)
            return delete(only_temp=only_temp, dryrun=dryrun)

        workflow.dag.clean = call_then_delete

    before_planning(workflow, wrap)


def around_jobs(workflow: Any, before: Callable[[Job], None], after: Callable[[Job], None]) -> None:
    """Call `before` while a job's old outputs still exist, and `after` if it has succeeded.

    A dry run calls only `before`.
    """
    started: dict[int, Job] = {}

    class Listener(logging.Handler):
        def emit(self, record: Any) -> None:
            event = getattr(record, "event", None)
            if event == "job_info":
                job = Job(record.rule_name, record.input, record.output, record.log)
                started[record.jobid] = job
                # Under --quiet, the scheduler would not say when a job has finished.
                workflow.scheduler.print_progress = not is_dry_run(workflow)
                before(job)
            elif event == "job_finished":
                after(started.pop(record.job_id))

    # First of all handlers, so that `after` is over once the user sees that a job has finished.
    logger.handlers.insert(0, Listener())


def only_touches(workflow: Any) -> bool:
    """Whether --touch was given."""
    return bool(workflow.touch)


def drops_metadata(workflow: Any) -> bool:
    """Whether --drop-metadata was given."""
    settings = workflow.execution_settings
    return settings is not None and not settings.keep_metadata


def restore_rerun_triggers(workflow: Any) -> bool:
    """Switch on again what --rerun-triggers has switched off. Tell whether there was anything."""
    needed = set(RerunTrigger.all()) - {RerunTrigger.SOFTWARE_ENV}
    chosen = set(workflow.dag_settings.rerun_triggers)
    workflow.dag_settings.rerun_triggers = frozenset(chosen | needed)
    return not needed <= chosen


def lock_files(state: Path) -> list[Path]:
    """The files with which Snakemake locks a folder, given that folder's `.snakemake`."""
    return list(state.glob("locks/*.lock"))


def logger_plugins(workflow: Any) -> list[Any]:
    """The handler of each logger that --logger has chosen."""
    return list(workflow.logger_manager.get_log_handlers())


def usual_log_handler(stream: TextIO, settings: Any) -> logging.Handler:
    """The handler that prints Snakemake's messages when no logger is chosen, with its filter."""
    handler: logging.Handler = ColorizingTextHandler(nocolor=settings.nocolor, stream=stream)
    handler.addFilter(
        DefaultFilter(
            quiet=settings.quiet,
            debug_dag=settings.debug_dag,
            verbose=settings.verbose,
            dryrun=settings.dryrun,
            printshellcmds=settings.printshellcmds,
        )
    )
    return handler
