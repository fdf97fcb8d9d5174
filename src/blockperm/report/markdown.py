"""Markdown and LaTeX as HTML. Formulas become MathML, which browsers set without any script."""

import html
import re
from xml.etree.ElementTree import Element, tostring

import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape


def formula(latex: str, display: str = "inline") -> Markup:
    """The formula as MathML, or as its source text if it is malformed."""
    # The converter would set a single letter under \mathrm in italics.
    upright = re.sub(r"\\mathrm\{([A-Za-z]+)\}", r"{\\text{\1}}", latex)
    try:
        # Its own `convert` would let markup inside \text{} through to the page.
        math = convert_to_element(upright, display=display)
        for element in math.iter():
            _tidy(element)
        return Markup(tostring(math, encoding="unicode"))
    except Exception:  # The converter's errors have no common class.
        return Markup("<code>{}</code>").format(latex)


def _tidy(element: Element) -> None:
    """Keep a formula from linking or styling the page, and space it as LaTeX would."""
    for attribute in ("href", "style", "class"):
        element.attrib.pop(attribute, None)
    element.text = html.unescape(element.text or "")  # The converter writes symbols as entities.
    if element.tag not in ("mi", "mo"):
        return
    if len(element.text) > 1 and element.text.isalpha():  # A function, such as log.
        element.tag = "mo"
        element.attrib |= {"lspace": "0.1em", "rspace": "0.15em"}
    elif element.text in ("|", "/", "∞"):
        element.attrib |= {"lspace": "0", "rspace": "0"}
    elif element.text == "~":  # The converter's spelling of \sim.
        element.tag, element.text = "mo", "∼"


class Renderer(mistune.HTMLRenderer):
    """Mistune's renderer, with formulas. HTML in the source stays text."""

    def inline_math(self, text: str) -> str:
        return str(formula(text))

    def block_math(self, text: str) -> str:
        return f'<span class="display">{formula(text, "block")}</span>'

    def block_code(self, code: str, info: str | None = None) -> str:
        return self.block_math(code) if info == "math" else super().block_code(code, info)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        """Show an image as a link to it, since the page may load no other file."""
        return self.link(text or str(escape(url)), url, title)


def markdown(text: str, renderer: Renderer | None = None) -> Markup:
    """Markdown with tables, and with formulas between dollars or in blocks of `math`."""
    convert = mistune.create_markdown(renderer=renderer or Renderer(), plugins=["math", "table"])
    return Markup(convert(text))
