"""Stop a run in a few plain lines, and keep Snakemake's options from leaving a stale result."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.settings.enums import RerunTrigger

_NEEDED_TRIGGERS = frozenset(RerunTrigger.all()) - {RerunTrigger.SOFTWARE_ENV}


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the run with the cause of a user's mistake, where Snakemake would add a traceback."""
    try:
        yield
    except OSError as error:
        sys.exit(f"error: {f'{error.filename}: {error.strerror}' if error.filename else error}")
    except WorkflowError as error:  # Of a config file. Its context has the line of the mistake.
        sys.exit(f"error: {error}\n{error.__context__ or ''}".strip())
    except ValueError as error:
        sys.exit(f"error: {error}")


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)


def guard_options(workflow: Any) -> None:
    """Refuse or overrule each option that would pass off old results as those of this config.

    Snakemake reads the Snakefile before its options, so an input function has to call this.
    """
    if workflow.touch:
        raise ValueError(
            "--touch would mark results as up to date that other settings or code have made. "
            "Run without it: a job reruns only if the content of what it reads has changed."
        )
    if workflow.execution_settings and not workflow.execution_settings.keep_metadata:
        raise ValueError("--drop-metadata would lose the record of which settings made each file.")
    settings = workflow.dag_settings
    if workflow.is_main_process and _NEEDED_TRIGGERS - set(settings.rerun_triggers):
        settings.rerun_triggers = _NEEDED_TRIGGERS | set(settings.rerun_triggers)
        warn("--rerun-triggers is ignored: with fewer triggers, results outlive their settings.")
