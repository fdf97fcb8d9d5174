"""NumPy, MATLAB and Matrix Market files."""

import bz2
import gzip
import io
import lzma
import struct
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read_profile
from scipy import sparse
from scipy.io import mmread, mmwrite, savemat

from blockperm import LimitError
from blockperm.readers.matrices import read_matrix

A = np.array([[0.25, 0, 3], [1, 2, 0], [0, 5, 7]])
BANNER = "%%MatrixMarket matrix "


@pytest.fixture
def sound(monkeypatch):
    """Spare a sound .mat file its trial in another process, which is most of the time."""
    monkeypatch.setattr("blockperm.readers.matlab._crashes_scipy", lambda data, name: False)


@pytest.mark.parametrize("array", [A, A.T, A.astype(">f4"), A.astype("u1"), A > 0])
def test_npy(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    assert read_matrix(tmp_path / "a.npy").to_dense().tolist() == array.tolist()


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([[1, None]], object), "holds object, not numbers"),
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
def test_mat(tmp_path, sound, stored, options):
    savemat(tmp_path / "a.mat", {"note": "text", "A": stored}, **options)
    assert read_matrix(tmp_path / "a.mat").to_dense().tolist() == A.tolist()


def test_mat_variable_is_picked_by_shape(tmp_path):
    savemat(tmp_path / "a.mat", {"k": [1, 2, 3], "n": 6, "B": A})
    assert read_matrix(tmp_path / "a.mat", [1, 2, 3], [3, 2, 1]).base.tolist() == A.tolist()


def test_mat_variable_is_picked_by_name(tmp_path, sound):
    savemat(path := tmp_path / "a.mat", {"A": A, "B": A.T, "s": {"A": A}})
    assert read_matrix(path, variable="B").to_dense().tolist() == A.T.tolist()
    with pytest.raises(ValueError, match=r"named 's'; the file holds A \(3 x 3\), B"):
        read_matrix(path, variable="s")


@pytest.mark.parametrize("orientation", ["row", "column"])
def test_mat_counts(tmp_path, sound, orientation):
    savemat(path := tmp_path / "c.mat", {"c": [12, 3, 0, 3, 1.0]}, oned_as=orientation)
    assert read_profile(path) == {1: 1, 3: 2, 12: 1}


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_of_an_appended_variable_the_last_is_read(tmp_path, sound, options):
    with (path := tmp_path / "a.mat").open("wb") as file:
        for stored in (A, np.ones((2, 2)), A.T):
            savemat(file, {"A": stored}, **options)
    assert read_matrix(path).to_dense().tolist() == A.T.tolist()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_packed_file_is_told_by_its_contents(tmp_path, pack):
    (path := tmp_path / "a.csv").write_bytes(pack(b"1,2\n3,4\n"))
    assert read_matrix(path).to_dense().tolist() == [[1, 2], [3, 4]]


def test_mat_beside_a_matlab_object(tmp_path, sound):
    def element(kind, data):
        return struct.pack("=II", kind, len(data)) + data + bytes(-len(data) % 8)

    def saved(**variables):
        savemat(file := io.BytesIO(), variables)
        return file.getvalue()

    # Class 17 has no dimensions: only its name, "MCOS", its class, and a reference.
    names = b"".join(element(1, name) for name in (b"title", b"MCOS", b"string"))
    reference = saved(x=np.array([0xDD000000, 2, 1, 1, 1, 1], "u4"))[128:]
    string = element(14, element(6, struct.pack("=II", 17, 0)) + names + reference)
    data = saved(A=A)
    (path := tmp_path / "a.mat").write_bytes(data[:128] + string + data[128:] + string)
    for variable in (None, "A"):
        assert read_matrix(path, variable=variable).to_dense().tolist() == A.tolist()


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"A": A, "B": A.T}, r"A \(3 x 3\), B \(3 x 3\) to read: choose one with --variable"),
        ({"s": {"A": A}}, "no numeric variable"),
        ({"A": sparse.csc_array((10**5, 10**5))}, "2,000 a side"),
    ],
)
def test_bad_mat(tmp_path, sound, variables, message):
    savemat(tmp_path / "a.mat", variables, do_compression=True)
    with pytest.raises(ValueError, match=message):
        read_matrix(tmp_path / "a.mat")


def test_a_mat_is_held_to_the_limit_when_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("blockperm.readers.source.MAX_BYTES", 2**20)
    savemat(tmp_path / "a.mat", {"A": np.zeros((1, 2**21), "u1")}, do_compression=True)
    with pytest.raises(LimitError, match="unpacked, the file is past the limit"):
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


@pytest.mark.filterwarnings("ignore:The default value for `spmatrix:DeprecationWarning")
@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2), st.integers(0, 9)), min_size=1),
    st.sampled_from(["u4", "u8", "i8", "f4", "f8"]),
    st.sampled_from([None, "real", "pattern"]),
    st.sampled_from(["general", "symmetric", "hermitian"]),
    st.sampled_from([bytes, gzip.compress, bz2.compress]),
)
def test_matrix_market_as_scipy_reads_it(tmp_path_factory, entries, dtype, field, symmetry, pack):
    rows, cols, values = zip(*entries, strict=True)
    repeating = sparse.coo_array((np.array(values, dtype), (rows, cols)), shape=(3, 3))
    mmwrite(file := io.BytesIO(), repeating, field=field, symmetry=symmetry)
    (path := tmp_path_factory.getbasetemp() / "any.mtx").write_bytes(pack(file.getvalue()))
    expected = mmread(io.BytesIO(file.getvalue())).toarray()
    assert read_matrix(path).to_dense().tolist() == expected.tolist()


def test_a_packed_file_is_held_to_the_limit(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"1" * 2**20) * 65)
    with pytest.raises(LimitError, match="64 MB"):
        read_matrix(tmp_path / "a.gz")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", [[1, 1], [1, 0]]),
        ("array real symmetric\n2 2\n0.1\n2\n3\n", [[F(1, 10), 2], [2, 3]]),
        ("coordinate real general\n1 1 2\n1 1 0.1\n1 1 0.2\n", [[F(3, 10)]]),
    ],
)
def test_matrix_market_is_exact(tmp_path, text, values):
    (tmp_path / "a.mtx").write_text(BANNER + text)
    assert read_matrix(tmp_path / "a.mtx").exact_base() == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coordinate complex general\n1 1 1\n1 1 1 0\n", "line 1: the entries are complex"),
        ("array real skew-symmetric\n2 2\n1\n", "line 1: a skew-symmetric matrix has negative"),
        ("array quaternion general\n1 1\n1\n", "line 1: a Matrix Market file must"),
        ("coordinate real general\n1 1 2\n1 1 1\n1 1 -2\n", "line 4, column 3: .* negative"),
        ("coordinate real general\n1 1 2\n1 1 1\n1 1 1e-9999\n", "line 4: .* 4000 digits"),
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
