"""The last lines of a run: what was built, what is missing or changed, and where to look."""

import json
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from blockperm.config import published
from blockperm.runner.plan import RunPlan
from blockperm.runner.records import STATE, size_and_dates
from blockperm.runner.settings import changes
from blockperm.runner.snakemake_internals import Job
from blockperm.storage import layout
from blockperm.storage.files import read_json, write_file
from blockperm.storage.tables import read_table
from blockperm.summaries.survey import survey

_MOST_TARGETS = 10


def closing_lines(plan: RunPlan, jobs: Sequence[Job], targets: Sequence[str] = ()) -> str:
    """What to say once these `jobs`, all that the targets need, are up to date.

    `targets` are the files that were asked for. A file that none of the jobs makes may be absent
    or stale, as after --until, so the lines never name it.
    """
    if any(job.pending for job in jobs):
        return ""
    rules = Counter(job.rule for job in jobs)
    built = f"{rules['figure']} figures, {rules['table'] + rules['table_all_one']} tables"
    notice = published.notice(changes(plan))
    outputs = {file for job in jobs for file in job.outputs}
    remarks = list(_incomplete_studies(plan, outputs))
    if rules["identities"]:  # The last rule of the default target.
        lines = [
            f"Ready: {built} and {len(list(read_table(layout.CLAIMS)))} claims.",
            notice,
            layout.VERDICT.read_text(encoding="utf-8").strip(),
            *remarks,
            f"Article: {layout.ARTICLE.resolve()}",
            f"Report:  {layout.REPORT.resolve()}",
            *_own_studies(plan, outputs),
        ]
    elif rules["paper"]:
        whose = "" if notice else "the paper's "
        lines = [
            f"Ready: {whose}{built} and LaTeX macros, in {layout.FIGURES.resolve()}",
            notice,
            *remarks,
            f"The default target also checks the claims, and writes {layout.REPORT}.",
        ]
    else:
        lines = remarks
    lines += _targets([file for file in targets if file in outputs])
    return "\n".join(line for line in lines if line)


def _own_studies(plan: RunPlan, outputs: Collection[str]) -> Iterator[str]:
    for study in plan.own_studies:
        table = layout.own_table(study)
        files = {
            "figure": table.with_suffix(".pdf"),
            "table": table,
            "LaTeX": table.with_suffix(".tex"),
            "macros": table.with_suffix(".macros.tex"),
            "rows": layout.study_table(study, "comparison"),
        }
        yield f"Your study {study}:"
        for content, file in files.items():
            if str(file) in outputs:
                yield f"  {content + ':':7} {file.resolve()}"


def _targets(targets: Sequence[str]) -> list[str]:
    files = [Path(file) for file in targets if Path(file).suffix != ".seal"]
    lines = [f"Ready: {file.resolve()}" for file in files[:_MOST_TARGETS]]
    if len(files) > _MOST_TARGETS:
        lines.append(f"Ready: {len(files) - _MOST_TARGETS} more files that you asked for.")
    return lines


def _incomplete_studies(plan: RunPlan, outputs: Collection[str]) -> Iterator[str]:
    for name, study in plan.studies.items():
        table = layout.study_table(name, "comparison")
        # A published study that samples is meant to go past the reach of the exact methods.
        if str(table) not in outputs or (study.sample and plan.is_published(name)):
            continue
        incomplete, matrices = _row_counts(table)
        if not incomplete:
            continue
        rows = f"{incomplete:,} of {matrices:,} rows"
        why = f"The column `missing` of {table} says why."
        if study.sample:
            sampled = "Sampled ratios are in the columns `sampled_*`."
            yield f"Study {name}: {rows} lack an exact value. {why} {sampled}"
        else:
            yield f"Study {name}: values are missing in {rows}. {why}"


def _row_counts(table: Path) -> list[int]:
    """The numbers of incomplete rows and of all rows. An idle run finds them stored."""
    stored = STATE / "row_counts" / table.parent.name / "-".join(map(str, size_and_dates(table)))
    if not stored.exists():
        found = survey(table)
        write_file(stored, json.dumps([found.incomplete, found.matrices]))
    return list(read_json(stored))
