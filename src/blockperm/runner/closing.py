"""The last lines of a run: what was built, what is missing or changed, and where to look."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from blockperm.runner.plan import RunPlan
from blockperm.runner.settings import changes
from blockperm.studies import layout, published
from blockperm.studies.survey import survey
from blockperm.studies.tables import read_table


def closing_lines(rules: Iterable[str], plan: RunPlan, files: Iterable[str]) -> str:
    """`rules` has the rule of each job that is now up to date, and `files` their outputs.

    Nothing else is spoken of.
    """
    jobs, made = Counter(rules), set(map(Path, files))
    remarks = list(_incomplete_rows(s for s in plan.studies if _comparison(s) in made))
    notice = published.notice(changes(plan))
    built = f"{jobs['figure']} figures, {jobs['table'] + jobs['table_all_one']} tables"
    if jobs["identities"]:
        lines = [
            f"Ready: {built} and {sum(1 for _ in read_table(layout.CLAIMS))} claims.",
            notice,
            layout.VERDICT.read_text(encoding="utf-8").strip(),
            *remarks,
            f"Article: {layout.ARTICLE.resolve()}",
            f"Report:  {layout.REPORT.resolve()}",
        ]
    elif jobs["paper"]:
        whose = "" if notice else "the paper's "
        lines = [
            f"Ready: {whose}{built} and LaTeX macros, in {layout.FIGURES.resolve()}",
            notice,
            *remarks,
            f"The default target also checks the claims, and writes {layout.REPORT}.",
        ]
    else:
        lines = remarks
    return "\n".join(filter(None, lines))


def _comparison(study: str) -> Path:
    return layout.study_table(study, "comparison")


def _incomplete_rows(studies: Iterable[str]) -> Iterator[str]:
    for study in studies:
        table = _comparison(study)
        if (found := survey(table)).incomplete:
            yield (
                f"Study {study}: values are missing in {found.incomplete:,} of {found.matrices:,} "
                f"rows. The column `missing` of {table} says why."
            )
