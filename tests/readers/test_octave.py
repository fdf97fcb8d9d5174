"""Octave's text format. Samples are laid out as Octave 7.3 saves them, with | for a line end."""

import json
from fractions import Fraction as F

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from reading import read_profile

from blockperm.cli.main import main
from blockperm.readers.matrices import read_matrix

SQUARE = "matrix|# rows: 2|# columns: 2| 9 1| 2 7"
COUNTS = "matrix|# rows: 3|# columns: 1| 5| 3| 3"


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("octave") / "saved.txt"

    def save(**variables):
        blocks = (f"# name: {name}|# type: {body}|||" for name, body in variables.items())
        path.write_text(("# Created by Octave 7.3.0|" + "".join(blocks)).replace("|", "\n"))
        return path

    return save


@pytest.mark.parametrize(
    ("body", "values"),
    [
        (SQUARE, [[9, 1], [2, 7]]),
        ("global " + SQUARE, [[9, 1], [2, 7]]),
        ("float " + SQUARE, [[9, 1], [2, 7]]),
        ("scalar|0.1", [[F(1, 10)]]),
        ("bool|1", [[1]]),
        ("bool matrix|# rows: 1|# columns: 2| 1 0", [[1, 0]]),
        ("int32 matrix|# ndims: 2| 2 3| 1| 4| 2| 5| 3| 6", [[1, 2, 3], [4, 5, 6]]),
        ("sparse matrix|# nnz: 2|# rows: 2|# columns: 2|2 1 0.5|2 2 3", [[0, 0], [F(1, 2), 3]]),
        ("diagonal matrix|# rows: 2|# columns: 3|4|5", [[4, 0, 0], [0, 5, 0]]),
        ("permutation matrix|# size: 3|# orient: c|2|3|1", [[0, 0, 1], [1, 0, 0], [0, 1, 0]]),
        ("permutation matrix|# size: 3|# orient: r|2|3|1", [[0, 1, 0], [0, 0, 1], [1, 0, 0]]),
    ],
)
def test_each_numeric_type(save, body, values):
    height, width = len(values), len(values[0])
    for variable in (None, "A"):
        matrix = read_matrix(save(A=body), [width] * height, [height] * width, variable=variable)
        assert matrix.exact_base() == values


@pytest.mark.parametrize(
    "other",
    [
        "string|# elements: 1|# length: 7|1 2|3 4",
        f"scalar struct|# ndims: 2| 1 1|# length: 1|# name: B|# type: {SQUARE}",
        f"function handle|@<anonymous>|@(x) B * x|# length: 1|# name: B|# type: {SQUARE}",
        "cell|# rows: 1|# columns: 2|# name: <cell-element>|# type: cell|# rows: 1|# columns: 1"
        "|# name: <cell-element>|# type: lazy_index"
        f"|# name: index_value|# type: {SQUARE}|# name: <cell-element>|# type: {SQUARE}",
    ],
)
def test_the_members_of_other_variables_are_not_read(save, other):
    assert read_matrix(save(x=other, A=SQUARE, y=other)).exact_base() == [[9, 1], [2, 7]]
    with pytest.raises(ValueError, match="no numeric variable"):
        read_matrix(save(x=other))


def test_variables_are_never_run_together(save):
    assert read_profile(save(c=COUNTS, n="scalar|11")) == {3: 2, 5: 1}
    path = save(
        B="matrix|# rows: 2|# columns: 3| 9 1 3| 2 7 1", k="matrix|# rows: 1|# columns: 3| 3 2 2"
    )
    with pytest.raises(ValueError, match=r"B \(2 x 3\), k \(1 x 3\) to read: .* --variable"):
        read_matrix(path)
    assert read_profile(path, variable="k") == {2: 2, 3: 1}
    assert read_profile(path, variable="B", pool="rows") == {4: 1, 8: 1, 11: 1}


def test_the_flag(save, capsys):
    path = save(A="diagonal matrix|# rows: 2|# columns: 2|4|5", B=SQUARE)
    assert main(["compute", str(path), "--variable", "B", "--exact", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["exact_perm"] == "65"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("complex scalar|(1,2)", "complex"),
        ("matrix|# ndims: 3| 1 1 2| 1| 2", "3 dimensions"),
        ("matrix|# rows: 0|# columns: 0", "empty"),
        ("matrix|# rows: 3|# columns: 1| 5| 3", "should have 3 lines of numbers, but has 2"),
        ("matrix|# rows: 2|# columns: 1| 5| NA", "line 7, column 1: 'NA' is not a number"),
        ("sparse matrix|# nnz: 2|# rows: 2|# columns: 1|1 1 1|1 1 2", "lists an entry twice"),
        ("double_range|# base, limit, increment|1 5 1", "ranges are not opened"),
        ("some new type|1 2 3", "no numeric variable"),
    ],
)
def test_refusals(save, body, message):
    with pytest.raises(ValueError, match=message):
        read_profile(save(c=body))


def test_of_a_variable_saved_twice_the_last_is_read(save):
    assert read_profile(save(c=f"scalar|7|# name: c|# type: {COUNTS}")) == {3: 2, 5: 1}


def test_comments_that_only_resemble_octaves(tmp_path):
    (path := tmp_path / "c.txt").write_text("# name: moths\n# type: counts\n5\n3\n3\n")
    assert read_profile(path) == {3: 2, 5: 1}
    with pytest.raises(ValueError, match="no variable 'moths'"):
        read_profile(path, variable="moths")


@given(st.sets(st.integers(2, 11), max_size=3))
@example(set())
def test_a_file_that_lost_lines_is_never_misread(save, lost):
    path = save(n="scalar|4", A=SQUARE)
    lines = [line for line in path.read_text().splitlines(keepends=True) if line.strip()]
    path.write_text("".join(line for i, line in enumerate(lines, 1) if i not in lost))
    try:
        assert read_matrix(path, variable="A").exact_base() == [[9, 1], [2, 7]]
    except ValueError as error:
        assert lost and "saved.txt" in str(error)
