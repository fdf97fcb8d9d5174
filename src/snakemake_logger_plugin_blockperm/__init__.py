"""`snakemake --logger blockperm`: a progress bar on a terminal, and otherwise a line a job.

Only routine messages, a stage's own error and a Ctrl-C are condensed. All else comes out as
Snakemake writes it, and so does everything under `--verbose` or `--dry-run --printshellcmds`.
"""

import re
import signal
import sys
import threading
from logging import INFO, LogRecord, makeLogRecord
from pathlib import Path
from typing import TYPE_CHECKING, Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from blockperm.runner.display import Display

if TYPE_CHECKING:
    from blockperm.runner.commentary import Commentary

_ROUTINE_EVENTS = {
    LogEvent.WORKFLOW_STARTED,
    LogEvent.RESOURCES_INFO,
    LogEvent.PROGRESS,
    LogEvent.JOB_INFO,
    LogEvent.JOB_STARTED,
    LogEvent.JOB_FINISHED,
    LogEvent.RUN_INFO,
}
# If Snakemake rewords one of these messages, the only harm is that it is shown.
_ROUTINE_TEXT = re.compile(
    "Assuming unrestr|host:|Building DAG|Using shell|Select jobs|Touching"
    "|Reasons:|Some jobs were triggered|Rules with provenance|This was a dry-run"
)
# A stage ends with status 1 once it has written the cause into its log. Any other status, such as
# that of a job that was killed, may be the only sign of the cause.
_STAGE_HAS_FAILED = re.compile(r"CalledProcessError.*exit status 1\.", re.DOTALL)
# Snakemake merges the files of --configfile before the Snakefile can check them.
_ENDLESS_CONFIG = re.compile(r"in _update_config.*RecursionError", re.DOTALL)
_UNCOUNTED_RULES = ("settings", "all", "paper")  # They compute nothing.
_MOST_WARNINGS = 5  # Of one job.
_MOST_SECONDS_TO_STOP = 60
INTERRUPTED = "Interrupted. The finished jobs are kept: run the same command again to go on."


class LogHandler(LogHandlerBase):
    """Snakemake finds this class by the package's name."""

    writes_to_stream = True
    has_filter = True  # Snakemake's own would keep failures and warnings from us under --quiet.
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        # Not at the top: Snakemake imports this package while it is itself half imported.
        from blockperm.runner.snakemake_internals import usual_log_handler

        settings = self.common_settings
        stream = sys.stdout if settings.stdout else sys.stderr
        self.usual = usual_log_handler(stream, settings)
        self.display = Display(stream)
        self.commentary: Commentary | None = None  # The Snakefile sets it.
        self.shows_progress = bool(self.usual.filter(makeLogRecord({"event": LogEvent.PROGRESS})))
        self.running_jobs: dict[int, dict[str, Any]] = {}
        self.failed_jobs: set[int] = set()
        self.ended = self.interrupted = False
        self.usual_signal_handler = signal.getsignal(signal.SIGINT)
        self._handle_ctrl_c_with(self._interrupt)

    @property
    def dry_run(self) -> bool:
        """The logger's own settings know of --dry-run, but not of --executor dryrun."""
        return self.commentary is not None and self.commentary.is_dry_run

    @property
    def condensed(self) -> bool:
        settings = self.common_settings
        return not (settings.verbose or (self.dry_run and settings.printshellcmds))

    def _handle_ctrl_c_with(self, handler: Any) -> None:
        is_main_thread = threading.current_thread() is threading.main_thread()
        if is_main_thread and self.usual_signal_handler is signal.default_int_handler:
            signal.signal(signal.SIGINT, handler)

    def _interrupt(self, *_: object) -> None:
        """Snakemake cancels its jobs on `SystemExit` too, and Python prints no traceback.

        A second signal, such as `timeout` passes on, must not break into that cancelling.
        """
        if not self.interrupted:
            self.interrupted = True
            # Rarely, the exception strikes inside Snakemake's event loop, which then waits
            # forever. The alarm ends the process, and the next run copes as after any kill.
            signal.alarm(_MOST_SECONDS_TO_STOP)
            raise SystemExit(130)

    def emit(self, record: LogRecord) -> None:
        if self.interrupted:  # What follows are the cancelled jobs' errors.
            return
        is_wanted = bool(self.usual.filter(record))  # False if --quiet hides it.
        try:
            dealt_with = self._condense(record, is_wanted)
        except (LookupError, TypeError, AttributeError):  # Snakemake has changed its records.
            dealt_with = False
        if not dealt_with and (is_wanted or record.levelno > INFO):
            with self.display.cleared():
                self.usual.setFormatter(self.formatter)
                self.usual.emit(record)

    def _condense(self, record: LogRecord, is_wanted: bool) -> bool:
        """Take note of a record, and tell whether no more need be shown of it."""
        details = vars(record)
        event = details.get("event")
        if event == LogEvent.RUN_INFO:
            counts = details["stats"]
            uncounted = sum(counts.get(rule, 0) for rule in _UNCOUNTED_RULES)
            self.display.total_jobs = counts["total"] - uncounted
        elif event == LogEvent.JOB_INFO:
            self._start(details, is_wanted)
        elif event == LogEvent.JOB_FINISHED:
            self._finish(self.running_jobs.pop(details["job_id"]))
        if not self.condensed:
            return False
        if event == LogEvent.JOB_ERROR:
            return self._fail(details)
        if record.levelno > INFO and _ENDLESS_CONFIG.search(str(record.msg)):
            self.display.say("error: in a --configfile, a YAML anchor is used inside itself.")
            return True
        if event == LogEvent.ERROR:  # The failed job's own record follows.
            return bool(_STAGE_HAS_FAILED.search(str(record.msg)))
        is_routine = event in _ROUTINE_EVENTS or _ROUTINE_TEXT.match(str(record.msg))
        return bool(is_routine) and record.levelno <= INFO

    def _start(self, job: dict[str, Any], is_wanted: bool) -> None:
        self.running_jobs[job["jobid"]] = job
        self.failed_jobs.discard(job["jobid"])  # This may be a retry.
        if not self.condensed or job["rule_name"] in _UNCOUNTED_RULES:
            return
        if self.dry_run:
            if is_wanted:
                self.display.say(f"would run: {_name(job)}")
        elif self.commentary is not None and self.shows_progress:
            self.display.job_started(job["log"], self.commentary.progress)

    def _fail(self, job: dict[str, Any]) -> bool:
        """Show a failed job's log, or leave the word to Snakemake if it may know more."""
        if job["jobid"] in self.failed_jobs:  # Snakemake names the failures again at the end.
            return True
        self.display.job_failed(job["log"])
        log = job["log"][0]
        text, executors_reason = _read(log).rstrip(), job["rule_msg"]
        self.failed_jobs.add(job["jobid"])
        if executors_reason or not text:
            return False
        self.display.say(f"\nThe rule {job['rule_name']} failed. {log} says:\n{text}\n")
        return True

    def _finish(self, job: dict[str, Any]) -> None:
        if job["rule_name"] in _UNCOUNTED_RULES or self.dry_run:
            return
        if self.condensed and self.shows_progress:
            self.display.job_finished(_name(job), job["log"])
        self._say_warnings(job)

    def _say_warnings(self, job: dict[str, Any]) -> None:
        """A doubt about a user's file must not stay hidden in the job's log."""
        for log in job["log"]:
            warnings = [line for line in _read(log).splitlines() if line.startswith("warning:")]
            for warning in warnings[:_MOST_WARNINGS]:
                self.display.say(warning)
            if len(warnings) > _MOST_WARNINGS:
                self.display.say(f"warning: {log} has {len(warnings) - _MOST_WARNINGS} more")

    def close(self) -> None:
        if not self.ended:  # Python closes each handler once more at exit.
            self.ended = True
            self.display.close()
            if self.interrupted:
                self._handle_ctrl_c_with(signal.SIG_IGN)
                self.display.say(f"\n{INTERRUPTED}")
            else:
                self._handle_ctrl_c_with(self.usual_signal_handler)
                self._say_last_lines()
        super().close()

    def _say_last_lines(self) -> None:
        if self.dry_run and self.condensed and self.display.total_jobs:
            self.display.say(
                f"\nThis was a dry run. Jobs to run: {self.display.total_jobs}. "
                "Add --printshellcmds for each job's files, reason and command."
            )
        if self.commentary is not None and (lines := self.commentary.last_lines()):
            self.display.say(f"\n{lines}")


def _name(job: dict[str, Any]) -> str:
    return " ".join([job["rule_name"], *job["wildcards"].values()])


def _read(log: str) -> str:
    return Path(log).read_text(encoding="utf-8", errors="replace") if Path(log).is_file() else ""
