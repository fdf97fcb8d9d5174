"""Whole runs under changed configs. The closing lines, the report and the article stay true."""

import math
from itertools import permutations

import numpy as np
import pytest
import yaml
from runs import snakemake
from texts import assert_says, words

from blockperm.storage.files import read_json
from blockperm.storage.tables import read_table

DIFFERS = "This run differs from the published one"
SECTION_IV = "We compute that matrix, at the paper's sizes"
NOT_JUDGED = "It lacks the published study that would judge Fig. 1's observation"
EQUAL_BLOCKS = {"rows": [1, 1], "cols": [1, 1]}


def rerun(run, change):
    """What the run printed, its report and its article, after `change` has edited the config."""
    path = run / "config/config.yaml"
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    change(config["studies"], config["figures"])
    path.write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return snakemake(run), *pages(run)


def pages(run):
    report = (run / "figures/report.html").read_text(encoding="utf-8")
    return report, (run / "figures/replication.pdf").read_bytes()


def quoted(run):
    return {row["name"]: row for row in read_table(run / "figures/replication.source.csv")}


def degree2_ratio(base):
    """perm / perm_B,2 at n = 2, where a pair of different permutations has half its weight."""
    one, other = (math.prod(base[i][j] for i, j in enumerate(p)) for p in permutations(range(2)))
    return (one + other) / math.sqrt(one**2 + one * other + other**2)


def test_the_published_run_has_no_notice(finished):
    printed = (finished.parent / "printed.txt").read_text(encoding="utf-8")
    report, article = pages(finished)
    main = "reproduces the theorem, Fig. 1's observation, Section IV's example"
    for text in (printed, report, article):
        assert_says(text, main, but_not=[DIFFERS, "not judged in this run", "Rows with empty"])
    assert_says(
        article,
        SECTION_IV,
        "we use the study line_or_theorem",
        "Figure D",
        "all our 2,400 random block matrices",
    )
    assert 'href="notebooks/tutorial.html"' in report.partition("</header>")[0]


def test_a_smaller_n_a_figure_of_the_users_study_and_hard_rows(run):
    base = [[5, 1], [2, 3]]
    np.savetxt(run / "fine.txt", base)
    np.savetxt(run / "unmatched.txt", [[1, 1, 1], [1, 0, 0], [1, 0, 0]])
    files = {name: f"{name}.txt" for name in ("fine", "unmatched")}
    # Together these paths are longer than one argument of a command may be: 128 KiB.
    (deep := run / ("d" * 250) / ("e" * 250)).mkdir(parents=True)
    for number in range(2, 200):
        (file := deep / f"{number:0200}.txt").write_text(f"{number} 1\n1 1\n")
        files[f"m{number}"] = str(file.relative_to(run))

    def change(studies, figures):
        studies["scatter"] |= {"n": 3, "draws": 40}
        matrices = {"own": {"base": base, **EQUAL_BLOCKS}}
        studies["mine"] = {"kind": "scaled", "n": [2, 14], "matrices": matrices}
        studies["hard"] = {"kind": "files", "matrices": files}
        figures["fig3_ratio_vs_n"] = figures["convergence"] = {"study": "mine"}

    printed, report, article = rerun(run, change)
    changes = ("studies.scatter.n is 3, not 5", "figures.fig3_ratio_vs_n.study is")
    for text in (printed, report, article):
        assert_says(text, DIFFERS, *changes, NOT_JUDGED, "none fails", but_not=["not reproduce"])
        assert words(text).index("differsfrom") < words(text).index("reproducesthetheorem")

    mine = "2 matrices (own) of 2 types, with n from 2 to 14"
    scatter = "40 matrices (uniform) of 2 types, with n = 3"
    assert_says(report, f"The study mine has {mine}", f"The study scatter has {scatter}")
    assert_says(
        article,
        f"we draw the study scatter, which has {scatter}",
        f"this run draws the study mine, which has {mine}",
        f"The ratio is {degree2_ratio(base):.4f} at",
        *("We use the study mine", "gives no verdict on 3 statements"),
        but_not=[SECTION_IV, "two_small"],
    )
    assert quoted(run)["fig3.last.n"]["source"] == "data/results/mine/comparison.csv"

    _, unmatched, *many = read_table(run / "data/results/hard/comparison.csv")
    assert "matching" in unmatched["missing"]
    assert np.exp([float(row["log_perm"]) for row in many]) == pytest.approx(range(3, 201))
    assert_says(printed, "Study hard: values are missing in 1 of 200 rows")
    assert "Study mine" not in printed and "study_hard.pdf" in report
    assert_says(report, "1 of 200 in the study hard", f"Instance 1: {unmatched['missing']}")
    manifest = read_json(run / "data/results/manifest.json")
    assert len(manifest["input_sha256"]) == 200 + 1  # With Corbet's butterflies.


def test_other_entries_another_matrix_and_none_of_the_optional_parts(run):
    base = [[1, 4], [3, 1]]

    def change(studies, figures):
        studies["scatter"] |= {"n": 20, "laws": "lognormal", "draws": 40}
        studies["growth"]["matrices"]["section_iv"]["base"] = base
        matrices = {"ten": {"base": (np.eye(10) + 1).tolist(), "rows": [1] * 10, "cols": [1] * 10}}
        studies["degrees"] = {"kind": "scaled", "n": [10, 1000]}
        studies["degrees"]["matrices"] = matrices
        del studies["line_or_theorem"], figures["line_or_theorem"], figures["tutorial"]

    printed, report, article = rerun(run, change)
    changes = ("lognormal", "studies.growth.matrices.section_iv.base is", "tutorial is left out")
    for text in (printed, report, article):
        assert_says(text, DIFFERS, *changes, NOT_JUDGED, "2 more are not judged in this run")

    scatter = "40 matrices (lognormal) of 2 types, with n = 20"
    growth = "6 matrices of 2 types, with n from 2 to 12 (not the published settings)"
    absent = ["with the tutorial", "Section IV: the"]
    assert_says(report, scatter, growth, "1 of 2 in the study degrees", but_not=absent)
    assert_says(
        article,
        *(
            scatter,
            growth,
            "In its place, this run draws the study growth",
            "1 of them with empty cells",
        ),
        f"The ratio is {degree2_ratio(base):.4f} at",
        but_not=[SECTION_IV, "we use the study line_or_theorem", "Not drawn"],
    )
    numbers = quoted(run)
    assert numbers["errors.degrees.of.degree2.last.n"]["value"] == "10"
    assert not [name for name in numbers if name.startswith("random.large")]
