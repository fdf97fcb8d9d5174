"""The verdicts of `claims.csv`, counted and put into words. Only the standard library is used.

A table of an earlier release lacks the columns `role` and `main_result`. Each of its rows is then
a plain statement, and none is a main result.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

IDENTITY = "exact identity"
SUPPORTED = "numerical support"
CONDITIONAL = "holds under a condition"
FAILS = "does not hold"
NOT_JUDGED = "not judged"
VERDICTS = (IDENTITY, SUPPORTED, CONDITIONAL, FAILS, NOT_JUDGED)
MEANINGS = {
    IDENTITY: "Equal in rationals, or to rounding, on every case tried.",
    SUPPORTED: "The stated limit, rate, bound or spread was observed.",
    CONDITIONAL: "Fails to the letter, and passes with the row's correction or condition.",
    FAILS: "Fails as it is stated.",
    NOT_JUDGED: "This run lacks the published study on which the statement is judged.",
}

# What a row is. A slip is wrong to the letter, and nothing rests on it. A gap is a step that the
# paper's argument needs and does not justify. A definition only tests that our routes agree.
STATEMENT, SLIP, GAP, DEFINITION = "statement", "slip", "gap", "definition"
COUNTED = (STATEMENT, SLIP)

THEOREM = "the theorem"
FIG_1 = "Fig. 1's observation"
SECTION_IV = "Section IV's example"
GENERATING_FUNCTIONS = "the generating functions"
MAIN_RESULTS = (THEOREM, FIG_1, SECTION_IV, GENERATING_FUNCTIONS)
REPRODUCED, NOT_REPRODUCED = "reproduced", "not reproduced"

REJECTED, PASSES = "rejected", "passes"
BUILT_IN, CHANGED = "built-in", "changed"
Rows = Iterable[Mapping[str, Any]]
_Row = TypeVar("_Row", bound=Mapping[str, Any])
_MOST_NAMED = 5


def with_role(rows: Iterable[_Row], *roles: str) -> list[_Row]:
    """The rows that have one of these roles."""
    return [row for row in rows if (row.get("role") or STATEMENT) in roles]


def counts(rows: Rows, source: str = "paper") -> dict[str, int]:
    """How many statements of the paper, or of "ours", have each verdict, in order.

    Definitions and gaps are set apart, and not counted.
    """
    verdicts = [row["verdict"] for row in with_role(rows, *COUNTED) if row["source"] == source]
    return {verdict: verdicts.count(verdict) for verdict in VERDICTS}


def main_results(rows: Rows) -> dict[str, str]:
    """Whether each main result of the paper is reproduced, not reproduced or not judged.

    It is reproduced if each of its rows holds as written and rejects its control.
    """
    rows, outcomes = list(rows), {}
    for result in MAIN_RESULTS:
        its = [row for row in rows if row.get("main_result") == result]
        judged = _judged(its)
        if any(row["verdict"] not in (IDENTITY, SUPPORTED) for row in judged) or _blind(judged):
            outcomes[result] = NOT_REPRODUCED
        elif its:
            outcomes[result] = REPRODUCED if len(judged) == len(its) else NOT_JUDGED
    return outcomes


def headline(rows: Rows) -> str:
    """The main results, then the count, the gaps and the state of the checks themselves.

    >>> row = {"claim": "a", "source": "paper", "verdict": IDENTITY, "control_result": REJECTED}
    >>> rows = [row, row | {"main_result": THEOREM}, row | {"claim": "b", "verdict": FAILS}]
    >>> print(headline(rows).replace(". ", ".\\n"))
    This run reproduces the theorem numerically.
    Of the 3 statements of the paper that we check, 2 hold as written and 1 fails (b).
    Each check rejects its control, a wrong version of the statement.
    """
    rows = list(rows)
    return " ".join(filter(None, (main_sentences(rows), detail_sentences(rows))))


def main_sentences(rows: Rows) -> str:
    """The start of the headline: what became of the main results, the worst first."""
    outcomes = main_results(rows)
    sentences = {
        NOT_REPRODUCED: "This run does not reproduce {}.",
        REPRODUCED: "This run reproduces {} numerically.",
        NOT_JUDGED: "It lacks the published study that would judge {}.",
    }
    return " ".join(
        sentence.format(_listed(results))
        for outcome, sentence in sentences.items()
        if (results := [result for result in outcomes if outcomes[result] == outcome])
    )


def detail_sentences(rows: Rows) -> str:
    """The rest of the headline."""
    rows = list(rows)
    return " ".join(filter(None, (_count(rows), _gaps(rows), _controls(rows))))


def _count(rows: list[Mapping[str, Any]]) -> str:
    paper = counts(rows)
    failed = [row for row in rows if row["verdict"] == FAILS]
    counted = with_role(failed, *COUNTED)
    clauses = [_counted(paper[IDENTITY] + paper[SUPPORTED], "hold") + " as written"]
    if paper[CONDITIONAL]:
        clauses.append(f"{paper[CONDITIONAL]} only with a correction or under a condition")
    clauses.append(_failing([row for row in counted if row["source"] == "paper"]))
    judged = sum(paper.values()) - paper[NOT_JUDGED]
    sentence = f"Of the {judged} statements of the paper that we check, {_listed(clauses)}"
    if paper[NOT_JUDGED]:
        verb = "is" if paper[NOT_JUDGED] == 1 else "are"
        sentence += f"; {paper[NOT_JUDGED]} more {verb} not judged in this run"
    if ours := [row for row in counted if row["source"] != "paper"]:
        sentence += f"; of our own, {_failing(ours)}"
    if apart := with_role(failed, DEFINITION, GAP):
        sentence += f"; of the rows that are set apart, {_failing(apart)}"
    return f"{sentence}."


def _gaps(rows: list[Mapping[str, Any]]) -> str:
    gaps = with_role(rows, GAP)
    if not gaps:
        return ""
    found = f"The paper's proof has {len(gaps)} gap{'s' * (len(gaps) > 1)}"
    closed = all(row["verdict"] != FAILS for row in gaps)
    return f"{found}, which can be closed." if closed else f"{found}."


def _controls(rows: list[Mapping[str, Any]]) -> str:
    if not any("control_result" in row for row in rows):  # A table of release 1.0.0.
        return ""
    if blind := _blind(_judged(rows)):
        checks = f"Of the checks, {_counted(len(blind), 'fail')} to reject the control"
        return f"{checks}, a wrong version of the statement{_named(blind)}."
    return "Each check rejects its control, a wrong version of the statement."


def _judged(rows: Rows) -> list[Mapping[str, Any]]:
    return [row for row in rows if row["verdict"] != NOT_JUDGED]


def _blind(rows: Rows) -> list[Mapping[str, Any]]:
    return [row for row in rows if row.get("control_result") != REJECTED]


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def _counted(number: int, verb: str) -> str:
    return f"{number or 'none'} {verb}{'s' if number <= 1 else ''}"


def _failing(rows: list[Mapping[str, Any]]) -> str:
    return _counted(len(rows), "fail") + _named(rows)


def _named(rows: list[Mapping[str, Any]]) -> str:
    names = ", ".join(
        row["claim"] + (" on your own study" if row.get("inputs") == CHANGED else "")
        for row in rows[:_MOST_NAMED]
    )
    return f" ({names}{' and others' if rows[_MOST_NAMED:] else ''})" if rows else ""
