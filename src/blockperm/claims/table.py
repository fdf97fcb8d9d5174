"""All the claims, as the rows of `claims.csv` and as Markdown."""

import math
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from blockperm.claims import (
    example,
    geometry,
    graphs,
    iid,
    introduction,
    laws,
    ours,
    patterns,
    series,
    sinkhorn,
)
from blockperm.claims.model import Check, Claim
from blockperm.studies.tables import Row, read_table

_MODULES = (introduction, iid, patterns, graphs, series, laws, geometry, example, sinkhorn, ours)


def claims_of(module: ModuleType) -> list[Claim]:
    """The claims of one module, in the order in which it defines them."""
    values = [*getattr(module, "QUANTITIES", []), *vars(module).values()]
    return [value for value in values if isinstance(value, Claim)]


def all_claims() -> Iterator[tuple[ModuleType, Claim]]:
    """The paper's claims, then ours, each with its module."""
    return ((module, claim) for module in _MODULES for claim in claims_of(module))


def measured(claim: Claim, results: Path) -> Check:
    """A check that cannot be computed fails, and leaves the rest of the table to be read."""
    try:
        return claim.measure(*[list(read_table(results / claim.table))] if claim.table else [])
    except Exception:
        traceback.print_exc()
        return Check(0, math.nan, 0)


def rows(results: Path) -> Iterator[Row]:
    """Measure every claim."""
    for module, claim in all_claims():
        check = measured(claim, results)
        yield {
            "claim": claim.name,
            "source": "ours" if module is ours else "paper",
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
            "control": "",
            "control_observed": None,
            "control_result": "",
            "note": "",
        }


def markdown(table: list[Row]) -> str:
    """A table for each source."""
    lines = []
    for source, title in (("paper", "The paper's statements"), ("ours", "Our own laws, unproved")):
        lines += [f"# {title}", "", "| where | claim | verdict | expected | observed | tolerance |"]
        lines.append("| --- | --- | --- | ---: | ---: | ---: |")
        for row in (row for row in table if row["source"] == source):
            verdict = ": ".join(filter(None, (row["verdict"], row["condition"])))
            numbers = (f"{row[key]:.6g}" for key in ("expected", "observed", "tolerance"))
            cells = row["location"], f"{row['statement']} *{row['method']}*", verdict, *numbers
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        lines.append("")
    return "\n".join(lines)
