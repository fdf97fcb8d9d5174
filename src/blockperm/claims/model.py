"""What a claim is, and how its verdict follows from numbers."""

import inspect
import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

ROUNDING = 1e-11
FAILS = "does not hold"
# An "identity" that fails stops the run, since our code is then wrong. "wording" is a sentence
# or step of the paper taken to the letter; no result rests on it.
Kind = Literal["identity", "numerical", "wording"]


class Check(NamedTuple):
    """A measurement. If the statement may need a `condition`, `restricted` is taken under it."""

    expected: float
    observed: float
    tolerance: float
    condition: str = ""
    restricted: float | None = None

    def under(self, condition: str, check: "Check") -> "Check":
        """Add the same measurement under a condition."""
        return self._replace(condition=condition, restricted=float(check.observed))

    def accepts(self, value: float | None) -> bool:
        return value is not None and abs(value - self.expected) <= self.tolerance


class Claim(NamedTuple):
    """`measure` is called with the rows of `table`, if there is one, and otherwise with nothing."""

    name: str
    location: str
    kind: Kind
    statement: str
    method: str
    measure: Callable[..., Check]
    table: str | None = None

    def verdict(self, check: Check) -> str:
        if check.accepts(check.observed):
            return "numerical support" if self.kind == "numerical" else "exact identity"
        return "holds under a condition" if check.accepts(check.restricted) else FAILS


def claim(
    location: str, kind: Kind, table: str | None = None
) -> Callable[[Callable[..., Check]], Claim]:
    """Make a claim of a function whose docstring gives the statement and then the method."""

    def make(measure: Callable[..., Check]) -> Claim:
        statement, method = (
            " ".join(p.split()) for p in str(inspect.getdoc(measure)).split("\n\n")
        )
        return Claim(measure.__name__, location, kind, statement, method, measure, table)

    return make


def farthest(expected: float, values: Iterable[Any], tolerance: float) -> Check:
    """The worst of many measurements; a NaN is the worst of all."""
    flat = np.concatenate([np.ravel(value).astype(float) for value in values])
    return Check(float(expected), float(flat[np.abs(flat - expected).argmax()]), tolerance)


def equal(pairs: Iterable[tuple[Any, Any]], tolerance: float = ROUNDING) -> Check:
    """The largest relative difference within the pairs. Rationals are subtracted exactly."""
    return farthest(0, (abs(a - b) / np.max(abs(b)) for a, b in pairs), tolerance)


def ordered(chains: Iterable[Iterable[float]]) -> Check:
    """The most by which a chain a <= b <= ... is broken."""
    return farthest(0, (np.maximum(-np.diff(list(chain)), 0) for chain in chains), ROUNDING)


def falls_like_one_over_n(
    errors: Iterable[Callable[[int], float]],
    sizes: tuple[int, int] = (1000, 10_000),
    tolerance: float = 0.02,
) -> Check:
    """The slope of log |error| against log n. A law with a wrong constant has slope 0."""
    small, large = sizes
    slopes = (math.log(abs(e(large) / e(small))) / math.log(large / small) for e in errors)
    return farthest(-1, slopes, tolerance)
