"""Fit the distribution with a few probability levels that makes a pattern likeliest."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.matrix.runtime import Floats, Ints, progress
from blockperm.matrix.validation import MAX_N
from blockperm.pml import starts
from blockperm.pml.objective import OBJECTIVES, Candidate, Objective
from blockperm.pml.profile import Profile, as_count, as_profile
from blockperm.pml.search import Climb, merged, tolerance, tune

_CLIMBS = 4
_MARGIN = 3.0  # A start this many nats behind the best one is not climbed from.
_FEW_SYMBOLS = 30
_PATIENCE = 3  # The search ends once this many added levels in a row have gained nothing.


class SupportWarning(UserWarning):
    """The fitted support is not an estimate: the likelihood would have it larger still."""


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
    number of symbols seen and at least 10,000. Reaching that gives a `SupportWarning`.

    >>> best = fit(Profile.from_counts([4, 1]), 2)  # (1 ± 1/√3) / 2
    >>> best.levels.round(4), best.sizes
    (array([0.7887, 0.2113]), array([1, 1]))
    """
    chosen = _as_objective(objective, levels := as_count(levels, "the number of levels", 1))
    least, most = _support_range(as_profile(profile), support, max_support)
    best = leader = _search(profile, chosen, 1, None, least, most)
    last_gain = 1
    for count in progress(range(2, min(levels, most) + 1), "levels", long=True):
        leader = _search(profile, chosen, count, leader, least, most)
        simplest = tune(merged(leader), precision=1e-4)
        if simplest.value > best.value + 10 * tolerance(best):
            best, last_gain = simplest, count
        elif count - last_gain >= _PATIENCE:
            break
    at_cap = support is None and int(best.sizes.sum()) == most
    if at_cap:
        message = f"the support ran into its cap of {most:,}, so it is not an estimate"
        warnings.warn(message, SupportWarning, 2)
    elif support is None and profile.seen == profile.length:
        message = (
            "no symbol was seen twice, so the exact likelihood favours an unbounded support: "
            f"the one found is an artefact of the objective {objective!r}"
        )
        warnings.warn(message, SupportWarning, 2)
    order = np.argsort(-best.log_levels)
    weights, sizes = np.exp(best.log_levels[order] - best.log_levels.max()), best.sizes[order]
    return Fit(weights / (weights @ sizes), sizes, objective, best.value, at_cap)


def _search(
    profile: Profile,
    objective: Objective,
    count: int,
    previous: Candidate | None,
    least: int,
    most: int,
) -> Candidate:
    """The best distribution found with `count` levels, given the best with one fewer."""
    raw: list[starts.Mixture] = []
    if previous is not None:
        raw += starts.splits(previous.sizes, previous.log_levels + math.log(profile.length))
    if count <= len(profile.frequencies):
        raw.append(starts.clustered(profile, count))
    mixtures = [starts.refined(profile, mixture, least, most) for mixture in raw] + raw
    points = [starts.rounded(mixture, least, most) for mixture in mixtures]
    # With few symbols the mixtures are poor guides, but climbs are cheap.
    few = profile.seen <= _FEW_SYMBOLS and count <= OBJECTIVES["exact"].max_levels
    climbs = 2 * _CLIMBS if few else _CLIMBS
    if objective is OBJECTIVES["exact"] and count > 2 and not few:
        # The exact value is dear here, and Bethe's maxima lie near its own: let Bethe scout.
        ends = _climb(profile, OBJECTIVES["bethe"], points, climbs, least, most)
        points, climbs = [(end.sizes, end.log_levels) for end in ends], 1
    return _climb(profile, objective, points, climbs, least, most)[0]


def _climb(
    profile: Profile,
    objective: Objective,
    points: list[tuple[Ints, Floats]],
    climbs: int,
    least: int,
    most: int,
) -> list[Candidate]:
    """Climb from the most promising of the points; return where the climbs end, best first."""
    ranked = _ranked(Candidate(profile, objective, *point) for point in points)
    ranked = _ranked(map(tune, ranked[: 3 * climbs]))
    close = [point for point in ranked[:climbs] if point.value > ranked[0].value - _MARGIN]
    return _ranked(Climb(point, least, most).run() for point in close)


def _ranked(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Best first, without near copies."""
    distinct: dict[tuple[float, ...], Candidate] = {}
    for candidate in sorted(candidates, key=lambda candidate: -candidate.value):
        distinct.setdefault(
            (*candidate.sizes, *np.exp(candidate.log_levels - candidate.log_levels.max()).round(1)),
            candidate,
        )
    return list(distinct.values())


def _as_objective(name: str, levels: int) -> Objective:
    if not isinstance(name, str) or name not in OBJECTIVES:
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
