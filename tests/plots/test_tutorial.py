"""The tutorial bears out its words, as it is shipped and after a reader has edited it."""

import math
import re

import pytest
from drawing import NOTEBOOKS, series
from pytest import approx

from blockperm.runner.notebooks import Notebook

pytestmark = pytest.mark.slow


@pytest.fixture
def tutorial(tmp_path, monkeypatch, capsys):
    """Runs the tutorial, with another matrix in its first section if one is given."""
    monkeypatch.chdir(tmp_path)

    def run(base=None, rows=None, columns=None):
        code = Notebook(NOTEBOOKS / "tutorial.ipynb", {}).code
        if base:
            edits = {
                "base = [[9, 1], [2, 7]]": f"base = {base}",
                "row_sizes=[3, 2], col_sizes=[4, 1]": f"{rows}, {columns}",
            }
            for old, new in edits.items():
                assert code.count(old) == 1
                code = code.replace(old, new)
            # The sections after the figure have matrices of their own.
            code = code.partition("save(figure, output)")[0]
        names = {}
        exec(code.replace("save(figure, output)", ""), names)
        return capsys.readouterr().out, names

    return run


def test_as_shipped_it_needs_no_run_and_bears_out_its_words(tutorial, tmp_path):
    printed, names = tutorial()
    assert printed.count("513216") == printed.count("1.490818") == printed.count("0.282612") == 2
    _, over_line = series(names["figure"], "computed")
    assert over_line[0] < 1 < names["factor"] == approx(over_line[-1], abs=1e-4)
    assert printed.count("yes\n") == 3 and not list(tmp_path.iterdir())
    exact, law, sampled, error = map(float, re.findall(r"\d\.\d+", printed.split("exact:")[1])[:4])
    assert abs(law - exact) < 0.05 and abs(sampled - exact) < 3 * error < 0.05


@pytest.mark.parametrize(
    ("base", "rows", "columns", "permanent", "rho"),
    [
        ([[3, 1], [1, 3]], [1, 1], [1, 1], "10", [0.25]),
        # The permanent of a constant matrix is n! times the n-th power of its entry.
        ([[0.5]], [7], [7], "39.375", []),
        # The identity gives 4³, each of three swaps 4, and each of two cycles 1.
        ([[4, 1, 1], [1, 4, 1], [1, 1, 4]], [1, 1, 1], [1, 1, 1], "78", [0.25, 0.25]),
        # The one row of the second type takes a 3 or one of five 1s, and the rest give 5!.
        ([[1, 1], [1, 3]], [5, 1], [5, 1], "960", None),
    ],
)
def test_another_matrix_carries_through(base, rows, columns, permanent, rho, tutorial):
    printed, names = tutorial(base, rows, columns)
    assert re.findall(r"^from the \w+: +(.*)", printed, re.M) == [permanent] * 2
    by_scaling, by_library = re.findall(r"^rho .*: +\[(.*)\]", printed, re.M)
    assert by_scaling == by_library
    n = sum(rows)
    assert f"line {(math.pi * n / math.e) ** 0.25:.4f}" in printed
    if n <= 6:
        ratio = re.search(r"^degree 2 .* ratio (\S+)", printed, re.M)[1]
        assert f"by equation (14): {ratio}" in printed
    else:
        assert f"n = {n} is too large for a sum over pairs" in printed
    sizes, over_line = series(names["figure"], "computed")
    assert sizes[:3] == [n, 2 * n, 4 * n] and over_line[-1] == approx(names["factor"], abs=1e-3)
    if rho is not None:
        assert names["factor"] == approx(math.prod(math.exp(-r) / (1 - r) for r in rho) ** 0.25)


def test_a_large_matrix_is_not_summed_and_grows_as_far_as_it_can(tutorial):
    printed, names = tutorial([[1]], [10**8], [10**8])
    assert "from the definition: n = 100000000 is too large" in printed
    assert f"exp({math.lgamma(10**8 + 1):.10g})" in printed
    assert series(names["figure"], "computed")[0][:2] == [1e8, 2e8]
