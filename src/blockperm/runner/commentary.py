"""What a run tells of itself: its warnings, its forecast, its progress and its closing lines."""

import sys
from collections import Counter, defaultdict
from functools import cached_property
from pathlib import Path
from typing import Any

from blockperm.runner import snakemake_internals as internals
from blockperm.runner.closing import closing_lines
from blockperm.runner.forecast import LONG
from blockperm.runner.guards import warn
from blockperm.runner.plan import RunPlan
from blockperm.runner.progress import Progress, Work, forecast_line, total_seconds


class Commentary:
    """The Snakefile makes one, and the logger asks it for the `progress` and the `last_lines`."""

    def __init__(self, plan: RunPlan, workflow: Any) -> None:
        self._plan, self._workflow = plan, workflow

    def begin(self) -> None:
        """Warn of what the config will lead to, and hand this object to our logger."""
        for name, study in self._plan.studies.items():
            for warning in (*study.notes, *self._plan.forecasts[name].warnings()):
                warn(f"studies.{name}: {warning}")
        for logger in internals.logger_plugins(self._workflow):
            if hasattr(logger, "commentary"):
                logger.commentary = self

    def announce(self) -> None:
        """Print the forecast. Call this once the jobs are known, and before the first starts."""
        if self._forecast:
            print(self._forecast, file=sys.stderr)

    def last_lines(self) -> str:
        """A dry run ends with its forecast, and any other with what it has made."""
        if self.is_dry_run:
            return self._forecast
        jobs, targets = internals.jobs(self._workflow), internals.target_files(self._workflow)
        return closing_lines(self._plan, jobs, targets)

    @property
    def is_dry_run(self) -> bool:
        return internals.is_dry_run(self._workflow)

    @cached_property
    def progress(self) -> Progress:
        """The count of matrices in the studies that take long."""
        long_studies = [work for work in self._work[0].values() if total_seconds(work) > LONG]
        return Progress([job for work in long_studies for job in work], self._cores)

    @cached_property
    def _forecast(self) -> str:
        pending, kept = self._work
        cores, lines = self._cores, []
        for study, work in pending.items():
            if kept[study]:
                matrices = self._plan.studies[study].instances
                lines.append(
                    f"Study {study}: {kept[study]:,} of {matrices:,} matrices are kept from an "
                    "earlier run."
                )
            lines.append(forecast_line(study, work, cores))
        return "\n".join(line for line in lines if line)

    @cached_property
    def _work(self) -> tuple[dict[str, list[Work]], Counter[str]]:
        """For each study, the pending jobs of the rule `permanents`, and the matrices done."""
        pending, kept = defaultdict(list), Counter[str]()
        for job in internals.jobs(self._workflow):
            if job.rule != "permanents":
                continue
            study, start, stop = self._plan.instances_in(Path(job.outputs[0]).parent)
            if job.pending:
                seconds = self._plan.forecasts[study].seconds(start, stop)
                _main_log, count_file = job.logs
                pending[study].append(Work(stop - start, seconds, count_file))
            else:
                kept[study] += stop - start
        return dict(sorted(pending.items())), kept

    @cached_property
    def _cores(self) -> int | None:
        return internals.jobs_at_once(self._workflow, "permanents")
