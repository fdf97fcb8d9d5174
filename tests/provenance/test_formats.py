"""The record's place in each kind of file. Other libraries must find it there too."""

import json
import subprocess
from io import BytesIO

import pytest
from defusedxml import ElementTree
from hypothesis import example, given
from hypothesis import strategies as st
from PIL import Image
from records import blank, record, write

from blockperm.provenance.formats import records_in, with_record, without_record
from blockperm.provenance.origin import revision


@pytest.mark.parametrize("suffix", [".pdf", ".png", ".svg", ".tex"])
@given(text=st.text())
@example(text='{"format": </blockperm:record>&amp; % blockperm: \n\\input{x} )( ' * 9)
def test_any_text_comes_back_under_any_name(tmp_path_factory, suffix, text):
    written = record(parameters={text: text, "nested": [{"format": 1}], "inner": {"format": 2}})
    file = tmp_path_factory.getbasetemp() / "renamed.txt"
    file.write_bytes(with_record(blank(suffix), suffix, written))
    assert records_in(file) == [written]


@pytest.mark.parametrize("suffix", [".pdf", ".png", ".tex"])
def test_a_new_record_replaces_the_old(suffix):
    twice = with_record(with_record(blank(suffix), suffix, record(seed=1)), suffix, record(seed=2))
    assert twice == with_record(blank(suffix), suffix, record(seed=2))


def test_the_picture_stays_and_other_libraries_find_the_record(tmp_path):
    with Image.open(write(tmp_path / "a.png", record())) as picture:
        assert json.loads(picture.text["Blockperm"]) == record()
        assert picture.tobytes() == Image.open(BytesIO(blank(".png"))).tobytes()
    drawing = ElementTree.parse(write(tmp_path / "a.svg", record()))
    assert json.loads(drawing.find("{*}metadata/{urn:blockperm}record").text) == record()


def test_latex_gains_only_short_comments(tmp_path):
    text = write(tmp_path / "a.tex", record(parameters={"x": "\n\\evil " * 99})).read_text("utf-8")
    assert all(line.startswith("%") and len(line) <= 100 for line in text.splitlines()[1:])
    assert without_record(text).encode() == blank(".tex")


def test_tables_that_were_pasted_into_one_file_keep_their_records(tmp_path):
    both = [record("a.tex"), record("b.tex", parameters={"title": "a b " * 50})]
    text = "".join(write(tmp_path / "one.tex", each).read_text("utf-8") for each in both)
    (tmp_path / "paper.tex").write_bytes(text.replace("\n", " \r\n  ").encode())
    assert records_in(tmp_path / "paper.tex") == both


def test_the_revision_of_a_checkout(tmp_path, monkeypatch):
    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        return subprocess.check_output(["git", *identity, *arguments], text=True)

    for folder in ("src/blockperm", "data/published", "inner/src/blockperm"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    git("init", "--quiet")
    git("commit", "--quiet", "--allow-empty", "--no-gpg-sign", "--message", "First")
    (tmp_path / "data/published/new").touch()
    assert revision() == {"commit": git("log", "--format=%H").strip(), "dirty": False}
    (tmp_path / "src/blockperm/new").touch()
    assert revision()["dirty"] is True
    monkeypatch.chdir("inner")  # A copy without git, inside a repository that is not its own.
    assert revision() == {"commit": None, "dirty": None}
