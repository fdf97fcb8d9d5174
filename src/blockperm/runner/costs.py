"""The rough cost of one matrix of a study, from its shape alone, without compiling a kernel.

The *shape* is the sizes of the blocks and the places of the zeros. Costs are in nanoseconds of one
core, as in `permanents`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Ints
from blockperm.permanents.dense import glynn
from blockperm.permanents.lattice import by_types, frontier, ordering
from blockperm.permanents.sampling import POPULATIONS, sampling_cost
from blockperm.permanents.work import MAX_BYTES, MAX_COST, MAX_SAMPLED_N
from blockperm.runner import contour_costs

_BETHE_AND_LAWS_AT_1000_TYPES = 5e9


class Estimate(NamedTuple):
    """A matrix's seconds, and the degrees that seem out of reach. Degree 1 is the permanent."""

    seconds: float = 0.0
    out_of_reach: Sequence[int] = ()
    can_be_sampled: bool = False
    has_matching: bool = True


def estimate(
    matrix: BlockMatrix, degrees: Sequence[int], sample: bool, populations: int = POPULATIONS
) -> Estimate:
    """The estimate for a matrix, in a study whose keys have these values."""
    if matrix.parts is None:
        return Estimate(has_matching=False)
    return _estimate(matrix.parts, degrees, sample, populations)


def estimate_positive(
    rows: Ints, cols: Ints, degrees: Sequence[int], sample: bool, populations: int
) -> Estimate:
    """`estimate` for any matrix with these block sizes and no zeros."""
    log_base = np.zeros((len(rows), len(cols)))
    part = Part(log_base, rows, cols, np.arange(len(rows)), np.arange(len(cols)))
    return _estimate([part], degrees, sample, populations)


def _estimate(
    parts: list[Part], degrees: Sequence[int], sample: bool, populations: int
) -> Estimate:
    cost = sum(map(_bethe_and_laws_cost, parts))
    out_of_reach = []
    for degree in (1, *degrees):
        exact_cost = sum(_exact_cost(part, degree) for part in parts)
        if exact_cost > MAX_COST:
            out_of_reach.append(degree)
        else:
            cost += exact_cost
    n = sum(part.n for part in parts)
    lacks_a_ratio_that_sampling_gives = 1 in out_of_reach or 2 in out_of_reach
    can_be_sampled = lacks_a_ratio_that_sampling_gives and n <= MAX_SAMPLED_N
    if sample and can_be_sampled:
        cost += sum(sampling_cost(part.n, populations) for part in parts if part.n > 1)
    return Estimate(cost / 1e9, out_of_reach, can_be_sampled)


def _bethe_and_laws_cost(part: Part) -> float:
    """They pass over all the blocks, and solve linear systems: between a square and a cube."""
    height, width = part.log_base.shape
    return float(_BETHE_AND_LAWS_AT_1000_TYPES * (height / 1000) * (width / 1000) ** 1.5)


def _exact_cost(part: Part, degree: int) -> float:
    """The cost of the cheapest method, or infinity if none applies."""
    plans = by_types.plan(part, degree), glynn.plan(part, degree)
    cost = min([contour_costs.typical_cost(part, degree), *(plan.cost for plan in plans if plan)])
    if cost < frontier.SET_UP_COST or np.isfinite(part.log_base).all():
        return cost
    return min(cost, _sparse_cost(part, degree))


def _sparse_cost(part: Part, degree: int) -> float:
    """The sparse method has a state for each way to share some units among the open columns."""
    if part.n > frontier.MAX_N:
        return math.inf
    pattern = np.isfinite(part.log_base).repeat(part.row_sizes, 0).repeat(part.col_sizes, 1)
    entries_per_row = math.ceil(pattern.sum() / part.n)
    if entries_per_row > ordering.MAX_OPEN:
        return math.inf
    width = min(_most_open_columns(pattern), _most_open_columns(pattern.T))
    if width > ordering.MAX_OPEN:
        return math.inf
    # A column holds 0 to `degree` units. At most this many states have the same total.
    states = (degree + 1) ** width / math.sqrt(1 + math.pi * width * degree * (degree + 2) / 6)
    if frontier.STATE_BYTES * states > MAX_BYTES:
        return math.inf
    moves = math.comb(entries_per_row + degree - 1, degree)
    return float(part.n * (frontier.ROW_COST + states * (4 + moves / 2)))


def _most_open_columns(pattern: NDArray[np.bool_]) -> int:
    """How many columns are open at once, in the given order of the rows or in a banded one.

    A column is *open* from its first row with an entry until its last. The method itself tries
    more orders, and so may reach a matrix that seems out of reach here.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    entries = csr_array(pattern)
    banded = pattern[reverse_cuthill_mckee(entries @ entries.T, symmetric_mode=True)]
    widths = []
    for rows in (pattern, banded):
        has_begun = np.logical_or.accumulate(rows)
        goes_on = np.logical_or.accumulate(rows[::-1])[::-1]
        widths.append(int((has_begun[:-1] & goes_on[1:]).sum(axis=1).max(initial=0)))
    return min(widths)
