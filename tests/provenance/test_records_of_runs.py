"""The records that the real workflow writes."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from own_notebooks import write_notebook
from pypdf import PdfReader
from runs import ROOT, pending, snakemake

from blockperm.cli.main import main
from blockperm.provenance.formats import records_in
from blockperm.provenance.record import with_sources

CHAIN = ("ensemble", "permanents", "predictions", "comparison")


def outputs(folder):
    return sorted(file for file in folder.glob("*.*") if file.suffix in (".pdf", ".png", ".tex"))


def checksum(file):
    return hashlib.sha256(file.read_bytes()).hexdigest()


def files_that_name(folder, *words):
    """Those of a run's results that hold one of these words."""
    files = [*folder.glob("figures/**/*.*"), *folder.glob("data/results/**/*.*")]
    found = (file for file in files if any(word.encode() in file.read_bytes() for word in words))
    return [file.relative_to(folder).as_posix() for file in found]


def test_every_output_has_a_true_record_and_none_names_this_machine(finished):
    assert len(outputs(finished / "figures")) > 40
    for file in outputs(finished / "figures"):
        (record,) = records_in(file)
        assert record["file"] == f"figures/{file.name}"
        assert set(record["inputs"]) <= {"data/inputs/corbet.csv"}
        for table, entry in record["tables"].items():
            assert entry["sha256"] == checksum(finished / table)
        for figure in record["figures"].values():
            assert figure["sha256"] == checksum(finished / f"notebooks/{figure['notebook']}.ipynb")
    (fig1,) = records_in(finished / "figures/fig1_ratio_scatter.png")
    assert list(fig1["tables"]) == [f"data/results/scatter/{table}.csv" for table in CHAIN]
    assert fig1["studies"]["scatter"]["seed"] == 2026
    private = (str(finished.parent), sys.prefix, "/tmp/tmp", "/tmp/ipykernel")
    assert files_that_name(finished, *private) == []
    packages = json.loads((finished / "data/results/manifest.json").read_bytes())["packages"]
    assert "numpy" in packages and not {"pytest", "ruff", "hypothesis"} & set(packages)


def test_the_articles_chain_is_that_of_the_rules(run):
    summary = [line.split("\t") for line in snakemake(run, "--detailed-summary").splitlines()]
    inputs = {cells[0]: set(cells[4].split(",")) for cells in summary if len(cells) > 4}
    (record,) = records_in(run / "figures/replication.pdf")
    sources = {table: entry["sources"] for table, entry in record["tables"].items()}
    assert len(sources) > 30
    for table in sources:
        read = {file for file in inputs[table] if file.endswith(".csv")}
        assert set(sources[table]) <= read <= set(with_sources([table], sources)), table


def test_the_printed_command_makes_fig_1_again_in_an_empty_folder(
    run, finished, tmp_path, monkeypatch, capsys
):
    fig1, changed = "figures/fig1_ratio_scatter", "studies={scatter: {n: 7, draws: 30}}"
    snakemake(run, f"{fig1}.svg", "--config", "seed=11", changed)
    monkeypatch.chdir(run)
    assert main(["trace", f"{fig1}.svg"]) == 0
    assert main(["trace", str(finished / f"{fig1}.png")]) == 1
    assert "studies.scatter.n: 5 in the file, 7 in this folder" in capsys.readouterr().out

    (tmp_path / "referee").mkdir()
    monkeypatch.chdir(tmp_path / "referee")
    shutil.copy(run / f"{fig1}.pdf", "figure 1")
    assert main(["trace", "figure 1"]) == 0
    (command,) = (line for line in capsys.readouterr().out.splitlines() if "reproduce" in line)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = os.environ | {"PATH": path, "PYTHONPATH": str(run / "src")}
    subprocess.run(["bash", "-c", command], env=variables, check=True)
    for suffix in (".source.csv", ".pdf", ".png"):
        assert checksum(Path(f"again/{fig1}{suffix}")) == checksum(run / f"{fig1}{suffix}")


def test_a_users_own_files_are_recorded_by_their_bare_names(run, tmp_path):
    outside = tmp_path / "secret project"
    outside.mkdir()
    files = {"a.csv": "1,2\n3,4\n", "b.csv": "2,1\n1,5\n", "extra.txt": "3", "my.mplstyle": ""}
    for name, text in files.items():
        (outside / name).write_text(text)
    write_notebook(
        run,
        # The notebook names no table, prints a path, and saves its pictures by itself.
        "import warnings, pandas, matplotlib.pyplot as plt\n"
        "table = pandas.read_csv('/'.join(['data', 'results', 'mine', 'permanents.csv']))\n"
        "plt.plot(table.log_perm * int(open(extra).read()))\n"
        "warnings.warn(extra)\n"
        "plt.savefig(f'{output}.png'), plt.savefig(f'{output}.pdf')",
        parameters='extra = ""',
    )
    study = {"kind": "files", "matrices": f"{outside}/*.csv", "shard_size": 1}
    figure = {"extra": str(outside / "extra.txt"), "style": str(outside / "my.mplstyle")}
    config = {"studies": {"mine": study}, "figures": {"mine": figure}}
    (tmp_path / "mine.json").write_text(json.dumps(config))
    snakemake(run, "--configfile", tmp_path / "mine.json")

    assert files_that_name(run, "secret", tmp_path.name) == []
    (record,) = records_in(run / "figures/mine.pdf")
    assert list(record["tables"]) == [f"data/results/mine/{table}.csv" for table in CHAIN[:2]]
    assert list(record["studies"]) == ["mine"]
    assert record["inputs"] == {name: checksum(outside / name) for name in files}
    for name in ("study_mine.png", "study_mine.tex", "study_mine.macros.tex"):
        assert list(records_in(run / "figures" / name)[0]["inputs"]) == ["a.csv", "b.csv"]
    assert "mine" not in records_in(run / "figures/replication.pdf")[0]["studies"]


def test_a_commit_reruns_nothing_and_the_snapshot_names_it(run):
    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        return subprocess.check_output(["git", *identity, *arguments], cwd=run, text=True).strip()

    shutil.copy(ROOT / ".gitignore", run)
    git("init", "--quiet")
    git("add", "--all")
    git("commit", "--quiet", "--no-gpg-sign", "--message", "First")
    commit = git("rev-parse", "HEAD")
    assert pending(run) == set()

    snakemake(run, "publish")
    for file in outputs(run / "figures/published"):
        (own,) = records_in(run / "figures" / file.name)
        assert own["commit"] is None
        assert records_in(file) == [own | {"commit": commit, "dirty": False}]
    pages = PdfReader(run / "figures/published/replication.pdf").pages
    assert any(commit[:7] in page.extract_text() for page in pages)


@pytest.mark.slow
def test_the_shipped_snapshot_names_one_clean_commit():
    records = [records_in(file) for file in outputs(ROOT / "figures/published")]
    ((commit, dirty),) = {(record["commit"], record["dirty"]) for (record,) in records}
    assert commit and dirty is False
