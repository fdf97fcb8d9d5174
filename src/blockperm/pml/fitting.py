"""Fit the distribution that makes a pattern likeliest."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.matrix.runtime import Floats, Ints, progress
from blockperm.matrix.validation import MAX_N
from blockperm.pml import open_search, starts
from blockperm.pml.objective import OBJECTIVES, Candidate, Objective
from blockperm.pml.probability import log_pattern_probability
from blockperm.pml.profile import Profile, as_count, as_profile
from blockperm.pml.search import Climb, merged, tolerance, tune

_CLIMBS = 4  # How many starts are climbed from, for each number of levels.
_MARGIN = 3.0  # A start this many nats behind the best one is not climbed from.
_FEW_SYMBOLS = 30
_FAR_BETTER = 10.0  # In nats of log probability.
_PATIENCE = 3  # The search ends once this many added levels in a row have gained nothing.
_NOTABLE_ENTROPY = 0.01  # In nats. A cap that moves the entropy by less is said not to matter.


class SupportWarning(UserWarning):
    """The fitted support is not an estimate: a larger one would make the pattern likelier still.

    `fit` gives it when the cap holds the support back, or when no symbol was seen twice.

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
        Whether the support was fitted, and its cap held it back. It may lie just under the cap.
    entropy_doubt : str
        Why the entropy is no estimate, as when it depends on the cap. Otherwise it is empty.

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
    entropy_doubt: str = ""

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
        The most levels to use. By default, as many as the data call for. On a heavy tail, too few
        levels put the entropy far too high: `check_levels` warns of that.
    support : int, optional
        The number of symbols, seen or not. By default it is fitted too.
    objective : {"exact", "bethe", "corrected"}, optional
        "corrected" is the Bethe value times our leading law. By default it is "exact" if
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
        If the fitted support is not an estimate. It says whether the entropy depends on the cap.
    LevelsWarning
        If "exact" or "corrected", without `levels`, stops at its limit and more fit far better.

    Examples
    --------
    >>> best = fit(Profile.from_counts([4, 1]))  # (1 ± 1/√3) / 2
    >>> best.levels.round(4), best.sizes, best.objective
    (array([0.7887, 0.2113]), array([1, 1]), 'exact')
    """
    least, most = support_range(as_profile(profile), support, max_support)
    if support is None:
        search = CappedSearch(profile, levels, objective, most)
        search.warn_of_support()
        best = replace(search.best, entropy_doubt=search.entropy_doubt())
    else:
        best = _best_fit(profile, levels, objective, least, most)
    if levels is None and objective in ("exact", "corrected"):  # They allow few levels only.
        check_levels(profile, best, support=support, max_support=max_support)
    return best


def _best_fit(
    profile: Profile, levels: int | None, objective: str | None, least: int, most: int
) -> Fit:
    """The result of the search, for a support between `least` and `most`."""
    if levels is None and objective in (None, "bethe"):
        best = open_search.search(profile, least, most, exact_if_cheap=objective is None)
    else:
        chosen, count = _as_objective("exact" if objective is None else objective, levels)
        best = _add_levels(profile, chosen, count, least, most)
    order = np.argsort(-best.log_levels)
    sizes = best.sizes[order]
    weights = np.exp(best.log_levels[order] - best.log_levels.max())
    return Fit(weights / (weights @ sizes), sizes, best.objective.name, best.value, at_cap=False)


class CappedSearch:
    """A search that fits the support too, up to a cap. Its result is `best`, with `at_cap` set.

    The warning is a step of its own, because its text may take a second search.
    """

    def __init__(
        self, profile: Profile, levels: int | None, objective: str | None, cap: int | None = None
    ) -> None:
        least, cap = support_range(profile, None, cap)
        self._profile, self._cap = profile, cap
        # Ten times the cap, or a tenth of it if it cannot be raised.
        self._other_cap = min(10 * cap, MAX_N) if cap < MAX_N else max(cap // 10, least)
        self._search = partial(_best_fit, profile, levels, objective, least)
        best = self._search(cap)
        # A search that the cap holds back may stop short of it. Another cap reveals that.
        at_cap = best.support > 0.999 * cap or (
            2 * best.support > cap and self._with_other_cap.support > cap
        )
        self.best = replace(best, at_cap=at_cap)

    @cached_property
    def _with_other_cap(self) -> Fit:
        return self._search(self._other_cap)

    def _cap_moves_entropy(self) -> bool:
        return abs(self._with_other_cap.entropy - self.best.entropy) > _NOTABLE_ENTROPY

    def entropy_doubt(self) -> str:
        """Why the entropy of `best` is no estimate, or an empty string."""
        if self.best.at_cap and self._cap_moves_entropy():
            return "it depends on the support's cap"
        return "no symbol was seen twice" if self._profile.seen == self._profile.length else ""

    def warn_of_support(self) -> None:
        """Give a `SupportWarning` if the fitted support is no estimate."""
        best = self.best
        if best.at_cap:
            message = (
                f"the support is held back by its cap of {self._cap:,}, so it is not an estimate"
            )
            if self._cap_moves_entropy():
                message += (
                    f". The entropy depends on the cap too: it is {best.entropy:.2f} nats, "
                    f"but {self._with_other_cap.entropy:.2f} with a cap of {self._other_cap:,}"
                )
            advice = "Set the cap with --max-support (in Python, max_support)"
            warnings.warn(f"{message}. {advice}", SupportWarning, 3)
        elif self._profile.seen == self._profile.length:
            message = (
                "no symbol was seen twice, so the exact probability rises with the support for "
                "ever: the support and entropy found are artefacts of the objective "
                f"{best.objective!r}"
            )
            warnings.warn(message, SupportWarning, 3)


def check_levels(
    profile: Profile, best: Fit, *, support: int | None = None, max_support: int | None = None
) -> None:
    """Give a `LevelsWarning` if more levels than `best` has would fit far better.

    Far better means that the log of the Bethe probability rises by over 10, plus 1 for each
    added level.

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
    """Fit one level, then two, and so on, and keep the best.

    `leader` is the result with the latest number of levels, even if it gained nothing.
    """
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
    guesses: list[starts.Mixture] = []
    if previous is not None:
        guesses += starts.splits(previous.sizes, previous.log_levels + math.log(profile.length))
    if count <= len(profile.frequencies):
        guesses.append(starts.clustered(profile, count))
    refined = [starts.refined(profile, guess, least, most) for guess in guesses]
    points = [starts.rounded(mixture, least, most) for mixture in refined + guesses]
    # With few symbols the mixtures are poor guides, but climbs are cheap.
    few = profile.seen <= _FEW_SYMBOLS and count <= OBJECTIVES["exact"].max_levels
    climbs = 2 * _CLIMBS if few else _CLIMBS
    if objective is OBJECTIVES["exact"] and count > 2 and not few:
        # The exact value is slow here. Its maxima lie near Bethe's, so find those first.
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
    """The candidates, best first. Of those that are nearly the same, only the best is kept."""
    distinct: dict[tuple[float, ...], Candidate] = {}
    for candidate in sorted(candidates, key=lambda candidate: -candidate.value):
        relative_levels = np.exp(candidate.log_levels - candidate.log_levels.max())
        distinct.setdefault((*candidate.sizes, *relative_levels.round(1)), candidate)
    return list(distinct.values())


def _as_objective(name: str, levels: int | None) -> tuple[Objective, int]:
    """The objective, and the number of levels, which by default is the most that it takes."""
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise ValueError(f"unknown objective {name!r}: choose from {', '.join(OBJECTIVES)}")
    limit = OBJECTIVES[name].max_levels
    levels = limit if levels is None else as_count(levels, "the number of levels", 1)
    if levels > limit:
        raise LimitError(
            f"{levels} levels are past the limit of {limit} for the objective {name!r} "
            f"('bethe' goes up to {OBJECTIVES['bethe'].max_levels}). Give neither a number of "
            "levels nor an objective, and the fit takes as many levels as it needs"
        )
    return OBJECTIVES[name], levels


def _default_cap(profile: Profile) -> int:
    """Room for 100 times the symbols seen, and for what the rarity of repeats suggests.

    If l_1 symbols were seen once and l_2 twice, Chao estimates that l_1² / (2 l_2) went unseen.
    The cap is four times that. Without l_2, each symbol of the next frequency μ counts μ - 1 times.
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
