"""Measure a ratio by sampling permutations, where no exact method reaches. It uses no law.

Each *population* of permutations gives an unbiased estimate of the permanent: see `population`.
Independent populations give the standard errors. docs/methods.md has the details.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from blockperm.matrix.block import BlockMatrix, MatrixLike, as_matrix, matched_parts
from blockperm.matrix.errors import ConvergenceError, LimitError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, progress
from blockperm.matrix.validation import as_degree
from blockperm.permanents.logs import Excess
from blockperm.permanents.population import MEMBERS, Grower, Losses, Population, mean_cycle_penalty
from blockperm.permanents.work import MAX_SAMPLED_N, in_chunks

MOST_STANDARD_ERROR = 0.05  # A larger one tends to understate the true error.
POPULATIONS = 16  # The default, and the least: fewer give too rough a standard error.
MOST_POPULATIONS = 4096
# Populations are grown, and paired with each other, in batches of this many. So more populations
# take time in proportion, and no more memory.
_BATCH = 16


class SampledRatio(NamedTuple):
    """The natural log of a ratio as measured, and the standard error of that log."""

    value: float
    standard_error: float


def sampled_log_ratio(
    A: MatrixLike, degree: int | None = None, *, seed: int = 0, populations: int = POPULATIONS
) -> SampledRatio:
    """Measure `log_ratio(A, degree)` by sampling. The result is not exact.

    Parameters
    ----------
    A : BlockMatrix or array_like
        A square matrix with non-negative entries, of size up to 1,000.
    degree : {None, 2}
        The degree M of the Bethe permanent; by default, the Bethe permanent itself.
    seed : int
        On one machine, the same seed gives the same result, with any number of cores.
    populations : int
        How many independent populations of 2,000 permutations to draw, from 16 to 4,096. Four times
        as many take four times as long, and halve the standard error.

    Returns
    -------
    SampledRatio
        Its `value` is the natural log of the ratio, and `standard_error` that of this log.

    Raises
    ------
    ValueError
        If the matrix is not valid or has no perfect matching, or another argument is not allowed.
    LimitError
        At once, if n is over 1,000.
    ConvergenceError
        If the standard error is over 0.05, and so cannot be trusted.

    Examples
    --------
    >>> value, error = sampled_log_ratio(np.ones((40, 40)), degree=2)
    >>> abs(value - 0.9568) < 3 * error < 0.005  # The truth is 0.9568.
    True
    """
    if degree is not None and as_degree(degree) != 2:
        raise ValueError(f"sampling gives the Bethe ratio and that of degree 2, not of {degree}")
    matrix = as_matrix(A)
    sample = Sample(matrix, seed, populations, with_degree2=degree is not None)
    return sample.degree_two_ratio() if degree else sample.bethe_ratio(Excess(matrix, None)())


def check_populations(populations: int) -> None:
    """Raise `ValueError` unless sampling takes this number of populations."""
    if not (isinstance(populations, Integral) and POPULATIONS <= populations <= MOST_POPULATIONS):
        raise ValueError(
            f"populations must be a whole number from {POPULATIONS} to {MOST_POPULATIONS:,}, "
            f"not {populations!r}"
        )


def sampling_cost(n: int, populations: int) -> float:
    """Roughly the nanoseconds of one core that both ratios of a connected n × n matrix take."""
    return populations * MEMBERS * n * (100 + n)


class Sample:
    """The populations of one matrix, from which the ratios are measured.

    Each independent part of the matrix has its own populations, and the parts' log-ratios add up.
    """

    def __init__(
        self,
        matrix: BlockMatrix,
        seed: int = 0,
        populations: int = POPULATIONS,
        *,
        with_degree2: bool = True,
    ) -> None:
        if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
            raise ValueError(f"the seed must be a whole number from 0 on, not {seed!r}")
        check_populations(populations)
        if not 1 <= matrix.n <= MAX_SAMPLED_N:
            raise LimitError(f"sampling takes n from 1 to {MAX_SAMPLED_N:,}, not {matrix.n:,}")
        self._n: int = matrix.n
        self._populations: int = int(populations)
        root = np.random.default_rng(seed)
        self._parts: list[_PartSample] = [
            _PartSample(part, root.spawn(self._populations), with_degree2)
            for part in matched_parts(matrix)
            if part.n > 1  # A lone entry has perm(U) = 1, and no cycle.
        ]

    def bethe_ratio(self, bethe_excess: float) -> SampledRatio:
        """log(perm / perm_B), given log(perm_B / perm_scS)."""
        # The scaled Sinkhorn permanent of U is e^-n.
        offset = sum(part.log_scale for part in self._parts) + self._n - bethe_excess
        return self._jackknife(lambda used: offset + sum(p.log_mean(used) for p in self._parts))

    def degree_two_ratio(self) -> SampledRatio:
        """log(perm / perm_B,2). The sample must have been drawn `with_degree2`."""
        return self._jackknife(lambda used: sum(p.degree_two_log_ratio(used) for p in self._parts))

    def _jackknife(self, statistic: Callable[[Any], float]) -> SampledRatio:
        """A statistic of all populations, and its standard error from leaving out each in turn.

        `statistic` gets a mask of the populations to use.
        """
        count = self._populations
        unseen = 1 / (count * MEMBERS)  # What is this rare may never be drawn, and so is unknown.
        with np.errstate(all="ignore"):  # All but one of the estimates may be 0.
            value = float(statistic(np.ones(count, bool)))
            without_one = [statistic(used) for used in ~np.eye(count, dtype=bool)]
            error = math.hypot(math.sqrt((count - 1) * np.var(without_one)), unseen)
        lost = sum(part.lost_share for part in self._parts)
        if lost > MOST_STANDARD_ERROR:
            raise ConvergenceError(
                "sampling gives no value: the zeros split the permutations into classes, "
                "and its populations lose some of them"
            )
        error = math.hypot(error, lost)
        if not error <= MOST_STANDARD_ERROR:
            size = f"{error:.2g}" if math.isfinite(error) else "too large to measure"
            raise ConvergenceError(
                f"sampling gives no value: its standard error is {size}, and one above "
                f"{MOST_STANDARD_ERROR} cannot be trusted (try more populations)"
            )
        return SampledRatio(value, error)


class _PartSample:
    """What the populations of one connected part say of it."""

    def __init__(
        self, part: Part, generators: Sequence[np.random.Generator], with_degree2: bool
    ) -> None:
        grower, losses = Grower(part), Losses(part.n)
        logs, penalties = [], []
        starts = range(0, len(generators), _BATCH)
        for start in progress(starts, "batches", long=len(starts) > 1):
            batch = _grow_batch(grower, generators[start : start + _BATCH], part.n)
            for population in batch:
                logs.append(population.log_estimate)
                losses.add(population)
            if with_degree2:
                penalties.append(_pair_penalties(batch, part.n))
        self.lost_share: float = losses.lost_share()
        self._penalties: Floats = np.array(penalties)
        # The estimates of perm(U) are exp(log_scale) times _estimates.
        self.log_scale: float = max(logs)
        if self.log_scale == -math.inf:
            raise ConvergenceError("sampling gives no value: it completed no permutation")
        self._estimates: Floats = np.exp(np.array(logs) - self.log_scale)

    def log_mean(self, used: Any) -> float:
        """log perm(U) less `log_scale`, by the populations in the mask `used`."""
        return float(np.log(self._estimates[used].mean()))

    def degree_two_log_ratio(self, used: Any) -> float:
        """log(perm / perm_B,2), which is -½ log E 2^-c by the paper's equation (14).

        c counts the cycles longer than 1 of σ₁σ₂⁻¹, for two independent permutations. These come
        from different populations, and the pair weighs as much as the product of their estimates.
        """
        estimates = np.zeros(self._penalties.shape[:2])  # A line for each batch.
        estimates.flat[: len(used)] = self._estimates * used
        weights = np.triu(estimates[:, :, None] * estimates[:, None, :], 1)
        return float(np.log(weights.sum() / (weights * self._penalties).sum()) / 2)


def _grow_batch(
    grower: Grower, generators: Sequence[np.random.Generator], n: int
) -> list[Population]:
    def grow(start: int, stop: int) -> list[Population]:
        return [grower.grow(generator) for generator in generators[start:stop]]

    chunks = in_chunks(grow, len(generators), sampling_cost(n, len(generators)), "sampling")
    return [population for chunk in chunks for population in chunk]


def _pair_penalties(batch: list[Population], n: int) -> Floats:
    """The mean of 2^-c for each pair of populations in a batch, above the diagonal."""
    penalties = np.zeros((_BATCH, _BATCH))
    for a, b in combinations(range(len(batch)), 2):
        pair = batch[a].permutations, batch[b].permutations
        penalties[a, b] = mean_cycle_penalty(*pair, np.empty(n, np.uint16))
    return penalties
