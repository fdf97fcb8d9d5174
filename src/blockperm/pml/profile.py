"""What is left of a sample when the names of its symbols, and their order, are forgotten."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any, Self

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.matrix.runtime import Ints
from blockperm.matrix.validation import MAX_TYPES

MAX_LENGTH = 10**9


class Profile:
    """`symbols[j]` distinct symbols were each seen `frequencies[j]` times: the paper's l and μ.

    Frequencies are positive and increasing. How many symbols went unseen is a property of a
    distribution, not of the sample.

    >>> profile = Profile.from_sample("abracadabra")
    >>> profile, profile.seen, profile.length
    (Profile({1: 2, 2: 2, 5: 1}), 5, 11)
    """

    def __init__(self, symbols_by_frequency: Mapping[int, int]) -> None:
        if not hasattr(symbols_by_frequency, "items"):
            raise ValueError(
                "a profile maps each frequency to its number of symbols; "
                "for one count a symbol, use Profile.from_counts"
            )
        pairs: Counter[int] = Counter()
        for frequency, symbols in symbols_by_frequency.items():
            pairs[as_count(frequency, "a frequency")] += as_count(symbols, "a number of symbols")
        if pairs[0]:
            raise ValueError(
                "a profile has no frequency 0: count the unseen symbols in the support instead"
            )
        self._pairs = dict(sorted((+pairs).items()))
        if not self._pairs:
            raise ValueError("the sample is empty")
        if self.length > MAX_LENGTH:
            raise LimitError(f"a sample of {self.length:,} is past the limit of {MAX_LENGTH:,}")
        if len(self._pairs) >= MAX_TYPES:
            raise LimitError(
                f"{len(self._pairs)} distinct frequencies are past the limit of {MAX_TYPES - 1}"
            )
        self._table = np.array([list(self._pairs), list(self._pairs.values())], dtype=np.int64)

    @classmethod
    def from_counts(cls, counts: Iterable[int] | Mapping[Any, int]) -> Self:
        """Build from one count a symbol, or from a mapping of symbol to count. Zeros are dropped.

        >>> Profile.from_counts([2, 1, 0, 1])
        Profile({1: 2, 2: 1})
        """
        values = counts.values() if isinstance(counts, Mapping) else counts
        return cls(Counter(filter(None, (as_count(value, "a count") for value in values))))

    @classmethod
    def from_sample(cls, sample: Iterable[Hashable]) -> Self:
        """Build from the symbols themselves, as they were drawn."""
        if isinstance(sample, Mapping):
            raise ValueError("for a mapping of symbol to count, use Profile.from_counts")
        counts = Counter(sample)
        # Each NaN would pass for a new symbol.
        if any(isinstance(symbol, float | np.floating) and math.isnan(symbol) for symbol in counts):
            raise ValueError("the sample holds NaN: drop the missing values first")
        return cls.from_counts(counts)

    @property
    def frequencies(self) -> Ints:
        """The distinct frequencies, in increasing order."""
        return np.array(self._table[0])

    @property
    def symbols(self) -> Ints:
        """How many symbols have each frequency."""
        return np.array(self._table[1])

    @property
    def seen(self) -> int:
        """The number of distinct symbols in the sample."""
        return sum(self._pairs.values())

    @property
    def length(self) -> int:
        """The number of draws."""
        return sum(frequency * symbols for frequency, symbols in self._pairs.items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Profile) and self._pairs == other._pairs

    def __hash__(self) -> int:
        return hash(tuple(self._pairs.items()))

    def __repr__(self) -> str:
        return f"Profile({self._pairs})"


def as_profile(profile: object) -> Profile:
    """Refuse a bare list or mapping, which could stand for counts as well as for a profile."""
    if not isinstance(profile, Profile):
        raise ValueError(
            f"expected a Profile, not {type(profile).__name__}: "
            "see Profile, Profile.from_counts and Profile.from_sample"
        )
    return profile


def as_count(value: Any, name: str, least: int = 0) -> int:
    """A whole number, of any real type."""
    whole = isinstance(value, Real) and value not in (math.inf, -math.inf) and value % 1 == 0
    if isinstance(value, bool) or not whole or value < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, not {value!r}")
    return int(value)
