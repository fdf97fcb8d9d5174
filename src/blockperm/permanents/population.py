"""Grow one population of permutations, by sequential Monte Carlo on the scaled matrix U.

The permutations grow together, one row at a time. Each carries a weight, and heavy ones replace
light ones whenever the weights have become uneven. A population gives an unbiased estimate of
perm(U), and ends as a sample of permutations in proportion to their products.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from blockperm.matrix.errors import ConvergenceError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, Ints, Kernel

MEMBERS = 2000
_COMMON = 0.01  # An entry in this share of the permutations is never missed by mere chance.
_TINY = 1e-300  # Stands for a positive number that floats would round to 0, and for a divisor of 0.


class Population(NamedTuple):
    """What is left of a population once all rows have their columns."""

    log_estimate: float  # Of perm(U). It is -inf if every member came to a row with no free column.
    permutations: Any  # For each member, the column of each row.
    # For each entry, the share of the members that took it when its row came. Only with zeros.
    choices: Floats | None


class Grower:
    """Grows independent populations for one connected part of a matrix."""

    def __init__(self, part: Part) -> None:
        is_positive = part.log_base > -math.inf
        by_type = np.maximum(part.draws() / part.col_sizes, _TINY) * is_positive
        self._u: Floats = by_type.repeat(part.row_sizes, axis=0).repeat(part.col_sizes, axis=1)
        # How much two rows compete for the same columns: U Uᵀ. Unlike BLAS, einsum gives the same
        # bits with any number of cores.
        self._rivalry = None if is_positive.all() else np.einsum("ik,jk->ij", self._u, self._u)

    def grow(self, generator: np.random.Generator) -> Population:
        """One population, with its own order of the rows."""
        u, n = self._u, len(self._u)
        order = self._row_order(generator)
        # What is left of each column from each row on. It lets a row look ahead, and prefer a
        # column that the later rows can hardly fill. If they cannot at all, it takes that column.
        left = np.vstack([u[order[::-1]].cumsum(axis=0)[::-1], np.ones(n)]).clip(min=_TINY)
        log_estimate = float(np.log(left[0]).sum())
        columns = np.tile(np.arange(n, dtype=np.uint16), (MEMBERS, 1))
        weights = np.ones(MEMBERS)
        choices = None if self._rivalry is None else np.zeros((n, n))
        for step, row in enumerate(order):
            odds, decay = u[row] / left[step + 1], left[step + 1] / left[step]
            _extend(columns, weights, step, odds, decay, generator.random(MEMBERS), np.empty(n))
            mean = weights.mean()
            if mean == 0:
                return Population(-math.inf, columns, None)
            if not mean < math.inf:
                raise ConvergenceError("sampling gives no value: its weights overflow floats")
            log_estimate += math.log(mean)
            weights /= mean
            if choices is not None:
                choices[row] = np.bincount(columns[:, step], weights, n) / MEMBERS
            if step == n - 1 or np.square(weights).mean() > 2:  # Under half the members count.
                marks = generator.random() + np.arange(MEMBERS)
                survivors = np.searchsorted(weights.cumsum()[:-1], marks, side="right")
                columns, weights = columns[survivors], np.ones(MEMBERS)
        # Resampling puts relatives side by side, so the members are shuffled before being paired.
        shuffled = columns[generator.permutation(MEMBERS)]
        return Population(log_estimate, shuffled.take(np.argsort(order), axis=1), choices)

    def _row_order(self, generator: np.random.Generator) -> Ints:
        """A random order; but with zeros, each next row is the one most crowded by those before it.

        A choice that leaves a later row without a column then shows within a few rows, while the
        population still has members that chose otherwise.
        """
        shuffled = generator.permutation(len(self._u))
        if self._rivalry is None:
            return shuffled
        order, crowding = [], np.zeros(len(shuffled))
        for _ in shuffled:
            row = shuffled[crowding[shuffled].argmax()]  # The shuffle breaks ties.
            order.append(row)
            crowding += self._rivalry[row]
            crowding[row] = -math.inf
        return np.array(order)


class Losses:
    """Finds out whether populations have lost a whole class of permutations.

    Zeros can split the permutations into classes, such as those that go round a ring and those
    that do not. A class that is light after some rows dies out, though it may be heavy in the end.
    If each population keeps another class, their estimates can agree and all be too low. It shows
    in an entry that is common in some populations, and that no member of the others took.
    """

    def __init__(self, n: int) -> None:
        self._populations = 0
        self._shares, self._misses = np.zeros((n, n)), np.zeros((n, n))

    def add(self, population: Population) -> None:
        """Count one more population."""
        if population.choices is None:
            return
        n = len(self._shares)
        final = np.array([np.bincount(taken, minlength=n) for taken in population.permutations.T])
        # An entry must have been common both when it was taken and in the end. Otherwise it was a
        # dead end, or the luck of one ancestor.
        self._shares += np.minimum(population.choices, final / MEMBERS)
        self._misses += population.choices == 0
        self._populations += 1

    def lost_share(self) -> float:
        """The largest share of the permanent that the mean population has lost with one entry."""
        if not self._populations:
            return 0.0
        shares, misses = self._shares / self._populations, self._misses / self._populations
        return float(np.max(shares * misses, where=shares > _COMMON, initial=0))


@Kernel
def _extend(
    columns: Any,
    weights: Floats,
    step: int,
    odds: Floats,
    decay: Floats,
    uniforms: Floats,
    sums: Floats,
) -> None:
    """Give each member one more column, in proportion to `odds`, and update its weight.

    A member's line of `columns` has its taken columns before the place `step`, and then the free.
    """
    n = len(odds)
    for member in range(len(columns)):
        total, product = 0.0, 1.0
        for place in range(np.uint64(step), np.uint64(n)):  # Unsigned indices need no sign test.
            column = columns[member, place]
            total += odds[column]
            product *= decay[column]
            sums[place] = total
        weights[member] *= total * product
        chosen, mark = step, uniforms[member] * total
        for place in range(np.uint64(step), np.uint64(n - 1)):
            chosen += sums[place] <= mark
        column = columns[member, chosen]
        columns[member, chosen] = columns[member, step]
        columns[member, step] = column


@Kernel
def mean_cycle_penalty(first: Any, second: Any, successor: Any) -> float:
    """The mean of 2^-c over the pairs of permutations at equal places in two populations."""
    total = 0.0
    for member in range(len(first)):
        for row in range(len(successor)):
            successor[first[member, row]] = second[member, row]
        penalty = 1.0
        for start in range(len(successor)):
            if successor[start] != start:
                penalty /= 2
                column = start
                while successor[column] != column:  # Walk the cycle, and turn it into fixed points.
                    following = successor[column]
                    successor[column] = column
                    column = following
        total += penalty
    return total / len(first)
