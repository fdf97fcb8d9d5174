"""Runs on the user's own matrices, samples and notebooks."""

import json
import os
import shutil

import numpy as np
import pytest
import yaml
from runs import pending, snakemake
from scipy.io import savemat
from strategies import REFERENCE, matrix_of

from blockperm.cli.main import main
from blockperm.storage.tables import read_table


def configure(folder, **config):
    (folder / "mine.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return "--configfile", "mine.yaml"


def replace_by_an_older_file(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    os.utime(path, (1e9, 1e9))


def test_a_study_of_the_users_files(run):
    case = REFERENCE[10]
    np.savetxt(run / "full $(matrix).txt", matrix_of(case).to_dense()[::-1])
    (run / "base.csv").write_text("9,1\n2,7\n")
    savemat(run / "two.mat", {"A": np.ones((2, 2)), "B": [[9, 1], [2, 7]]})
    sizes = {"rows": [3, 2], "cols": [4, 1]}
    files = {
        "full": "full $(matrix).txt",
        "NA": {"path": "base.csv", **sizes},
        "chosen": {"path": "two.mat", "variable": "B", **sizes},
    }
    files["last"] = "last.txt"
    (run / "last.txt").write_text("3 1\n1 1\n")
    options = configure(
        run, studies={"mine": {"kind": "files", "matrices": files, "shard_size": 3}}
    )
    table = "data/results/mine/permanents.csv"
    snakemake(run, table, *options)
    *same, last = read_table(run / table)
    log_ratios = [float(row["log_ratio_degree2"]) for row in same]
    assert log_ratios == pytest.approx([case["log_ratio_degree2"]] * 3, abs=1e-11)
    assert float(last["log_perm"]) == pytest.approx(np.log(4))
    replace_by_an_older_file(run / "base.csv", "2,7", "2,8")
    jobs = pending(run, *options)
    assert {"mine/shards/0/ensemble", "mine/gather_permanents", "manifest"} <= jobs
    assert "mine/shards/1/ensemble" not in jobs


def test_a_study_follows_its_files_whatever_their_dates_and_without_its_records(clean):
    (clean / "mats").mkdir()
    for name in "ab":
        (clean / f"mats/{name}.csv").write_text("1,2\n3,4\n")
    options = configure(clean, studies={"mine": {"kind": "files", "matrices": "mats/*.csv"}})
    table = "data/results/mine/ensemble.csv"

    def last_entries():
        snakemake(clean, table, *options)
        return {row["label"]: json.loads(row["base"])[1][1] for row in read_table(clean / table)}

    assert last_entries() == {"a": 4, "b": 4}
    replace_by_an_older_file(clean / "mats/a.csv", "4", "5")
    assert last_entries() == {"a": 5, "b": 4}
    (clean / "mats/b.csv").rename(clean / "mats/c.csv")
    assert last_entries() == {"a": 5, "c": 4}
    replace_by_an_older_file(clean / "mats/a.csv", "5", "6")
    shutil.rmtree(clean / ".snakemake")
    assert last_entries() == {"a": 6, "c": 4}


def test_an_older_sample_or_notebook_reruns_what_reads_it(run):
    replace_by_an_older_file(run / "data/inputs/corbet.csv", "1,118", "1,119")
    replace_by_an_older_file(run / "notebooks/fig4_trellis.ipynb", "Fig. 4", "Fig. 7")
    jobs = pending(run)
    assert {"pml/profiles", "pml/fits", "figures/fig4_trellis"} <= jobs
    assert not {"scatter/ensemble", "figures/fig2_factor_graphs"} & jobs


def test_samples_take_their_own_columns_of_one_file(tmp_path):
    (tmp_path / "sites.csv").write_text("frequency,north,south\n1,4,6\n2,3,1\n")
    sample = {"law": "recorded", "path": str(tmp_path / "sites.csv")}
    samples = {site: sample | {"column": site} for site in ("north", "south")}
    (tmp_path / "in.json").write_text(json.dumps({"samples": samples, "halvings": 0, "seed": 0}))
    files = "--settings", str(tmp_path / "in.json"), "--output", str(tmp_path / "out.csv")
    assert main(["stage", "pml_profiles", *files]) == 0
    assert [row["symbols"] for row in read_table(tmp_path / "out.csv")] == ["4", "3", "6", "1"]
