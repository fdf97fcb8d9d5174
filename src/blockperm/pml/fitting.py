"""Fit the distribution that makes a pattern likeliest."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.matrix.runtime import Floats, Ints, progress
from blockperm.matrix.validation import MAX_N
from blockperm.pml import open_search, starts
from blockperm.pml.objective import OBJECTIVES, Candidate, Objective
from blockperm.pml.probability import log_pattern_probability
from blockperm.pml.profile import Profile, as_count, as_profile
from blockperm.pml.search import Climb, merged, tolerance, tune

_CLIMBS = 4
_MARGIN = 3.0  # A start this many nats behind the best one is not climbed from.
_FEW_SYMBOLS = 30
_FAR_BETTER = 10.0
_PATIENCE = 3  # The search ends once this many added levels in a row have gained nothing.


class SupportWarning(UserWarning):
    """The fitted support is not an estimate: the likelihood would have it larger still.

    `fit` gives it when the support reaches its cap, or when no symbol was seen twice.

    Examples
    --------
    >>> with warnings.catch_warnings(action="ignore", category=SupportWarning):
    ...     fit(Profile({1: 3}), 1, max_support=50).at_cap
    True
    """


class LevelsWarning(UserWarning):
    """A distribution with more levels fits far better, so the entropy may be far off.

    `check_levels` gives it.

    Examples
    --------
    >>> profile = Profile.from_counts([10, 1000])
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     check_levels(profile, fit(profile, 1))
    >>> caught[0].category is LevelsWarning
    True
    """


@dataclass(frozen=True, eq=False)
class Fit:
    """The best distribution that `fit` found.

    Parameters
    ----------
    levels : ndarray of float
        The distinct probabilities, largest first.
    sizes : ndarray of int
        How many symbols have each.
    objective : str
        What was maximised: "exact", "bethe" or "corrected".
    log_objective : float
        Its natural log at this distribution.
    at_cap : bool
        Whether the support was free, and ran into `max_support`.

    Examples
    --------
    >>> best = fit(Profile.from_sample("aabc"), 1)
    >>> best.levels, best.sizes, best.support, round(best.entropy, 4)
    (array([0.2]), array([5]), 5, 1.6094)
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
    levels: int | None = None,
    *,
    support: int | None = None,
    objective: str | None = None,
    max_support: int | None = None,
) -> Fit:
    """Maximise the pattern's probability, by a local and deterministic search.

    Parameters
    ----------
    profile : Profile
        The sample.
    levels : int, optional
        The most levels to use, however poorly they fit: on a heavy tail, a few levels put the
        entropy far too high. `check_levels` tells. By default, as many as the data call for.
    support : int, optional
        The number of symbols, seen or not. By default it is fitted too.
    objective : {"exact", "bethe", "corrected"}, optional
        "corrected" is the Bethe value times our predicted ratio. By default it is "exact" if
        `levels` is given or that value is cheap, and otherwise "bethe".
    max_support : int, optional
        The cap on a fitted support. By default it is 10,000 or 100 times the number of symbols
        seen, whichever is larger, or higher still if repeats are rare.

    Returns
    -------
    Fit

    Raises
    ------
    ValueError
        If the objective is unknown, the support or its cap is below the number of symbols seen,
        or both are given.
    LimitError
        Past 10⁹ symbols, or if `levels` is above 4 for "exact", 20 for "bethe", 2 for "corrected".

    Warns
    -----
    SupportWarning
        If the fitted support is not an estimate.
    LevelsWarning
        If "exact" or "corrected", without `levels`, stops at its limit and more fit far better.

    Examples
    --------
    >>> best = fit(Profile.from_counts([4, 1]))  # (1 ± 1/√3) / 2
    >>> best.levels.round(4), best.sizes, best.objective
    (array([0.7887, 0.2113]), array([1, 1]), 'exact')
    """
    unlimited = levels is None and objective in (None, "bethe")
    if unlimited:
        least, most = support_range(as_profile(profile), support, max_support)
        best = open_search.search(profile, least, most, exact_if_cheap=objective is None)
    else:
        chosen, count = _as_objective("exact" if objective is None else objective, levels)
        least, most = support_range(as_profile(profile), support, max_support)
        best = _add_levels(profile, chosen, count, least, most)
    at_cap = support is None and int(best.sizes.sum()) == most
    if at_cap:
        message = f"the support ran into its cap of {most:,}, so it is not an estimate"
        advice = "; --max-support (in Python, max_support) sets the cap"
        warnings.warn(message + advice, SupportWarning, 2)
    elif support is None and profile.seen == profile.length:
        message = (
            "no symbol was seen twice, so the exact likelihood favours an unbounded support: "
            f"the one found is an artefact of the objective {best.objective.name!r}"
        )
        warnings.warn(message, SupportWarning, 2)
    order = np.argsort(-best.log_levels)
    weights, sizes = np.exp(best.log_levels[order] - best.log_levels.max()), best.sizes[order]
    result = Fit(weights / (weights @ sizes), sizes, best.objective.name, best.value, at_cap)
    if levels is None and not unlimited:
        check_levels(profile, result, support=support, max_support=max_support)
    return result


def check_levels(
    profile: Profile, best: Fit, *, support: int | None = None, max_support: int | None = None
) -> None:
    """Give a `LevelsWarning` if more levels than `best` has would fit far better.

    That is, by over 10 nats of Bethe log-probability, and 1 more for each added level.

    Parameters
    ----------
    profile : Profile
        The sample.
    best : Fit
        A fit to it.
    support, max_support : int, optional
        As they were given to `fit`.

    Returns
    -------
    None

    Raises
    ------
    ValueError, LimitError
        For a `support` or `max_support` that `fit` refuses.

    Examples
    --------
    >>> profile = Profile.from_sample("aabc")
    >>> check_levels(profile, fit(profile, 1))  # One level is enough, so it says nothing.
    """
    least, most = support_range(as_profile(profile), support, max_support)
    value = log_pattern_probability(profile, best.levels, best.sizes, None)
    for sizes, log_levels, bound in open_search.rivals(profile, least, most):
        added = len(sizes) - len(best.sizes)
        if added > 0 and bound - value > _FAR_BETTER + added:
            entropy = -sizes * np.exp(log_levels) @ log_levels
            message = (
                f"more levels fit far better: {len(sizes)} levels gain at least "
                f"{math.floor(bound - value):,} nats of log probability, at an entropy of "
                f"{entropy:.4f}, not {best.entropy:.4f}; leave out --levels and --objective"
            )
            warnings.warn(message, LevelsWarning, 2)
            return


def _add_levels(
    profile: Profile, objective: Objective, levels: int, least: int, most: int
) -> Candidate:
    """Fit one level, then two, and so on, and keep the best."""
    best = leader = _search(profile, objective, 1, None, least, most)
    last_gain = 1
    for count in progress(range(2, min(levels, most) + 1), "levels", long=True):
        leader = _search(profile, objective, count, leader, least, most)
        simplest = tune(merged(leader), precision=1e-4)
        if simplest.value > best.value + 10 * tolerance(best):
            best, last_gain = simplest, count
        elif count - last_gain >= _PATIENCE:
            break
    return best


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


def _as_objective(name: str, levels: int | None) -> tuple[Objective, int]:
    """The objective, and the number of levels, which by default is the most that it takes."""
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise ValueError(f"unknown objective {name!r}: choose from {', '.join(OBJECTIVES)}")
    limit = OBJECTIVES[name].max_levels
    levels = limit if levels is None else as_count(levels, "the number of levels", 1)
    if levels > limit:
        reach = OBJECTIVES["bethe"].max_levels
        hint = f"; the objective 'bethe' goes up to {reach}" if limit < reach else ""
        raise LimitError(
            f"{levels} levels are past the limit of {limit} for {name!r}{hint}; "
            "without a number of levels or an objective, the fit takes as many as it needs"
        )
    return OBJECTIVES[name], levels


def _default_cap(profile: Profile) -> int:
    """Room for 100 times the symbols seen, and for what the rarity of repeats suggests.

    With l_1 singletons and l_2 symbols seen twice, Chao's estimate of the unseen is l_1² / 2 l_2.
    The cap is four times that, with the next frequency μ standing for μ - 1 repeats.
    """
    cap = max(10_000, 100 * profile.seen)
    frequencies, symbols = profile.frequencies.tolist(), profile.symbols.tolist()
    if frequencies[0] == 1 and len(frequencies) > 1:
        cap = max(cap, 2 * symbols[0] ** 2 // (symbols[1] * (frequencies[1] - 1)))
    return min(cap, MAX_N)


def support_range(
    profile: Profile, support: int | None, max_support: int | None
) -> tuple[int, int]:
    """The least and the most symbols that a fit may have."""
    if support is not None and max_support is not None:
        raise ValueError("give the support or a cap on it, not both")
    if support is None and max_support is None:
        return profile.seen, _default_cap(profile)
    name = "the cap on the support" if support is None else "the support"
    most = as_count(max_support if support is None else support, name, 1)
    if most < profile.seen:
        raise ValueError(f"{name}, {most}, is smaller than the {profile.seen} symbols seen")
    if most > MAX_N:
        raise LimitError(f"{name}, {most:,}, is past the limit of {MAX_N:,}")
    return (profile.seen if support is None else most), most
