"""Which files count as a run's own, and what becomes of the others."""

import json
import os
import shutil
from base64 import urlsafe_b64encode
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockperm.runner import records
from blockperm.runner.clean import remove_outputs
from blockperm.runner.keeping import Keeper
from blockperm.runner.locks import claim_directory
from blockperm.runner.records import RECORD, STATE
from blockperm.storage.files import RUN_VARIABLE, sha256, write_file
from blockperm.storage.seals import seal_path
from blockperm.storage.tables import write_table

TEX, TABLE = "figures/macros.tex", "data/results/a/permanents.csv"
MANIFEST, SETTINGS = "data/results/manifest.json", "data/results/settings.json"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(RUN_VARIABLE, "")
    with claim_directory(STATE):
        yield tmp_path


def by_hand(file, text):
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    Path(file).write_text(text)


def job(file, text, ends="well"):
    """A run with one job, as Snakemake goes through it. Returns the run's last lines."""
    keeper = Keeper()
    keeper.make_way([file])
    keeper.records.note_start([file], [], [])
    if ends != "killed at once":
        Path(file).unlink(missing_ok=True)
    if ends in ("well", "killed after writing"):
        write_file(file, text)
    if ends == "well":
        keeper.records.note_finished([file])
    return keeper.lines()


def kept():
    return {str(file): file.read_text() for file in Path("kept").rglob("*") if file.is_file()}


def to_remake():
    return set(Keeper().files_to_remake())


STEPS = ["well", "failed", "killed at once", "killed after writing", "edit", "touch", "delete"]


@given(st.lists(st.sampled_from(STEPS), max_size=8))
def test_whatever_happens_just_the_users_texts_are_kept(steps):
    for folder in ("kept", "figures"):
        shutil.rmtree(folder, ignore_errors=True)
    for file in (RECORD, STATE / "runs/.written"):
        file.unlink(missing_ok=True)
    expected, users_text = [], None
    for number, step in enumerate([*steps, "well"]):
        if step == "edit":
            by_hand(TEX, users_text := f"mine {number}")
        elif step == "delete":
            Path(TEX).unlink(missing_ok=True)
            users_text = None
        elif step == "touch":
            if Path(TEX).exists():
                os.utime(TEX, (number, number))
        else:
            assert len(job(TEX, f"made {number}", ends=step)) == bool(users_text)
            expected += [users_text] if users_text else []
            users_text = None
    assert sorted(kept().values()) == expected


def test_nothing_in_kept_is_replaced():
    by_hand("kept/figures/macros.2.tex", "older")
    for text in ("first", "second"):
        by_hand(TEX, text)
        (line,) = job(TEX, "made")
    assert line == f"Moved to kept/figures/macros.3.tex: {TEX} is not as a run wrote it."
    assert kept() == {
        "kept/figures/macros.tex": "first",
        "kept/figures/macros.2.tex": "older",
        "kept/figures/macros.3.tex": "second",
    }


def test_an_edit_is_seen_though_it_keeps_the_size_and_the_date():
    job(TEX, "1.23")
    before = Path(TEX).stat()
    while Path(TEX).stat().st_ctime_ns == before.st_ctime_ns:  # Until the clock has ticked.
        by_hand(TEX, "1.24")
        os.utime(TEX, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert to_remake() == {TEX}


def test_a_link_is_kept_and_what_it_points_to_is_left_alone(folder):
    by_hand("thesis.tex", "mine")
    Path("figures").mkdir()
    Path(TEX).symlink_to(folder / "thesis.tex")
    job(TEX, "made")
    assert Path("kept", TEX).is_symlink() and Path("thesis.tex").read_text() == "mine"


def test_a_file_is_read_again_only_once_after_it_was_touched(monkeypatch):
    job(TABLE, "1")
    read = []
    monkeypatch.setattr(records, "sha256", lambda file: read.append(file) or sha256(file))
    assert not to_remake() and not read
    os.utime(TABLE, (1, 1))
    assert not to_remake() and not to_remake() and read == [TABLE]


def test_a_lost_table_or_seal_is_remade_but_no_lost_shard_or_log():
    needed = {TABLE, str(seal_path(TABLE))}
    for file in (*needed, "data/results/a/shards/0/permanents.csv", "data/logs/matrix.compiled"):
        job(file, "1")
        Path(file).unlink()
    assert to_remake() == needed


@pytest.mark.parametrize(
    ("remade", "seed", "removed"),
    [
        ("figures/a.pdf", 1, {MANIFEST, "figures/a.svg"}),
        ("figures/a.pdf", 2, {MANIFEST, "figures/a.svg", SETTINGS}),
        ("figures/new.pdf", 2, set()),
    ],
)
def test_what_describes_a_remade_file_is_removed(remade, seed, removed):
    settings = {"outputs": ["figures/a.pdf"], "seed": 1}
    files = {MANIFEST: {"sha256": {"figures/a.pdf": ""}}, SETTINGS: settings, "figures/a.svg": 1}
    for file, content in files.items():
        job(file, json.dumps(content))
    by_hand("figures/new.svg", "my own drawing")
    Keeper().remove_outdated({remade}, lambda: settings | {"seed": seed})
    assert {file for file in (*files, "figures/new.svg") if not Path(file).exists()} == removed


def test_an_outdated_svg_is_kept_if_it_was_edited():
    job("figures/a.svg", "made")
    by_hand("figures/a.svg", "retouched")
    Keeper().remove_outdated({"figures/a.pdf"}, dict)
    assert kept() == {"kept/figures/a.svg": "retouched"}


@pytest.fixture
def folder_of_1_4_0():
    """What that release noted: each job as it started, Snakemake's dates, and the manifest."""
    write_table(TABLE, [{"n": 2}])
    by_hand(TEX, "made")
    by_hand(SETTINGS, "{}")
    by_hand(MANIFEST, json.dumps({"sha256": {TEX: sha256(TEX)}}))
    files = [TABLE, str(seal_path(TABLE)), TEX, SETTINGS, MANIFEST]
    for file in files:
        os.utime(file, (1e9, 1e9))
        key = urlsafe_b64encode(file.encode()).decode()
        by_hand(STATE / "metadata" / key, json.dumps({"endtime": 1e9}))
    by_hand(RECORD, json.dumps({"files": files, "code_stamp": None, "config_options": []}))
    return files


@pytest.mark.parametrize("lost", ["nothing", "the manifest", "the dates", "the records"])
@pytest.mark.parametrize("edited", [[], [TABLE, TEX]], ids=["as made", "edited"])
def test_an_upgrade_keeps_just_what_was_edited(folder_of_1_4_0, lost, edited):
    if lost == "the manifest":
        Path(MANIFEST).unlink()
    elif lost == "the dates":
        for file in folder_of_1_4_0:
            os.utime(file)
    elif lost == "the records":
        shutil.rmtree(STATE)
    for file in edited:
        by_hand(file, "n\n3\n")
    Keeper().make_way(folder_of_1_4_0)
    assert kept().keys() == {f"kept/{file}" for file in edited}


def test_cleaning_after_an_upgrade_spares_what_was_edited(folder_of_1_4_0):
    by_hand(TEX, "mine")
    write_table("data/results/by_hand/ensemble.csv", [{"n": 2}])
    remove_outputs()
    assert [file for file in folder_of_1_4_0 if Path(file).exists()] == [TEX]
    assert Path("data/results/by_hand/ensemble.csv").exists()
