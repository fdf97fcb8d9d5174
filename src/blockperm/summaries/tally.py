"""The verdicts of `claims.csv`, counted and put into words."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

IDENTITY = "exact identity"
SUPPORTED = "numerical support"
CONDITIONAL = "holds under a condition"
FAILS = "does not hold"
NOT_JUDGED = "not judged"
VERDICTS = (IDENTITY, SUPPORTED, CONDITIONAL, FAILS, NOT_JUDGED)
MEANINGS = {
    IDENTITY: "The two sides are equal, exactly or up to rounding, on every case tried.",
    SUPPORTED: "The stated limit, rate, bound or spread was observed.",
    CONDITIONAL: "It passes only with the correction or the condition that its row gives.",
    FAILS: "It fails its check.",
    NOT_JUDGED: "This run lacks the matrices on which the statement is judged.",
}

# The roles that a row can have.
STATEMENT = "statement"
SLIP = "slip"  # Wrong to the letter, but nothing rests on it.
REMARK = "remark"  # The paper offers it only as a heuristic or as an observation in passing.
GAP = "gap"  # A step that the paper's argument needs and does not justify.
DEFINITION = "definition"  # It cannot be wrong, so its row only tests our code.
COUNTED = (STATEMENT, SLIP)

THEOREM = "the theorem"
FIG_1 = "Fig. 1's observation"
SECTION_IV = "Section IV's example"
GENERATING_FUNCTIONS = "the generating functions"
MAIN_RESULTS = (THEOREM, FIG_1, SECTION_IV, GENERATING_FUNCTIONS)

REJECTED, PASSES = "rejected", "passes"  # What became of a claim's control.
BUILT_IN, CHANGED = "built-in", "changed"  # Whether a claim's inputs are the published ones.
Row = Mapping[str, Any]
_MOST_NAMED = 5


def with_role(rows: Iterable[Any], *roles: str) -> list[Any]:
    """The rows that have one of these roles."""
    return [row for row in rows if row["role"] in roles]


def is_confirmed(row: Row) -> bool:
    """Whether a statement holds as written, and its check has rejected the control."""
    return row["verdict"] in (IDENTITY, SUPPORTED) and row["control_result"] == REJECTED


def counts(rows: Iterable[Row], source: str = "paper") -> dict[str, int]:
    """How many statements of the paper, or of "ours", have each verdict.

    Remarks, definitions and gaps are not counted.
    """
    verdicts = [row["verdict"] for row in with_role(rows, *COUNTED) if row["source"] == source]
    return {verdict: verdicts.count(verdict) for verdict in VERDICTS}


def headline(rows: Iterable[Row]) -> str:
    """The main results, then the verdicts, the remarks, the gaps, and whether the controls failed.

    >>> row = {"claim": "a", "source": "paper", "verdict": IDENTITY, "control_result": REJECTED}
    >>> row |= {"role": STATEMENT, "main_result": ""}
    >>> rows = [row, row | {"main_result": THEOREM}, row | {"claim": "b", "verdict": FAILS}]
    >>> print(headline(rows).replace(". ", ".\\n"))
    This run reproduces the theorem numerically.
    Of the 3 statements of the paper that we check, 2 hold as written and 1 fails (b).
    Each check rejects its control, a wrong version of the statement.
    """
    rows = list(rows)
    return f"{main_sentences(rows)} {detail_sentences(rows)}".strip()


def main_sentences(rows: Sequence[Row]) -> str:
    """The start of the headline: which main results are reproduced, with any failure first."""
    failed, reproduced, not_judged = [], [], []
    for result in MAIN_RESULTS:
        its_rows = [row for row in rows if row["main_result"] == result]
        judged = [row for row in its_rows if row["verdict"] != NOT_JUDGED]
        if not all(map(is_confirmed, judged)):
            failed.append(result)
        elif len(judged) < len(its_rows):
            not_judged.append(result)
        elif its_rows:
            reproduced.append(result)

    sentences = []
    if failed:
        sentences.append(f"This run does not reproduce {_listed(failed)}.")
    if reproduced:
        sentences.append(f"This run reproduces {_listed(reproduced)} numerically.")
    if not_judged:
        sentences.append(f"It lacks the published study that would judge {_listed(not_judged)}.")
    return " ".join(sentences)


def detail_sentences(rows: Sequence[Row]) -> str:
    """The rest of the headline."""
    sentences = [
        _verdicts_sentence(rows),
        _remarks_sentence(rows),
        _gaps_sentence(rows),
        _controls_sentence(rows),
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def _verdicts_sentence(rows: Sequence[Row]) -> str:
    paper = counts(rows)
    failed = [row for row in rows if row["verdict"] == FAILS]
    papers_failed = [row for row in with_role(failed, *COUNTED) if row["source"] == "paper"]
    ours_failed = [row for row in with_role(failed, *COUNTED) if row["source"] != "paper"]
    uncounted_failed = with_role(failed, DEFINITION, GAP)

    clauses = [_counted(paper[IDENTITY] + paper[SUPPORTED], "hold") + " as written"]
    slips = counts(with_role(rows, SLIP))[CONDITIONAL]
    if slips:
        clauses.append(f"{slips} once a slip of wording is corrected")
    if paper[CONDITIONAL] > slips:
        clauses.append(f"{paper[CONDITIONAL] - slips} only with a correction or under a condition")
    clauses.append(_failing(papers_failed))
    judged = sum(paper.values()) - paper[NOT_JUDGED]
    sentence = f"Of the {judged} statements of the paper that we check, {_listed(clauses)}"
    if paper[NOT_JUDGED]:
        verb = "is" if paper[NOT_JUDGED] == 1 else "are"
        sentence += f"; {paper[NOT_JUDGED]} more {verb} not judged in this run"
    if ours_failed:
        sentence += f"; of our own, {_failing(ours_failed)}"
    if uncounted_failed:
        sentence += f"; of the checks of definitions and gaps, {_failing(uncounted_failed)}"
    return f"{sentence}."


def _remarks_sentence(rows: Sequence[Row]) -> str:
    remarks = with_role(rows, REMARK)
    if not remarks:
        return ""
    verdicts = [row["verdict"] for row in remarks]
    clauses = []
    if as_written := verdicts.count(IDENTITY) + verdicts.count(SUPPORTED):
        clauses.append(_counted(as_written, "hold") + " as written")
    if CONDITIONAL in verdicts:
        clauses.append(_counted(verdicts.count(CONDITIONAL), "hold") + " under a condition")
    if FAILS in verdicts:
        clauses.append(_failing([row for row in remarks if row["verdict"] == FAILS]))
    outcome = _listed(clauses or ["none is judged"])
    return f"We count apart what it offers only as a heuristic or in passing: {outcome}."


def _gaps_sentence(rows: Sequence[Row]) -> str:
    gaps = with_role(rows, GAP)
    if not gaps:
        return ""
    found = "1 gap" if len(gaps) == 1 else f"{len(gaps)} gaps"
    if any(row["verdict"] == FAILS for row in gaps):
        return f"We noticed {found} in the paper's proof."
    return f"We noticed {found} in the paper's proof, which can be closed."


def _controls_sentence(rows: Sequence[Row]) -> str:
    judged = [row for row in rows if row["verdict"] != NOT_JUDGED]
    not_rejected = [row for row in judged if row["control_result"] != REJECTED]
    if not not_rejected:
        return "Each check rejects its control, a wrong version of the statement."
    return (
        f"Of the checks, {_counted(len(not_rejected), 'fail')} to reject the control, "
        f"a wrong version of the statement{_names(not_rejected)}."
    )


def _listed(items: Sequence[str]) -> str:
    """The items as "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def _counted(number: int, verb: str) -> str:
    """Such as "none holds", "1 holds" or "2 hold"."""
    return f"{number} {verb}" if number > 1 else f"{number or 'none'} {verb}s"


def _failing(rows: Sequence[Row]) -> str:
    return _counted(len(rows), "fail") + _names(rows)


def _names(rows: Sequence[Row]) -> str:
    """The first few rows' names in brackets, or nothing if there are no rows."""
    if not rows:
        return ""
    names = ", ".join(row["claim"] for row in rows[:_MOST_NAMED])
    return f" ({names} and others)" if len(rows) > _MOST_NAMED else f" ({names})"
