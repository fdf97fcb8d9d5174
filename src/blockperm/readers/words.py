"""Count the words of a text."""

import re
import unicodedata
from collections import Counter

# Soft hyphens and joiners are invisible, and stand inside words.
_CLEANED = str.maketrans("_’", " '", "\u00ad\u200c\u200d")

# How Unicode's names begin for the letters of the scripts that put no spaces between words.
_UNPARTED = re.compile(
    r"CJK|(HALFWIDTH )?KATAKANA|HIRAGANA|YI |THAI|LAO|KHMER|MYANMAR|TIBETAN|(NEW )?TAI |JAVANESE"
    r"|BALINESE"
)
# A run of so many letters is more likely a phrase than a word. A wide letter is a whole syllable.
_PHRASE, _WIDE_LETTER = 12, 3


def has_unparted_words(text: str) -> bool:
    """Whether such a script is more than a quotation, and nobody has put spaces between its words.

    >>> has_unparted_words("我爱北京。"), has_unparted_words("我 爱 北京。")
    (True, False)
    """
    weights = {
        letter: _WIDE_LETTER if unicodedata.east_asian_width(letter) == "W" else 1
        for letter in set(text)
        if _UNPARTED.match(unicodedata.name(letter, ""))
    }
    if not weights:
        return False
    runs = [sum(weights.get(letter, 0) for letter in run) for run in text.split()]
    in_phrases = sum(run for run in runs if run >= _PHRASE)
    return in_phrases > sum(runs) / 2 and in_phrases > len(text) / 5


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
