"""What each column of a study's tables should hold for one matrix, by the second routes alone."""

import math
import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from flint import ctx

from blockperm.audit.routes import BARRIER, FORMULA, attempt, second_routes
from blockperm.definitions.formulas import Formulas, all_one
from blockperm.definitions.precise import scaled
from blockperm.laws import LAWS, LEADING
from blockperm.matrix.block import BlockMatrix

# The tolerance of a log: in general, and if the barrier method gives it.
TIGHT, BY_BARRIER = 1e-10, 1e-8
# Where no exact route reaches, the second-order law serves. `Formulas.next_order` is the scale of
# its error, and the worst error seen is 1/7 of that scale. The tolerance is LAW_MARGIN times the
# scale. If the tolerance would exceed LOOSEST, the law is not used.
LAW_MARGIN, LOOSEST = 1 / 4, 1e-2
# How the columns of each law start, with the name of its method in `Formulas`.
_LAW_OF_PREFIX = {law.prefix: law.key for law in LAWS.values() if hasattr(Formulas, law.key)}
# A column's name gives the law (if any), the form of the number, and the degree (if not Bethe).
_RATIO = re.compile(
    rf"(?:(all_one|{'|'.join(_LAW_OF_PREFIX)})_)?(log_ratio|ratio|log_error|log)_"
    r"(?:bethe|degree(\d+))"
)
_LOG_LARGEST_FLOAT = 709.78


class Estimate(NamedTuple):
    """What a cell should hold: `value`, to within `tolerance` times `scale`.

    If no route reaches the matrix, `route` is empty and there is no value.
    """

    quantity: str
    route: str = ""
    value: Any = None
    tolerance: float = math.inf
    scale: float = 1.0

    def minus(self, other: "Estimate") -> "Estimate":
        """The difference of two estimates. It gets the looser tolerance, and that one's route.

        If the tolerances are equal, it names the route that is not just a formula.
        """
        looser = max(other, self, key=lambda one: (one.tolerance, one.route != FORMULA))
        if not looser.route:
            return looser
        return looser._replace(value=self.value - other.value, scale=max(self.scale, other.scale))

    def error(self, found: Any) -> float:
        """How far a number or a list is from the value, in units of `scale`."""
        expected, found = np.array(self.value, dtype=float), np.array(found, dtype=float)
        if found.ndim:
            found = found[found != -math.inf]  # A type of size 0 has no coordinate in the value.
        if found.shape != expected.shape:
            return math.inf
        wrong = found != expected  # A ratio that overflows is infinite in both.
        return float(np.max(np.abs(found[wrong] - expected[wrong]) / self.scale, initial=0))


class Reference:
    """The estimates for one matrix. Each is computed when a column first needs it."""

    def __init__(self, matrix: BlockMatrix) -> None:
        self.matrix = matrix
        self.log_permanent = cache(self._log_permanent)
        self._law = cache(self._evaluate_law)
        self._formulas = cache(partial(Formulas, matrix))

    def column(self, name: str) -> Estimate:
        """The estimate for a column of `permanents.csv`, `predictions.csv` or `comparison.csv`."""
        if match := _RATIO.fullmatch(name):
            law, form, degree = match.groups()
            return self._of_ratio(law, form, int(degree) if degree else None)
        if name == "log_perm":
            return self.with_rounding(self.log_permanent(1))
        if name.endswith("scaled_sinkhorn"):
            log = self._formula("Sinkhorn", lambda: scaled(self.matrix).log_scaled_sinkhorn)
            log = log._replace(scale=1.0)
            return self.log_permanent(1).minus(log) if "ratio" in name else self.with_rounding(log)
        critical: dict[str, Callable[[], Any]] = {
            "rho_2": lambda: self._formulas().rho_2,
            "rho": lambda: self._formulas().rho,
            "log_t": lambda: self._formulas().critical_point()[0],
            "log_u": lambda: self._formulas().critical_point()[1],
            "log_hessian_det": lambda: self._formulas().log_hessian_det(),
        }
        if name in critical:
            return self._formula("rho" if "rho" in name else "Sinkhorn", critical[name])
        return Estimate(name)

    def with_rounding(self, log: Estimate) -> Estimate:
        """Allow for rounding in the log of a permanent, which may be n log n or more."""
        matrix = self.matrix
        largest = np.abs(np.nan_to_num(matrix.log_base, neginf=0)).max(0, initial=0)
        size = matrix.n * math.log1p(matrix.n) + matrix.col_sizes @ largest
        return log._replace(scale=1 + 1e-4 * size)

    def _of_ratio(self, law: str | None, form: str, degree: int | None) -> Estimate:
        if form == "log":
            return self.with_rounding(self.log_permanent(degree))
        if law and form != "log_error":
            log = self._law(law, degree)
        else:
            log = self.log_permanent(1).minus(self.log_permanent(degree))
        if form == "log_error":
            return log.minus(self._law(law or LEADING.prefix, degree))
        if form == "log_ratio" or not log.route:
            return log
        ratio = math.exp(log.value) if log.value < _LOG_LARGEST_FLOAT else math.inf
        return log._replace(value=ratio, scale=log.scale * ratio)

    def _evaluate_law(self, law: str, degree: int | None) -> Estimate:
        if law == "all_one":
            return self._formula("laws", partial(all_one, self.matrix.n, degree))
        name = _LAW_OF_PREFIX[law]
        return self._formula("laws", lambda: getattr(self._formulas(), name)(degree))

    def _formula(self, quantity: str, evaluate: Callable[[], Any]) -> Estimate:
        if (value := attempt(evaluate)) is None:
            return Estimate(quantity)
        scale = np.abs(np.array(value, dtype=float)).max(initial=1)
        return Estimate(quantity, FORMULA, value, TIGHT, float(scale))

    def _log_permanent(self, degree: int | None) -> Estimate:
        quantity = {None: "Bethe", 1: "permanent"}.get(degree, f"degree {degree}")
        for name, route in second_routes(self.matrix, degree).items():
            if (value := attempt(route)) is not None:
                return Estimate(quantity, name, value, BY_BARRIER if name == BARRIER else TIGHT)
        return attempt(partial(self._by_law, quantity, degree)) or Estimate(quantity)

    def _by_law(self, quantity: str, degree: int | None) -> Estimate | None:
        """Estimate the log of a permanent that no exact route reaches; None if n is too small.

        The second-order law gives its ratio to the scaled Sinkhorn permanent, which is known.
        """
        laws = self._formulas()
        if (tolerance := max(TIGHT, LAW_MARGIN * laws.next_order)) > LOOSEST:
            return None
        excess = laws.second_order_sinkhorn() - laws.second_order(degree)
        with ctx.workprec(256):
            value = scaled(self.matrix).log_scaled_sinkhorn + excess
        return Estimate(quantity, "second-order law", value, tolerance)
