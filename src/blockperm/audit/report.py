"""`figures/report.html`: one page, with its pictures inside it and no scripts."""

import base64
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2

from blockperm import __version__
from blockperm.studies.tables import read_table


def _rounded(cell: str) -> str:
    try:
        return f"{float(cell):.7g}"
    except ValueError:
        return cell


def _embedded(path: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()


def render(template: Path, claims: Path, content: dict[str, Any]) -> str:
    """Fill the template. `content` has the run's `revision`, `figures` and `tables`."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {
        "rounded": _rounded,
        "embedded": _embedded,
        "rows": lambda path: list(read_table(path)),
    }
    rows = list(read_table(claims))
    verdicts = Counter(row["verdict"] for row in rows if row["source"] == "paper")
    page = environment.from_string(template.read_text(encoding="utf-8"))
    return page.render(content, claims=rows, verdicts=verdicts, version=__version__)
