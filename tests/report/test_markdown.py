"""Formulas as MathML."""

import json
import re
from xml.etree import ElementTree

import pytest
from runs import ROOT

from blockperm.report.markdown import formula, markdown


def parsed(latex):
    return ElementTree.fromstring(formula(latex))


def test_every_formula_of_our_notebooks_and_proofs_is_set():
    texts = [(ROOT / "docs/proof.md").read_text(encoding="utf-8")]
    for path in ROOT.glob("notebooks/*.ipynb"):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        texts += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
    assert len(texts) > 10
    for text in texts:
        formulas = re.findall("<math.*?</math>", markdown(text), re.S)
        assert len(formulas) == len(re.findall(r"\$[^$]+\$|```math", text)), text[:80]
        # The converter passes on a command that it does not know.
        assert not re.findall(r"\\\w+", "".join(formulas))


@pytest.mark.parametrize("markup", ["<b>x</b>", "</math><img/src=x>", "&#x3c;b&#x3e;"])
def test_markup_in_a_formula_stays_text(markup):
    math = parsed(rf"\text{{{markup}}}")
    assert [element.tag.partition("}")[2] for element in math.iter()] == ["math", "mrow", "mtext"]
    assert "".join(math.itertext()) == markup.replace("&#x3c;b&#x3e;", "<b>")


def test_a_formula_cannot_link_or_style_the_page():
    math = parsed(r"\href{javascript:x}{a} \style{position:fixed}{b} \class{notice}{c}")
    assert "".join(math.itertext()) == "abc"
    assert [element.attrib for element in math.iter() if element.attrib] == [{"display": "inline"}]


def test_a_malformed_formula_is_shown_as_typed():
    assert formula("<b>^2^3") == "<code>&lt;b&gt;^2^3</code>"


def test_symbols_are_set_as_latex_sets_them():
    leaves = [(e.tag.partition("}")[2], e.text) for e in parsed(r"\mathrm{B} \sim \log B").iter()]
    expected = [("mtext", "B"), ("mo", "∼"), ("mo", "log"), ("mi", "B")]
    assert [leaf for leaf in leaves if leaf[1]] == expected
