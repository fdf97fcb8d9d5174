"""All the claims, as the rows of `claims.csv` and as Markdown."""

import math
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from blockperm.claims import (
    any_matrix,
    band,
    example,
    expansions,
    forms,
    gaps,
    geometry,
    graphs,
    iid,
    introduction,
    laws,
    ours,
    patterns,
    series,
    sinkhorn,
    torus,
)
from blockperm.claims.model import Check, Claim, NothingToJudge
from blockperm.config.published import is_published
from blockperm.storage.tables import Row, read_table
from blockperm.summaries import tally

_MAIN_TEXT = (introduction, iid, patterns, graphs, series, laws, forms)
_APPENDICES = (geometry, torus, expansions, gaps, example, sinkhorn)


def all_claims() -> Iterator[tuple[ModuleType, Claim]]:
    """The paper's claims, then ours, each with its module."""
    found = [
        (module, value)
        for module in (*_MAIN_TEXT, *_APPENDICES, band, ours, any_matrix)
        for value in vars(module).values()
        if isinstance(value, Claim)
    ]
    return iter(sorted(found, key=lambda pair: pair[1].source != "paper"))


def _matrices(study: Path) -> Iterator[Row]:
    """The rows of a study's ensemble, each joined with that of its comparison."""
    ensemble, comparison = (read_table(study / name) for name in ("ensemble.csv", "comparison.csv"))
    return (matrix | ratios for matrix, ratios in zip(ensemble, comparison, strict=True))


def measured(claim: Claim, study: Path | None = None, **changes: Any) -> Check:
    """Measure a claim, on the study in this folder if it reads one.

    If that raises an error, log it and fail this claim, but not the others.
    """
    try:
        return claim.measure(_matrices(study), **changes) if study else claim.measure(**changes)
    except NothingToJudge:
        raise
    except Exception:
        traceback.print_exc()
        return Check(0, math.nan, 0)


def _judgement(claim: Claim, study: Path | None) -> Row:
    """Measure a claim and its control, which is held to the claim's own value and tolerance."""
    check = measured(claim, study)
    control = measured(claim, study, **claim.control.changes)
    control = control._replace(expected=check.expected, tolerance=check.tolerance)
    result = tally.PASSES if control.accepts(control.nearest) else tally.REJECTED
    return {
        "expected": float(check.expected),
        "observed": float(check.observed),
        "tolerance": float(check.tolerance),
        "verdict": claim.verdict(check),
        "condition": check.condition,
        "observed_under_condition": check.restricted,
        "control_observed": control.nearest,
        # A control that cannot be computed has not shown that the check can fail.
        "control_result": result if math.isfinite(control.nearest) else "",
        "note": f"{claim.note} {check.note}".strip(),
        "control_expected": float(check.expected),
    }


def row_of(claim: Claim, results: Path, fig1_study: str = "scatter") -> Row:
    """A claim's row, for the run whose tables are in `results`."""
    studies = {"published scatter": results / "scatter", "any Fig. 1": results / fig1_study}
    study = studies.get(claim.reads)
    changed = study is not None and not is_published(study)
    row = {
        "claim": claim.name,
        "source": claim.source,
        "location": claim.location,
        "kind": claim.kind,
        "statement": claim.statement,
        "method": claim.method,
        "expected": None,
        "observed": None,
        "tolerance": None,
        "verdict": tally.NOT_JUDGED,
        "condition": "",
        "observed_under_condition": None,
        "control": claim.control.statement,
        "control_observed": None,
        "control_result": "",
        "note": "",
        "control_expected": None,
        "recorded_verdict": claim.recorded_verdict,
        "inputs": tally.CHANGED if changed else tally.BUILT_IN,
        "role": claim.role,
        "main_result": claim.main_result,
    }
    if changed and claim.reads == "published scatter":
        return row | {"note": "This run's study scatter is not the published one."}
    try:
        return row | _judgement(claim, study)
    except NothingToJudge as reason:
        return row | {"note": str(reason)}


def rows(results: Path, fig1_study: str = "scatter") -> Iterator[Row]:
    """Measure every claim."""
    return (row_of(claim, results, fig1_study) for _, claim in all_claims())


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"


def _cells(row: Row) -> list[str]:
    """A row's cells in the Markdown table."""
    verdict = row["verdict"]
    if row["condition"]:
        verdict += f": {row['condition']}"
    control_result = row["control_result"] or "not computed"
    if row["control_observed"] is not None:
        control_result += f": {_number(row['control_observed'])}"
    return [
        row["location"],
        f"`{row['claim']}`: {row['statement']} *{row['method']}* {row['note']}".strip(),
        verdict,
        *(_number(row[key]) for key in ("expected", "observed", "tolerance")),
        row["control"],
        control_result,
    ]


def _section(row: Row) -> str:
    if row["source"] != "paper":
        return "ours"
    return "main" if row["main_result"] else str(row["role"])


def markdown(table: list[Row]) -> str:
    """The verdict, and a table for each kind of row."""
    titles = {
        "main": "The paper's main results",
        tally.GAP: "Gaps that we noticed in the paper's proof, which are not counted",
        tally.SLIP: "Slips of wording",
        tally.REMARK: "A heuristic and an observation, which are counted apart",
        tally.STATEMENT: "The paper's other statements",
        tally.DEFINITION: "Definitions, which test only our code and are not counted",
        "ours": "Our own statements",
    }
    lines = [tally.headline(table), ""]
    for section, title in titles.items():
        lines += [
            f"# {title}",
            "",
            "| where | claim | verdict | expected | observed | tolerance | control | its result |",
            "| --- | --- | --- | ---: | ---: | ---: | --- | --- |",
        ]
        for cells in (_cells(row) for row in table if _section(row) == section):
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        lines.append("")
    return "\n".join(lines)
