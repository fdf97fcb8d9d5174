"""What R, NumPy, pandas, JSON and MATLAB print, pasted into a file."""

import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read_profile

from blockperm.readers.matrices import read_matrix

A = [[1, 5, 3], [2, 7, 6], [3, 8, 10]]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("printed") / "p.txt"

    def saved(text):
        path.write_text(text)
        return path

    return saved


@pytest.mark.parametrize(
    "text",
    [
        "[1 5 3; 2 7 6; 3 8 10]",
        "A = [1, 5, 3;\n     2, 7, 6;\n     3, 8, 10];\n",
        "[1 5 3\n 2 7 6\n 3 8 10]\n",
        "[1, 5, 3]\n[2, 7, 6]\n[3, 8, 10]\n",
        "A = np.array([[1,5,3],[2,7,6],[3,8,10],])",
        "tensor([[ 1.,  5.,  3.],\n  [ 2.,  7.,  6.],\n  [ 3.,  8., 10.]], dtype=torch.float64)",
        "Matrix([[1, 5, 3], [2, 7, 6], [3, 8, 10]])",
        ">>> A\nMatrix([\n[1, 5,  3],\n[2, 7,  6],\n[3, 8, 10]])\n",
        "⎡1  5  3 ⎤\n⎢        ⎥\n⎢2  7  6 ⎥\n⎢        ⎥\n⎣3  8  10⎦\n",
        "{{1,5,3},{2,7,6},{3,8,10}}",
        "```json\n[[1, 5, 3],\n [2, 7, 6],\n [3, 8, 10]]\n```\n",
        "Out[4]= {{1., 5, 3}, {2, 7, 6},\n {3, 8, 1.*^1}}",
        "MatrixForm[{{1, 5, 3}, {2, 7, 6}, {3, 8, 10}}]",
        "julia> A\n3×3 Matrix{Int64}:\n 1  5   3\n 2  7   6\n 3  8  10\n",
        "3×3 Array{Float64, 2}:\n 1.0  5.0   3.0\n 2.0  7.0   6.0\n 3.0  8.0  10.0\n",
        "Float32[1.0 5.0 3.0; 2.0 7.0 6.0; 3.0 8.0 10.0]",
        "((1, 5, 3), (2, 7, 6), (3, 8, 10))",
        "matrix([1,5,3],[2,7,6],[3,8,10]);",
        "array([[1, 5, 3], [2, 7, 6], [3, 8, 10]],\n      shape=(3, 3), dtype='>i4')",
        repr([list(row) for row in np.array(A)]),
        '"a" "b" "c"\n"1" 1 5 3\n"2" 2 7 6\n"3" 3 8 10\n',
        '"a","b","c"\n"4",1,5,3\n"9",2,7,6\n"2",3,8,10\n',
        "a\tb\tc\n4\t1\t5\t3\n9\t2\t7\t6\n2\t3\t8\t10\n",
        "V1 V2 V3\n4 1 5 3\n9 2 7 6\n2 3 8 10\n",
        "  a b  c\n4 1 5  3\n9 2 7  6\n2 3 8 10\n",
        "     [,1] [,2] [,3]\n[1,]    1    5    3\n[2,]    2    7    6\n[3,]    3    8   10\n",
        "a,b,c,\n1,5,3\n2,7,6\n3,8,10\n",
    ],
)
def test_forms_of_one_matrix(saved, text):
    assert read_matrix(saved(text)).to_dense().tolist() == A


TRUTH = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 0]], dtype=bool)


@pytest.mark.parametrize(
    "text",
    [
        "True,True,False\nFalse,True,True\nTrue,False,False\n",
        "      [,1]  [,2]  [,3]\n[1,]  TRUE  TRUE FALSE\n"
        "[2,] FALSE  TRUE  TRUE\n[3,]  TRUE FALSE FALSE\n",
        "a,b,c,note\nTrue,True,False,new\nFalse,True,True,old\nTrue,False,False,old\n",
        "{{True, True, False}, {False, True, True}, {True, False, False}}",
        *(show(TRUTH) for show in (str, repr, lambda array: json.dumps(array.tolist()))),
        *(pd.DataFrame(TRUTH).to_csv(index=index) for index in (True, False)),
        pd.DataFrame(TRUTH, list("xyz"), list("abc")).to_string(),
    ],
)
def test_true_and_false_are_one_and_zero(saved, text):
    assert read_matrix(saved(text)).to_dense().tolist() == TRUTH.tolist()


def test_true_is_still_a_word_among_counted_words(saved):
    assert read_profile(saved("7 the\n4 of\n2 true\n")) == {2: 1, 4: 1, 7: 1}


@pytest.mark.parametrize(
    "text", ["3-element Vector{Int64}:\n 9\n 4\n 4\n", "{9, 4, 4}", "(9, 4, 4)"]
)
def test_printed_counts(saved, text):
    assert read_profile(saved(text)) == {4: 2, 9: 1}


@pytest.mark.parametrize("title", ["My matrix", "      My matrix", "Matrix, small", "a,b,"])
def test_a_title_of_as_many_words_is_no_header(saved, title):
    text = title + "\n9 5 3\n2 7 6\n4 8 1\n".replace(" ", "," if "," in title else " ")
    assert read_matrix(saved(text)).to_dense().tolist() == [[9, 5, 3], [2, 7, 6], [4, 8, 1]]


def test_the_shape_tells_that_a_short_line_is_a_header_above_row_numbers(saved):
    assert read_matrix(saved("a b c\n1 1 5 3\n2 2 7 6\n3 3 8 10\n")).to_dense().tolist() == A


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("  a b\n1 5 3\n2 7 6\n3 8 1\n", "is 3 x 2"),
        ('"a" "b"\n"1" 5 3\n"2" 7 6\n"3" 8 1\n', "is 3 x 2"),
        ("a\tb\n7\t5\t3\n2\t7\t6\n9\t8\t1\n", "is 3 x 2"),
        (repr(np.ones((40, 40))), "were not printed"),
        (repr(np.ones((600, 2))), "were not printed"),
        (str(np.ones((40, 40))), "were not printed"),
        ("1 ... 2\n... ... ...\n3 ... 4\n", "were not printed"),
        (str(np.ones((2, 2, 4))), "a third dimension"),
        ("[[1, 2],\n [3]]", "line 2, column 2: the row has length 1, not 2"),
        ("[[1, 2],\n [3, -4]]", "line 2, column 2: '-4' is negative"),
        ("[[1, 2], 5, [3, 4]]", "more than rows of numbers"),
        ("[[1, 2], [], [3, 4]]", r"p\.txt"),
        ("[1 2; 3 4]'", r"p\.txt, line"),
        ("2 * [1 2; 3 4]", r"p\.txt, line"),
        ("np.exp([[1, 2], [3, 4]])", "such as a formula"),
        ("MatrixExp[{{1, 2}, {3, 4}}]", "such as a formula"),
        ("Matrix([[Rational(1, 2), 2], [3, 4]])", "such as a formula"),
        ("array([[1, 2], [3, 4]], dtype=int) * f(2)", "such as a formula"),
        ("{{{1, 2}, {3, 4}}, {{5, 6}, {7, 8}}}", "a third dimension"),
        ("1,TRUE\n2,3\n", "'TRUE' is not a number"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(ValueError, match=message):
        read_matrix(saved(text))


@given(st.integers(1, 30), st.sampled_from([int, np.float32, float]), st.integers(0, 99))
def test_any_array_as_python_prints_it(saved, n, kind, seed):
    """Long rows are wrapped."""
    array = np.random.default_rng(seed).integers(1, 999, (min(n, 3), n)).astype(kind)
    sizes = [n] * len(array), [len(array)] * n
    for show in (repr, str, lambda a: json.dumps(a.tolist(), indent=seed % 2 or None)):
        assert read_matrix(saved(show(array)), *sizes).base.tolist() == array.tolist()
        if show is not str:
            assert read_profile(saved(show(array[0]))) == Counter(array[0].tolist())
    frame = pd.DataFrame(array.astype(int), range(7, 7 + len(array))).add_prefix("c")
    assert read_matrix(saved(frame.to_string()), *sizes).base.tolist() == array.tolist()


@pytest.mark.parametrize("above", ["", ">> A\n\nA =\n\n"])
def test_matlabs_common_factor_multiplies_every_entry(saved, above):
    text = above + "   1.0e+03 *\n\n    1.2000    0.0005\n         0    1.5000\n"
    assert read_matrix(saved(text)).exact_base() == [[1200, 0.5], [0, 1500]]


def test_rs_vector_is_read_unless_a_line_is_lost(saved):
    lines = [" [1] 8 8 5 4 4\n", " [6] 3 3 2 2 2\n", "[11] 1 1 1 1 1\n"]
    assert read_profile(saved("".join(lines))) == {1: 5, 2: 3, 3: 2, 4: 2, 5: 1, 8: 2}
    with pytest.raises(ValueError, match=r"p\.txt"):
        read_profile(saved(lines[0] + lines[2]))


@pytest.mark.parametrize(
    "text",
    [
        "  count\n1     9\n2     4\n",
        "  species n note\n1     bee 9  old\n2     ant 4  old\n",
        "  n species\n1 9     bee\n2 4     ant\n",
    ],
)
def test_rs_row_numbers_are_no_counts(saved, text):
    assert read_profile(saved(text)) == {4: 1, 9: 1}


def test_value_counts_as_pandas_prints_them(saved):
    counts = pd.Series(list("aaabbbbbc")).value_counts()
    for series in (counts, counts.rename(None)):
        assert read_profile(saved(str(series))) == Counter([3, 5, 1])
    too_long = pd.Series([f"word{i}" for i in range(99)]).value_counts()
    with pytest.raises(ValueError, match="not printed"):
        read_profile(saved(str(too_long)))
