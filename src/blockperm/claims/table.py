"""All the claims, as the rows of `claims.csv` and as Markdown."""

import math
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from blockperm.claims import (
    example,
    expansions,
    forms,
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
from blockperm.claims.inputs import is_built_in
from blockperm.claims.model import Check, Claim
from blockperm.studies import tally
from blockperm.studies.tables import Row, read_table

_MAIN_TEXT = (introduction, iid, patterns, graphs, series, laws, forms)
_APPENDICES = (geometry, torus, expansions, example, sinkhorn)
_TITLES = {"paper": "The paper's statements", "ours": "Our own statements"}


def claims_of(module: ModuleType) -> list[Claim]:
    """The claims of one module, in the order in which it defines them."""
    values = [*getattr(module, "QUANTITIES", []), *vars(module).values()]
    return [value for value in values if isinstance(value, Claim)]


def all_claims() -> Iterator[tuple[ModuleType, Claim]]:
    """The paper's claims, then ours, each with its module."""
    found = [(m, claim) for m in (*_MAIN_TEXT, *_APPENDICES, ours) for claim in claims_of(m)]
    return iter(sorted(found, key=lambda pair: pair[1].source != "paper"))


def measured(claim: Claim, results: Path, **changes: Any) -> Check:
    """A check that cannot be computed fails, and leaves the rest of the table to be read."""
    try:
        return claim.measure(*(read_table(results / table) for table in claim.tables), **changes)
    except Exception:
        traceback.print_exc()
        return Check(0, math.nan, 0)


def row_of(claim: Claim, results: Path) -> Row:
    """Measure a claim and its control. The control is held to the claim's own tolerance."""
    check = measured(claim, results)
    control = measured(claim, results, **claim.control.changes)._replace(tolerance=check.tolerance)
    result = tally.PASSES if control.accepts(control.nearest) else tally.REJECTED
    built_in = all(is_built_in((results / table).parent) for table in claim.tables)
    return {
        "claim": claim.name,
        "source": claim.source,
        "location": claim.location,
        "kind": claim.kind,
        "statement": claim.statement,
        "method": claim.method,
        "expected": float(check.expected),
        "observed": float(check.observed),
        "tolerance": float(check.tolerance),
        "verdict": claim.verdict(check),
        "condition": check.condition,
        "observed_under_condition": check.restricted,
        "control": claim.control.statement,
        "control_observed": control.nearest,
        # A control that cannot be computed has not shown that the check can fail.
        "control_result": result if math.isfinite(control.nearest) else "",
        "note": f"{claim.note} {check.note}".strip(),
        "control_expected": float(control.expected),
        "recorded_verdict": claim.recorded_verdict,
        "inputs": tally.BUILT_IN if built_in else tally.CHANGED,
    }


def rows(results: Path) -> Iterator[Row]:
    """Measure every claim."""
    return (row_of(claim, results) for _, claim in all_claims())


def _cells(row: Row) -> list[str]:
    return [
        row["location"],
        f"`{row['claim']}`: {row['statement']} *{row['method']}* {row['note']}".strip(),
        ": ".join(filter(None, (row["verdict"], row["condition"]))),
        *(f"{row[key]:.6g}" for key in ("expected", "observed", "tolerance")),
        row["control"],
        f"{row['control_result'] or 'not computed'}: "
        f"{row['control_observed']:.6g} for {row['control_expected']:.6g}",
    ]


def markdown(table: list[Row]) -> str:
    """The verdict, and a table for each source."""
    lines = [tally.headline(table), ""]
    for source, title in _TITLES.items():
        lines += [
            f"# {title}",
            "",
            "| where | claim | verdict | expected | observed | tolerance | control | its result |",
            "| --- | --- | --- | ---: | ---: | ---: | --- | --- |",
        ]
        for cells in (_cells(row) for row in table if row["source"] == source):
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        lines.append("")
    return "\n".join(lines)
