"""The manual's page of proofs as HTML, with its links led to the report."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath
from typing import Any

from markupsafe import Markup

from blockperm.report.markdown import Renderer, markdown

# The report's sections that stand in for pages of the manual, which a run's folder may lack.
_SECTIONS = {"glossary": "terms", "claims": "claims"}


def render_proofs(
    text: str, claims: Collection[str], figures: Collection[str]
) -> tuple[Markup, dict[str, str]]:
    """The HTML, and the heading at each anchor. The report shows these `claims` and `figures`."""
    renderer = _ProofRenderer(claims, figures)
    return markdown(text, renderer), renderer.headings


class _ProofRenderer(Renderer):
    def __init__(self, claims: Collection[str], figures: Collection[str]) -> None:
        super().__init__()
        self.claims = claims
        self.places = _SECTIONS | {name: f"figure-{name}" for name in figures}
        self.headings: dict[str, str] = {}

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        """Give a heading the anchor that it has on GitHub, to which the manual links."""
        words = Markup(text).striptags()
        anchor = re.sub(r"[^\w -]", "", words.lower()).replace(" ", "-")
        self.headings[anchor] = words
        return super().heading(text, level, id=anchor)

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if url.startswith(("#", "https:")):
            return super().link(text, url, title)
        file = PurePosixPath(url.partition("#")[0])
        if file.stem in self.places:
            return super().link(text, f"report.html#{self.places[file.stem]}", title)
        return text + str(Markup(" <small>({} in blockperm's source)</small>").format(file.name))

    def codespan(self, text: str) -> str:
        code = super().codespan(text)
        return super().link(code, f"report.html#{text}") if text in self.claims else code
