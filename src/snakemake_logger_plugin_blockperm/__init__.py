"""`snakemake --logger blockperm`: a progress bar on a terminal, and otherwise a line a job.

Only the routine messages of a real run are condensed. A dry run, `--verbose` and every error come
out as Snakemake writes them, and its own log in .snakemake/log is complete.
"""

import re
import sys
from collections.abc import Callable
from logging import ERROR, LogRecord
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_ROUTINE_EVENTS = {"workflow_started", "resources_info", "progress"}
_ROUTINE_EVENTS |= {"job_info", "job_started", "job_finished"}
_ROUTINE_TEXT = re.compile("Assuming unrestr|host:|Building DAG|Using shell|Select jobs|Touching")
_UNCOUNTED_RULES = ("settings", "all", "paper")  # They compute nothing.
_MOST_WARNINGS = 5  # Of one job.


class LogHandler(LogHandlerBase):
    """Snakemake finds this class by the package's name."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False
    # The Snakefile sets this: what to say once all that was asked for is up to date.
    closing_lines: Callable[[], str] = str

    def __post_init__(self) -> None:
        from snakemake.logging import ColorizingTextHandler

        settings = self.common_settings
        self.stream = sys.stdout if settings.stdout else sys.stderr
        self.usual = ColorizingTextHandler(nocolor=settings.nocolor, stream=self.stream)
        self.condensed = not (settings.dryrun or settings.verbose)
        self.jobs: dict[int, Any] = {}
        self.bar: Any = None
        self.done = self.total = 0
        self.complete = self.failed = False

    def emit(self, record: LogRecord) -> None:
        details = vars(record)
        event, text = details.get("event"), str(record.msg)
        self.failed |= record.levelno >= ERROR
        if event == LogEvent.PROGRESS:
            self.complete = details["done"] == details["total"]
        self.complete |= text.startswith("Nothing to be done")
        if event == LogEvent.JOB_INFO:
            self.jobs[details["jobid"]] = details
        elif event == LogEvent.JOB_FINISHED:
            self._finish(self.jobs.pop(details["job_id"], None))
        if not self.condensed:
            self._show(record)
        elif event == LogEvent.RUN_INFO:
            self._start(details["stats"])
        elif event not in _ROUTINE_EVENTS and not _ROUTINE_TEXT.match(text):
            self._show(record)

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
        succeeded, self.complete = self.complete and not self.failed, False
        if succeeded and not self.common_settings.dryrun and (lines := LogHandler.closing_lines()):
            self._say(f"\n{lines}")
        super().close()
