"""Tables with several columns: the only counts, a chosen column, or pooled ones."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read_profile
from scipy import sparse
from scipy.io import mmwrite

ROWS, COLUMNS, PROFILE = {"pool": "rows"}, {"pool": "columns"}, {"kind": "profile"}
SITES = '"","east","west"\n"bee",9,4\n"ant",2,0\n"fly",2,7\n'


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "t.csv"

    def read(text, **options):
        path.write_text(text)
        return read_profile(path, **options)

    return read


@pytest.mark.parametrize(
    ("text", "options", "counts"),
    [
        ("rownames,bee,ant\n1,9,2\n", {}, [9, 2]),
        ("row.names\tbee\tant\n7\t9\t2\n", {}, [9, 2]),
        ("...1,bee,ant\n1,9,2\n", {}, [9, 2]),
        ("site,bee,ant\nA,9,2\n", {}, [9, 2]),
        ("species,bee\n9,2\n", {}, [9, 2]),
        (",word,e,w\n0,bee,9,4\n1,1984,2,1\n2,ant,1,0\n", COLUMNS, [13, 3, 1]),
        ("species,count,notes\nbee,9,seen in 1998\nant,2,nest 4\n", {}, [9, 2]),
        ("species;count;notes\nbee;9;big, old\nant;2;\nfly;1;\n", {}, [9, 2, 1]),
        ("count,species,notes\n9,bee,big\n2,ant,big\n", {}, [9, 2]),
        ("genus,species,n\nApis,cerana,9\nApis,florea,2\n", {}, [9, 2]),
        ('"x"\n"1" 9\n"2" 2\n', {}, [9, 2]),
        (SITES, {"column": "east"}, [9, 2, 2]),
        (SITES, {"column": 3}, [4, 7]),
        (SITES, COLUMNS, [13, 2, 9]),
        (SITES, ROWS, [13, 11]),
        ('"east" "west"\n"bee" 9 4\n"ant" 2 0\n', {"column": "west"}, [4]),
        ('"bee" "ant"\n"1" 9 4\n"2" 2 1\n', ROWS, [11, 5]),
        ('"","1","2"\n"bee",9,4\n"ant",2,1\n', {"column": 2}, [4, 1]),
        ("species,2019,2020\nbee,9,4\nant,2,1\n", COLUMNS, [13, 3]),
        ("Art,2019,2020\nbee,9,4\nant,2,1\n", {"column": 2019}, [9, 2]),
        ("species,east,notes,west\nbee,9,big,4\nant,2,,1\n", COLUMNS, [13, 3]),
        ("species,east,west\nbee,,4\nant,NA,1\n", {"column": "west"}, [4, 1]),
        ("9,2\n5,1\n", {"column": 2}, [2, 1]),
        ("rownames,k,Freq\n1,1,2\n2,5,1\n", PROFILE, [1, 1, 5]),
        ("times,east,west\n1,7,2\n5,3,1\n", PROFILE | {"column": "west"}, [1, 1, 5]),
    ],
)
def test_forms_of_a_table(read, text, options, counts):
    assert read(text, **options) == Counter(counts)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SITES, {}, r"'east', 'west' hold numbers: .*--column .*--pool rows if each column is$"),
        (SITES, PROFILE, "a table of counts: leave out --profile"),
        (SITES, {"column": "East"}, "no column 'East'; choose 'east', 'west'"),
        (SITES, {"column": 0}, "no column '0'"),
        (SITES, {"column": "east"} | ROWS, "one column of counts"),
        (SITES, PROFILE | ROWS, "only a table of counts"),
        (SITES, {"kind": "text", "column": 1}, "a text has no variable, column"),
        (SITES + "Total,13,11\n", ROWS, "the row 'Total' is the sum of the rest"),
        (",e,w\nTotal,3,3\nbee,1,2\nant,2,1\n", COLUMNS, "the row 'Total' is the sum of the rest"),
        (SITES + "bee,1,1\n", COLUMNS, "line 5: the label 'bee' already stands on line 2"),
        (SITES + "moth,1\n", COLUMNS, "line 5, column 3: the cell is empty"),
        (SITES + "moth,1,2,3\n", {"column": 2}, "line 5, column 4: the row has length 4"),
        (SITES + "moth,1,few\n", COLUMNS, "line 5, column 3: 'few' is not a number"),
        (",e,w,Sum\nbee,1,2,3\nant,4,1,5\n", COLUMNS, "column 'Sum' is the sum of the rest"),
        (",e,e\nbee,1,2\nant,4,1\n", {"column": "e"}, "columns 2, 3 are all named 'e'"),
        ("site,species,n\nA,bee,3\nA,ant,2\nB,bee,1\n", {}, "'bee' already stands on line 2"),
        ("species e w\nbee 9 4\nant 1\nfly 2 2\n", {"column": "e"}, "line 3, .* length 2, not 3"),
        ("species,n,notes\nbee,NA,big\nant,2,\nfly,1,\n", {}, "line 2, column 2: 'NA' is not a"),
        (
            "Art,e,w\nbee,9,4,big\nant,2,1,old\n",
            {"column": "e", "header": False},
            "no column 'e'; choose 2, 3",
        ),
        (",e,w\nfly,many,few\nbee,9,4\n", {"column": "e"}, "'fly,many,few' stands below the"),
        ("bee,ant\nmany,few\n9,2\n5,1\n", ROWS, "'many,few' stands below the header"),
        ("bee,9\nant,2\n", ROWS, "one column of counts"),
        ("times,e,w\n1,7,2\n5,3,1\n", PROFILE, "'times', 'e', 'w' hold numbers: .*--column"),
        ("species,n,notes\nbee,9,big\nant,2,old\n", PROFILE, "needs two columns of numbers"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@given(st.integers(2, 4), st.integers(2, 4), st.sampled_from(",;\t"), st.booleans(), st.data())
def test_any_table_that_pandas_writes(read, height, width, sep, index, data):
    row = st.lists(st.integers(4, 3000), min_size=width, max_size=width)
    values = data.draw(st.lists(row, min_size=height, max_size=height))
    labels = data.draw(st.sampled_from([None, [f"plot {i}" for i in range(height)]]))
    frame = pd.DataFrame(values, labels, [f"sp {j}" for j in range(width)])
    text = frame.to_csv(sep=sep, index=index)
    assert read(text, pool="rows", totals="keep") == Counter(frame.sum(axis="index"))
    assert read(text, pool="columns", totals="keep") == Counter(frame.sum(axis="columns"))
    assert read(text, column="sp 1", totals="keep") == Counter(frame["sp 1"])
    with pytest.raises(ValueError, match="'sp 0', 'sp 1'"):
        read(text)


@pytest.mark.parametrize("name", ["t.npy", "t.mtx"])
def test_a_table_in_an_array(tmp_path, name):
    path, array = tmp_path / name, np.array([[1, 0, 4], [3, 2, 6]])
    np.save(tmp_path / "t.npy", array)
    mmwrite(tmp_path / "t.mtx", sparse.coo_array(array))
    assert read_profile(path, pool="rows") == Counter([4, 2, 10])
    assert read_profile(path, pool="columns") == Counter([5, 11])
    assert read_profile(path, column=3) == Counter([4, 6])
    assert read_profile(path, column="2:3", pool="columns") == Counter([4, 8])
    assert read_profile(path, "profile", column="1,3") == {1: 4, 3: 6}
    with pytest.raises(
        ValueError, match=r"columns 1, 2, 3 hold numbers: choose one with --column .* --pool"
    ):
        read_profile(path)
    with pytest.raises(ValueError, match="choose 1, 2, 3"):
        read_profile(path, column="east")


@given(
    st.lists(st.lists(st.sampled_from(["", "0", "1", "7", "id", "bee", "NA", "#"]), max_size=4)),
    st.sampled_from(", "),
    st.sampled_from([{}, ROWS, COLUMNS, PROFILE, {"column": 2}, PROFILE | {"column": "bee"}]),
    st.sampled_from([None, True, False]),
)
def test_any_table_gives_a_profile_or_a_message(read, rows, sep, options, header):
    try:
        assert min(read("\n".join(map(sep.join, rows)), header=header, **options)) >= 1
    except ValueError as error:
        assert "t.csv" in str(error)
