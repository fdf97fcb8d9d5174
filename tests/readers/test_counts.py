"""Counts, profiles and texts."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read_profile

from blockperm.readers.source import Notes
from blockperm.readers.words import count_words

PROFILE = {1: 1, 3: 2, 12: 1}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("counts") / "c.csv"

    def read(text, kind="counts", saved_as="utf-8", **options):
        path.write_bytes(text.encode(saved_as))
        return read_profile(path, kind, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "12\n3\n0\n3\n1\n",
        "count\r\n12\r\n3\r\n3\r\n1",
        "V1\n12;\n3;\n3;\n1;\n",
        "# savetxt\n1.200000e+01\n3.000000e+00\n3.000000e+00\n1.000000e+00\n",
        "1.200E+01\n3\n3\n1\n",
        "12,3,3,1\n",
        "12 3 3 1\n",
        "a,b,c,d\n12,3,3,1\n",
        "0,1,2,3\n12,3,3,1\n",
        ",0,1,2,3\n0,12,3,3,1\n",
        "a,12\nb,3\nc,3\nd,1\n",
        'Moths, by species\n\nname,count\n"a, b",12\nb,3\nc,3\nd,1\n',
        "a;12,0\nb;3,0\nc;3,0\nd;1,0\n",
        "species 1\t12\nspecies 2\t3\nspecies 3\t3\nspecies 4\t1\n",
        "bee 12\nant lion 3\nmoth 3\nwasp 1\n",
        '     12 the\n      3 "the"\n      3 1984\n      1 yes, sir\n',
        "the,12\nnone,3\nof,3\nand,1\n",
        '"#tag",12\nb,3\nc,3\nd,1\n',
        'Species,"Number of\nindividuals"\na,12\nb,3\nc,3\nd,1\n',
        'name;n;note\na;12;"torn,\n\nthen lost"\nb;3;\nc;3;\nd;1;\n',
        '"the,12\nof,3\nend",3\nb,1\n',
        "Moths\n\n| name | n |\n|---|--:|\n| a | 12 |\n| b | 3 |\n| c | 3 |\n| d | 1 |\n",
        "name | n\n:-- | --:\na | 12\nb | 3\nc | 3\nd | 1\n",
        "12,a\n3,b\n3,c\n1,d\n",
        ",0\n0,12\n1,3\n2,3\n3,1\n",
        ",count\n7,12\n9,3\n4,3\n5,1\n",
        "label,count\n7,12\n9,3\n4,3\n5,1\n",
        ",word,count\n0,a,12\n1,b,3\n2,c,3\n3,d,1\n",
    ],
)
def test_forms_of_counts(read, text):
    assert read(text) == PROFILE


@pytest.mark.parametrize(
    "text",
    [
        "1,1\n3,2\n12,1\n",
        "12 1\n0 0\n1 1\n2 0\n3 2\n",
        "Butterflies\nfrequency;species\n1;1\n3;2\n12;1\n",
        ",0\n1,1\n3,2\n12,1\n",
        "\t0\t1\n0\t1\t1\n1\t3\t2\n2\t12\t1\n",
        '"","Var1","Freq"\n"1","1",1\n"2","3",2\n"3","12",1\n',
    ],
)
def test_forms_of_a_profile(read, text):
    assert list(read(text, "profile").items()) == list(PROFILE.items())


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("counts", "0\n0\n", "the sample is empty"),
        ("counts", "1,118\n2,74\n3,44\n", "columns 1, 2 hold numbers: choose one"),
        ("counts", "1,118\n2,74\n3x,44\n", "--profile"),
        ("counts", "a,1\nb,2\na,3\n", "line 3: the label 'a' already stands on line 1"),
        ("counts", "3\n2.5\n", "line 2, column 1: '2.5' is not a whole number"),
        ("counts", "a,3\nb,-2\n", "line 2, column 2: '-2' is negative"),
        ("counts", "2.000\n12\n", "line 1, column 1: '2.000' is ambiguous"),
        ("counts", "3\n1e99\n", "line 2, column 1: '1e99' is past the limit"),
        ("counts", "l2\n3\n1\n", "line 1, column 1: 'l2' is not a number"),
        ("counts", "NaN\n3\n1\n", "line 1, column 1: 'NaN' is not a number"),
        ("counts", "a,about 12\nb,3\nc,1\n", "line 1, column 2: 'about 12' is not a number"),
        ("counts", "name,count\na,\nb,3\nc,1\n", "line 2: 'a' stands below the header"),
        ("counts", "a,b,12\nc,3\nd,1\n", "line 1, column 3: the row has length 3, not 2"),
        ("counts", "a 1 1\nb 3 4\n", "columns 2, 3 hold numbers: choose one with --column"),
        ("counts", "  3 a\n  b\n  1 c\n", "line 2, column 1: expected a label and a count"),
        ("counts", "a,3\n#tag,5\nb,1\n", "line 2, column 1: '#tag' may be a label or a comment"),
        ("counts", "a,3\nb,1\nTotal,4\n", "the row 'Total' is the sum of the rest"),
        ("counts", "moth\n" * 25 + "3\n1\n", "25 lines of words stand above 2 of numbers"),
        ("profile", "1,5\n2,3\n1,3\n", "line 3: the frequency '1' already stands on line 1"),
        ("profile", "5\n3\n", "line 1, column 2: the row has length 1, not 2"),
        ("text", "... !\n", "the sample is empty"),
    ],
)
def test_refusals(read, kind, text, message):
    with pytest.raises(ValueError, match=r"c\.csv") as caught:
        read(text, kind)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "options", "skipped", "counts"),
    [
        ("Moths\nb,3\nc,1\n", {}, "line 1 ('Moths')", [3, 1]),
        ("Art;Anzahl\nb;3\nc;1\n", {}, "line 1 ('Art;Anzahl')", [3, 1]),
        ("  12 \n   3 a\n   1 b\n", {}, "line 1 ('12')", [3, 1]),
        ("0,99\n1,2\n3,1\n", {"kind": "profile"}, "the 99 symbols of frequency 0", [1, 1, 3]),
        ("site,bee,ant\n1,9,2\n", {}, "column 'site'", [9, 2]),
        ("PlotID,bee,ant\n101,9,2\n205,1,1\n", {"pool": "rows"}, "column 'PlotID'", [10, 3]),
        ("site,b,c,d\nA,9,wet,2\nB,1,dry,1\n", {"pool": "rows"}, "column 'c'", [10, 3]),
        (
            "Nr,n\n1,2\n2,1\n3,4\n4,1\n5,1\n6,3\n",
            {"pool": "columns"},
            "column 'Nr'",
            [2, 1, 4, 1, 1, 3],
        ),
    ],
)
def test_what_is_certainly_no_data_is_skipped_and_named(read, text, options, skipped, counts):
    notes = Notes()
    assert read(text, notes=notes, **options) == Counter(counts)
    assert notes.skipped == [skipped]


def test_arrays(tmp_path):
    counts, npy = np.array([12, 3, 0, 3, 1.0]), tmp_path / "c.npy"
    np.save(npy, counts)
    assert read_profile(npy) == PROFILE
    np.save(npy, [[1, 1], [3, 2], [12, 1]])
    assert read_profile(npy, "profile") == PROFILE
    with pytest.raises(ValueError, match=r"columns 1, 2 hold numbers: .* give --profile"):
        read_profile(npy)
    np.save(npy, [2, 0.5])
    with pytest.raises(ValueError, match=r"row 2, column 1: '0\.5' is not a whole number"):
        read_profile(npy)


def test_words():
    text = "Café CAFE\u0301, 'café' l’été L'ÉTÉ हिन्दी ΟΔΟΣ οδος x_1 co\u00adop"
    expected = {"café": 3, "l'été": 2, "हिन्दी": 1, "οδοσ": 2, "x": 1, "1": 1, "coop": 1}
    assert count_words(text) == expected


def test_a_text_has_no_comments(read):
    assert read("# To be, or not\nto be", "text") == {1: 2, 2: 2}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Été été là", "cp1252"), ("Мир мир труд", "cp1251"), ("Żal żal łza", "utf-16-le")],
)
def test_an_encoding_is_never_guessed(read, text, encoding):
    with pytest.raises(ValueError, match=r"not text in UTF-8.*--encoding.*cp1252 or utf-16"):
        read(text, "text", encoding)
    assert read(text, "text", encoding, encoding=encoding) == {1: 1, 2: 1}
    with pytest.raises(ValueError, match="'ansi-9' is no known encoding"):
        read(text, "text", encoding, encoding="ansi-9")


@pytest.mark.parametrize(
    "text", ["今天下雨。明天不下。", "猫が好きです。\n犬も好き。", "วันนี้อากาศดีมาก ฉันชอบกินข้าวผัด"]
)
def test_a_script_that_does_not_part_its_words_is_refused(read, text):
    with pytest.raises(ValueError, match="does not part its words"):
        read(text, "text")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("今天 下雨。 明天 不 下雨。", 5),
        ("วันนี้ อากาศ ดี มาก", 4),
        ("오늘은 날씨가 좋습니다", 3),
        ("the sign said 欢迎光临 " + "and so we went in " * 20, 104),
    ],
)
def test_parted_words_and_quotations_are_counted(read, text, words):
    assert sum(times * symbols for times, symbols in read(text, "text").items()) == words


@given(st.lists(st.integers(1, 1500), min_size=1, max_size=8), st.sampled_from(",;\t"))
def test_what_pandas_writes(read, counts, sep):
    labels = [f"sp {i}" for i in range(len(counts))]
    for series in (pd.Series(counts), pd.Series(counts, labels), pd.Series(counts, name="n")):
        for index in (True, False):
            assert read(series.to_csv(sep=sep, index=index), totals="keep") == Counter(counts)


@given(st.text('012.,;\t \n"-#ab', max_size=30), st.sampled_from(["counts", "profile"]))
def test_any_text_gives_a_profile_or_a_message(read, text, kind):
    try:
        assert min(min(pair) for pair in read(text, kind).items()) >= 1
    except ValueError as error:
        assert "c.csv" in str(error)
