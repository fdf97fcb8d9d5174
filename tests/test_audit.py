"""The snapshot and the slow routes catch wrong numbers that carry a valid seal."""

import shutil
from pathlib import Path

import pytest
from strategies import REFERENCE, matrix_of

from blockperm.audit import snapshot
from blockperm.audit.recompute import recompute
from blockperm.audit.routes import fast_routes, slow_routes
from blockperm.studies.tables import read_table, write_table

PUBLISHED = Path(__file__).parents[1] / "data/published"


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
        ("permanents", "log_bethe", 1e-5),
        ("predictions", "predicted_log_ratio_degree2", 1e-5),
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
