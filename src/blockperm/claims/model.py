"""What a claim and its control are, and how a verdict follows from numbers."""

import inspect
import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from blockperm.summaries.tally import CONDITIONAL, FAILS, IDENTITY, STATEMENT, SUPPORTED

ROUNDING = 1e-11
# An "identity" is an equation. A "numerical" claim is a limit, a rate or a bound. A claim of
# "wording" takes a sentence or a step of the paper to the letter.
Kind = Literal["identity", "numerical", "wording"]
Source = Literal["paper", "ours"]


class NothingToJudge(Exception):
    """The run lacks the matrices that a claim is about. The text says which those are."""


class Check(NamedTuple):
    """A measurement, which passes if `observed` is within `tolerance` of `expected`.

    If the statement may need a `condition`, `restricted` is the value observed under it.
    """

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
        if self.restricted is None:
            return float(self.observed)
        values = np.array([self.observed, self.restricted], float)
        return float(values[np.abs(values - self.expected).argmin()])


class Control:
    """A wrong version of a statement, which the statement's check must reject.

    `changes` are arguments for the claim's function, in place of its defaults. They must change the
    observed value, since the expected value and the tolerance stay those of the claim.
    """

    def __init__(self, statement: str, /, **changes: Any) -> None:
        self.statement, self.changes = statement, changes


class Claim(NamedTuple):
    """A statement, the function that measures it, and its control.

    With its default arguments, `measure` measures the statement as it stands. `recorded` is the
    verdict that a run must find, and may be left out if the statement holds. `summaries.tally` has
    the values for `role` and `main_result`.

    If the claim `reads` a study, `measure` first gets a row for each matrix, with the cells of the
    ensemble and the comparison. A claim on the "published scatter" is judged only if the study
    `scatter` has the published settings. One on "any Fig. 1" is judged on whichever study that
    figure draws.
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
    reads: Literal["nothing", "published scatter", "any Fig. 1"] = "nothing"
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
    """Check many numbers or arrays by the value farthest from `expected`, or by any NaN."""
    flat = np.concatenate([np.ravel(value).astype(float) for value in values])
    return Check(float(expected), float(flat[np.abs(flat - expected).argmax()]), tolerance)


def equal(pairs: Iterable[tuple[Any, Any]], tolerance: float = ROUNDING) -> Check:
    """The largest relative difference within the pairs. Rationals are subtracted exactly."""
    return farthest(0, (abs(a - b) / np.max(abs(b)) for a, b in pairs), tolerance)


def ordered(chains: Iterable[Iterable[float]]) -> Check:
    """Check chains of inequalities a ≤ b ≤ …, by the most by which one is broken."""
    return farthest(0, (np.maximum(-np.diff(list(chain)), 0) for chain in chains), ROUNDING)


def power_law(
    power: float,
    functions: Iterable[Callable[[Any], float]],
    between: tuple[float, float],
    tolerance: float,
) -> Check:
    """Check that each |f(x)| goes like x to this power, by its slope on logarithmic axes."""
    a, b = between
    slopes = (math.log(abs(f(b) / f(a))) / math.log(b / a) for f in functions)
    return farthest(power, slopes, tolerance)


def falls_like_one_over_n(
    errors: Iterable[Callable[[int], float]], sizes: tuple[int, int] = (1000, 10_000)
) -> Check:
    """Check that each error has the slope −1. That of a law with a wrong constant has slope 0."""
    return power_law(-1, errors, sizes, 0.02)
