"""The claims as the report shows them: in groups, and with links in their texts."""

import re
from collections.abc import Collection, Iterable, Mapping

from markupsafe import Markup, escape

from blockperm.storage import layout
from blockperm.storage.tables import Row
from blockperm.summaries import tally

# Statements that the verdict counts are grouped by their source, and the others by their role.
HEADINGS = {
    "paper": "The paper's statements",
    tally.REMARK: "What the paper offers as a heuristic or in passing, counted apart",
    tally.GAP: "Gaps in the paper's proof, not counted",
    tally.DEFINITION: "Definitions, not counted: they test only our code",
    "ours": "Our own statements, beyond the paper",
}
_PROOF = r"docs/proof\.md(?:#(?P<anchor>[\w-]+))?"
# A name of one word, such as `theorem`, means the claim only between backticks.
_CLAIM = r"`(?P<quoted>\w+)`|(?P<bare>\w+_\w+)"


def in_groups(claims: Iterable[Row]) -> dict[str, list[Row]]:
    """Every claim, under one of the keys of `HEADINGS`."""
    groups: dict[str, list[Row]] = {key: [] for key in HEADINGS}
    for row in claims:
        groups[row["source"] if row["role"] in tally.COUNTED else row["role"]].append(row)
    return groups


def with_links(text: str, claims: Collection[str], proofs: Mapping[str, str]) -> Markup:
    """Plain text as HTML, with a link to each claim and each proof that it names.

    `proofs` has the heading at each anchor of the page of proofs.
    """

    def link(match: re.Match[str]) -> str:
        name, anchor = match["quoted"] or match["bare"], match["anchor"]
        if name in claims:
            return Markup('<a href="#{0}"><code>{0}</code></a>').format(name)
        if name:
            return match[0]
        if anchor in proofs:
            section = Markup('<a href="{}#{}">our proofs, under “{}”</a>')
            return section.format(layout.PROOFS.name, anchor, proofs[anchor])
        return f'<a href="{layout.PROOFS.name}">our proofs</a>'

    return Markup(re.sub(f"{_PROOF}|{_CLAIM}", link, str(_with_scripts(text))))


def _with_scripts(text: str) -> Markup:
    """Plain text with its exponents raised, and the subscripts of perm lowered.

    >>> print(_with_scripts("perm_B,2^2 < M^((M-1)/2), in rho_2"))
    perm<sub>B,2</sub><sup>2</sup> &lt; M<sup>(M-1)/2</sup>, in rho_2
    """
    html = re.sub(r"\bperm_(B,[\dM]+|B|scS)\b", r"perm<sub>\1</sub>", str(escape(text)))
    exponent = r"\^(?:\(((?:[^()]|\([^()]*\))*)\)|(\d+(?:\.\d+)?|\w\b))"
    return Markup(re.sub(exponent, r"<sup>\1\2</sup>", html))
