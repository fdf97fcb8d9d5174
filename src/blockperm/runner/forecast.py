"""What is known of a study before it runs: its cost, its shards, and what is out of reach.

Every kind of matrix in the study gets an estimate from `costs`. No permanent is computed and
nothing is timed, so a config has the same shards on every machine.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from blockperm.config.studies import FileStudy, RandomStudy, Study
from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.work import MAX_SAMPLED_N
from blockperm.runner.costs import Estimate, estimate, estimate_positive
from blockperm.runner.file_costs import file_estimates
from blockperm.studies.ensembles import generate

LONG = 10  # A study of more seconds than this is split by its cost, and shows its progress.
_SECONDS_PER_ROW = 1e-3  # The work on any matrix, however small, that its estimate leaves out.
_SECONDS_PER_SHARD = 2  # Starting its jobs.
_MOST_SHARDS = 4096
_BLOCK_SIZES_TRIED = 12  # For each n and number of types of a random study.
_MOST_LISTED = 4


class _Kind(NamedTuple):
    """Some consecutive `matrices` that are alike, and the estimates for a few such matrices.

    Warnings list the kinds by `n` and then by `name`. A file's `n` is 0: its name is enough.
    """

    n: int
    name: str
    matrices: int
    estimates: list[Estimate]


class Forecast:
    """The forecast of one study. `find` gives the real path of a file that the study names.

    A study that is `known_to_be_cheap` gets no estimates, and so no warnings.
    """

    def __init__(
        self, study: Study, find: Callable[[str], str], known_to_be_cheap: bool = False
    ) -> None:
        self._study = study
        if known_to_be_cheap:
            self._kinds = [_Kind(0, "", study.instances, [Estimate()])]
        else:
            self._kinds = list(_kinds(study, find))
        counts = np.array([kind.matrices for kind in self._kinds])
        seconds = counts * [fmean(one.seconds for one in kind.estimates) for kind in self._kinds]
        # The first instance of each kind, and the seconds of all the matrices before it.
        self._edges = np.r_[0, np.cumsum(counts)]
        self._seconds_before = np.r_[0, np.cumsum(seconds + counts * _SECONDS_PER_ROW)]
        self.shards = self._split(math.fsum(seconds))

    def seconds(self, start: int, stop: int) -> float:
        """The time that one core needs for this range of instances."""
        before, after = np.interp([start, stop], self._edges, self._seconds_before)
        return float(after - before)

    def warnings(self) -> list[str]:
        """A few sentences for each way in which some rows will be incomplete."""
        kinds_with = defaultdict[tuple[str, str], set[tuple[int, str]]](set)
        for kind in self._kinds:
            for one in kind.estimates:
                if problem := _problem(one, self._study.sample):
                    kinds_with[problem].add((kind.n, kind.name))
        warnings = []
        for (cause, effect), kinds in sorted(kinds_with.items()):
            names = [f"{name} at n = {n:,}" if n else name for n, name in sorted(kinds)]
            if len(names) > _MOST_LISTED:
                names[_MOST_LISTED:] = ["and others"]
            warnings.append(f"{cause} for some matrices ({'; '.join(names)}). {effect}")
        return warnings

    def _split(self, seconds: float) -> list[tuple[int, int]]:
        """The range of instances of each shard, given the sum of all the estimates."""
        study = self._study
        if seconds < LONG or "shard_size" in study.model_fields_set:
            return study.shards
        # More shards keep more cores busy, and lose less to a Ctrl-C, but each takes time to
        # start. The square root balances the two, and a power of two divides well among cores.
        count = 2 ** round(math.log2(math.sqrt(seconds / _SECONDS_PER_SHARD)))
        equal_times = np.linspace(0, self._seconds_before[-1], min(count, _MOST_SHARDS) + 1)
        cuts = {round(cut) for cut in np.interp(equal_times, self._seconds_before, self._edges)}
        # A stretch of many cheap matrices is also cut wherever a cheap study would be.
        cuts.update(start for start, _ in study.shards)
        return list(pairwise(sorted(cuts)))


def _problem(matrix: Estimate, sample: bool) -> tuple[str, str] | None:
    """The cause and the effect of the gaps that a matrix will leave in the tables, if any."""
    if not matrix.has_matching:
        return "there is no perfect matching, and so no ratio,", "Their cells stay empty."
    if not matrix.out_of_reach:
        return None
    names = [
        f"degree {degree}" if degree > 1 else "the permanent" for degree in matrix.out_of_reach
    ]
    verb = "is" if len(names) == 1 else "are"
    cause = f"{' and '.join(names)} {verb} likely to be out of reach"
    effect = "Those exact values stay empty"
    if matrix.can_be_sampled and sample:
        effect += ", and the ratios for Bethe and degree 2 are sampled instead"
    elif matrix.can_be_sampled:
        effect += ". With `sample: true`, the ratios for Bethe and degree 2 are sampled instead"
    elif sample:
        effect += f". Sampling serves only Bethe and degree 2, up to n = {MAX_SAMPLED_N:,}"
    return cause, f"{effect}."


def _kinds(study: Study, find: Callable[[str], str]) -> Iterator[_Kind]:
    """The kinds of matrix in a study, in the order of its instances."""
    sampling = study.sample, study.populations
    if isinstance(study, RandomStudy):
        for _, n, types in study.groups:
            name = "no blocks" if types == n else f"{types} types"
            estimates = _random_estimates(n, types, tuple(study.degrees), *sampling)
            yield _Kind(n, name, study.draws, estimates)
    elif isinstance(study, FileStudy):
        for name, one in file_estimates(study, find):
            yield _Kind(0, name, 1, [one])
    else:
        for row in generate(study.model_dump(), 0, study.instances):
            matrix = BlockMatrix(row["base"], row["row_sizes"], row["col_sizes"])
            degrees = study.degrees if row["degrees"] is None else row["degrees"]
            yield _Kind(row["n"], row["label"], 1, [estimate(matrix, degrees, *sampling)])


@cache
def _random_estimates(
    n: int, types: int, degrees: tuple[int, ...], sample: bool, populations: int
) -> list[Estimate]:
    """The estimates for a few random choices of block sizes. No distribution draws zeros."""
    rng, estimates = np.random.default_rng([n, types]), []
    for _ in range(1 if types == n else _BLOCK_SIZES_TRIED):
        cuts = (np.sort(1 + rng.choice(n - 1, types - 1, replace=False)) for _side in range(2))
        rows, cols = (np.diff(np.r_[0, side, n]) for side in cuts)
        estimates.append(estimate_positive(rows, cols, degrees, sample, populations))
    return estimates
