"""What a claim and its control are, and how a verdict follows from numbers."""

import inspect
import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from blockperm.studies.tally import CONDITIONAL, FAILS, IDENTITY, STATEMENT, SUPPORTED

ROUNDING = 1e-11
# "wording" is a sentence or step of the paper taken to the letter.
Kind = Literal["identity", "numerical", "wording"]
Source = Literal["paper", "ours"]


class Check(NamedTuple):
    """A measurement. If the statement may need a `condition`, `restricted` is taken under it."""

    expected: float
    observed: float
    tolerance: float
    condition: str = ""
    restricted: float | None = None
    note: str = ""

    def accepts(self, value: float | None) -> bool:
        return value is not None and abs(value - self.expected) <= self.tolerance

    @property
    def nearest(self) -> float:
        """Of the values with and without the condition, the one nearer to what is expected."""
        values = [self.observed] if self.restricted is None else [self.observed, self.restricted]
        return float(values[np.abs(np.subtract(values, self.expected)).argmin()])


class Control:
    """A wrong version of a statement: in words, and as other arguments for its measurement.

    They must change what is measured, since the expected value and the tolerance stay the claim's.
    """

    def __init__(self, statement: str, /, **changes: Any) -> None:
        self.statement, self.changes = statement, changes


class Claim(NamedTuple):
    """`measure` is called with the rows of each of `tables`; its defaults are the statement's.

    `recorded` is the verdict that a run must find, if that is not simply that the claim holds.
    `role` and `main_result` take their values from `studies.tally`.
    """

    name: str
    location: str
    kind: Kind
    statement: str
    method: str
    measure: Callable[..., Check]
    control: Control
    note: str = ""
    source: Source = "paper"
    tables: tuple[str, ...] = ()
    recorded: str | None = None
    role: str = STATEMENT
    main_result: str = ""

    @property
    def recorded_verdict(self) -> str:
        return self.recorded or self._holds

    @property
    def _holds(self) -> str:
        return SUPPORTED if self.kind == "numerical" else IDENTITY

    def verdict(self, check: Check) -> str:
        if check.accepts(check.observed):
            return self._holds
        return CONDITIONAL if check.accepts(check.restricted) else FAILS


def claim(
    location: str, kind: Kind, control: Control, **fields: Any
) -> Callable[[Callable[..., Check]], Claim]:
    """Make a claim of a function whose docstring gives the statement, the method and any note."""

    def make(measure: Callable[..., Check]) -> Claim:
        paragraphs = str(inspect.getdoc(measure)).split("\n\n")
        statement, method, *notes = (" ".join(paragraph.split()) for paragraph in paragraphs)
        name, note = measure.__name__, " ".join(notes)
        return Claim(name, location, kind, statement, method, measure, control, note, **fields)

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


def power_law(
    power: float,
    functions: Iterable[Callable[[Any], float]],
    between: tuple[float, float],
    tolerance: float,
) -> Check:
    """The slope of log |f(x)| against log x, for the f whose slope is farthest from `power`."""
    a, b = between
    slopes = (math.log(abs(f(b) / f(a))) / math.log(b / a) for f in functions)
    return farthest(power, slopes, tolerance)


def falls_like_one_over_n(
    errors: Iterable[Callable[[int], float]], sizes: tuple[int, int] = (1000, 10_000)
) -> Check:
    """The slope of log |error| against log n. A law with a wrong constant has slope 0."""
    return power_law(-1, errors, sizes, 0.02)
