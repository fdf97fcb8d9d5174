"""Stop a run in a few plain lines, and keep Snakemake's options from leaving a stale result."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from snakemake.exceptions import WorkflowError

from blockperm.runner import snakemake_internals as internals


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the run with the cause of a user's mistake, where Snakemake would add a traceback."""
    try:
        yield
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        sys.exit(f"error: {cause}")
    except WorkflowError as error:  # A config file is not YAML. The context has the bad line.
        sys.exit(f"error: {error}\n{error.__context__ or ''}".strip())
    except ValueError as error:
        sys.exit(f"error: {error}")


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)


def guard_options(workflow: Any) -> None:
    """Refuse or overrule each option that would pass off old results as those of this config."""
    if internals.only_touches(workflow):
        raise ValueError(
            "--touch would mark results as up to date even if other settings or code made them. "
            "Run without it: a job reruns only if the content of what it reads has changed."
        )
    if internals.drops_metadata(workflow):
        raise ValueError(
            "--drop-metadata would lose the record of which settings made each file. "
            "Run without it."
        )
    if internals.restore_rerun_triggers(workflow):
        warn("--rerun-triggers is ignored, because it could keep results of other settings.")
