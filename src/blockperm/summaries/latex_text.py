"""A user's text as LaTeX that prints it as typed, under pdflatex and without any package."""

import re
import unicodedata
import warnings

_COMMANDS = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
} | {sign: f"\\{sign}" for sign in "&%$#_{}"}

# LaTeX's default font encoding lacks these, so they are taken from the encoding T1.
_IN_T1 = {'"': "textquotedbl", "«": "guillemetleft", "»": "guillemetright", "„": "quotedblbase"}
_IN_T1 |= dict(zip("ÐðÞþĐđ", ("DH", "dh", "TH", "th", "DJ", "dj"), strict=True))
_COMMANDS |= {sign: rf"\UseTextSymbol{{T1}}{{\{name}}}" for sign, name in _IN_T1.items()}
for _letter, _base in zip("ĄąĘęĮįŲų", "AaEeIiUu", strict=True):
    _COMMANDS[_letter] = rf"\UseTextAccent{{T1}}{{\k}}{{{_base}}}"

# These exist only in math mode.
_IN_MATH = {
    "αβγδεζηθ": r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta",
    "ικλμνξοπ": r"\iota \kappa \lambda \mu \nu \xi o \pi",
    "ρςστυφχψω": r"\rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega",
    "ϵϑϕΓΔΘΛΞΠ": r"\epsilon \vartheta \phi \Gamma \Delta \Theta \Lambda \Xi \Pi",
    "ΣΥΦΨΩℓ∞√∂": r"\Sigma \Upsilon \Phi \Psi \Omega \ell \infty \surd \partial",
    "−≤≥≠≈∼≪≫": r"- \leq \geq \neq \approx \sim \ll \gg",
    "∈∝⊗⊕∘⋅→′": r"\in \propto \otimes \oplus \circ \cdot \rightarrow {}^\prime",
    "₀₁₂₃₄₅₆₇₈₉": " ".join(f"{{}}_{digit}" for digit in range(10)),
    "⁰⁴⁵⁶⁷⁸⁹⁺⁻ⁿ": " ".join(f"{{}}^{sign}" for sign in "0456789+-n"),
}
for _signs, _formulas in _IN_MATH.items():
    for _sign, _formula in zip(_signs, _formulas.split(), strict=True):
        _COMMANDS[_sign] = rf"\ensuremath{{{_formula}}}"
_COMMANDS |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))  # Greek, shaped like Latin.

# What pdflatex reads by itself: ASCII, most letters of Europe's Latin alphabets, and punctuation.
_READ_AS_IT_IS = re.compile(r"(?![ĦħĸĿŀŉŊŋŦŧ])[ -~¡-žȘ-ț–—‘’“”†‡•…‰€™]")


def escape(text: str) -> str:
    r"""Text that stays text in LaTeX. A character that it cannot set gives a warning.

    >>> print(escape("[5%] a--b, β"))
    {[}5\%] a-{}-b, \ensuremath{\beta}
    """
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    escaped = "".join(_escaped(character, text) for character in text)
    # LaTeX would merge such a pair into one sign.
    escaped = re.sub(r"([-'!?,–‘’])(?=[-',‘’])", r"\1{}", escaped)
    # The end of the row above would take this for its option.
    return re.sub(r"^([\[*])", r"{\1}", escaped)


def _escaped(character: str, text: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if _READ_AS_IT_IS.match(character):
        return character
    stand_in = f"[U+{ord(character):04X}]"
    warnings.warn(
        f"pdflatex cannot set the character {character} of {text!r}, so the table has {stand_in}",
        stacklevel=1,
    )
    return stand_in
