"""Matrices in text files: every form gives the typed values, or an error that names its place."""

import io
import re
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockperm import LimitError, exact_permanent
from blockperm.readers.matrices import read_matrix

CLEAN = "0.36,1200.5\n0.16,4\n"
VALUES = [[F(9, 25), F(2401, 2)], [F(4, 25), F(4)]]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("matrices") / "m.csv"

    def read(contents, *sizes, **options):
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return read_matrix(path, *sizes, **options)

    return read


@pytest.mark.parametrize("sizes", [(), ([2, 1], [1, 2])])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "0.36,1200.5\r\n0.16,4",
        "0.36,1200.5\r0.16,4\r",
        "0.36\t1200.5\n0.16\t4\n",
        "   3.6000000e-01   1.2005000e+03\n   1.6000000e-01   4.0000000e+00\n",
        "0.36 \t1200.5\n0.16 4\n",
        "0.36,\t1200.5\n0.16,\t4\n",
        "3.6D-1 +1200.5\n.16 4.\n",
        "9/25, 2401/2\n4/25, 4\n",
        "0,36;1200,5\n0,16;4\n",
        "0,36\t1200,5\n0,16\t4\n",
        "0,36;1.200,5\n0,16;4\n",
        "0,36;1\u00a0200,5\n0,16;4\n",
        '"0.36","1,200.5"\n"0.16","4"\n',
        "sep=|\n0.36|1200.5\n0.16|4\n",
        "# one, two\n% three\n\n0.36,1200.5 # first row\n  \n0.16,4\n# end\n",
        "```csv\n" + CLEAN + "```\n",
        "0.36,1200.5,\n,,\n0.16,4,\n,,\n",
        ",,\n,0.36,1200.5\n,0.16,4\n",
        "Table 2; the base, as measured in 2024\n\n0.36 1200.5\n0.16 4\n",
        "Base matrix,\nV1,V2\n" + CLEAN,
        "name,a,b\nrow 1,0.36,1200.5\nrow 2,0.16,4\n",
        "x 0.36 1200.5\ny 0.16 4\n",
        "0.36,1200.5,x\n0.16,4,y\n",
        '"","V1","V2"\n"1",0.36,1200.5\n"2",0.16,4\n',
        "\tA\t7\nA\t0.36\t1200.5\n7\t0.16\t4\n",
        "from,7,B\nx,0.36,1200.5\n3,0.16,4\n",
        "A 7\nA 0.36 1200.5\n7 0.16 4\n",
        "x,0.36,1200.5\n7,0.16,4\n",
        "job,a,b,state\nx,0.36,1200.5,done\ny,0.16,4,open\n",
        "job,state,a,b\nx,done,0.36,1200.5\ny,,0.16,4\n",
        "job,a,b,state,by\nx,0.36,1200.5,done,Ida\ny,0.16,4,,\n",
        "job,a,b,note\nx,0.36,1200.5,2019\ny,0.16,4,-\n",
        "x 0.36 1200.5\ny 0.16 4 to be checked\n",
        'job,"a,\nin kg",b\nx,0.36,1200.5\ny,0.16,4\n',
        "|   | a | b |\n|---|---|---|\n| x | 0.36 | 1200.5 |\n| y | 0.16 | 4 |\n",
        ",1,2\n1,0.36,1200.5\n2,0.16,4\n",
        "Unnamed: 0,0,1\n0,0.36,1200.5\n1,0.16,4\n",
        ",Unnamed: 0,0,1\n0,0,0.36,1200.5\n1,1,0.16,4\n",
        ",0,1\n7,0.36,1200.5\n3,0.16,4\n",
        "name,0,1\nx,0.36,1200.5\ny,0.16,4\n",
        "      0       1\n0  0.36  1200.5\n1  0.16     4.0\n",
    ],
)
def test_forms_of_one_matrix(read, text, sizes):
    assert read(text, *sizes).exact_base() == VALUES


@pytest.mark.parametrize(
    ("saved_as", "encoding"),
    [("utf-8", None), ("utf-8-sig", None), ("utf-16",) * 2, ("cp1252",) * 2],
)
@pytest.mark.parametrize("header", ["", "größe,é\r\n"])
def test_encodings(read, saved_as, encoding, header):
    assert read((header + CLEAN).encode(saved_as), encoding=encoding).exact_base() == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no data"),
        ("# nothing\n", "holds no data"),
        ("a,b\n", "line 1, column 1: found no row of numbers"),
        ("1,2,3\n4,5\n6,7,8\n", "line 2, column 3: the row has length 2, not 3"),
        ("1,2\n3\n", "line 2, column 2: the row has length 1, not 2"),
        ("1,2\n\n3,-4\n", "line 3, column 2: '-4' is negative"),
        ("1,2\n-1e-400,4\n", "line 2, column 1: '-1e-400' is negative"),
        ("1,,3\n4,5,6\n7,8,9\n", "line 1, column 2: the cell is empty"),
        (",2\n3,4\n", "line 1, column 1: the cell is empty"),
        (",2,3\n2,5,6\n3,6,7\n", "line 1, column 1: the cell is empty"),
        ("nan,nan\n1,2\n3,4\n", "line 1, column 1: 'nan' is not a number"),
        ("NA,1,2\nNA,3,4\n", "line 1, column 1: 'NA' is not a number"),
        ("#N/A,1\n1,2\n3,4\n", "line 1, column 1: '#N/A' is not a number"),
        ("l,2\n1,2\n3,4\n", "line 1, column 1: 'l' is not a number"),
        ("1.2.3,0.5x\n1,2\n3,4\n", "line 1, column 1: '1.2.3' is not a number"),
        ("x,1,2\ny,3,1_0\n", "line 2, column 3: '1_0' is not a number"),
        ("1,2\n3,1/0\n", "line 2, column 2: '1/0' is not a number"),
        ("1.234;2\n3;4\n", "line 1, column 1: '1.234' is ambiguous"),
        ("1\t2\n3\t1,234\n", "line 2, column 2: '1,234' is ambiguous"),
        ("0.5;1\n1;0,5\n", "line 2, column 2: '0,5' and '0.5' on line 1 use different"),
        ("1,2\n3,4\n5,6\n", "is 3 x 2, but must be square"),
        ("0,1,2\n.5,.5,.5\n.5,.5,.5\n", "line 1: the first row may be pandas' header"),
        (",a,b,All\nx,1,2,3\ny,3,4,7\nAll,4,6,10\n", "the row 'All' is the sum of the rest"),
        ("# name: A\n# type: sparse matrix\n1 1 2\n2 2 3\n3 3 4\n", "line 1: Octave"),
        (b"Octave-1-L\0\1\0\0\0A", "another format, save it as CSV"),
        (b"\x1f\x8b\x08", "not a readable compressed file"),
        (b"PK\x03\x04sheet", "not a readable .xlsx file"),
        (b"\x80\x04\x95pickle", "another format, save it as CSV"),
        (b"1,2\n\x81\x8d", "not text"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(ValueError, match=r"m\.csv") as caught:
        read(text)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("1.234,2\n3,4\n", F(617, 500)),
        ("1.234\t2.000\n3.000\t4.000\n", F(617, 500)),
        ("1.234;0.5\n3;4\n", F(617, 500)),
        ("1,234;0,5\n3;4\n", F(617, 500)),
        ("1.234;0,5\n3;4\n", 1234),
    ],
)
def test_other_cells_settle_the_decimal_mark(read, text, first):
    assert read(text).exact_base()[0][0] == first


def test_sizes_must_match_the_shape(read):
    with pytest.raises(ValueError, match="is 2 x 2, but the sizes are for 1 x 2"):
        read(CLEAN, [2], [1, 1])
    with pytest.raises(ValueError, match="both row and column sizes"):
        read(CLEAN, [1, 1])


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2\n3,4,5\n6,7,8\n",
        "0,3,6\n1,4,7\n2,5,8\n",
        "2019,2020,2021\n3,4,5\n6,7,8\n",
        "9 4 2\n\n3 4 5\n6 7 8\n",
        "My matrix\n1 5 3\n2 7 6\n3 8 10\n",
    ],
)
def test_a_square_that_may_include_its_header_or_index(read, text):
    entries = np.array(re.findall(r"\d+", text), int).reshape(3, 3).tolist()
    with pytest.raises(ValueError, match="--header no"):
        read(text)
    assert read(text, header=False).to_dense().tolist() == entries
    assert read(text, [1, 1, 1], [1, 1, 1]).to_dense().tolist() == entries
    with pytest.raises(ValueError, match="must be square"):
        read(text, header=True)


@pytest.mark.parametrize(
    "text",
    [
        "2\n5 6\n7 8",
        "2 2\n5 6\n7 8",
        "2019,2020\n5,6\n7,8",
        "30,10\n5,6\n7,8",
        "job,1,2\n1,5,6\n2,7,8",
        "job,8,9\na,5,6\nb,7,8",
        ",8,9\n8,5,6\n9,7,8",
        "Costs\n8,9\n5,6\n7,8",
    ],
)
def test_a_header_of_numbers(read, text):
    with pytest.raises(ValueError, match="--header yes"):
        read(text)
    assert read(text, header=True).to_dense().tolist() == [[5, 6], [7, 8]]


@pytest.mark.parametrize("text", ["0,1\n1,0", "1,2,3\n4,5,6\n7,8,9", "2000,1950\n1990,2010"])
def test_first_rows_that_raise_no_doubt(read, text):
    assert read(text).n == text.count("\n") + 1


WIDE = ["0.5"] * 2001


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ([], []),
        ([], ["x"]),
        (["", *map(str, range(2001))], ["7"]),
        ([f"V{i}" for i in range(2001)], []),
    ],
    ids=["bare", "labelled", "pandas", "named"],
)
def test_a_table_that_is_too_wide_is_refused_at_its_first_row(read, header, label):
    lines = [",".join(header)] * bool(header) + [",".join(label + WIDE)] * 12
    # The last line would give another error, if it were reached.
    with pytest.raises(LimitError, match=f"line {1 + bool(header)}: .* 2,000 columns"):
        read("\n".join([*lines, "1," * 3000]))


@pytest.mark.parametrize("corner", [None, "", "name"])
def test_labels_do_not_count_towards_the_limit(read, corner):
    header = [] if corner is None else [",".join([corner, *(f"c{i}" for i in range(2000))])]
    labels = range(12) if corner != "name" else [*range(11), "x"]
    text = "\n".join(header + [",".join([str(label), *WIDE[1:]]) for label in labels])
    assert read(text, [500] * 12, [3] * 2000).n == 6000


def test_repeated_rows_and_columns_are_found_by_value(read):
    matrix = read("9,1,9.0\n2,7,2\n9e0,1,9\n")
    assert matrix.exact_base() == [[9, 1], [2, 7]]
    assert matrix.row_sizes.tolist() == matrix.col_sizes.tolist() == [2, 1]


def test_digits_and_exponents_beyond_floats_are_kept(read):
    assert exact_permanent(read("1,1\n1,1.00000000000000000001\n")) == 2 + F(1, 10**20)
    assert exact_permanent(read("1e-400,0\n0,3e500\n")) == 3 * 10**100


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "1,1e999999999\n1,1\n", "line 1, column 2: '1e999999999' is past the limit"),
        (lambda: "1" * 5000, "4000 digits"),
        (lambda: "1\n" * 100_000, "2,000 rows"),
        (lambda: "1," * 100_000, "2,000 columns"),
        (lambda: "1 " * 2001, "2,000 a side"),
        (lambda: "\n" * 6_000_000, "lines"),
        (lambda: b"1" * (64 * 2**20 + 1), "64 MB"),
    ],
)
def test_limits(read, make, message):
    with pytest.raises(LimitError, match=message):
        read(make())


def test_endless_standard_input_is_refused(monkeypatch):
    class Endless(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            return len(buffer)

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(Endless())))
    with pytest.raises(LimitError, match="standard input"):
        read_matrix("-")


@st.composite
def arrays(draw):
    height, width = draw(st.integers(1, 4)), draw(st.integers(1, 4))
    entry = draw(st.sampled_from([st.integers(0, 3), st.floats(0, 1e300)]))
    return np.array([[draw(entry) for _ in range(width)] for _ in range(height)])


@given(arrays(), st.sampled_from(",\t"))
def test_what_pandas_adds_is_never_data(read, array, sep):
    height, width = array.shape
    for index, header in [(True, True), (True, False), (False, True)]:
        text = pd.DataFrame(array).to_csv(index=index, header=header, sep=sep)
        assert read(text, [width] * height, [height] * width).base.tolist() == array.tolist()
        if height == width:
            assert read(text).to_dense().tolist() == array.tolist()


@given(st.integers(0, 8), st.sampled_from(["x", "1O", "nan", "-", "", "1..2", "ca. 3"]), st.data())
def test_a_typo_is_never_skipped(read, place, typo, data):
    cells = [str(value) for value in range(11, 20)]
    cells[place] = typo
    sep, extra = data.draw(st.sampled_from(",;\t ")), data.draw(st.booleans())
    # With a fourth row, skipping the spoilt one would leave a square.
    rows = [cells[:3], cells[3:6], cells[6:]] + [["1", "2", "3"]] * extra
    with pytest.raises(ValueError, match=r"line \d"):
        read("\n".join(sep.join(row) for row in rows))


@given(st.text('01.,;\t \n"e-#a/', max_size=30))
def test_any_text_gives_a_matrix_or_a_message(read, text):
    try:
        assert read(text).n >= 1
    except ValueError as error:
        assert "m.csv" in str(error)
        assert "\n" not in str(error)
