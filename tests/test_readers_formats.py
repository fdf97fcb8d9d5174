"""NumPy, MATLAB and Matrix Market files."""

from fractions import Fraction as F

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from blockperm import LimitError
from blockperm.readers.matrices import read_matrix

A = np.array([[0.25, 0, 3], [1, 2, 0], [0, 5, 7]])
BANNER = "%%MatrixMarket matrix "


@pytest.mark.parametrize("array", [A, A.T, A.astype(">f4"), A.astype("u1"), A > 0])
def test_npy(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    assert read_matrix(tmp_path / "a.npy").to_dense().tolist() == array.tolist()


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([[1, None]], object), "nothing is unpickled"),
        (np.array([["a"]]), "not numbers"),
        (A * 1j, "complex"),
        (np.array([[1, 2], [-3, 4]]), "row 2, column 1: -3 is negative"),
        (np.array([[1, np.nan], [3, 4]]), "row 1, column 2: nan is not a finite number"),
        (np.ones(4), "vector of length 4"),
        (np.ones((2, 2, 2)), "3 dimensions"),
        (np.ones((0, 0)), "empty"),
    ],
)
def test_bad_npy(tmp_path, array, message):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(ValueError, match=message):
        read_matrix(tmp_path / "a.npy")


@pytest.mark.parametrize(("n", "message"), [(10**9, "2,000 a side"), (5, "not a readable .npy")])
def test_npy_header_without_its_data(tmp_path, n, message):
    with (tmp_path / "a.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (n, n)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(ValueError, match=message):
        read_matrix(tmp_path / "a.npy")


@pytest.mark.parametrize("stored", [A, sparse.csc_array(A)])
@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_mat(tmp_path, stored, options):
    savemat(tmp_path / "a.mat", {"note": "text", "A": stored}, **options)
    assert read_matrix(tmp_path / "a.mat").to_dense().tolist() == A.tolist()


def test_mat_variable_is_picked_by_shape_with_a_warning(tmp_path):
    savemat(tmp_path / "a.mat", {"k": [1, 2, 3], "n": 6, "B": A})
    with pytest.warns(UserWarning, match="read variable B, and ignored k, n"):
        assert read_matrix(tmp_path / "a.mat", [1, 2, 3], [3, 2, 1]).base.tolist() == A.tolist()


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"A": A, "B": A.T}, "which of the variables A, B"),
        ({"s": {"A": A}}, "no numeric variable"),
        ({"A": sparse.csc_array((10**5, 10**5))}, "2,000 a side"),
        ({"A": np.zeros((1, 70 * 2**20), "u1")}, "unpacked, the file is past the limit"),
    ],
)
def test_bad_mat(tmp_path, variables, message):
    savemat(tmp_path / "a.mat", variables, do_compression=True)
    with pytest.raises(ValueError, match=message):
        read_matrix(tmp_path / "a.mat")


def test_mat_that_crashes_scipy(tmp_path):
    savemat(path := tmp_path / "a.mat", {"A": A})
    data = bytearray(path.read_bytes())
    data[176] = 0  # The type of the entries.
    path.write_bytes(data)
    with pytest.raises(ValueError, match=r"not a readable \.mat"):
        read_matrix(path)


def test_mat_cut_short_or_of_version_7_3(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"A": A})
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(ValueError, match=r"not a readable \.mat"):
        read_matrix(path)
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(384) + b"\x89HDF")
    with pytest.raises(ValueError, match=r"v7\.3 format is not read.*-v7"):
        read_matrix(path)


@pytest.mark.parametrize("array", [A, A + A.T, A[:2], A.astype(int)])
@pytest.mark.parametrize("store", [np.array, sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(tmp_path, array, store):
    mmwrite(tmp_path / "a.mtx", store(array), comment="note")
    matrix = read_matrix(tmp_path / "a.mtx", [3] * len(array), [len(array)] * 3)
    assert matrix.base.tolist() == array.tolist()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", [[1, 1], [1, 0]]),
        ("array real symmetric\n2 2\n0.1\n2\n3\n", [[F(1, 10), 2], [2, 3]]),
    ],
)
def test_matrix_market_is_exact(tmp_path, text, values):
    (tmp_path / "a.mtx").write_text(BANNER + text)
    assert read_matrix(tmp_path / "a.mtx").exact_base() == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coordinate complex general\n1 1 1\n1 1 1 0\n", "line 1: a Matrix Market file must"),
        ("array real skew-symmetric\n2 2\n1\n", "line 1: a Matrix Market file must"),
        ("coordinate real general\n2 2 2\n1 1 1\n", "announces 2 entries, but 1 follow"),
        ("array real general\n1 1\n1\n2\n", "announces 1 entries, but more follow"),
        ("coordinate real general\n2 2 1\n0 1 1\n", "line 3, column 1: '0' is not a whole"),
        ("coordinate real general\n2 2 1\n1 1 -1\n", "line 3, column 3: '-1' is negative"),
        ("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "line 4, column 1: .* given twice"),
    ],
)
def test_bad_matrix_market(tmp_path, text, message):
    (tmp_path / "a.mtx").write_text(BANNER + text)
    with pytest.raises(ValueError, match=message):
        read_matrix(tmp_path / "a.mtx")


def test_matrix_market_shape_is_checked_first(tmp_path):
    (tmp_path / "a.mtx").write_text(BANNER + "coordinate real general\n999999999 999999999 0\n")
    with pytest.raises(LimitError, match="2,000 a side"):
        read_matrix(tmp_path / "a.mtx")
