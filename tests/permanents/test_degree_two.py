"""The contour method at degree 2: its Gauss rules, its choice of points, and its reach."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import matrices, moderate_range, wide_range, with_zeros

import blockperm as bp
from blockperm import BlockMatrix, definitions
from blockperm.permanents.contour import degree_two, gauss, grid, integral
from blockperm.permanents.logs import Excess

slow = pytest.mark.slow


def near(value, tolerance=1e-12):
    return pytest.approx(value, abs=tolerance, rel=0)


def equal_sizes(n, types):
    return np.diff(np.arange(types + 1) * n // types)


def random_base(height, width):
    return np.random.default_rng(0).uniform(0.1, 1, (height, width))


def strong_diagonal(sizes, coupling):
    types = len(sizes)
    return BlockMatrix(np.eye(types) + coupling * random_base(types, types), sizes, sizes)


def by_series(A):
    """The series of the higher degrees holds at degree 2 as well, and uses no Gauss rule."""
    plans = [integral._plan_series(integral._Quadrature(part, 2)) for part in A.parts]
    return math.fsum(plan.run() for plan in plans)


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 12, 15, 16, 100, 10**9])
def test_each_rule_has_the_moments_of_the_weights(size):
    rules = gauss.rules(np.full(3, size), np.full(3, float(size)))
    for length in range(1, rules.most_points[0] + 1):
        points = rules.means[0] + rules.offsets[0, length, :length]
        for power in range(min(2 * length - 1, size) + 1):
            moment = math.prod(Fraction(2 * size, 2 * (size - a) - 1) for a in range(power))
            found = rules.weights[0, length, :length] @ points**power
            assert found == pytest.approx(float(moment), rel=1e-9)


@pytest.mark.parametrize("entries", [moderate_range, with_zeros, wide_range])
@settings(max_examples=20)
@given(data=st.data())
def test_small_matrices_against_the_lattice(entries, data):
    A = data.draw(matrices(30, 3, entries) | matrices(10, 4, entries))
    assume(A.parts is not None)
    assert Excess(A, 2, "contour")() == near(Excess(A, 2, "lattice")())


@pytest.mark.parametrize(
    "A",
    [
        # Some L_i is near 0 on nodes that matter.
        BlockMatrix([[1, 1.01, 1], [1, 1, 0.99], [1.02, 1, 1]], [2, 4, 2], [3, 3, 2]),
        BlockMatrix(random_base(4, 4), [4, 1, 8, 1], [4, 5, 2, 3]),
        BlockMatrix([[1, 1, 1]], [9], [3, 3, 3]),
        # A small odd size gives a rule with one far point.
        BlockMatrix([[1, 2], [40, 1]], [13, 1], [7, 7]),
        BlockMatrix(random_base(3, 3), [1, 5, 14], [8, 5, 7]),
        BlockMatrix(random_base(8, 3) ** 4, [6, 1, 1, 8, 11, 1, 1, 1], [19, 6, 5]),
        strong_diagonal([11, 12, 13], 0.1),
        strong_diagonal([7, 15, 9], 1e-4),
        pytest.param(BlockMatrix(random_base(5, 5), [5, 1, 3, 2, 3], [2, 5, 3, 3, 1]), marks=slow),
        pytest.param(strong_diagonal([3, 3, 5, 2, 2], 0.05), marks=slow),
        pytest.param(BlockMatrix(1 - np.eye(5), [2, 3, 2, 4, 1], [3, 2, 1, 2, 4]), marks=slow),
        pytest.param(strong_diagonal([1, 2, 1, 1, 2, 1], 0.01), marks=slow),
    ],
)
def test_hard_cases_against_the_lattice(A):
    assert Excess(A, 2, "contour")() == near(Excess(A, 2, "lattice")())


@pytest.mark.parametrize(
    ("base", "rows", "cols"),
    [
        # This needs the moments past those that a rule was built from.
        ([[1024, 1, 2], [6, 1016, 2], [4, 1, 1002], [1010, 5, 3]], [13, 13, 13, 5], [17, 22, 5]),
        # This needs the change that the other types' offsets make to a type's rate.
        (
            [[0.912, 1.479, 0.951], [0.951, 0.867, 1.19], [1.151, 0.769, 1.666]],
            [1, 41, 1],
            [21, 1, 21],
        ),
    ],
)
def test_the_finer_terms_of_the_estimate_of_error(base, rows, cols):
    A = BlockMatrix(base, rows, cols)
    assert Excess(A, 2, "contour")() == near(Excess(A, 2, "lattice")(), 5e-14)


@pytest.mark.parametrize("entries", [moderate_range, with_zeros])
@settings(max_examples=25)
@given(data=st.data())
def test_large_matrices_against_the_series(entries, data):
    A = data.draw(matrices(3000, 3, entries, 60) | matrices(10**9, 3, entries))
    assume(A.parts is not None)
    assert Excess(A, 2, "contour")() == near(by_series(A))


FIVE_TYPES = [
    BlockMatrix(random_base(5, 5), [3, 700, 41, 250, 6], [500, 1, 12, 480, 7]),
    BlockMatrix(random_base(5, 5) * (1 - np.eye(5)), [9, 50, 20, 90, 31], [60, 2, 70, 3, 65]),
    strong_diagonal([300, 13, 500, 2, 185], 1e-6),
]


@slow
@pytest.mark.parametrize("A", FIVE_TYPES)
def test_five_types_change_nothing_when_transposed_or_given_more_points(A, monkeypatch):
    value = Excess(A, 2)()
    assert Excess(BlockMatrix(A.base.T, A.col_sizes, A.row_sizes), 2)() == near(value)
    # The tolerances are compiled in, so the terms that they are compared with are raised instead.
    rules = gauss.rules

    def wary(cols, degrees):
        found = rules(cols, degrees)
        found.error_factors[:, 1] *= 1000
        return found

    monkeypatch.setattr(gauss, "rules", wary)
    assert Excess(A, 2)() == near(value)


@slow
@pytest.mark.parametrize(("types", "n"), [(5, 1000), (5, 10**9), (6, 10**6)])
def test_many_types_that_are_two_against_the_sum_over_tables(types, n):
    two = np.array([[9, 1], [2, 7]])
    sizes = np.diff(
        np.r_[0, np.array([0.01, 0.3, 0.302, 0.8, 0.9])[: types - 1] * n, n].astype(int)
    )
    kinds = np.arange(types) % 2
    split = BlockMatrix(two[np.ix_(kinds, kinds)], sizes, sizes[::-1])
    whole = BlockMatrix(two, *(np.bincount(kinds, side) for side in (sizes, sizes[::-1])))
    expected = definitions.log_table_sum(whole, 1) - definitions.log_table_sum(whole, 2)
    assert bp.log_ratio(split, 2) == near(float(expected))


@slow
@pytest.mark.parametrize(("types", "least_n"), [(5, 5), (6, 900)])
@pytest.mark.parametrize("coupling", [None, 0.1, 0.003])
def test_the_stated_reach_has_no_gap(types, least_n, coupling):
    rng = np.random.default_rng(0)
    base = random_base(types, types) if coupling is None else np.eye(types) + coupling
    for n in [*range(least_n, least_n + 100, 5), 3000, 10**6, 10**9]:
        uneven = [1 + rng.multinomial(n - types, rng.dirichlet([1] * types)) for _ in range(2)]
        for sizes in ([equal_sizes(n, types)] * 2, uneven):
            assert Excess(BlockMatrix(base, *sizes), 2).method


@pytest.mark.parametrize(
    "A",
    [
        BlockMatrix(random_base(4, 4), [250] * 4, [250] * 4),
        BlockMatrix(random_base(5, 5), [10**6] * 5, [10**6] * 5),
        *FIVE_TYPES,
    ],
)
def test_the_sample_counts_the_nodes_on_which_the_cost_rests(A):
    quadrature = integral._Quadrature(A.parts[0], 2)
    assert quadrature.lay_out([0.5])
    nodes = grid.all_nodes(quadrature.grid, quadrature.sample)
    assert quadrature.sample.full_count == pytest.approx(len(nodes), rel=0.25)


def test_a_node_that_needs_more_room_gets_it():
    A = strong_diagonal([12] * 5, 0.1)
    quadrature = integral._Quadrature(A.parts[0], 2)
    quadrature.lay_out([2.0])
    sample, matrix = quadrature.sample, quadrature.matrix
    given = sample.grid, matrix, degree_two.brackets_of(matrix)
    nodes = sample.nodes[:40][::-1].copy()  # The origin, which needs most, comes last.
    assert degree_two._run(nodes, *given, count_only=True).max() > 1000
    one_by_one = [degree_two.values(nodes[place : place + 1], *given)[0] for place in range(40)]
    assert degree_two.values(nodes, *given).tolist() == one_by_one


def test_threads_do_not_change_a_bit(monkeypatch):
    A, values = BlockMatrix(random_base(4, 4), [20, 5, 30, 5], [15] * 4), set()
    for threads in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        values.add(bp.log_ratio(A, 2))
    assert len(values) == 1
