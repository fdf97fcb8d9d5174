"""Section II and Appendix A: the normal factor graphs and the cycle penalty."""

from itertools import product

import numpy as np

from blockperm.claims import cases
from blockperm.claims.model import ROUNDING, Check, claim, equal, farthest, ordered
from blockperm.definitions.factor_graphs import (
    GRAPHS,
    PAIRS,
    change_basis,
    partition_sum,
    valid_configurations,
)
from blockperm.definitions.sums import cycle_penalty, long_cycles
from blockperm.matrix.runtime import Floats
from blockperm.permanents.logs import log_ratio
from blockperm.permanents.rational import exact_bethe_power, exact_permanent

_ROW = np.array([9.0, 1.0, 3.0])


@claim("Section II-B, Appendix A", "identity")
def permanent_graph() -> Check:
    """The partition sum of the first factor graph is perm(A).

    Summed from its local functions, against the lattice recursion; n ≤ 4.
    """
    return equal((partition_sum(A, "permanent"), exact_permanent(A)) for A in cases.TINY)


@claim("Section II-B, Appendix A", "identity")
def double_cover_graph() -> Check:
    """The partition sum of the double-cover factor graph is perm_B,2(A)².

    Summed from its local functions, against the lattice recursion; n ≤ 4.
    """
    return equal((partition_sum(A, "double_cover"), exact_bethe_power(A, 2)) for A in cases.TINY)


@claim("Section II-B, Appendix A", "identity")
def squared_graph() -> Check:
    """With (1,0)-cycles allowed too, the partition sum is perm(A)².

    Summed from its local functions, against the lattice recursion; n ≤ 4.
    """
    return equal((partition_sum(A, "squared"), exact_permanent(A) ** 2) for A in cases.TINY)


@claim("after Eq. (13)", "identity")
def edges_and_cycles() -> Check:
    """The valid configurations are the ways to cover all nodes by (1,1)-edges and (0,1)-cycles.

    Their number at n = 4, against that of the integer matrices whose lines all sum to 2.
    """
    lines = [line for line in product(range(3), repeat=4) if sum(line) == 2]
    expected = (np.array(list(product(lines, repeat=4))).sum(axis=1) == 2).all(axis=1).sum()
    return Check(expected, len(list(valid_configurations(cases.all_one(4), "double_cover"))), 0)


def _averaged_node() -> Floats:
    """A node of the double cover in the new basis, with the mean connection of each edge."""
    node, edge = change_basis(_ROW)
    averaged: Floats = np.einsum("abc,ax,by,cz->xyz", node, edge, edge, edge)
    return averaged


@claim("after Eq. (13), Appendix A", "identity")
def value_10_vanishes() -> Check:
    """After the change of basis, the value (1,0) is in no valid configuration.

    Two copies of a node, transformed and averaged over covers, against the stated local function.
    """
    stated = [GRAPHS["double_cover"][1](x, _ROW) for x in product(PAIRS, repeat=len(_ROW))]
    return equal([(_averaged_node().ravel(), np.array(stated))])


@claim("Appendix A, on the change of basis", "wording")
def why_value_10_vanishes() -> Check:
    """The matching constraints make the transformed local functions zero at (1,0).

    Largest size of a transformed local function with (1,0) on its first edge.
    """
    place = PAIRS.index((1, 0))
    return farthest(0, [abs(change_basis(_ROW)[0][place])], ROUNDING).under(
        "once each edge is averaged over its parallel and crossed connection",
        farthest(0, [abs(_averaged_node()[place])], ROUNDING),
    )


@claim("Eq. (14)", "identity")
def penalty_for_cycles() -> Check:
    """(perm_B,2 / perm)² is the mean of 2^(−c) over pairs of permutations.

    Against the lattice recursion, in rationals; n ≤ 5.
    """
    pairs = (
        (cycle_penalty(A), exact_bethe_power(A, 2) / exact_permanent(A) ** 2) for A in cases.SMALL
    )
    return equal(pairs, 0)


@claim("Eq. (14), footnote", "identity")
def cycle_count() -> Check:
    """The permutation (123)(45)(6) has c = 2.

    The count that the previous row uses.
    """
    return Check(2, long_cycles([1, 2, 0, 4, 3, 5]), 0)


@claim("after Eq. (14)", "numerical")
def degree2_lower_bound() -> Check:
    """perm / perm_B,2 is at least 1.

    Largest breach, in logs, over 200 random matrices.
    """
    return ordered((0, log_ratio(A, 2)) for A in cases.random_matrices())
