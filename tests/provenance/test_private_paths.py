"""What users publish names no folder of their machine."""

import json
from pathlib import Path

import pytest

from blockperm.runner.executed import tidied
from blockperm.storage.private_paths import keep_locations, located, public_names


@pytest.fixture(autouse=True)
def in_a_run(tmp_path, monkeypatch):
    (tmp_path / "my run").mkdir()
    monkeypatch.chdir(tmp_path / "my run")


def test_namesakes_get_different_names_that_lead_back_to_them(tmp_path):
    paths = ["m.csv", "../m.csv", str(tmp_path / "other/m.csv"), str(tmp_path / "alone.csv")]
    (tmp_path / "other").mkdir()
    for path in paths:
        Path(path).write_text(path)
    names = public_names(paths)
    keep_locations({name: path for path, name in names.items()})
    assert [Path(located(names[path])).read_text() for path in paths] == paths
    assert names[paths[0]] == "m.csv" and names[paths[3]] == "alone.csv"
    assert not any(word in name for name in names.values() for word in ("..", "other", "tmp"))


def test_a_name_that_now_means_a_local_file_leads_to_that(tmp_path):
    keep_locations({"m.csv": str(tmp_path / "m.csv")})
    keep_locations({"m.csv": "m.csv"})
    assert located("m.csv") == "m.csv"


def test_an_executed_notebook_loses_its_paths_and_gains_one_note(tmp_path):
    outside = tmp_path / "thèse d'été"
    printed = f"{Path.cwd()}/data/a.csv, {outside}/b.csv, {tmp_path}/7.py:3, 1/n/2 and $a/b/c$"
    outputs = [{"text": [printed]}, {"data": {"text/plain": printed, "image/png": "+/tmp/AA/B"}}]
    notebook = {
        "metadata": {"papermill": {"output_path": str(tmp_path)}},
        "cells": [
            {"metadata": {}, "source": "# Title"},
            {"metadata": {"tags": ["injected-parameters"]}, "source": ""},
            {"metadata": {}, "source": [f'open("{outside}/b.csv")'], "outputs": outputs},
        ],
    }
    parameters = {"file": str(outside / "b.csv"), "output": "figures/slide"}
    for _ in range(2):  # Users copy an executed notebook to start one of their own.
        text = tidied(notebook, Path("mine.ipynb"), Path("slide.ipynb"), parameters, [outside])
        notebook = json.loads(text)
    _, note, injected, code = notebook["cells"]
    assert tmp_path.name not in text
    assert code["outputs"][0]["text"] == ["data/a.csv, b.csv, 7.py:3, 1/n/2 and $a/b/c$"]
    assert code["outputs"][1]["data"]["image/png"] == "+/tmp/AA/B"
    assert injected["source"] == '# Parameters\nfile = "b.csv"\noutput = None\n'
    assert all(words in note["source"] for words in ("# Parameters", "slide:", "mine.ipynb"))
