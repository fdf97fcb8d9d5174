"""Profiles, and the probability of a pattern against its definition."""

import math
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockperm import BlockMatrix, LimitError, exact_bethe_power, log_bethe_permanent
from blockperm.pml import Profile, log_pattern_probability, pattern_matrix

counts_lists = st.lists(st.integers(1, 6), min_size=1, max_size=4)
weighted_sizes = st.lists(st.tuples(st.integers(1, 50), st.integers(1, 2)), min_size=1, max_size=3)


def distribution(pairs):
    total = sum(weight * size for weight, size in pairs)
    return [Fraction(weight, total) for weight, _ in pairs], [size for _, size in pairs]


def test_three_ways_to_a_profile():
    profile = Profile({2: 2, 5: 1, 1: 2, 7: 0})
    assert profile == Profile.from_sample("abracadabra")
    assert profile == Profile.from_counts(np.array([5.0, 2, 0, 2, 1, 1]))
    assert profile == Profile.from_counts(Counter("abracadabra"))
    assert len({profile, Profile.from_sample("abracadabra"), Profile({1: 1})}) == 2
    assert (profile.frequencies.tolist(), profile.symbols.tolist()) == ([1, 2, 5], [2, 2, 1])
    assert (profile.seen, profile.length) == (5, 11)


@pytest.mark.parametrize(
    "make, argument, message",
    [
        (Profile, {}, "empty"),
        (Profile, [2, 1], "from_counts"),
        (Profile, {0: 3, 1: 2}, "no frequency 0"),
        (Profile, {1: -2}, "whole number"),
        (Profile, {10**30: 1}, "past the limit"),
        (Profile, dict.fromkeys(range(1, 2001), 1), "distinct frequencies"),
        (Profile.from_counts, [0, 0], "empty"),
        *[(Profile.from_counts, [1, x], "whole") for x in (1.5, math.nan, math.inf, "2", True)],
        (Profile.from_sample, np.array([1, math.nan]), "NaN"),
        (Profile.from_sample, {"a": 2}, "from_counts"),
    ],
)
def test_bad_profiles(make, argument, message):
    with pytest.raises(ValueError, match=message):
        make(argument)


@given(counts_lists, weighted_sizes)
def test_probability_is_a_sum_over_namings_of_the_symbols(counts, pairs):
    levels, sizes = distribution(pairs)
    law = [level for level, size in zip(levels, sizes, strict=True) for _ in range(size)]
    total = sum(math.prod(map(pow, named, counts)) for named in permutations(law, len(counts)))
    value = log_pattern_probability(Profile.from_counts(counts), levels, sizes)
    assert value == pytest.approx(math.log(total) if total else -math.inf, abs=1e-12)


@given(counts_lists, weighted_sizes)
def test_approximations_are_those_of_the_matrix(counts, pairs):
    levels, sizes = distribution([*pairs, (1, len(counts))])
    unseen = sum(sizes) - len(counts)
    base = [[level**count for count in (0, *counts)] for level in levels]
    matrix = BlockMatrix(base, sizes, [unseen] + [1] * len(counts))
    expected = {2: math.log(exact_bethe_power(matrix, 2)) / 2, None: log_bethe_permanent(matrix)}
    for degree, log in expected.items():
        value = log_pattern_probability(Profile.from_counts(counts), levels, sizes, degree)
        assert value == pytest.approx(log - math.lgamma(unseen + 1), abs=1e-10)


@pytest.mark.parametrize("pairs", [[(1, 3)], [(9, 1), (3, 2), (1, 4)], [(10**6, 2), (1, 10**8)]])
def test_all_patterns_of_length_6_sum_to_1(pairs):
    patterns = [
        p
        for p in product(range(6), repeat=6)
        if all(p[i] <= max(p[:i], default=-1) + 1 for i in range(6))
    ]
    assert len(patterns) == 203  # The Bell number.
    total = math.fsum(
        times * math.exp(log_pattern_probability(profile, *distribution(pairs)))
        for profile, times in Counter(map(Profile.from_sample, patterns)).items()
    )
    assert total == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("support", [3, 4, 10**3, 10**6, 10**9])
def test_a_large_support_loses_no_digits(support):
    expected = mpmath.log(math.perm(support, 3)) - 4 * mpmath.log(support)
    value = log_pattern_probability(Profile({1: 2, 2: 1}), [1 / support], [support])
    assert value == pytest.approx(float(expected), abs=1e-12)


def test_frequencies_whose_powers_underflow():
    a, b = mpmath.mpf(0.5001), 1 - mpmath.mpf(0.5001)
    expected = mpmath.log(a**5020 * b**4980 + a**4980 * b**5020)
    value = log_pattern_probability(Profile.from_counts([5020, 4980]), [0.5001, 0.4999], [1, 1])
    assert value == pytest.approx(float(expected), abs=1e-10)


def test_empty_levels_and_rounded_totals_change_nothing():
    profile = Profile({1000: 4})
    expected = math.log(24) - 4000 * math.log(4)
    for levels, sizes in ([0.9, 0.25], [0, 4]), ([0.25 + 1e-10], [4]):
        assert log_pattern_probability(profile, levels, sizes) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(
    "levels, sizes, message",
    [
        ([0.3], [3], "sum to 1"),
        ([], [], "sum to 1"),
        ([0.5, 0.0], [2, 1], "above 0"),
        ([math.nan], [2], "above 0"),
        ([0.4], [2.5], "whole number"),
        ([0.5], [1, 1], "same length"),
        (0.5, 2, "sequences"),
        ([1e-10], [10**10], "past the limit"),
    ],
)
def test_bad_distributions(levels, sizes, message):
    for function in (pattern_matrix, log_pattern_probability):
        with pytest.raises(ValueError, match=message):
            function(Profile({1: 2}), levels, sizes)


def test_other_refusals():
    with pytest.raises(ValueError, match="smaller than the 3 symbols seen"):
        pattern_matrix(Profile({1: 3}), [0.5], [2])
    with pytest.raises(ValueError, match="expected a Profile"):
        log_pattern_probability([2, 1], [0.5], [2])
    with pytest.raises(ValueError, match="degree"):
        log_pattern_probability(Profile({1: 3}), [0.5], [2], degree=0)
    profile, weights = Profile(dict.fromkeys(range(1, 21), 100)), np.arange(1, 21)
    with pytest.raises(LimitError, match="past the work or memory limit"):
        log_pattern_probability(profile, weights / 21_000, [100] * 20)


def test_the_package_loads_nothing_of_the_pipeline():
    code = "import sys, blockperm.pml; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "matplotlib", "snakemake", "scipy"} & set(loaded)
    ours = {name.split(".")[1] for name in loaded if name.startswith("blockperm.")}
    assert ours == {"laws", "matrix", "permanents", "asymptotics", "pml"}
