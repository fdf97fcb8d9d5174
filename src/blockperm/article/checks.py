"""What the article says of the claims: the verdicts, by section of the paper and step by step."""

import math
import re

from blockperm.article.numbers import Facts, Quoted, cell, count
from blockperm.storage.tables import Row
from blockperm.summaries import tally
from blockperm.summaries.cross_ratio import BANDS

# The checks that the article quotes along the paper's argument.
_STEPS = (
    "double_cover_graph",
    "penalty_for_cycles",
    "closed_walks",
    "gibbs_determinant_form",
    "degree2_determinant_form",
    "gibbs_coefficients",
    "degree2_coefficients",
    "leading_eigenvalue",
    "gradient_alignment",
    "gibbs_asymptotic_form",
    "degree2_asymptotic_form",
    "theorem",
)
_LAST_EQUATIONS = {"Section I": 12, "Section II": 14, "Section III": 28}


def claims(rows: list[Row]) -> Facts:
    """All that the article needs of `claims.csv`."""

    def listed(verdict: str, *roles: str) -> list[Row]:
        return [_words(row) for row in tally.with_role(rows, *roles) if row["verdict"] == verdict]

    confirmed = {row["claim"]: row for row in rows if tally.is_confirmed(row)}
    failed = {row["claim"]: _failure(row) for row in rows if row["verdict"] == tally.FAILS}
    bands = {name: _band(name, row) for name in BANDS if (row := confirmed.get(f"{name}_band"))}
    if "fig1_lies_in_band" in failed:
        bands.pop("degree2", None)

    counted = [row for row in tally.with_role(rows, *tally.COUNTED) if row["source"] == "paper"]
    sections: dict[str, list[Row]] = {}
    for row in counted:
        sections.setdefault(section_of(row["location"]), []).append(row)
    return {
        "main": tally.main_sentences(rows),
        "details": tally.detail_sentences(rows),
        "confirmed": list(confirmed),
        "counts": _counts(counted) | _totals(counted, tally.with_role(rows, tally.GAP)),
        "sections": {section: _counts(its_rows) for section, its_rows in sections.items()},
        "steps": {row["claim"]: _step(row) for row in rows if row["claim"] in _STEPS},
        "bands": bands,
        "slips": listed(tally.CONDITIONAL, tally.SLIP),
        "conditions": listed(tally.CONDITIONAL, tally.STATEMENT, tally.REMARK),
        "gaps": [_words(row) for row in tally.with_role(rows, tally.GAP)],
        "not_judged": listed(tally.NOT_JUDGED, *tally.COUNTED),
        "failed": failed,
    }


def section_of(location: str) -> str:
    """The section or appendix of the paper that a claim is counted in.

    That is the one that its location starts with, or else the one that has its last equation.
    Fig. 1 is in Section I.

    >>> [section_of(place) for place in ("Section II-B, Appendix A", "Eqs. (11), (27)", "Fig. 1")]
    ['Section II', 'Section III', 'Section I']
    """
    if named := re.match(r"Section [IV]+|Appendix [A-D]", location):
        return named[0]
    equation = max(map(int, re.findall(r"\((\d+)\)", location)), default=0)
    return next(section for section, last in _LAST_EQUATIONS.items() if equation <= last)


def _words(row: Row) -> Row:
    keys = ("claim", "location", "statement", "verdict", "condition", "note")
    return {key: row[key] for key in keys}


def _failure(row: Row) -> Facts:
    numbers = {key: cell(row, key, ".5g") for key in ("expected", "observed", "tolerance")}
    return _words(row) | numbers


def _step(row: Row) -> Facts:
    """An identity's observed value is left out, since it is only rounding."""
    keys = ("location", "verdict", "method", "control_result")
    step = {key: row[key] for key in keys}
    step["tolerance"] = cell(row, "tolerance", "g")
    if row["verdict"] == tally.SUPPORTED:
        step |= {"expected": cell(row, "expected", "g"), "observed": cell(row, "observed", ".3f")}
    return step


def _with_verdict(rows: list[Row], *verdicts: str) -> Quoted:
    return count([row for row in rows if row["verdict"] in verdicts], "verdict")


def _counts(statements: list[Row]) -> Facts:
    """How many of these statements are judged, and how many have each verdict."""
    verdicts = {
        "identity": tally.IDENTITY,
        "supported": tally.SUPPORTED,
        "conditional": tally.CONDITIONAL,
        "fails": tally.FAILS,
    }
    by_verdict = {key: _with_verdict(statements, verdict) for key, verdict in verdicts.items()}
    return {"judged": _with_verdict(statements, *verdicts.values())} | by_verdict


def _totals(statements: list[Row], gaps: list[Row]) -> Facts:
    """The other numbers in the tally's sentences."""
    return {
        "as_written": _with_verdict(statements, tally.IDENTITY, tally.SUPPORTED),
        "slips": _with_verdict(tally.with_role(statements, tally.SLIP), tally.CONDITIONAL),
        "gaps": count(gaps, "role"),
    }


def _band(name: str, claim: Row) -> Facts:
    """The ends of a band that a claim has checked, rounded outwards so that they stay bounds."""
    least, greatest = BANDS[name]
    below, above = math.floor(least * 10**4) / 10**4, math.ceil(greatest * 10**4) / 10**4
    return {
        "least": Quoted(str(below), least, [claim], "statement"),
        "greatest": Quoted(str(above), greatest, [claim], "statement"),
    }
