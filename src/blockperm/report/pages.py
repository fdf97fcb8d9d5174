"""Fill the templates. Each page holds its own pictures and scripts, and needs no network."""

import base64
import re
from collections.abc import Iterator, Mapping
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from blockperm import __version__
from blockperm.config.published import HEADING
from blockperm.laws import LAWS, Law
from blockperm.provenance.origin import revision
from blockperm.report import claims as claim_texts
from blockperm.report.heat_maps import SHADES
from blockperm.report.markdown import formula, markdown
from blockperm.report.notebooks import notebook_blocks
from blockperm.report.points import pack_studies
from blockperm.report.proofs import render_proofs
from blockperm.storage import layout
from blockperm.storage.schema import columns_of
from blockperm.storage.tables import Row, read_table
from blockperm.summaries import tally
from blockperm.summaries.survey import survey

_TEMPLATES = Path(__file__).with_name("templates")
MOST_BYTES = 9_500_000
_MOST_PICTURE_BYTES = 5_000_000
_COLUMN_PIXELS = 1500  # A wider picture gets both columns of the page.


def pages(run: Path, settings: Mapping[str, Any], proofs: str) -> Iterator[tuple[Path, str]]:
    """The path and the HTML of each page of the run in the folder `run`. The report comes last.

    `settings` is the content of the run's `settings.json`, and `proofs` is Markdown.
    """
    environment = _environment()
    notebook = environment.get_template("notebook.html")
    titles = {figure["name"]: figure["title"] for figure in settings["figures"]}
    for name, title in titles.items():
        path = run / layout.EXECUTED_NOTEBOOKS / f"{name}.ipynb"
        links = {
            "← The report": f"../report.html#figure-{name}",
            "This notebook for Jupyter": path.name,
            "The figure as PDF": f"../{name}.pdf",
        }
        page = notebook.render(title=title, links=links, blocks=notebook_blocks(path))
        yield path.with_suffix(".html"), page

    claims = list(read_table(run / layout.CLAIMS))
    names = {row["claim"] for row in claims}
    body, headings = render_proofs(proofs, names, titles)
    links = {"← The report": "report.html", "The terms": "report.html#terms"}
    page = notebook.render(title="Our proofs", links=links, blocks=[("text", body)])
    yield run / layout.PROOFS, page

    environment.filters["linked"] = partial(claim_texts.with_links, claims=names, proofs=headings)
    yield run / layout.REPORT, _report(environment, run, settings, claims)


def _report(
    environment: jinja2.Environment, run: Path, settings: Mapping[str, Any], claims: list[Row]
) -> str:
    studies = settings["config"]["studies"]
    folders = {name: run / layout.RESULTS / name for name in studies}
    context = {
        **settings,
        "changes_heading": HEADING,
        "surveys": {name: survey(folder / "comparison.csv") for name, folder in folders.items()},
        "studies": list(studies),
        "revision": revision(),
        "claims": claims,
        "groups": claim_texts.in_groups(claims),
        "group_headings": claim_texts.HEADINGS,
        "pictures": dict(_pictures(run, [figure["name"] for figure in settings["figures"]])),
        "rows": {name: _summary(run / layout.summary_table(name)) for name in settings["tables"]},
        "for_scripts": {
            "laws": [_for_scripts(law) for law in LAWS.values()],
            "shades": SHADES,
            "populations": {name: study["populations"] for name, study in studies.items()},
        },
        "d3": _d3(),
    }
    page = environment.get_template("report.html")
    # The explorer's data get whatever room the rest of the page leaves.
    without_data = page.render(context, packed=dict.fromkeys(studies, ""))
    room = MOST_BYTES - len(without_data.encode())
    return page.render(context, packed=pack_studies(folders, room))


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {"markdown": markdown, "rounded": _rounded}
    environment.globals |= {
        "formula": formula,
        "tally": tally,
        "LAWS": LAWS,
        "PROOFS": layout.PROOFS.name,
        "version": __version__,
        "asset": lambda name: Markup((_TEMPLATES / name).read_text(encoding="utf-8")),
    }
    return environment


def _for_scripts(law: Law) -> dict[str, str]:
    """A law's name and columns. The scripts add an approximation to `value` and to `error`."""
    return {
        "key": law.key,
        "title": f"the {law.name}",
        "value": law.value_column(""),
        "error": law.error_column(""),
        "doubt": law.doubt_column,
        "likelyError": law.likely_error_column,
    }


def _summary(table: Path) -> list[Row]:
    """A summary table with its numbers rounded. A name stays as typed, even if it is a number."""
    rows = list(read_table(table))
    texts = {column.name for column in columns_of(list(rows[0])) if column.type is str}
    return [
        {name: cell if name in texts else _rounded(cell) for name, cell in row.items()}
        for row in rows
    ]


def _pictures(run: Path, names: list[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """How the page shows each figure: embedded while there is room, and then from its file."""
    used = 0
    for name in names:
        png = (run / layout.FIGURES / f"{name}.png").read_bytes()
        embedded = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        used += len(embedded)
        address = embedded if used <= _MOST_PICTURE_BYTES else f"{name}.png"
        width = int.from_bytes(png[16:20])  # From the PNG's header.
        yield name, {"address": address, "wide": width > _COLUMN_PIXELS}


def _d3() -> Markup:
    """The source of the plotting library D3. The package mpld3 ships it, but is slow to import."""
    path = distribution("mpld3").locate_file("mpld3/js/d3.v5.min.js")
    return Markup(Path(str(path)).read_text(encoding="utf-8"))


def _rounded(cell: str) -> str:
    """A float to seven digits. Whole numbers and names stay as they are."""
    is_float = re.fullmatch(r"-?\d+(\.\d+|(\.\d+)?e[-+]\d+)", cell)
    return f"{float(cell):.7g}".replace("-", "−") if is_float else cell
