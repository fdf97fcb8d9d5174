"""The cells of an executed notebook as HTML."""

import base64
import json
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from markupsafe import Markup
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from blockperm.report.markdown import markdown

_PICTURES = ("image/png", "image/jpeg", "image/svg+xml")
_TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


def notebook_blocks(path: Path) -> Iterator[tuple[str, Markup]]:
    """The kind and the HTML of each cell and output. A kind is `text`, `code` or `output`."""
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if "how-to-edit" in cell["metadata"].get("tags", []):  # A page cannot be edited.
            continue
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            yield "text", markdown(source)
        elif source.strip():
            code = highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))
            yield "code", Markup("<pre>{}</pre>").format(Markup(code))
        for html in _outputs(cell.get("outputs", [])):
            yield "output", html


def _outputs(outputs: list[dict[str, Any]]) -> Iterator[Markup]:
    for is_printed, group in groupby(outputs, lambda output: "text" in output):
        if is_printed:  # The kernel splits printed text at arbitrary places, so join the pieces.
            yield _plain("".join("".join(output["text"]) for output in group))
        else:
            yield from map(_output, group)


def _plain(text: str) -> Markup:
    return Markup("<pre>{}</pre>").format(_TERMINAL_COLOURS.sub("", text))


def _output(output: dict[str, Any]) -> Markup:
    """A result in the richest form that the page can show, or the traceback of an error."""
    forms = output.get("data", {})
    kind = next((kind for kind in _PICTURES if kind in forms), None)
    if kind:
        data = "".join(forms[kind])
        if kind == "image/svg+xml":  # A notebook keeps the other pictures in base64 already.
            data = base64.b64encode(data.encode()).decode()
        width = output.get("metadata", {}).get(kind, {}).get("width", "")
        picture = Markup('<img src="data:{};base64,{}" width="{}" alt="The figure drawn above">')
        return picture.format(kind, data.strip(), width)
    if "text/html" in forms:  # The page's security policy stops any script or request in it.
        return Markup("".join(forms["text/html"]))
    for kind in ("text/markdown", "text/latex"):
        if kind in forms:
            return markdown("".join(forms[kind]))
    if "text/plain" in forms:
        return _plain("".join(forms["text/plain"]))
    return _plain("\n".join(output.get("traceback", [])))
