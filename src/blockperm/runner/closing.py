"""The last lines of a run: what was built, the verdict, and where to look."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from blockperm.studies.tables import read_table


def closing_lines(rules: Iterable[str]) -> str:
    """`rules` has the rule of each job that is now up to date. Nothing else is spoken of."""
    jobs = Counter(rules)
    built = f"{jobs['figure']} figures, {jobs['table'] + jobs['table_all_one']} tables"
    if jobs["identities"]:
        claims = sum(1 for _ in read_table("data/results/claims.csv"))
        verdict = Path("data/results/identities.txt").read_text(encoding="utf-8").strip()
        return (
            f"Ready: {built} and {claims} claims.\n{verdict}\n"
            f"Article: {_here('replication.pdf')}\nReport:  {_here('report.html')}"
        )
    if jobs["paper"]:
        return (
            f"Ready: the paper's {built} and LaTeX macros, in {_here('')}\n"
            "The default target also checks the claims, and writes figures/report.html."
        )
    return ""


def _here(name: str) -> Path:
    return Path("figures", name).resolve()
