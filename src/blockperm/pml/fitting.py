"""Fit the distribution with a few probability levels that makes a pattern likeliest."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.matrix.runtime import Floats, Ints, progress
from blockperm.matrix.validation import MAX_N
from blockperm.pml import starts
from blockperm.pml.objective import OBJECTIVES, Candidate, Objective
from blockperm.pml.profile import Profile, as_count, as_profile
from blockperm.pml.search import Climb, tolerance, tune

_CLIMBS = 4
_MARGIN = 3.0


class SupportCapWarning(UserWarning):
    """The fitted support is the largest one allowed, so it is not an estimate."""


@dataclass(frozen=True, eq=False)
class Fit:
    """`sizes[i]` symbols of probability `levels[i]`, likeliest first: the best that was found.

    `log_objective` is the value of the `objective` there. `at_cap` says that the support was
    free, and ran into `max_support`.
    """

    levels: Floats
    sizes: Ints
    objective: str
    log_objective: float
    at_cap: bool

    @property
    def support(self) -> int:
        """The number of symbols, seen or not."""
        return int(self.sizes.sum())

    @property
    def entropy(self) -> float:
        """-Σ k_i q_i log q_i, in nats."""
        return abs(float(self.sizes * self.levels @ np.log(self.levels)))


def fit(
    profile: Profile,
    levels: int,
    *,
    support: int | None = None,
    objective: str = "exact",
    max_support: int | None = None,
) -> Fit:
    """Maximise the pattern's probability over distributions with at most `levels` levels.

    The search is local and deterministic, and more levels never fit worse. The `objective` is
    "exact", "bethe", or "corrected": the Bethe value times our predicted ratio. Unless the
    `support` is given, it is fitted too, up to `max_support`, which by default is 100 times the
    number of symbols seen and at least 10,000. Reaching that gives a `SupportCapWarning`.

    >>> best = fit(Profile.from_counts([4, 1]), 2)  # (1 ± 1/√3) / 2
    >>> best.levels.round(4), best.sizes
    (array([0.7887, 0.2113]), array([1, 1]))
    """
    chosen = _as_objective(objective, levels := as_count(levels, "the number of levels", 1))
    least, most = _support_range(as_profile(profile), support, max_support)
    best = leader = None
    for count in progress(range(1, min(levels, most) + 1), "levels", long=True):
        leader = _search(profile, chosen, count, leader, least, most)
        if best is None or leader.value > best.value + 10 * tolerance(best):
            best = leader
    assert best is not None
    at_cap = support is None and int(best.sizes.sum()) == most
    if at_cap:
        message = f"the support ran into its cap of {most:,}, so it is not an estimate"
        warnings.warn(message, SupportCapWarning, 2)
    return Fit(np.exp(best.log_levels), best.sizes, objective, best.value, at_cap)


def _search(
    profile: Profile,
    objective: Objective,
    count: int,
    previous: Candidate | None,
    least: int,
    most: int,
) -> Candidate:
    """The best distribution found with `count` levels, given the best with one fewer."""
    raw = []
    if previous is not None:
        raw += starts.splits(previous.sizes, previous.log_levels + math.log(profile.length))
    if count <= len(profile.frequencies):
        raw.append(starts.clustered(profile, count))
    mixtures = [starts.refined(profile, mixture, least, most) for mixture in raw]
    points = {}
    for mixture in mixtures + raw:
        sizes, log_rates = starts.rounded(mixture, least, most)
        if (key := tuple(sizes.tolist())) not in points:
            points[key] = Candidate(profile, objective, sizes, log_rates)
    ranked = sorted(points.values(), key=lambda point: -point.value)
    ranked = sorted(map(tune, ranked[: 2 * _CLIMBS]), key=lambda point: -point.value)
    ends = [
        Climb(point, least, most).run()
        for point in ranked[:_CLIMBS]
        if point.value > ranked[0].value - _MARGIN
    ]
    return tune(max(ends, key=lambda point: point.value), precision=1e-4)


def _as_objective(name: str, levels: int) -> Objective:
    if name not in OBJECTIVES:
        raise ValueError(f"unknown objective {name!r}: choose from {', '.join(OBJECTIVES)}")
    if levels > (limit := OBJECTIVES[name].max_levels):
        reach = OBJECTIVES["bethe"].max_levels
        hint = f"; the objective 'bethe' goes up to {reach}" if limit < reach else ""
        raise LimitError(f"{levels} levels are past the limit of {limit} for {name!r}{hint}")
    return OBJECTIVES[name]


def _support_range(
    profile: Profile, support: int | None, max_support: int | None
) -> tuple[int, int]:
    if support is not None and max_support is not None:
        raise ValueError("give the support or a cap on it, not both")
    if support is None and max_support is None:
        return profile.seen, min(max(10_000, 100 * profile.seen), MAX_N)
    name = "the cap on the support" if support is None else "the support"
    most = as_count(max_support if support is None else support, name, 1)
    if most < profile.seen:
        raise ValueError(f"{name}, {most}, is smaller than the {profile.seen} symbols seen")
    if most > MAX_N:
        raise LimitError(f"{name}, {most:,}, is past the limit of {MAX_N:,}")
    return (profile.seen if support is None else most), most
