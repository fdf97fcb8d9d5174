"""Pooling adds no doubtful column, and what a message advises gives the right result."""

import re
from collections import Counter

import pytest
from reading import read_profile

from blockperm.readers.counts import read_sample
from blockperm.readers.matrices import read_matrix


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (path := tmp_path / "t.txt").write_text(text.replace("|", "\n"))
        return path

    return saved


def complaints(read, *arguments, **options):
    with pytest.raises(ValueError, match=r"t\.txt") as caught:
        read(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "pool", "doubtful", "counts"),
    [
        ("ncbi,e,w|816,4,3|9606,2,2", "columns", "'ncbi'", [7, 4]),
        ("ncbi,e,w|7,40,3|2,2,2|31,0,3", "columns", "'ncbi'", [43, 4, 3]),
        (",ncbi,e,w|0,7,40,3|1,2,2,2|2,31,0,3", "columns", "'ncbi'", [43, 4, 3]),
        ("7,40,3|2,2,2|31,0,3", "columns", "1", [43, 4, 3]),
        ("ncbi,S1,S2|8,4,3|6,2,2", "columns", "'ncbi'", [7, 4]),
        ("Art,e,ncbi,w|bee,4,816,3|ant,2,9606,2", "columns", "'ncbi'", [7, 4]),
        ("Nr,oak,ash|1,9,2|2,1,1", "rows", "'Nr'", [10, 3]),
        ("X,oak,ash|1,9,2", "rows", "'X'", [9, 2]),
        ("Ort,Jahr,oak,ash|A,2019,900,2|B,2021,1,1", "rows", "'Jahr'", [901, 3]),
        ("Ort,area,oak,ash|A,25,9,2|B,25,1,1", "rows", "'area'", [10, 3]),
        ("site,height,oak,ash|A,350,9,2", "rows", "'height'", [9, 2]),
        ("label,Group,numOtus,Otu1,Otu2,Otu3|u,5,3,9,2,1", "rows", "'Group'", [9, 2, 1]),
        ("Art,S1,S2,length|bee,4,3,12|ant,2,2,5", "columns", "'length'", [7, 4]),
    ],
)
def test_a_possible_identifier_is_asked_about(saved, text, pool, doubtful, counts):
    with pytest.raises(ValueError, match=f": column {doubtful} .* as identifiers") as caught:
        read_profile(saved(text), pool=pool)
    others, every = re.search(
        r"--column (\S+) adds the others, and (\S+)", str(caught.value)
    ).groups()
    assert read_profile(saved(text), pool=pool, column=others) == Counter(counts)
    assert read_profile(saved(text), pool=pool, column=every) != Counter(counts)


@pytest.mark.parametrize(
    ("text", "column", "added", "counts"),
    [
        ("#OTU ID\tS1\tS2|bee\t4\t3|ant\t2\t2", None, ["S1", "S2"], [7, 4]),
        ("#OTU ID\t1\t2|bee\t4\t3|ant\t2\t2", None, ["1", "2"], [7, 4]),
        ("# e,w|4,3|2,2", None, ["e", "w"], [7, 4]),
        ("# counts, year|4,3|2,2", None, ["1", "2"], [7, 4]),
        ("e\tw|816\t4\t3|9606\t2\t2", None, ["e", "w"], [7, 4]),
        ("S1,S2|500,3|600,1|700,2", None, ["S1", "S2"], [503, 601, 702]),
        ("id,a,b,c|x,1,2,4|y,8,16,32", "a,c", ["a", "c"], [5, 40]),
        ("id,a,b,c|x,1,2,4|y,8,16,32", "b:c,3", ["b", "c"], [6, 48]),
        ('id,"a,b",c:d,e|x,1,2,4|y,8,16,32', "2,c:d", ["a,b", "c:d"], [3, 24]),
        (",4,3,2|x,1,2,4|y,8,16,32", "2:3", ["4", "3"], [3, 24]),
    ],
)
def test_the_columns_that_were_added_are_named(saved, text, column, added, counts):
    found = read_sample(saved(text), pool="columns", column=column)
    assert (found.profile, found.pooled_columns) == (Counter(counts), added)


@pytest.mark.parametrize(
    ("text", "options", "advice", "mended", "flags", "counts"),
    [
        ("n|five|3", {}, "write its count in digits", "n|5|3", {}, [5, 3]),
        ("Poll 2019||Art 2023|b 3", {"header": True}, "the first with '# '", "# {}", {}, [3]),
        ("Birds|Art,7|b,3", {"header": True}, "the title with '# '", "# {}", {}, [3]),
        ("b,3|#my tag,5", {}, "quote it", 'b,3|"#my tag",5', {}, [3, 5]),
        (",e,w|b,9,4|#f,3,4", {"column": "e"}, "delete the line", ",e,w|b,9,4", {}, [9]),
        ("  5  |  3 a|  1 b", {}, "write a name for it", "5 space|3 a|1 b", {}, [5, 3, 1]),
        ("a 3|#tag 5|b 1", {}, "quote it", 'a 3|"#tag" 5|b 1', {}, [3, 5, 1]),
        ("2.000|12", {}, "write 2000 .* or 2.0000", "2.0000|12", {}, [2, 12]),
        ("1,3|2,1", {}, "give --profile", None, {"kind": "profile"}, [1, 1, 1, 2]),
        ("1 a 12 old|3 b 5 new", {}, "choose one with --column", None, {"column": 3}, [12, 5]),
        (",e,e|bee,1,2|ant,4,1", {"column": "e"}, "by its number", None, {"column": 3}, [2, 1]),
        ("a,3|b,|c,1", {}, "write 0", "a,3|b,0|c,1", {}, [3, 1]),
        ("a,1|b,5|a,3", {}, "give each symbol one row", "a,4|b,5", {}, [4, 5]),
        ("bee,9|ant,2", {"pool": "rows"}, "leave out --pool", None, {"pool": None}, [9, 2]),
        ("a,3|b,1|Total,4", {}, "give --totals drop", None, {"totals": "drop"}, [3, 1]),
        ("a,3|b,1|Total,4", {}, "--totals keep", None, {"totals": "keep"}, [3, 1, 4]),
        ("To be, or not|to be", {}, "give --text", None, {"kind": "text"}, [2, 2, 1, 1]),
        ("Counter({'a': 3, 'b': 1})", {}, "paste the numbers alone", "[3, 1]", {}, [3, 1]),
        ('{|  "a": 3,|  "b": 1|}', {}, "count on each line", "a 3|b 1", {}, [3, 1]),
        ("{7: 3, 9: 1}", {}, "paste the numbers alone", "[3, 1]", {}, [3, 1]),
        ("[('a', 3), ('b', 1)]", {}, "paste the numbers alone", "[3, 1]", {}, [3, 1]),
        ("Act 3|To be or not|to be", {}, "give --text", None, {"kind": "text"}, [2, 2, 1, 1, 1, 1]),
    ],
)
def test_advice_on_counts_can_be_followed(saved, text, options, advice, mended, flags, counts):
    assert re.search(advice, complaints(read_profile, saved(text), **options))
    path = saved((mended or "{}").format(text))
    assert read_profile(path, **options | flags) == Counter(counts)


@pytest.mark.parametrize("text", ["1000 *|1 2 3|4 5 6|7 8 9", "1 2|3 4 5|6 7 8"])
def test_no_message_advises_to_skip_a_line_of_numbers(saved, text):
    message = complaints(read_matrix, saved(text))
    assert "line 1" in message and "--header" not in message


@pytest.mark.parametrize(
    ("text", "advice", "mended", "entries"),
    [
        ("1.0e+03 *|1 0.0000|2 1", "lost all its digits.*write 0", "1 0|2 1", [[1, 0], [2, 1]]),
        ("1,2|3,|", "write 0", "1,2|3,0", [[1, 2], [3, 0]]),
        ("1;1,234|3;4", "write 1234 .* or 1,2340", "1;1,2340|3;4", [[1, 1.234], [3, 4]]),
    ],
)
def test_advice_on_matrices_can_be_followed(saved, text, advice, mended, entries):
    assert re.search(advice, complaints(read_matrix, saved(text)))
    assert read_matrix(saved(mended.format(text))).to_dense().tolist() == entries


def test_text_is_not_advised_beside_a_flag_that_rules_it_out(saved):
    message = complaints(read_profile, saved("To be, or not|to be"), column=1)
    assert "no row of numbers" in message and "--text" not in message


def test_a_spoilt_table_is_not_taken_for_prose(saved):
    message = complaints(read_profile, saved("species,n|bee,9|ant,few|fly,2"))
    assert "'few' is not a number" in message and "--text" not in message
