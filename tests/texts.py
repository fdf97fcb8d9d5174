"""What a PDF or a page says, for tests that read them."""

import html
import re
from functools import cache
from io import BytesIO

from pypdf import PdfReader


def squeezed(text):
    """Without what line breaking adds or takes, and with plain quotes."""
    return "".join(text.split()).replace("-", "").replace("\xad", "").replace("’", "'")


@cache
def words(content):
    """The squeezed text of a PDF's bytes, of a page's HTML, or of plain text."""
    if isinstance(content, bytes):
        return squeezed("".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages))
    if content.startswith("<"):
        content = html.unescape(re.sub(r"<(script|style).*?</\1>|<[^>]*>", "", content, flags=re.S))
    return squeezed(content)


def assert_says(content, *phrases, but_not=()):
    text = words(content)
    lacking = [phrase for phrase in phrases if squeezed(phrase) not in text]
    unwanted = [phrase for phrase in but_not if squeezed(phrase) in text]
    assert not lacking and not unwanted, f"lacks {lacking}; should not say {unwanted}"
