"""Every table that an earlier release stored opens whole, with today's columns."""

import csv
import math
from pathlib import Path

import pytest
from releases import RELEASES, unpack
from runs import ROOT

from blockperm.cli.main import main
from blockperm.plots.data import load
from blockperm.storage.frames import read_frame
from blockperm.storage.schema import NOT_COMPUTED
from blockperm.storage.seals import edits
from blockperm.storage.tables import read_table


@pytest.fixture(scope="module", params=RELEASES)
def folder(request, tmp_path_factory):
    return unpack(request.param, tmp_path_factory.mktemp("release") / request.param)


def as_stored(table):
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tables_in(folder):
    tables = [*folder.glob("data/**/*.csv"), *folder.glob("figures/**/*.csv")]
    assert len(tables) >= 26
    return tables


def test_every_cell_comes_back_and_no_file_changes(folder):
    before = {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}
    for table in tables_in(folder):
        assert not list(edits(table))
        records = read_frame(table).to_dict("records")
        rows = zip(as_stored(table), read_table(table), records, strict=True)
        for stored, row, in_frame in rows:
            assert stored.items() <= row.items() and list(row) == list(in_frame)
            assert all(is_cell(in_frame[column], cell) for column, cell in row.items()), table
    assert {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()} == before


def is_cell(value, cell):
    """Whether a value of a data frame is this cell, to the last bit."""
    if isinstance(value, str):
        return value == cell
    if cell in ("true", "false"):
        return value == (cell == "true")
    return value == float(cell) if cell else math.isnan(value)


def test_the_columns_are_those_of_todays_snapshot(folder):
    for table in folder.glob("data/*/**/*.csv"):
        _, *name = table.relative_to(folder / "data").parts
        today = ROOT.joinpath("data/published", *(x.replace("mine", "growth") for x in name))
        assert next(read_table(table)).keys() == as_stored(today)[0].keys(), table


def test_what_an_absent_column_implies(folder, monkeypatch):
    monkeypatch.chdir(folder)
    release, mine = folder.name, load("mine", "comparison")
    assert list(mine.label[:2]) == ["007", "grown"]
    if release < "1.4.0":
        assert list(mine.family) == list(mine.label)
        assert set(mine.trees_doubt) == {NOT_COMPUTED} and mine.trees_log_error_bethe.isna().all()
    else:  # It stores that these files have no family.
        assert mine.family.isna().all()
    assert mine.estimated_by[:2].isna().all() and mine.missing[:2].isna().all()
    if release >= "1.2.0":  # Earlier ones refused a matrix that is out of reach.
        assert mine.estimated_by[2] == "second_order"
    claims = list(read_table("data/published/claims.csv"))
    assert {claim["inputs"] for claim in claims} == {"built-in"}
    if release < "1.2.0":
        assert {claim["role"] for claim in claims} == {"statement"}


@pytest.mark.parametrize("study", ["degrees", "mine"])
def test_the_tables_feed_todays_stages(folder, study, tmp_path, monkeypatch):
    monkeypatch.chdir(folder / "data/results" / study)
    sources = "--permanents", "permanents.csv", "--predictions", "predictions.csv"
    assert main(["stage", "comparison", *sources, "--output", str(tmp_path / "again.csv")]) == 0
    pairs = zip(as_stored(Path("comparison.csv")), read_table(tmp_path / "again.csv"), strict=True)
    for old, new in pairs:
        assert old.items() <= new.items()
