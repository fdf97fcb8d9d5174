"""The fit against an exhaustive search that shares no code with it."""

import math
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from scipy.special import gammaln

from blockperm.pml import Profile, fit, fitting


def partitions(total, largest=None):
    if total == 0:
        yield ()
    for first in range(1, min(total, largest or total) + 1):
        for rest in partitions(total - first, first):
            yield (first, *rest)


@cache
def assignments(counts, levels):
    """Send each seen symbol to a level: how many ways give these symbols and draws a level."""
    ways = Counter()
    for homes in product(range(levels), repeat=len(counts)):
        ways[
            tuple(np.bincount(homes, None, levels)), tuple(np.bincount(homes, counts, levels))
        ] += 1
    return ways


def probability(counts, sizes):
    """The pattern's probability, as a polynomial that takes rows of levels."""
    terms = Counter()
    for (symbols, draws), ways in assignments(counts, len(sizes)).items():
        terms[draws] += ways * math.prod(map(math.perm, sizes, symbols))
    powers, coefficients = np.array(list(terms)).T, np.array(list(terms.values()), dtype=float)
    return lambda levels: np.exp(np.log(levels) @ powers) @ coefficients


@cache
def best_for_sizes(counts, sizes):
    """The maximum over a grid of the levels' masses, refined around its best node."""
    polynomial = probability(counts, sizes)
    nodes = np.array([(0, *x) for x in product(np.linspace(-1, 1, 17), repeat=len(sizes) - 1)])
    centre = 0
    for width in (6, 1, 0.2, 0.03, 0.004):
        masses = np.exp(centre + width * nodes)
        values = polynomial(masses / masses.sum(axis=1, keepdims=True) / sizes)
        centre = centre + width * nodes[values.argmax()]
    return values.max()


def exhaustive(counts, levels, supports):
    return math.log(
        max(
            best_for_sizes(counts, sizes)
            for count in range(1, levels + 1)
            for sizes in combinations_with_replacement(range(1, max(supports) + 1), count)
            if sum(sizes) in supports
        )
    )


def name(counts):
    return "".join(map(str, counts))


@pytest.mark.slow
@pytest.mark.parametrize("counts", [c for n in range(1, 8) for c in partitions(n)], ids=name)
def test_every_small_pattern(counts, monkeypatch):
    # A fit of three levels repeats the search for one and for two.
    monkeypatch.setattr(fitting, "_search", cache(fitting._search))
    profile, fixed = Profile.from_counts(counts), len(counts) + 2
    runs = [(levels, range(len(counts), 11)) for levels in (1, 2, 3)]
    for levels, supports in [*runs, (3, [fixed])]:
        # `fit` would search once more, only to learn whether the cap matters.
        best = fitting._best_fit(profile, levels, "exact", supports[0], supports[-1])
        value = math.log(probability(counts, best.sizes.tolist())(best.levels))
        assert best.support in supports and len(best.levels) <= levels
        assert best.log_objective == pytest.approx(value, abs=1e-12)
        assert value >= exhaustive(counts, levels, supports) - 1e-8


def best_with_two_levels(counts, ratio, most):
    """The best log-probability and sizes, over all sizes up to `most`, for one ratio of levels.

    With c_t = [z^t] Π (1 + z ratio^count), and falling powers written (k)_t, the probability is
    Σ_t c_t (k_1)_t (k_2)_{seen - t} / (k_1 ratio + k_2)^length.
    """
    log_c = np.zeros(1)
    for count in counts:
        log_c = np.logaddexp(np.r_[log_c, -np.inf], np.r_[-np.inf, log_c + count * math.log(ratio)])
    t, k = np.arange(len(log_c)), np.arange(1, most + 1)[:, None]
    # Any t beyond k hits a pole of gamma, and so gets weight 0.
    falling = gammaln(k + 1) - gammaln(np.maximum(k - t + 1, 0))
    best = -np.inf, None
    for k_1 in range(1, len(counts) + 1):
        terms = (log_c + falling[k_1 - 1])[: k_1 + 1] + falling[:, ::-1][:, : k_1 + 1]
        values = np.logaddexp.reduce(terms, axis=1) - sum(counts) * np.log(k_1 * ratio + k[:, 0])
        best = max(best, (values.max(), [k_1, values.argmax() + 1]), key=lambda pair: pair[0])
    return best


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_two_levels_against_all_sizes_on_zipf_samples(seed):
    law = 1 / np.arange(1, 101)
    counts = [c for c in np.random.default_rng(seed).multinomial(150, law / law.sum()) if c]
    best = fit(Profile.from_counts(counts), 2, max_support=200)
    value, sizes = best_with_two_levels(counts, best.levels[0] / best.levels[1], 200)
    assert sizes == best.sizes.tolist()
    assert best.log_objective == pytest.approx(value, abs=1e-10)
    for ratio in np.geomspace(1.1, 100, 40):
        assert best_with_two_levels(counts, ratio, 200)[0] <= value + 1e-9
