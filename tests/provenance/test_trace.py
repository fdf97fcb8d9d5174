"""`blockperm trace`, on made-up records."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml
from records import TABLE, blank, record, write
from runs import ROOT
from snakemake.utils import update_config

from blockperm.cli.main import main
from blockperm.config.schema import validated
from blockperm.storage.files import sha256


@pytest.fixture
def trace(tmp_path, monkeypatch, capsys):
    """The command's status and all that it printed, in a run's folder that has figures/a.pdf."""
    monkeypatch.chdir(tmp_path)
    Path("data/results").mkdir(parents=True)
    write(Path("figures/a.pdf"), record())

    def run(*arguments):
        status = main(["trace", *map(str, arguments)])
        return status, "".join(capsys.readouterr())

    return run


def other_figure(**changed):
    return {"figures": {"a": record()["figures"]["a"] | changed}}


@pytest.mark.parametrize(
    ("changed", "named"),
    [
        ({"seed": 7}, "studies.scatter.seed: 7 in the file, 1 in this folder"),
        ({"parameters": {"axes": "log"}}, "figures.a.axes: log in the file, absent in this folder"),
        ({"tables": {TABLE: {"sha256": "c" * 64, "sources": []}}}, f"{TABLE}: sha256 ccc"),
        ({"inputs": {"m.csv": "d" * 64}}, "m.csv: sha256 ddd"),
        (other_figure(sha256="e" * 64), "the notebook of a: mine.ipynb, sha256 eee"),
        (other_figure(style="talk"), "the style of a: talk in the file, paper in this folder"),
        ({"name": "b.pdf"}, "this folder has no figures/b.pdf"),
    ],
)
def test_each_difference_is_named(trace, changed, named):
    copy = write(Path("copy.pdf"), record(**changed))
    status, printed = trace(copy)
    assert status == 1 and named in printed
    status, printed = trace(copy, "--json")
    (found,) = json.loads(printed)["records"]
    assert status == 1 and found["current"] is False and len(found["differences"]) == 1


def test_another_commit_is_still_current_in_any_subfolder(trace, monkeypatch):
    write(Path("paper/copy.svg"), record("a.svg", commit="f" * 40, dirty=True, release="9"))
    monkeypatch.chdir("paper")
    status, printed = trace("copy.svg")
    assert status == 0 and "Current" in printed
    assert "  blockperm 9, commit ffffffffffff with uncommitted changes" in printed


def test_outside_a_run_there_is_no_verdict(trace):
    Path("data/results").rmdir()
    status, printed = trace(write(Path("copy.png"), record(seed=7)), "--json")
    assert status == 0 and json.loads(printed)["current"] is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *((blank(suffix), "has no record") for suffix in (".pdf", ".png", ".svg", ".tex")),
        (b"", "has no record"),
        (b"%PDF-1.4 and no more", "cannot be read"),
        (b'% blockperm: {"format":1,"fi', "damaged"),
        (b"% blockperm: " + b"[" * 100_000, "damaged"),
        (b'% blockperm: {"format":2}', "of a later release"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_without_a_sound_record_gets_one_line(trace, content, cause):
    Path("file").write_bytes(content)
    status, printed = trace("file")
    assert status == 1 and printed.startswith("error: file") and printed.count("\n") == 1
    assert cause in printed


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_compiled_paper_lists_its_figures_and_names_the_outdated(trace):
    def compile_latex(name, *figures, preamble=""):
        body = "\\newpage".join(f"\\includegraphics{{{figure}}}" for figure in figures)
        head = f"\\documentclass{{article}}\\usepackage{{graphicx}}{preamble}"
        Path(f"{name}.tex").write_text(f"{head}\\begin{{document}}{body}\\end{{document}}")
        subprocess.run(["pdflatex", "-interaction=batchmode", name], check=True)

    many = {f"matrices/{number}.csv": "d" * 64 for number in range(3000)}
    write(Path("old.pdf"), record("b.pdf", seed=7, inputs=many))
    write(Path("figures/b.pdf"), record("b.pdf", inputs=many))
    write(Path("macros.tex"), record("macros.tex", inputs=many))
    Path("theirs.pdf").write_bytes(blank(".pdf"))
    compile_latex("cropped", "old.pdf")
    figures = ("figures/a.pdf", "theirs.pdf", "cropped.pdf", "figures/a.pdf")
    compile_latex("paper", *figures, preamble="\\input{macros}")

    status, printed = trace("paper.pdf")
    assert status == 1
    assert printed.endswith("  1. figures/a.pdf: current\n  2. figures/b.pdf: OUTDATED\n")
    assert "blockperm trace paper.pdf --config --only 2 >" in printed
    assert "2 for figures/b.pdf" in trace("paper.pdf", "--config")[1]
    config = yaml.safe_load(trace("paper.pdf", "--config", "--only", 2)[1])
    assert config["studies"]["scatter"]["seed"] == 7
    assert trace("paper.pdf", "--only", 1)[0] == 0


def test_the_config_works_alone_and_merged_into_the_default(trace):
    matrix = {"base": [[1.0]], "rows": [1], "cols": [1]}
    studies = {
        "growth": {"kind": "scaled", "n": [3], "matrices": {"mine": matrix}},
        "scatter": {"kind": "coupled", "n": [4], "rho": [1e-7]},
    }
    config = yaml.safe_load(trace(write(Path("b.tex"), record(studies=studies)), "--config")[1])
    merged = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    update_config(merged, config)
    for form in map(validated, (config, merged)):
        assert list(form.studies["growth"].matrices) == ["mine"]
        assert form.studies["scatter"].rho == [1e-7]
        assert form.figures["a"] == {"notebook": "mine"}


def test_only_what_the_installation_lacks_is_needed(trace):
    shipped = "data/inputs/corbet.csv"
    inputs = {shipped: sha256(ROOT / shipped), "m.csv": "d" * 64}
    printed = trace(write(Path("b.png"), record(inputs=inputs)), "--json")[1]
    needs = [need.split()[0] for need in json.loads(printed)["records"][0]["needs"]]
    assert needs == ["notebooks/mine.ipynb", "m.csv"]


def files_study(matrices):
    return {"studies": {"mine": {"kind": "files", "matrices": matrices}}}


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        ({"seed": "__import__('os')"}, "studies.scatter.seed: expected a number"),
        (files_study({"a": "../m.csv"}), "outside the run's folder"),
        (files_study(f"{ROOT}/data/inputs/*"), "outside the run's folder"),
        (other_figure(notebook="../../other"), "outside the run's folder"),
        ({"file": "figures/../../other.pdf"}, "damaged"),
        ({"file": "--delete-all-output"}, "damaged"),
    ],
)
def test_a_bad_record_gives_no_config(trace, changed, cause):
    status, printed = trace(write(Path("b.png"), record(**changed)), "--config")
    assert status == 1 and cause in printed and printed.count("\n") == 1


def test_a_record_stays_text_on_a_terminal(trace):
    text = "\x1b[2J\r\u202e\x9b\nCurrent"
    studies = {text: {text: text, "seed": text}}
    file = write(
        Path("b.png"), record(f"{text}.png", 1, {text: [text]}, studies=studies, release=text)
    )
    for options in ([], ["--json"], ["--config"]):
        lines = trace(file, *options)[1].split("\n")
        assert all(line.isprintable() and not line.startswith("Current") for line in lines)


def test_a_record_stays_text_in_the_command(trace):
    name = "it's $(touch ran); `touch ran` .png"
    printed = trace(write(Path(name), record(name)), "--json")[1]
    command = json.loads(printed)["records"][0]["command"]
    stand_in = 'blockperm() { printf "%s\\n" "$@"; }; '
    words = subprocess.check_output(["bash", "-c", stand_in + command], text=True).splitlines()
    assert words == ["reproduce", "again", f"figures/{name}"] and not Path("ran").exists()
    assert Path("again/config/config.yaml").read_text().splitlines() == ["trace", name, "--config"]
