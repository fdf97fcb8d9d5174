"""Count the words of a text."""

import re
import unicodedata
from collections import Counter

# Soft hyphens and joiners are invisible, and stand inside words.
_CLEANED = str.maketrans("_’", " '", "\u00ad\u200c\u200d")


def count_words(text: str) -> Counter[str]:
    """A word is a run of letters and digits of any script, with its accents and inner apostrophes.

    Case is folded, and canonically equivalent spellings (Unicode's NFC) are one word.

    >>> dict(count_words("Don’t stop, don't: well-known STRASSE, Straße"))
    {"don't": 2, 'stop': 1, 'well': 1, 'known': 1, 'strasse': 2}
    """
    text = unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).casefold())
    text = text.translate(_CLEANED)
    # \w leaves out combining marks, such as the vowels of Indic scripts.
    marks = "".join(c for c in set(text) if unicodedata.category(c).startswith("M"))
    run = rf"\w[\w{marks}]*+"
    return Counter(match[0] for match in re.finditer(rf"{run}(?:'{run})*+", text))
