"""Studies without blocks, families of files, and the columns for what is out of exact reach."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import blockperm as bp
from blockperm import BlockMatrix
from blockperm.audit import snapshot
from blockperm.audit.ensembles import check_ensemble
from blockperm.audit.recompute import recompute
from blockperm.audit.rows import check_rows
from blockperm.cli.main import main
from blockperm.config.studies import FileStudy, RandomStudy
from blockperm.stages import comparison, ensemble_from_files, permanents, predictions
from blockperm.storage.tables import read_table, write_table
from blockperm.studies.ensembles import generate
from blockperm.studies.instances import row_of

RNG = np.random.default_rng(0)
LIGHT, HEAVY = 1 + RNG.random((36, 36)), RNG.lognormal(0, 1.7, (36, 36))
SPEC = {"degrees": [2], "sample": True}


def random_study(**keys):
    return RandomStudy(**{"kind": "random", "draws": 1, "seed": 0} | keys)


def test_types_n_means_no_blocks_and_pairs_that_do_not_fit_are_skipped(tmp_path):
    study = random_study(n=[3, 40, 250], types=[40, "n"], laws=["uniform", "heavy_lognormal"])
    rows = list(generate(study.model_dump(), 0, study.instances))
    assert [(r["n"], r["types"]) for r in rows] == 2 * [(3, 3), (40, 40), (250, 40), (250, 250)]
    assert rows[-1]["row_sizes"] == rows[-1]["col_sizes"] == [1] * 250
    assert np.log(rows[-1]["base"]).std() == approx(2, abs=0.02)
    (note,) = study.notes
    assert "40 types" in note and "n = 3," in note
    write_table(tmp_path / "ensemble.csv", rows)
    assert list(check_ensemble(tmp_path / "ensemble.csv", study.model_dump())) == [None] * 8


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"n": 1001, "types": "n"}, "up to n = 1,000"),
        ({"n": 300, "types": 201}, "from 1 to 200"),
        ({"n": 300, "types": 2.5}, "whole number"),
        ({"n": 300, "types": "m"}, "n for no blocks"),
        ({"n": [3, 4], "types": 5}, "do not fit"),
        ({"n": 35, "types": "n", "laws": "pml"}, "too small for floats"),
    ],
)
def test_a_study_past_the_limits_is_refused(keys, cause):
    with pytest.raises(ValueError, match=cause):
        random_study(**keys)


def test_families_keep_their_files_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("a", "b"):
        Path(folder).mkdir()
        Path(folder, "m.csv").write_text("1,2\n3,4\n")
    families = {"near": "a/*.csv", "far": "b/*.csv"}
    study = FileStudy(kind="files", matrices={"alone": "a/m.csv"}, families=families).model_dump()
    Path("settings.json").write_text(json.dumps(study | {"instances": [0, 3]}))
    ensemble_from_files.run(Path("settings.json"), Path("ensemble.csv"))
    rows = [(row["label"], row["family"]) for row in compute(Path())]
    assert rows == [("alone", ""), ("near m", "near"), ("far m", "far")]
    assert list(check_ensemble(Path("ensemble.csv"), study)) == [None] * 3
    with pytest.raises(ValueError, match="at least one file"):
        FileStudy(kind="files")


def compute(study, sample=False):
    ensemble, exact, laws = (study / f"{x}.csv" for x in ("ensemble", "permanents", "predictions"))
    permanents.run(ensemble, [2], exact, sample=sample)
    predictions.run(ensemble, [2], laws)
    comparison.run(exact, laws, study / "comparison.csv")
    return list(read_table(study / "comparison.csv"))


@pytest.fixture(scope="module")
def sampled(tmp_path_factory):
    """A study with `sample: true`, whose first row alone is within exact reach."""
    study = tmp_path_factory.mktemp("sampled")
    matrices = [BlockMatrix.from_dense(A) for A in (LIGHT[:6, :6], LIGHT, HEAVY)]
    matrices.append(BlockMatrix(1 + np.eye(8), [200] * 8, [200] * 8))  # Too large to sample.
    rows = (row_of(i, "a", A) for i, A in enumerate(matrices))
    write_table(study / "ensemble.csv", rows)
    compute(study, sample=True)
    return study


def test_sampled_values_have_their_own_columns_and_each_estimate_names_its_law(sampled):
    exact, light, heavy, large = read_table(sampled / "comparison.csv")
    assert (
        exact["ratio_bethe"] and not exact["sampled_log_ratio_bethe"] and not exact["estimated_by"]
    )
    assert (light["estimated_by"], heavy["estimated_by"]) == ("second_order", "trees")
    for row in (light, heavy):
        for name in ("bethe", "degree2"):
            assert row[f"ratio_{name}"] == row[f"trees_log_error_{name}"] == ""
            noise = 4 * float(row[f"sampled_standard_error_{name}"])
            estimate = approx(
                float(row[f"estimated_log_ratio_{name}"]),
                abs=float(row["estimated_log_error"]) + noise,
            )
            assert float(row[f"sampled_log_ratio_{name}"]) == estimate
    assert float(heavy["sampled_log_ratio_degree2"]) == bp.sampled_log_ratio(HEAVY, 2).value
    assert "1,000" in large["sampling_doubt"] and not large["sampled_log_ratio_bethe"]


def changed_copy(study, target, table, instance, column, change):
    """The study, with one cell changed under a valid seal."""
    for file in study.glob("*.csv"):
        rows = list(read_table(file))
        if file.stem == table:
            rows[instance][column] = change(rows[instance])
        write_table(target / file.name, rows)
    return target


def problems(study):
    findings = *check_rows(study, SPEC, as_published=True), *recompute(study)
    return [found for found in findings if type(found) is str]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "instance", "column", "cell"),
    [
        ("predictions", 0, "trees_log_ratio_degree2", "0.5"),
        ("predictions", 0, "trees_likely_error", "0.5"),
        ("predictions", 0, "trees_next_term", "0.0"),
        ("predictions", 1, "trees_log_ratio_bethe", ""),
        ("comparison", 2, "estimated_by", "second_order"),
        ("comparison", 2, "estimated_log_ratio_bethe", "2.0"),
        ("comparison", 2, "sampled_log_ratio_bethe", "2.0"),
        ("permanents", 3, "sampling_doubt", ""),
    ],
)
def test_verify_finds_a_wrong_cell(sampled, tmp_path, table, instance, column, cell):
    found = problems(changed_copy(sampled, tmp_path, table, instance, column, lambda row: cell))
    assert any(f"{table}.csv, row {instance + 1}, column {column}" in x for x in found), found


def test_verify_passes_the_study_as_it_is(sampled):
    assert problems(sampled) == []


@pytest.mark.parametrize(("standard_errors", "differences"), [(3, 0), (8, 1)])
def test_the_snapshot_allows_for_the_standard_error(
    sampled, tmp_path, standard_errors, differences
):
    def moved(row):
        step = float(row["sampled_standard_error_bethe"])
        return float(row["sampled_log_ratio_bethe"]) + standard_errors * step

    changed_copy(sampled, tmp_path, "permanents", 1, "sampled_log_ratio_bethe", moved)
    found = snapshot.differences(tmp_path / "permanents.csv", sampled / "permanents.csv")
    assert len(list(found)) == differences


def test_the_command_marks_what_it_samples_and_what_it_estimates(tmp_path, capsys):
    np.save(tmp_path / "heavy.npy", HEAVY)
    command = ["compute", str(tmp_path / "heavy.npy"), "--sample"]
    assert main([*command, "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["log_perm"] is record["log_ratio_bethe"] is None
    assert record["estimated_by"] == "trees"
    value, error = bp.sampled_log_ratio(HEAVY)
    assert (record["sampled_log_ratio_bethe"], record["sampled_standard_error_bethe"]) == (
        value,
        error,
    )
    assert main(command) == 0
    estimates, measured = capsys.readouterr().out.split("sampled ratio (not exact)")
    assert "from the spanning-tree law" in estimates
    _, ratio, standard_error = measured.splitlines()[1].split()
    assert (float(ratio), float(standard_error)) == approx((math.exp(value), error), rel=0.05)
