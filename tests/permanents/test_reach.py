"""The costliest matrices, whose types barely mix: what is computed, and what a refusal says."""

import math
from itertools import cycle, product

import numpy as np
import pytest
from flint import arb, arb_poly, ctx
from scipy.linalg import block_diag

import blockperm as bp
from blockperm import BlockMatrix
from blockperm.permanents import choose
from blockperm.permanents.contour import grid, integral
from blockperm.permanents.logs import Excess
from blockperm.studies.permanents import reason


def heavy_diagonal(extra, types, size):
    return BlockMatrix(1 + extra * np.eye(types), [size] * types, [size] * types)


def leaking(n, height, width, rows_out, noise=0.0):
    """Row type i belongs to column type i mod `width`. About `rows_out` rows leave each block."""
    home = np.arange(height) % width
    rows = np.diff(np.arange(height + 1) * n // height)
    scatter = np.exp(noise * np.random.default_rng(0).normal(size=(height, width)))
    coupling = rows_out / (width - 1) / (n / width)
    return BlockMatrix(np.eye(width)[home] + coupling * scatter, rows, np.bincount(home, rows))


def log_permanent_by_rooks(extra, types, size):
    """log perm of `heavy_diagonal`, by a rook polynomial.

    In each diagonal block, all rows but `left` take the term `extra` of their entry. The rows that
    are left over in all the blocks take the term 1, in any order.
    """

    def ways_in_a_block(left):
        taken = size - left
        return (arb.fac_ui(size) / arb.fac_ui(left)) ** 2 * arb(extra) ** taken / arb.fac_ui(taken)

    with ctx.workprec(128):
        block = arb_poly([ways_in_a_block(left) for left in range(size + 1)])
        all_blocks = (block**types).coeffs()
        return sum(arb.fac_ui(left) * ways for left, ways in enumerate(all_blocks)).log()


@pytest.mark.parametrize(("extra", "types", "size"), [(7, 3, 2), (2, 2, 5)])
def test_the_rook_polynomial_against_rationals(extra, types, size):
    exact = bp.exact_permanent(heavy_diagonal(extra, types, size))
    assert float(log_permanent_by_rooks(extra, types, size)) == pytest.approx(math.log(exact))


@pytest.fixture
def in_a_chain(monkeypatch):
    """Break the tie between equal couplings in the worst way, and try the star on any grid."""

    def chain(conductance):
        order = np.arange(len(conductance))
        return order, np.maximum(order - 1, 0)

    monkeypatch.setattr(integral.network, "strongest_tree", chain)
    monkeypatch.setattr(grid, "_LARGE_BOX", 0)


@pytest.mark.parametrize("degree", [1, 2])
def test_the_star_gives_the_same_value_from_fewer_nodes(in_a_chain, degree, monkeypatch):
    (part,) = heavy_diagonal(100, 4, 200).parts
    on_star = integral.plan(part, degree)
    monkeypatch.setattr(grid, "_LARGE_BOX", math.inf)
    on_chain = integral.plan(part, degree)
    assert on_star.cost < on_chain.cost
    assert on_star.run() == pytest.approx(on_chain.run(), abs=1e-12, rel=0)


def test_the_star_against_the_rook_polynomial(in_a_chain):
    expected = float(log_permanent_by_rooks(100, 4, 200))
    found = bp.log_permanent(heavy_diagonal(100, 4, 200), method="contour")
    assert found == pytest.approx(expected, abs=1e-11, rel=0)


def test_the_star_is_not_taken_across_a_weak_link(monkeypatch):
    clusters = BlockMatrix(np.kron(np.eye(2), np.ones((2, 2))) + 1e-6, [10**6] * 4, [10**6] * 4)
    on_tree = integral.plan(clusters.parts[0], 1)
    monkeypatch.setattr(grid, "_LARGE_BOX", 0)
    assert integral.plan(clusters.parts[0], 1).cost == on_tree.cost


@pytest.mark.parametrize("extra", range(238, 250))
def test_a_tie_between_couplings_does_not_decide_a_refusal(extra):
    assert Excess(heavy_diagonal(extra, 6, 150), 2).method == "contour"


def test_a_permanent_with_many_row_types_and_tied_couplings_is_planned():
    A = BlockMatrix(1 + 34000 * np.tile(np.eye(6), (33, 1)), [1000] * 198, [33000] * 6)
    assert Excess(A, 1).method == "contour"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("degree", "few", "many", "least_n"),
    [
        (1, 6, 150, 1),
        (2, 5, 200, 1),
        (2, 6, 12, 900),
        (3, 3, 200, 1),
        (4, 2, 200, 1),
        (5, 2, 200, 1),
        (6, 2, 200, 100),
    ],
)
def test_the_documented_reach_holds_however_little_the_types_mix(degree, few, many, least_n):
    """The cost peaks where the degree times the rows that leave a block is 2 to 6."""
    sizes = [max(least_n, many), 3000, 10**9]
    for (n, leaving), noise in zip(product(sizes, np.geomspace(1, 12, 15)), cycle([0, 0.1])):
        A = leaking(n, many, few, leaving / degree, noise)
        assert Excess(A, degree).method


def refusal(A, degree, method=None):
    with pytest.raises(bp.LimitError, match="past the work or memory limit") as caught:
        Excess(A, degree, method)
    return caught.value


def test_the_first_sentence_says_that_the_types_barely_mix():
    error = refusal(leaking(198_000, 198, 6, 3), 2)
    assert "barely mix" in reason(error)


@pytest.mark.parametrize(
    "A",
    [
        leaking(10**6, 8, 8, 3),  # With equal entries, eight types would be refused too.
        BlockMatrix(1 + np.eye(8), [10**6] * 8, [10**6] * 8),
        BlockMatrix.from_dense(np.eye(40) + 1e-6),
    ],
)
def test_mixing_is_not_blamed_for_too_many_types(A):
    assert "mix" not in str(refusal(A, 2))


def test_mixing_is_not_blamed_where_the_types_mix_well(monkeypatch):
    monkeypatch.setattr(choose, "MAX_COST", 1)
    assert "mix" not in str(refusal(heavy_diagonal(1, 3, 1000), 2))


def test_a_forced_method_is_named():
    error = refusal(heavy_diagonal(1, 2, 100), 1, "dense")
    assert "method 'dense'" in reason(error)


def test_parts_that_are_too_costly_only_together_are_counted():
    one = 1 + np.eye(34)
    assert Excess(BlockMatrix.from_dense(one), 1).method == "dense"
    error = refusal(BlockMatrix.from_dense(block_diag(*[one] * 20)), 1)
    assert "20 independent parts" in reason(error)


@pytest.mark.parametrize(("degree", "n"), [(1, 34), (2, 16), (3, 12), (4, 11)])
def test_any_matrix_of_the_stated_size_is_planned(degree, n):
    assert Excess(BlockMatrix.from_dense(1 + np.eye(n)), degree).method


@pytest.mark.parametrize(
    ("base", "size", "degree", "offered"),
    [
        (1 + np.eye(40), 25, 1, True),
        (1 + np.eye(40), 1, 2, True),
        (1 + np.eye(40), 26, 1, False),
        (1 + np.eye(40), 1, 3, False),
        (1 - np.eye(40), 1, 1, True),
        (np.kron(np.eye(2), 1 + np.eye(20)), 26, 1, False),  # Each part alone is small enough.
    ],
)
def test_a_refusal_is_two_short_sentences_and_offers_sampling_where_it_applies(
    base, size, degree, offered
):
    error = refusal(BlockMatrix(base, [size] * 40, [size] * 40), degree)
    assert ("sampled_log_ratio" in str(error)) == offered
    assert ("--sample" in str(error)) == offered
    problem, advice = str(error).split(". ")
    assert advice.startswith("Try ") and max(len(problem), len(advice)) < 100
