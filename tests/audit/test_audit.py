"""The snapshot and the second routes catch wrong numbers that carry a valid seal."""

import json
import math
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from runs import ROOT, snakemake
from strategies import REFERENCE, SECTION_IV, matrices, matrix_of, moderate_range

from blockperm import BlockMatrix, __version__
from blockperm.asymptotics.laws import LAWS, Prediction
from blockperm.audit import snapshot
from blockperm.audit.account import Account
from blockperm.audit.recompute import recompute, recompute_patterns
from blockperm.audit.reference import Reference
from blockperm.audit.routes import fast_routes, slow_routes
from blockperm.permanents import logs
from blockperm.permanents.choose import METHODS
from blockperm.runner.records import Records
from blockperm.stages import comparison, permanents, predictions, publish, verify
from blockperm.storage.tables import read_table, write_table
from blockperm.studies.instances import row_of
from blockperm.studies.permanents import permanent_columns
from blockperm.studies.predictions import prediction_columns

PUBLISHED = ROOT / "data/published"
STUDY = Path("data/results/mine")
THREE = [[9, 1, 3], [2, 7, 1], [1, 2, 8]]


def two(n):
    return BlockMatrix([[9, 1], [2, 7]], [3 * n // 10, 7 * n // 10], [4 * n // 10, 6 * n // 10])


def three(n):
    return BlockMatrix(THREE, np.array([3, 5, 2]) * (n // 10), np.array([6, 2, 2]) * (n // 10))


def dense(n, band=math.inf):
    a, places = 1 + np.random.default_rng(n).random((n, n)), np.arange(n)
    return BlockMatrix.from_dense(a * (abs(places[:, None] - places) <= band))


def compute(study, degrees=(2,)):
    """The three stages that follow `ensemble.csv`."""
    ensemble, exact, laws = (study / f"{s}.csv" for s in ("ensemble", "permanents", "predictions"))
    permanents.run(ensemble, list(degrees), exact)
    predictions.run(ensemble, list(degrees), laws)
    comparison.run(exact, laws, study / "comparison.csv")


def build(cases, degrees=(2,)):
    write_table(STUDY / "ensemble.csv", (row_of(i, "a", A) for i, A in enumerate(cases)))
    compute(STUDY, degrees)


@pytest.fixture
def verified(tmp_path, monkeypatch, capsys):
    """Run the stage `verify` on all that is in a new folder; give its outcome and its words."""
    monkeypatch.chdir(tmp_path)
    # These studies have no config. `test_routes.py` tests the routes that start from one.
    monkeypatch.setattr("blockperm.audit.verify._routes", lambda settings: ())

    def run(*, published_first=True):
        found = [*Path("data/results").glob("**/[!.]*.csv"), *Path("figures").glob("[!.]*.*")]
        files, plan = sorted(map(str, found)), Path("settings.json")
        lists = {"snapshot": files, "verified": files, "published_pictures": []}
        studies = {Path(file).parent.name: {} for file in files if file.endswith("ensemble.csv")}
        config = {"studies": studies, "figures": {}}
        plan.write_text(json.dumps(lists | {"config": config, "figures": [], "changes": []}))
        if published_first:
            publish.run(plan)
        failed = verify.run(plan, Path("data/published"))
        return not failed, " ".join(capsys.readouterr().out.split())

    return run


def plant_in_method(monkeypatch, method, degree):
    """Take this method for this degree, and add 1e-8 to what it gives."""

    class Wrong(logs.Excess):
        def __init__(self, matrix, asked):
            super().__init__(matrix, asked, method if asked == degree else None)
            self.error = 1e-8 if asked == degree else 0

        def __call__(self):
            return super().__call__() + self.error

    monkeypatch.setattr("blockperm.studies.permanents.Excess", Wrong)


PLANTED = [
    ("lattice", 1, two(10), "2 x 2 tables"),
    ("lattice", 1, three(20), "Ryser's sum"),
    ("lattice", 2, two(10), "2 x 2 tables"),
    ("lattice", 2, three(20), "sum over doubled cells"),
    ("lattice", 3, two(10), "sum over bundles"),
    ("lattice", 4, two(10), "sum over bundles"),
    ("contour", 1, two(1000), "2 x 2 tables"),
    ("contour", 1, two(10**9), "2 x 2 tables"),
    ("contour", 1, three(10**6), "second-order law"),
    ("contour", 2, two(10**9), "2 x 2 tables"),
    ("contour", 2, three(10**6), "second-order law"),
    ("contour", 3, two(300), "sum over bundles"),
    ("contour", 4, two(10**9), "sum over bundles"),
    ("contour", 3, three(10**7), "second-order law"),
    ("contour", 2, BlockMatrix(THREE[:2], [20, 280], [100] * 3), "two-level sum"),
    ("dense", 1, dense(7), "Ryser's sum"),
    ("sparse", 1, dense(10, band=1), "Ryser's sum"),
    ("sparse", 2, dense(5, band=1), "generating function"),
    ("newton", None, two(10**9), "2 x 2 tables"),
    ("newton", None, three(10**6), "second-order law"),
]


def test_an_error_is_planted_in_every_method():
    assert {method for method, *_ in PLANTED} == {*METHODS, "newton"}


@pytest.mark.slow
@pytest.mark.parametrize(("method", "degree", "A", "route"), PLANTED, ids=str)
def test_an_error_in_a_method_survives_no_publishing(
    verified, monkeypatch, method, degree, A, route
):
    degrees = sorted({2, max(2, degree or 2)})
    build([A], degrees)
    assert verified()[0]
    plant_in_method(monkeypatch, method, degree)
    build([A], degrees)
    passed, printed = verified()
    assert not passed and "with 0 differences" in printed
    assert re.search(
        rf"permanents.csv, row 1, column \S+ \S+ but the second route \({route}", printed
    )


@pytest.mark.parametrize("degree", [None, 2, 3, 4])
@pytest.mark.parametrize("law", LAWS)
def test_an_error_in_a_law_survives_no_publishing(verified, monkeypatch, law, degree):
    right, planted = Prediction.log_ratio, (degree, law)

    def wrong(self, degree=None, law="leading"):
        return right(self, degree, law) + 1e-4 * ((degree, law) == planted)

    monkeypatch.setattr(Prediction, "log_ratio", wrong)
    build([BlockMatrix(SECTION_IV, [3, 3], [2, 4])], [2, 3, 4])
    passed, printed = verified()
    start, end = law.replace("leading", "predicted"), f"degree{degree}" if degree else "bethe"
    name = f"{start}_log_ratio_{end}"
    assert not passed
    assert re.findall(r"predictions.csv, row 1, column (\w+)", printed) == [name]


def test_a_wrong_quadrature_fails_the_workflow_after_publish(run, monkeypatch):
    study = run / "data/results/convergence"
    times = {file: file.stat().st_mtime_ns for file in study.iterdir()}
    right = METHODS["contour"]

    def wrong(part, degree):
        plan = right(part, degree)
        return plan._replace(run=lambda: plan.run() + 1e-8) if part.n >= 1000 else plan

    monkeypatch.setitem(METHODS, "contour", wrong)
    compute(study)
    # As if the run itself had written them.
    for file, time in times.items():
        os.utime(file, ns=(time, time))
    monkeypatch.chdir(run)
    Records().note_finished([str(file.relative_to(run)) for file in times])
    (run / "figures/published/replication.pdf").unlink(missing_ok=True)
    snakemake(run, "publish")
    assert (run / "figures/published/replication.pdf").read_bytes().startswith(b"%PDF")
    printed = snakemake(run, "verify", succeeds=False)
    assert "with 0 differences" in printed and len(printed.splitlines()) < 100
    assert "convergence/permanents.csv, row 5, column log_perm" in printed


def test_a_matrix_that_the_stages_misread_is_not_misread_again(verified, monkeypatch):
    # The function itself is changed, as an edit would change it for all who import it.
    monkeypatch.setattr(
        "blockperm.studies.instances.BlockMatrix", lambda b, k, m: BlockMatrix(b, m, k)
    )
    build([two(10)])
    passed, printed = verified()
    assert not passed and "permanents.csv, row 1, column log_perm" in printed


def test_every_number_of_a_row_is_checked(verified):
    build([two(10)], [2, 3])
    for table in (STUDY / f"{name}.csv" for name in ("permanents", "predictions", "comparison")):
        (row,) = read_table(table)
        numbers = [c for c in list(row)[4:] if re.fullmatch(r"[][\d.e, +-]+", row[c])]
        # The route to the spanning-tree law has the tolerance 1e-8, and the others 1e-10.
        errors = {c: 1e-7 if c.startswith("trees_") else 1e-8 for c in numbers}
        wrong = {c: np.add(json.loads(row[c]), error).tolist() for c, error in errors.items()}
        write_table(table, [row | wrong])
        named = [re.search(r"column (\w+)", p)[1] for p in recompute(STUDY) if p]
        assert named == numbers and len(numbers) > 8
        write_table(table, [row])


@settings(max_examples=25)
@given(matrices(12, 3, moderate_range) | matrices(10**9, 2, moderate_range))
def test_right_values_raise_no_alarm(A):
    reference = Reference(A)
    for column, value in (permanent_columns(A, [2]) | prediction_columns(A, [2])).items():
        if isinstance(value, float | list) and (estimate := reference.column(column)).route:
            assert estimate.error(value) <= estimate.tolerance, column


def test_the_tolerance_of_the_second_order_law_falls_to_that_of_the_others():
    found = [Reference(three(n)).column("ratio_degree2") for n in (10**3, 10**4, 10**6, 10**9)]
    assert {estimate.route for estimate in found} == {"second-order law"}
    assert found[0].tolerance == pytest.approx(100 * found[1].tolerance, rel=1e-9)
    assert found[1].tolerance < 1e-6 and found[2].tolerance == found[3].tolerance == 1e-10


def test_the_account_says_what_was_and_was_not_checked(verified):
    build([two(1000), two(10**6), three(10**6), dense(16, band=1)])
    passed, printed = verified()
    assert passed
    assert "mine 2 x 2 tables permanent, Bethe, degree 2 2 of 4 1e-10" in printed
    assert "mine second-order law permanent, Bethe, degree 2 1 of 4 1e-10" in printed
    unreached = printed.partition("Without a second route:")[2]
    assert "mine, for 1 of its matrices: permanent, Sinkhorn, Bethe, degree 2, rho" in unreached
    assert "mine, for 4 of its matrices: spanning-tree law" in unreached


def test_a_shipped_study_is_taken_whole_unless_it_is_random(verified, monkeypatch):
    monkeypatch.setattr("blockperm.audit.recompute.SHIPPED_SAMPLE", 3)
    monkeypatch.setattr("blockperm.audit.recompute.SAMPLE", 2)
    build([two(10)] * 5)

    def rows_taken(shipped):
        account = Account()
        assert not any(recompute(STUDY, account, shipped=shipped))
        return account.uses["mine", "2 x 2 tables"].rows

    assert (rows_taken(True), rows_taken(False)) == ({0, 1, 2, 3, 4}, {0, 4})
    rewrite(STUDY / "ensemble.csv", 1, "seed", lambda cell: [1, 2])
    assert rows_taken(True) == {0, 2, 4}


def test_each_value_of_the_pattern_study_is_checked(tmp_path):
    study = shutil.copytree(PUBLISHED / "pml", tmp_path / "pml")
    shifted = set()
    for name, kept in {"fits.csv": 2, "growth.csv": 1}.items():
        rows = [row for row in read_table(study / name) if row["sample"] == "zipf"]
        write_table(study / name, rows[:kept] if name == "fits.csv" else rows[-kept:])
    assert not any(recompute_patterns(study, Account()))
    for name, row in {"fits.csv": 2, "growth.csv": 1}.items():
        for column in next(read_table(study / name)):
            if re.search("rho|log_|loss|ratio", column):
                rewrite(study / name, row, column, lambda cell: float(cell) + 1e-5)
                shifted.add(f"{study / name}, row {row}, column {column}")
    problems = filter(None, recompute_patterns(study, Account()))
    assert {problem.partition(": ")[0] for problem in problems} == shifted and len(shifted) >= 8


@pytest.mark.parametrize("record", [None, {"studies": {}, "figures": {}}, {"release": "1.2.9"}])
def test_only_the_numbers_of_another_releases_snapshot_are_compared(verified, old_folder, record):
    """Its tables have fewer columns and other words; its claims, LaTeX and figures are others."""
    shutil.copytree(old_folder / "data/results", "data/published")
    shutil.copytree(old_folder / "data/results/growth", growth := Path("data/results/growth"))
    compute(growth)
    comparison = Path("data/published/growth")
    write_table(comparison / "comparison.csv", read_table(growth / "comparison.csv"))
    for column in ("doubt", "missing"):
        rewrite(comparison / "comparison.csv", 1, column, lambda cell: "in other words")
    rewrite(Path("data/published/growth/permanents.csv"), 1, "method", lambda cell: "retired")
    then = {"kept": "exact identity", "mended": "does not hold", "retired": "exact identity"}
    now = {"added": "exact identity", "mended": "exact identity", "kept": "exact identity"}
    for folder, verdicts in (("published", then), ("results", now)):
        rows = ({"claim": claim, "verdict": verdict} for claim, verdict in verdicts.items())
        write_table(f"data/{folder}/claims.csv", rows)
    for name in ("a.source.csv", "published/a.source.csv", "table_new.csv"):
        write_table(f"figures/{name}", [{"text": name}])
    for name in ("macros.tex", "published/macros.tex"):
        Path("figures", name).write_text(name)
    if record:
        Path("data/published/settings.json").write_text(json.dumps(record))
    passed, printed = verified(published_first=False)
    assert passed and "4 files were compared with it, with 0 differences" in printed
    assert "own words: data/results/claims.csv, figures/a.source.csv, figures/macros.tex" in printed
    assert "lacks them: figures/table_new.csv" in printed and "lacks these columns" in printed

    rewrite(Path("data/published/growth/permanents.csv"), 2, "log_perm", lambda cell: 0.0)
    passed, printed = verified(published_first=False)
    assert not passed and "growth/permanents.csv, row 2, column log_perm" in printed
    assert "may be a result that this release corrects" in printed

    # A snapshot of this release is allowed none of this, and its claims are matched by name.
    record = {"release": __version__, "studies": {"growth": {}}, "figures": {}}
    Path("data/published/settings.json").write_text(json.dumps(record))
    assert not verified(published_first=False)[0]
    listed = verify.ALL_PROBLEMS.read_text()
    for problem in ("(added): not in", "(mended), column verdict", "retired: missing", "line 1"):
        assert problem in listed
    for column in ("doubt", "missing", "method", "text"):
        assert f"row 1, column {column}: " in listed
    assert "table_new.csv, the whole file: it is missing" in listed and "kept" not in listed


def test_a_folder_without_a_snapshot_is_not_verified(verified):
    build([two(10)])
    passed, printed = verified(published_first=False)
    assert not passed and "the whole file: it is missing" in printed


def rewrite(path, row, column, change):
    rows = list(read_table(path))
    rows[row - 1][column] = change(rows[row - 1][column])
    write_table(path, rows)


@pytest.fixture
def growth(tmp_path):
    return shutil.copytree(PUBLISHED / "growth", tmp_path / "growth")


@pytest.mark.parametrize(
    ("table", "column", "shift"),
    [
        ("permanents", "log_perm", 1e-9),
        ("permanents", "log_ratio_degree2", 1e-9),
        ("permanents", "log_bethe", 1e-9),
        ("predictions", "predicted_log_ratio_degree2", 1e-9),
        ("comparison", "ratio_degree2", 1e-9),
    ],
)
def test_a_wrong_number_is_named_by_both_checks(growth, table, column, shift):
    path = growth / f"{table}.csv"
    rewrite(path, 4, column, lambda cell: float(cell) + shift)
    published = PUBLISHED / "growth" / path.name
    for problems in (filter(None, recompute(growth)), snapshot.differences(path, published)):
        (problem,) = problems
        assert problem.startswith(f"{path}, row 4, column {column}: ")


def test_rounding_passes_but_lists_and_lost_rows_do_not(growth):
    path, published = growth / "ensemble.csv", PUBLISHED / "growth/ensemble.csv"
    rewrite(path, 1, "base", lambda cell: cell.replace("0.36", "0.36000000000001"))
    rewrite(path, 2, "base", lambda cell: cell.replace("0.36", "0.37"))
    write_table(path, list(read_table(path))[:-1])
    changed, lost = snapshot.differences(path, published)
    assert "row 2, column base" in changed and "row 6: missing" in lost


def test_a_long_table_is_thinned_and_still_compared(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path, copy = Path("data/results/a/t.csv"), Path("data/published/a/t.csv")
    write_table(path, ({"instance": i, "x": i / 7} for i in range(2000)))
    snapshot.publish([path])
    assert [int(row["instance"]) for row in read_table(copy)] == list(range(0, 2000, 10))
    rewrite(path, 31, "x", lambda cell: 0.0)
    (problem,) = snapshot.differences(path, copy)
    assert "row 31, column x" in problem
    path.write_text(path.read_text().replace("1999", "1998"))
    with pytest.raises(ValueError, match="nothing was published"):
        snapshot.publish([path])


def test_every_route_of_the_audit_notebook():
    case = REFERENCE[10]
    expected = case | {
        "rho_2": case["rho"][0],
        "log_bethe": case["log_perm"] - case["log_ratio_bethe"],
        "log_degree2": case["log_perm"] - case["log_ratio_degree2"],
    }
    for routes in (fast_routes(matrix_of(case)), slow_routes(matrix_of(case))):
        for quantity, named in routes.items():
            values = [route() for route in named.values()]
            assert values and values == pytest.approx([expected[quantity]] * len(values), abs=1e-10)


def test_the_notebook_forces_the_sparse_method_only_on_zeros():
    A = dense(6, band=1)
    fast, expected = fast_routes(A)["log_perm"], slow_routes(A)["log_perm"]["Ryser's sum"]()
    assert set(fast) > set(METHODS) and "sparse" not in fast_routes(dense(6))["log_perm"]
    assert fast["sparse"]() == pytest.approx(expected, abs=1e-12)
