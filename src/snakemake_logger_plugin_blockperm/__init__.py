"""`snakemake --logger blockperm`: a progress bar on a terminal, and otherwise a line a job.

Only routine messages and a job's failure are condensed. A dry run, `--verbose` and whatever is not
recognised come out as Snakemake writes them, and its own log in .snakemake/log is complete.
"""

import re
import sys
from collections.abc import Callable
from logging import ERROR, INFO, LogRecord
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_ROUTINE_EVENTS = {"workflow_started", "resources_info", "progress"}
_ROUTINE_EVENTS |= {"job_info", "job_started", "job_finished"}
# Nothing depends on this wording: another would only be shown.
_ROUTINE_TEXT = re.compile("Assuming unrestr|host:|Building DAG|Using shell|Select jobs|Touching")
_UNCOUNTED_RULES = ("settings", "all", "paper")  # They compute nothing.
_MOST_WARNINGS = 5  # Of one job.


class LogHandler(LogHandlerBase):
    """Snakemake finds this class by the package's name."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False
    # The Snakefile sets this: what to say at the end, if all that was asked for is up to date.
    closing_lines: Callable[[], str | None] = str

    def __post_init__(self) -> None:
        from snakemake.logging import ColorizingTextHandler

        settings = self.common_settings
        self.stream = sys.stdout if settings.stdout else sys.stderr
        self.usual = ColorizingTextHandler(nocolor=settings.nocolor, stream=self.stream)
        self.condensed = not (settings.dryrun or settings.verbose)
        self.jobs: dict[int, Any] = {}
        self.bar: Any = None
        self.done = self.total = 0
        self.failed_jobs: set[int] = set()
        self.heard = self.failed = False

    def emit(self, record: LogRecord) -> None:
        self.heard = True
        self.failed |= record.levelno >= ERROR
        try:
            dealt_with = self._condense(record)
        except (LookupError, TypeError, AttributeError):  # Snakemake has changed its records.
            dealt_with = False
        if not dealt_with:
            self._show(record)

    def _condense(self, record: LogRecord) -> bool:
        """Take note of a record, and tell whether no more need be shown of it."""
        details = vars(record)
        event = details.get("event")
        if event == LogEvent.JOB_INFO:
            self.jobs[details["jobid"]] = details
        elif event == LogEvent.JOB_FINISHED:
            self._finish(self.jobs.pop(details["job_id"], None))
        if not self.condensed:
            return False
        if event == LogEvent.RUN_INFO:
            self._start(details["stats"])
            return True
        if event == LogEvent.JOB_ERROR:
            return self._fail(details)
        if event == LogEvent.ERROR:  # That a command failed; the job's own record follows.
            return "CalledProcessError" in str(record.msg)
        routine = event in _ROUTINE_EVENTS or _ROUTINE_TEXT.match(str(record.msg))
        return bool(routine) and record.levelno <= INFO

    def _fail(self, job: dict[str, Any]) -> bool:
        """Show a failed job's first log, once. Without one, Snakemake's account is all there is."""
        logs = [log for log in map(Path, job["log"][:1]) if log.is_file() and log.stat().st_size]
        for log in logs if job["jobid"] not in self.failed_jobs else ():
            text = log.read_text(encoding="utf-8", errors="replace").rstrip()
            self._say(f"\nThe rule {job['rule_name']} failed. {log} says:\n{text}\n")
        self.failed_jobs.add(job["jobid"])
        return bool(logs)

    def _start(self, jobs: dict[str, int]) -> None:
        self.total = jobs["total"] - sum(jobs.get(rule, 0) for rule in _UNCOUNTED_RULES)
        if self.stream.isatty():
            from tqdm import tqdm

            layout = "{n}/{total} jobs |{bar:30}| {elapsed} {desc}"
            self.bar = tqdm(total=self.total, file=self.stream, bar_format=layout, leave=False)

    def _finish(self, job: Any) -> None:
        if not job or job["rule_name"] in _UNCOUNTED_RULES:
            return
        self.done += 1
        name = " ".join([job["rule_name"], *job["wildcards"].values()])
        if self.bar is not None:
            self.bar.n = self.done
            self.bar.set_description_str(name)
        elif self.condensed:
            self._say(f"[{self.done}/{self.total}] {name}")
        # A doubt about a user's file must not stay hidden in the job's log.
        for log in filter(Path.is_file, map(Path, job["log"])):
            lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
            warnings = [line for line in lines if line.startswith("warning:")]
            for warning in warnings[:_MOST_WARNINGS]:
                self._say(warning)
            if len(warnings) > _MOST_WARNINGS:
                self._say(f"warning: {log} has {len(warnings) - _MOST_WARNINGS} more")

    def _clear_bar(self) -> None:
        if self.bar is not None:
            self.bar.clear()

    def _say(self, text: str) -> None:
        self._clear_bar()
        print(text, file=self.stream, flush=True)

    def _show(self, record: LogRecord) -> None:
        self._clear_bar()
        self.usual.setFormatter(self.formatter)
        self.usual.emit(record)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
        succeeded, self.heard = self.heard and not self.failed, False
        if succeeded and not self.common_settings.dryrun and (lines := LogHandler.closing_lines()):
            self._say(f"\n{lines}")
        super().close()
