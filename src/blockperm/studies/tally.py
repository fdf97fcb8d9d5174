"""The verdicts of `claims.csv`, counted and put into words. Only the standard library is used."""

from collections.abc import Iterable, Mapping
from typing import Any

IDENTITY = "exact identity"
SUPPORTED = "numerical support"
CONDITIONAL = "holds under a condition"
FAILS = "does not hold"
VERDICTS = (IDENTITY, SUPPORTED, CONDITIONAL, FAILS)
REJECTED, PASSES = "rejected", "passes"
BUILT_IN, CHANGED = "built-in", "changed"
Rows = Iterable[Mapping[str, Any]]
_MOST_NAMED = 5


def counts(rows: Rows, source: str = "paper") -> dict[str, int]:
    """How many of the paper's rows, or of "ours", have each of the four verdicts, in order."""
    verdicts = [row["verdict"] for row in rows if row["source"] == source]
    return {verdict: verdicts.count(verdict) for verdict in VERDICTS}


def headline(rows: Rows) -> str:
    """The verdict on the paper in one sentence, and on the checks themselves in another.

    >>> row = {"claim": "a", "source": "paper", "verdict": IDENTITY, "control_result": REJECTED}
    >>> print(headline([row, row, row | {"claim": "b", "verdict": FAILS}]).replace(". ", ".\\n"))
    Of the 3 statements of the paper that we check, 2 hold as written and 1 fails (b).
    Each check rejects its control, a wrong version of the statement.
    """
    rows = list(rows)
    paper = counts(rows)
    failed = [row for row in rows if row["verdict"] == FAILS]
    parts = [_counted(paper[IDENTITY] + paper[SUPPORTED], "hold") + " as written"]
    if paper[CONDITIONAL]:
        parts.append(f"{paper[CONDITIONAL]} only with a correction or under a condition")
    of_paper = _named([row for row in failed if row["source"] == "paper"])
    verdict = (
        f"Of the {sum(paper.values())} statements of the paper that we check, "
        f"{', '.join(parts)} and {_counted(paper[FAILS], 'fail')}{of_paper}"
    )
    if ours := [row for row in failed if row["source"] != "paper"]:
        verdict += f"; of our own, {_counted(len(ours), 'fail')}{_named(ours)}"
    if not any("control_result" in row for row in rows):  # A table of release 1.0.0.
        return f"{verdict}."
    if blind := [row for row in rows if row["control_result"] != REJECTED]:
        checks = f"Of the checks, {_counted(len(blind), 'fail')} to reject the control"
        return f"{verdict}. {checks}, a wrong version of the statement{_named(blind)}."
    return f"{verdict}. Each check rejects its control, a wrong version of the statement."


def _counted(number: int, verb: str) -> str:
    return f"{number or 'none'} {verb}{'s' if number <= 1 else ''}"


def _named(rows: list[Mapping[str, Any]]) -> str:
    names = ", ".join(
        row["claim"] + (" on your own study" if row.get("inputs") == CHANGED else "")
        for row in rows[:_MOST_NAMED]
    )
    return f" ({names}{' and others' if rows[_MOST_NAMED:] else ''})" if rows else ""
