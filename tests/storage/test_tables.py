"""The tables' format, their seals, and the one loader."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from runs import ROOT

from blockperm.cli.main import main
from blockperm.storage import schema
from blockperm.storage.frames import read_frame
from blockperm.storage.seals import edits, seal_path
from blockperm.storage.tables import join_tables, read_table, stored_header, write_table

LOADERS = {
    "rows": lambda path: list(read_table(path)),
    "frame": read_frame,
    "one column": lambda path: read_frame(path, lambda name: name == "a"),
}


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "table.csv"
    write_table(path, [{"a": row, "b": math.pi / (row + 1), "c": [row]} for row in range(3)])
    return path


@given(values=st.lists(st.floats(allow_nan=False), min_size=1))
def test_floats_read_back_exactly(tmp_path_factory, values):
    path = tmp_path_factory.mktemp("floats") / "table.csv"
    write_table(path, [{"one": np.float64(values[0]), "all": values}])
    (row,) = read_table(path)
    assert (float(row["one"]), json.loads(row["all"])) == (values[0], values)
    assert read_frame(path).one[0] == values[0]


@given(label=st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1))
def test_a_name_stays_text(tmp_path_factory, label):
    path = tmp_path_factory.mktemp("names") / "table.csv"
    labels = [label, "007", "nan", "NA", "true"]
    write_table(path, [schema.ensemble_row(0, text, [[1]], [1], [1]) for text in labels])
    assert list(read_frame(path).label) == [row["family"] for row in read_table(path)] == labels


def test_a_failed_write_leaves_the_old_table(table):
    before = {path: path.read_bytes() for path in table.parent.iterdir()}
    with pytest.raises(ZeroDivisionError):
        write_table(table, ({"x": 1 / x} for x in (2, 1, 0)))
    assert {path: path.read_bytes() for path in table.parent.iterdir()} == before


def test_every_edited_digit_is_located(table):
    assert not list(edits(table))
    text = table.read_text()
    for place in (place for place, character in enumerate(text) if character.isdigit()):
        table.write_text(text[:place] + str((int(text[place]) + 1) % 10) + text[place + 1 :])
        row, column = text[:place].count("\n"), "abc"[text[:place].split("\n")[-1].count(",")]
        assert list(edits(table)) == [
            f"{table}, row {row}, column {column}: edited after it was written"
        ]
    with pytest.raises(ValueError, match="row 3, column c"):
        join_tables(table.with_name("joined.csv"), [table])


@pytest.mark.parametrize("load", LOADERS.values(), ids=LOADERS)
@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: text.replace("1.57", "1.58"), "row 2, column b: edited"),
        (lambda text: text.replace("a,b", "b,a"), "the header was edited"),
        (lambda text: text + "3,1.0,[3]\n", "row 4: added"),
        (lambda text: text[: text.rindex("\n2,") + 1], "row 3: lost"),
    ],
)
def test_an_edited_table_is_not_loaded_unless_it_has_no_seal(table, load, edit, message):
    table.write_text(edit(table.read_text()))
    with pytest.raises(ValueError, match=message):
        load(table)
    seal_path(table).unlink()
    assert len(load(table)) == table.read_text().count("\n") - 1


def test_a_damaged_seal_vouches_for_nothing(table):
    seal_path(table).write_text("{")
    with pytest.raises(ValueError, match="is damaged"):
        read_frame(table)


def test_a_table_that_windows_has_saved_again_is_the_same(table):
    rows = list(read_table(table))
    table.write_text(table.read_text(), encoding="utf-8-sig", newline="\r\n")
    assert list(read_table(table)) == rows and list(read_frame(table)) == ["a", "b", "c"]


def test_a_row_of_the_wrong_length_is_named(tmp_path):
    (tmp_path / "own.csv").write_text("a,b\n1,2\n\n3\n")
    with pytest.raises(ValueError, match="row 2: it has 1 cells, but the header has 2"):
        list(read_table(tmp_path / "own.csv"))


def test_the_snapshot_has_the_declared_columns():
    figures = (ROOT / "figures/published").glob("*.source.csv")
    tables = [*ROOT.glob("data/published/**/*.csv"), *figures]
    assert len(tables) > 50
    for table in tables:
        if table.name != "replication.source.csv":  # It lists the article's numbers.
            header = stored_header(table)
            assert tuple(header) == schema.names(schema.columns_of(header)), table


@pytest.mark.parametrize(
    ("stage", "options", "lacking"),
    [
        ("permanents", ["--degrees", "2", "--ensemble", "own.csv"], "row_sizes, col_sizes, base"),
        ("comparison", ["--permanents", "own.csv", "--predictions", "own.csv"], "method, log_perm"),
    ],
)
def test_a_stage_names_the_columns_that_a_users_table_lacks(
    stage, options, lacking, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.csv").write_text("instance,label,n,types\n0,a,1,1\n")
    assert main(["stage", stage, *options, "--output", "out.csv"]) == 1
    assert f"own.csv: its first line lacks the columns {lacking}" in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["own.csv"]
