"""The README quotes the published run: each number, in its own place."""

import re
from itertools import combinations
from pathlib import Path

import pytest

from blockperm.storage.tables import read_table

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "figures/published"
# Each sentence of the README that has a measured number, with the macros of `headlines.tex`.
PHRASES = [
    "Of the {Statements} statements that we check, {StatementsAsWritten} hold as written, "
    "and {Slips} have a harmless slip",
    "We noticed {Gaps} gaps in its proof",
    "its error falls like 1/n, to {ErrorLast} at n = {ErrorLastSize}.",
    "Over all our {RandomMatrices} random block matrices with n = {ErrorFirstSize}, "
    "the median error is {RandomMedian} and the worst is {RandomError}.",
    "a ratio between {BandDegreeTwoLow} and {BandDegreeTwoHigh} times the line",
    "with n = {GridWorstSize}, its formula is {GridWorstFactor} times too high",
    "On {NoBlocksMatrices} heavy-tailed matrices with n = {NoBlocksSize} and exact ratios",
    "a median error of {NoBlocksTrees} for the Bethe permanent and a worst of "
    "{NoBlocksTreesWorst}, where the line's median is {NoBlocksLine}.",
]
NUMBER = re.compile(r"\d+(?:[.,]\d+)*(?:e-\d+|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?")
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@pytest.fixture(scope="module")
def readme():
    """The README on one line, without the targets of its links."""
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    return " ".join(re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", text).split())


def as_plain_text(latex):
    digits = re.sub(r"\\ensuremath\{(.*)\}", r"\1", latex).replace("{,}", ",")
    digits = re.sub(r" \\cdot 10\^\{(-\d+)\}", r"e\1", digits)
    return re.sub(r"\^\{(\d+)\}", lambda power: power[1].translate(SUPERSCRIPTS), digits)


@pytest.fixture(scope="module")
def phrases():
    macros = (PUBLISHED / "headlines.tex").read_text(encoding="utf-8")
    found = re.findall(r"^\\newcommand\{\\bp(\w+)\}\{(.*)\}$", macros, re.MULTILINE)
    numbers = {name: as_plain_text(value) for name, value in found}
    return [phrase.format_map(numbers) for phrase in PHRASES]


def lacking(phrases, text):
    return [phrase for phrase in phrases if phrase not in text]


def test_each_number_is_the_published_one(readme, phrases):
    assert not lacking(phrases, readme)


def test_the_findings_have_no_other_measured_number(readme, phrases):
    findings = re.search(r"1\. \*\*The theorem holds.*?## Checking", readme)[0]
    for phrase in phrases:
        findings = findings.replace(phrase, "")
    assert not NUMBER.findall(re.sub(r"\d\. \*\*|Fig\. 1|degree 2", "", findings))


def test_no_two_numbers_can_change_places(readme, phrases):
    places = []
    for phrase in phrases:
        start = readme.index(phrase)
        places += (found.span() for found in NUMBER.finditer(readme, start, start + len(phrase)))
    assert len(places) >= 19
    for (a, b), (c, d) in combinations(sorted(places), 2):
        swapped = readme[:a] + readme[c:d] + readme[b:c] + readme[a:b] + readme[d:]
        assert swapped == readme or lacking(phrases, swapped), (readme[a:b], readme[c:d])


def test_the_findings_without_numbers_are_true_of_the_published_run():
    rows = read_table(PUBLISHED / "replication.source.csv")
    value = {row["name"]: float(row["value"]) for row in rows}

    def over_theorem(sample):
        return value[f"samples.of.{sample}.ratio"] / value[f"samples.of.{sample}.predicted_ratio"]

    def term_does_harm(group):
        return value[f"trees.{group}.trees.median"] > value[f"trees.{group}.without_c.median"]

    assert abs(over_theorem("corbet") - 1) < 0.01 and over_theorem("zipf") < 0.1
    assert value["trees.quoted.matrices"] >= 25
    assert value["trees.small_rho.second_order_closer"] > value["trees.small_rho.matrices"] / 2
    assert term_does_harm("free.heavy_lognormal.5") and term_does_harm("blocks.correction")
