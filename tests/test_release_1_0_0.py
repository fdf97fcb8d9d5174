"""What was written against release 1.0.0, or stored by it. `test_installed.py` runs its folder."""

import json

import pytest
from runs import ROOT

from blockperm.cli.main import main
from blockperm.studies.tables import edits, read_table


@pytest.mark.parametrize("name", sorted(path.name for path in ROOT.glob("notebooks/*.ipynb")))
def test_its_notebooks_run_on_todays_tables(name, old_folder, finished, monkeypatch):
    cells = json.loads((old_folder / "notebooks" / name).read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    monkeypatch.chdir(finished)
    # Rendering is slow, and today's notebooks test it.
    monkeypatch.setattr("blockperm.plots.style.save", lambda figure, output: drawn.append(figure))
    drawn = []
    exec(code, {})
    assert len(drawn) == 1 and drawn[0].axes


def test_its_tables_keep_their_seals_and_feed_todays_stages(old_folder, monkeypatch):
    monkeypatch.chdir(old_folder / "data/results/degrees")
    tables = sorted(old_folder.glob("data/results/*/*.csv"))
    assert len(tables) == 8 and not [edit for table in tables for edit in edits(table)]
    sources = "--permanents", "permanents.csv", "--predictions", "predictions.csv"
    assert main(["stage", "comparison", *sources, "--output", "again.csv"]) == 0
    for old, new in zip(read_table("comparison.csv"), read_table("again.csv"), strict=True):
        assert old.items() <= new.items()
