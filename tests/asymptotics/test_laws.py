"""The second-order and crossover laws, against high precision and against exact ratios."""

import json
import math
from itertools import product
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import SECTION_IV, matrices, matrix_of, moderate_range, with_zeros

import blockperm as bp
from blockperm import BlockMatrix
from blockperm.asymptotics import second_order
from blockperm.asymptotics.laws import Prediction
from blockperm.laws import LAWS
from blockperm.storage.tables import cell
from blockperm.studies.comparison import compare
from blockperm.studies.predictions import prediction_columns
from blockperm.summaries import result_tables

# From 60-digit arithmetic.
VALUES = json.loads((Path(__file__).parents[1] / "fixtures/law-values.json").read_text())
DEGREES = {"bethe": None, "degree2": 2, "degree3": 3, "degree7": 7}


def halves(base, n):
    return BlockMatrix(base, [n // 2] * 2, [n // 2] * 2)


def error(A, degree, law):
    return bp.log_ratio(A, degree) - Prediction(A).log_ratio(degree, law)


@pytest.mark.filterwarnings("ignore::blockperm.OutOfRangeWarning")
@pytest.mark.parametrize("case", VALUES, ids=lambda case: case["name"])
def test_reference_values(case):
    A = matrix_of(case)
    row = prediction_columns(A, [3, 7])
    for (name, degree), law in product(DEGREES.items(), LAWS):
        if law in case[name]:
            expected = pytest.approx(case[name][law], abs=1e-12)
            assert bp.predicted_log_ratio(A, degree, law=law) == expected
            assert row[f"{law.replace('leading', 'predicted')}_log_ratio_{name}"] == expected


def term_in_high_precision(flows, q):
    """The formula of docs/mathematics.md, edge by edge, for these conductances."""
    flows = np.array([[mpmath.mpf(x) for x in row] for row in flows])
    height, width = flows.shape
    sizes, lam = np.r_[flows.sum(1), flows.sum(0)], flows.ravel()
    ends = np.c_[np.eye(height, dtype=int).repeat(width, 0), np.tile(-np.eye(width), (height, 1))]
    grounded = ends[:, 1:].astype(object)
    Y = (
        grounded
        @ np.array((mpmath.matrix(grounded.T * lam @ grounded) ** -1).tolist())
        @ grounded.T
    )
    U, R = (flows / np.outer(sizes[:height], sizes[height:])).ravel(), Y.diagonal()
    h, g = lam * R, lam * U
    g_v = g @ abs(ends)
    c = (h @ R - h @ Y @ h) / 8 + (sum(1 / sizes) - lam @ Y**3 @ lam) / 12
    pairs = sum(g_v * (g_v + 2) / (4 * sizes)) + h @ Y @ g / 2 - g @ R
    D = (1 - q) * (2 * (1 - 2 * q) * (g @ U) / 3 - (1 - q) * (g @ Y @ g) / 2 + q * pairs)
    return float((1 - q * q) * c - D)


@pytest.mark.parametrize("weak", [2.0**20, 4, 2.0**-10])
def test_the_1_over_n_term_keeps_its_digits_at_a_billion_with_rho_near_1(weak):
    # Two pairs of types that mix within themselves. The margins are whole, so U is known.
    flows = np.kron(np.eye(2), [[3e8, 1e8], [2e7, 8e7]]) + np.kron(
        [[-1, 1], [1, -1]], [[weak] * 2] * 2
    )
    rows, cols = flows.sum(1), flows.sum(0)
    prediction = Prediction(BlockMatrix(flows / rows[:, None] / cols, rows, cols))
    for degree in (None, 2, 3):
        with mpmath.workdps(60):
            expected = term_in_high_precision(flows, 1 / mpmath.mpf(degree or "inf"))
        term = prediction.log_ratio(degree, "second_order") - prediction.log_ratio(degree)
        assert term == pytest.approx(expected, rel=1e-12, abs=1e-14)


def test_many_types_give_the_value_of_the_few_that_they_split(monkeypatch):
    base, rows, cols = np.array([[9, 1, 3], [2, 7, 1], [1, 2, 8]]), [70, 90, 50], [120, 40, 50]
    expected = Prediction(BlockMatrix(base, rows, cols)).log_ratio(3, "second_order")
    split = BlockMatrix(base.repeat(rows, 0).repeat(cols, 1), [1] * 210, [1] * 210)
    monkeypatch.setattr(second_order, "_MOST_EDGES", 210**2 - 1)  # Only matrix products remain.
    assert Prediction(split).log_ratio(3, "second_order") == pytest.approx(expected, abs=1e-11)


def test_many_types_that_barely_mix_keep_their_digits_or_are_refused(monkeypatch):
    base = np.array([[1, 1e-8], [2e-8, 3]])
    expected = Prediction(halves(base, 101_000_000)).log_ratio(2, "second_order")
    split = BlockMatrix(base.repeat(101, 0).repeat(101, 1), [500_000] * 202, [500_000] * 202)
    assert Prediction(split).log_ratio(2, "second_order") == pytest.approx(expected, abs=1e-11)
    monkeypatch.setattr(second_order, "_MOST_EDGES", 200**2)
    with pytest.raises(bp.LimitError, match=r"has 40,804 blocks.* reaches 40,000"):
        Prediction(split).log_ratio(2, "second_order")


@pytest.mark.parametrize(
    ("base", "degree", "sizes", "last_step"),
    [
        *((SECTION_IV, degree, (100, 1000, 10_000), 2e-4) for degree in (None, 2)),
        *(([[9, 1], [1, 12]], degree, (100, 1000, 10_000), 0.07) for degree in (None, 2)),
        (SECTION_IV, 3, (16, 24, 32), 2e-3),
        (SECTION_IV, 4, (12, 16, 20), 3e-3),
        ([[4, 1], [1, 4]], 3, (24, 32, 40), 0.02),  # ρ_2 = 0.36
        ([[4, 1], [1, 4]], 4, (16, 20, 24), 0.04),
    ],
)
def test_n_squared_times_the_remaining_error_settles(base, degree, sizes, last_step):
    # With a wrong 1/n term, it would grow in proportion to n.
    steps = abs(np.diff([n * n * error(halves(base, n), degree, "second_order") for n in sizes]))
    assert steps[1] < min(0.8 * steps[0], last_step)


@given(matrices(10**6, 3, moderate_range, least_n=100), st.sampled_from([None, 2, 5]), st.data())
def test_scaling_transposing_and_splitting_change_no_law(A, degree, data):
    base, rows, cols = A.base, A.row_sizes, A.col_sizes
    x, y = (np.array([data.draw(moderate_range) for _ in sizes]) for sizes in (rows, cols))
    big = rows.argmax()
    cut = data.draw(st.integers(1, rows[big] - 1))
    split = BlockMatrix(
        np.r_[base, base[[big]]], np.r_[rows - cut * (np.arange(len(rows)) == big), cut], cols
    )
    others = [BlockMatrix(x[:, None] * base * y, rows, cols), BlockMatrix(base.T, cols, rows)]
    # The crossover law cuts between two types. If all rows are alike, splitting gives it a new cut.
    same_cuts = len(cols) == 2 and Prediction(A).rho_2 > 1e-20
    for law in LAWS if 2 in base.shape else ("leading", "second_order"):
        expected = pytest.approx(Prediction(A).log_ratio(degree, law), rel=1e-9)
        for B in [*others, split] if law != "crossover" or same_cuts else others:
            assert Prediction(B).log_ratio(degree, law) == expected


@pytest.mark.parametrize(
    ("base", "rows", "cols"),
    [
        ([[2, 1], [1, 1]], [10, 90], [50, 50]),  # The weakest cut is between the rows.
        ([[3, 6], [7, 14]], [50, 50], [50, 50]),  # Every cut ties.
    ],
)
def test_the_cut_does_not_depend_on_how_the_matrix_is_written(base, rows, cols):
    expected = Prediction(BlockMatrix(base, rows, cols)).log_ratio(2, "crossover")
    for table, sizes, other in ((np.array(base), rows, cols), (np.transpose(base), cols, rows)):
        split = BlockMatrix(
            table[[1, 0, 1]] * [[1], [0.3], [7]], [3, sizes[0], sizes[1] - 3], other
        )
        assert Prediction(split).log_ratio(2, "crossover") == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("n", [1000, 10**9])
@pytest.mark.parametrize("coupling", [1, 0.1, 1e-3, 1e-9, 1e-30, 1e-300, 0])
def test_the_crossover_holds_from_full_coupling_to_none(coupling, n):
    A = halves([[1, coupling], [coupling, 1]], n)
    for degree in (None, 2):
        law = bp.predicted_log_ratio(A, degree, law="crossover")  # A warning would be an error.
        assert law == pytest.approx(bp.log_ratio(A, degree), abs=1.3 / n)


@pytest.mark.parametrize(
    ("there", "back"), [(0.25, 0.25), (7.5, 0.5), (3000 + 2**-20, 2**-20), (900, 700)]
)
def test_the_crossover_factor_is_the_bessel_function(there, back):
    flows = np.array([[1e8 - there, there], [back, 2e8 - back]])
    rows, cols = flows.sum(1).round(), flows.sum(0).round()
    prediction = Prediction(BlockMatrix(flows / rows[:, None] / cols, rows, cols))

    def log_factor(p, q):
        net = round(p - q)
        bessel = mpmath.besseli(net, 2 * mpmath.sqrt(p * q), maxterms=10**6)
        return (
            mpmath.log(2 * mpmath.pi * (p + q)) / 2
            + net * mpmath.log(p / q) / 2
            + mpmath.log(bessel)
            - p
            - q
        )

    with mpmath.workdps(30):
        p, q = mpmath.mpf(there), mpmath.mpf(back)
        expected = float(log_factor(p, q) - log_factor(2 * p, 2 * q) / 2)
    found = prediction.log_ratio(2, "crossover") - prediction.log_ratio(2)
    assert found == pytest.approx(expected, abs=1e-12)


@given(matrices(1000, 3, moderate_range) | matrices(1000, 3, with_zeros))
def test_a_law_in_its_range_is_within_its_likely_error(A):
    if A.parts is not None:
        prediction = Prediction(A)
        for law, degree in product(list(LAWS)[1:], (None, 2)):
            if not prediction.doubt_about(law):
                assert abs(error(A, degree, law)) <= prediction.likely_error(law) + 1e-10 < 0.0501


@pytest.mark.parametrize(
    ("law", "A"),
    [
        ("second_order", halves([[1, 1e-4], [1e-4, 1]], 1000)),
        ("second_order", BlockMatrix([[1e7, 1], [1, 1]], [1, 10**6], [1, 10**6])),
        ("second_order", BlockMatrix.from_dense(np.eye(6) + np.eye(6)[::-1])),
        ("crossover", BlockMatrix([[1e9, 1], [1, 1]], [1, 10**6], [1, 10**6])),
        ("crossover", BlockMatrix([[1, 1], [1, 1]], [1, 10**6], [500_001, 500_000])),
    ],
)
def test_a_law_that_is_far_off_warns(law, A):
    assert abs(error(A, None, law)) > 0.05
    with pytest.warns(bp.OutOfRangeWarning, match=law.replace("_", "-")):
        bp.predicted_log_ratio(A, law=law)


def test_a_law_without_a_value_says_why():
    three = BlockMatrix(1 + np.eye(3), [50] * 3, [50] * 3)
    with pytest.raises(ValueError, match="two types of rows or two of columns, not 3 x 3"):
        bp.predicted_log_ratio(three, law="crossover")
    with pytest.raises(ValueError, match="unknown law 'third': choose from leading, second_order"):
        bp.predicted_log_ratio(three, law="third")
    with pytest.raises(bp.LimitError, match="overflows"):
        bp.predicted_log_ratio(halves([[1, 1e-200], [1e-200, 1]], 100), law="second_order")
    row = prediction_columns(three, [])
    assert row["crossover_log_ratio_bethe"] is None
    assert "not 3 x 3" in row["crossover_doubt"]


def test_an_empty_type_does_not_count():
    padded = BlockMatrix([[9, 1, 5], [2, 7, 5], [5, 5, 5]], [50, 50, 0], [50, 50, 0])
    expected = Prediction(halves([[9, 1], [2, 7]], 100)).log_ratio(2, "crossover")
    assert bp.predicted_log_ratio(padded, 2, law="crossover") == expected


def test_the_table_of_coefficients_has_the_closed_form():
    rows = []
    for n in (1000, 10_000):
        A, keys = halves(SECTION_IV, n), {"instance": 0, "label": "iv", "n": n, "types": 2}
        exact = keys | {"log_perm": 0, "missing": "", "method_bethe": "", "method_degree2": ""}
        exact |= {"log_ratio_bethe": bp.log_ratio(A), "log_ratio_degree2": bp.log_ratio(A, 2)}
        stages = exact, keys | prediction_columns(A, [])
        row = compare(*({key: cell(value) for key, value in row.items()} for row in stages))
        rows.append({key: cell(value) for key, value in row.items()})
    assert math.isclose(float(rows[0]["crossover_log_error_degree2"]), -2.739545e-4, rel_tol=1e-6)
    (row,), _ = result_tables.coefficients(rows)
    for name, coefficient in {"bethe": -0.0883312, "degree2": -0.0650118}.items():
        assert row[f"closed_form_{name}"] == pytest.approx(coefficient, abs=1e-7)
        assert row[f"coefficient_{name}"] == pytest.approx(coefficient, abs=1e-7)
