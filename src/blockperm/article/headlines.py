"""The article's main numbers, among them all of the README's, as LaTeX macros."""

from blockperm.article.numbers import Facts, Quoted
from blockperm.summaries import latex

# Each macro's name after `\bp`, and the keys that lead to its number in the article's facts.
_MACROS = {
    "Statements": "claims.counts.judged",
    "StatementsAsWritten": "claims.counts.as_written",
    "Slips": "claims.counts.slips",
    "Gaps": "claims.counts.gaps",
    "ErrorFirstSize": "errors.convergence.of.degree2.first.n",
    "ErrorFirst": "errors.convergence.of.degree2.first.leading",
    "ErrorLastSize": "errors.convergence.of.degree2.last.n",
    "ErrorLast": "errors.convergence.of.degree2.last.leading",
    "RandomMatrices": "random_at_first_n.matrices",
    "RandomMedian": "random_at_first_n.theorem.median",
    "RandomError": "random_at_first_n.theorem.worst",
    "GridWorstSize": "correction.worst.n",
    "GridWorstFactor": "correction.worst.times_off",
    "BandDegreeTwoLow": "claims.bands.degree2.least",
    "BandDegreeTwoHigh": "claims.bands.degree2.greatest",
    "BandBetheLow": "claims.bands.bethe.least",
    "BandBetheHigh": "claims.bands.bethe.greatest",
    "CorbetRatio": "samples.of.corbet.ratio",
    "CorbetTheorem": "samples.of.corbet.predicted_ratio",
    "CorbetLine": "samples.of.corbet.all_one_ratio",
    "ZipfRatio": "samples.of.zipf.ratio",
    "ZipfTheorem": "samples.of.zipf.predicted_ratio",
    "ZipfLine": "samples.of.zipf.all_one_ratio",
    "NoBlocksSize": "trees.quoted.n",
    "NoBlocksMatrices": "trees.quoted.matrices",
    "NoBlocksTrees": "trees.quoted.trees.median",
    "NoBlocksTreesWorst": "trees.quoted.trees.worst",
    "NoBlocksTheorem": "trees.quoted.leading.median",
    "NoBlocksLine": "trees.quoted.line.median",
    "FigOneTrees": "trees.blocks.fig1.trees.median",
    "FigOneTreesWorst": "trees.blocks.fig1.trees.worst",
    "FigOneLine": "trees.blocks.fig1.line.median",
}


def macros(facts: Facts) -> dict[str, str]:
    """Every macro, with the article's digits. A number that the run lacks is a dash."""
    return {f"bp{name}": _text(_look_up(facts, keys)) for name, keys in _MACROS.items()}


def changed_studies(facts: Facts) -> list[str]:
    """Of the studies behind the macros, those whose settings are not the published ones."""
    studies = [facts["errors"]["convergence"], facts["spread"], facts["correction"]]
    studies += [facts["random"]["concentration"], *facts.get("trees", {}).get("studies", [])]
    changed = list(dict.fromkeys(study["study"] for study in studies if study["changed"]))
    return changed if facts["samples"]["published"] else [*changed, "pml"]


def _look_up(facts: Facts, keys: str) -> Quoted | None:
    *groups, last = keys.split(".")
    for group in groups:
        facts = facts.get(group, {})
    return facts.get(last)


def _text(quoted: Quoted | None) -> str:
    if quoted is None:
        return "--"
    digits = quoted.replace(",", "{,}").removesuffix(".")
    return latex.in_any_mode(latex.with_power_of_ten(digits).removeprefix(r"1 \cdot "))
