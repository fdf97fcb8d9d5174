"""A sheet of an .xlsx workbook is read as the same cells in a CSV would be."""

import datetime
import zipfile

import pandas as pd
import pytest
from openpyxl import Workbook
from reading import read_profile

from blockperm import LimitError
from blockperm.readers.matrices import read_matrix

A = [[1.234, 2], [3, 1e-7]]


@pytest.fixture
def saved(tmp_path):
    def saved(**sheets):
        book = Workbook()  # Its first sheet stays empty.
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "w.xlsx")
        return tmp_path / "w.xlsx"

    return saved


def rewrite(path, old, new):
    """Change the workbook's XML, to get what openpyxl does not write."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))
    return path


@pytest.mark.parametrize(
    "rows",
    [
        A,
        [[], [None, "Costs, in 2024"], [], *([None, *row] for row in A)],
        [["job", "a,\nin kg", 'b "net"', "note"], ["x", *A[0], "done"], ["y", *A[1]]],
        [[None, datetime.date(2024, 1, 1), datetime.date(2024, 2, 1)], ["x", *A[0]], ["y", *A[1]]],
    ],
    ids=["bare", "in the middle of its sheet", "labels and notes", "dates"],
)
def test_a_matrix(saved, rows):
    assert read_matrix(saved(data=rows)).to_dense().tolist() == A


def test_what_pandas_writes(tmp_path):
    pd.DataFrame(A).to_excel(tmp_path / "a.xlsx")
    assert read_matrix(tmp_path / "a.xlsx").to_dense().tolist() == A


def test_counts_raise_the_same_doubts(saved):
    path = saved(data=[["Art", 2023], ["#tag", 3], ["Kauz", 1]])
    with pytest.raises(ValueError, match=r"line 1: .*--header yes"):
        read_profile(path)
    assert read_profile(path, header=True) == {1: 1, 3: 1}


def test_the_flag_variable_picks_the_sheet(saved):
    assert read_matrix(saved(about=[["Read me"]], data=A)).n == 2
    path = saved(north=[[5]], south=A)
    for variable in (None, "east"):
        with pytest.raises(ValueError, match="'north', 'south': choose one with --variable"):
            read_matrix(path, variable=variable)
    assert read_matrix(path, variable="south").to_dense().tolist() == A


def test_a_formula_gives_its_stored_value_or_an_error(saved):
    path = saved(data=[[5], [3], ["=A1+A1"]])
    with pytest.raises(ValueError, match="line 3, column 1: the formula has no value"):
        read_profile(path)
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet2.xml") else b"<v></v>"
    assert read_profile(rewrite(path, empty, b"<v>10</v>")) == {3: 1, 5: 1, 10: 1}


def test_wrongly_stated_dimensions_lose_no_row(saved):
    path = rewrite(saved(data=[[5], [3], [1]]), b'ref="A1:A3"', b'ref="A1:A2"')
    assert read_profile(path) == {1: 1, 3: 1, 5: 1}


def test_the_limit_holds_for_the_unpacked_workbook(saved, monkeypatch):
    monkeypatch.setattr("blockperm.readers.source.MAX_BYTES", 2**20)
    path = rewrite(saved(data=A), b"<sheetData>", b"<sheetData>" + b" " * 2**20)
    assert path.stat().st_size < 2**15
    with pytest.raises(LimitError, match="unpacked"):
        read_matrix(path)


def test_a_damaged_workbook(saved):
    with pytest.raises(ValueError, match=r"not a readable \.xlsx"):
        read_matrix(rewrite(saved(data=A), b"</sheetData>", b"<"))
