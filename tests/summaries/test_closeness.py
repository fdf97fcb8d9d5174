"""The line, the theorem and the second-order law, compared on errors that are known."""

import math

import pytest
from pytest import approx

from blockperm.summaries.closeness import closeness_by_size


def row(n, line, theorem, second_order):
    """A matrix on which the three laws have these errors."""
    errors = {"log_error_degree2": theorem, "second_order_log_error_degree2": second_order}
    ratios = {"ratio_degree2": 2 * math.exp(line), "all_one_ratio_degree2": 2}
    return {"n": n} | errors | ratios


def test_medians_worst_errors_and_shares():
    rows = [
        row(90, 0.2, 0.2 - 1e-15, 0.5),  # A tie, but for rounding.
        row(7, -0.1, -0.4, 0.01),
        row(7, 0.3, 0.2, -0.02),
        row(7, 0.8, -0.05, -0.9),
        row(7, 0.5, -0.6, 0.04),
        row(7, 9.0, 9.0, math.nan),
    ]
    small, large = closeness_by_size(rows)
    assert small == approx(
        {"n": 7, "matrices": 4, "left_out": 1, "below_line": 0.25}
        | {"median_line": 0.4, "worst_line": 0.8}
        | {"median_theorem": 0.3, "worst_theorem": 0.6, "theorem_closer": 0.5}
        | {"median_second_order": 0.03, "worst_second_order": 0.9, "second_order_closer": 0.75}
    )
    assert (large["n"], large["theorem_closer"]) == (90, 0)


@pytest.mark.parametrize("line", [1e-9, -1e-4, 0.3, -5.0])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_law_is_closer_by_any_margin_above_rounding(line, sign):
    nearer, farther = sign * (abs(line) - 1e-13), sign * (abs(line) + 1e-13)
    rows = [row(5, line, nearer, farther), row(6, line, farther, nearer)]
    shares = [(r["theorem_closer"], r["second_order_closer"]) for r in closeness_by_size(rows)]
    assert shares == [(1, 0), (0, 1)]


def test_below_the_line_begins_at_the_line():
    rows = [row(n, step, 0, 0) for n, step in enumerate([-1e-13, 0, 1e-13], start=5)]
    shares = [r["below_line"] for r in closeness_by_size(rows)]
    assert shares == [1, 0, 0]


def test_text_and_numbers_give_the_same_and_an_empty_cell_is_left_out():
    numbers = row(7, 0.1, 0.0, 0.0)
    text = {column: str(value) for column, value in numbers.items()}
    assert closeness_by_size([text]) == closeness_by_size([numbers])
    assert closeness_by_size([numbers])[0]["matrices"] == 1
    (empty,) = closeness_by_size([text | {"ratio_degree2": ""}])
    assert (empty["matrices"], empty["left_out"], empty["worst_line"]) == (0, 1, None)
