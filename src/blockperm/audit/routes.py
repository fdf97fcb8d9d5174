"""Every way to compute each quantity of one matrix, as natural logs (but for ρ_2)."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from blockperm import definitions
from blockperm.asymptotics.laws import Prediction
from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.errors import ConvergenceError, LimitError
from blockperm.permanents.logs import log_bethe_permanent, log_scaled_sinkhorn_permanent
from blockperm.permanents.rational import exact_bethe_power

# For each quantity, the name of each route and how to run it.
Routes = dict[str, dict[str, Callable[[], float]]]
_QUICK_N = 60  # The lattice is quick up to here, on a matrix with few types.


def attempt(route: Callable[[], float]) -> float | None:
    """The value, or None where the route does not reach."""
    try:
        return route()
    except (LimitError, ConvergenceError):
        return None


def _log(value: Fraction | float) -> float:
    top, bottom = value.as_integer_ratio()
    return math.log(top) - math.log(bottom)


def slow_routes(A: BlockMatrix) -> Routes:
    """The routes through `definitions`, the quickest first."""
    factors = cache(partial(definitions.sinkhorn_factors, A))

    def sinkhorn() -> float:
        x, y = factors()
        return float(-A.n - A.row_sizes @ np.log(x) - A.col_sizes @ np.log(y))

    def rho() -> Any:
        x, y = factors()
        kernel = definitions.walk_kernel(A.base, A.row_sizes * x**2, A.col_sizes * y**2)
        return np.r_[np.sort(np.linalg.eigvals(kernel).real)[-2::-1], 0]

    def theorem() -> float:
        return math.log(math.pi * A.n / math.e * np.prod(np.exp(-rho()) / (1 - rho()))) / 4

    return {
        "log_perm": {
            "generating function": lambda: _log(definitions.squared_by_coefficient(A, 1)) / 2,
            "sum over permutations": lambda: _log(definitions.permutation_sum(A)),
        },
        "log_degree2": {
            "generating function": lambda: _log(definitions.squared_by_coefficient(A, 2)) / 2,
            "cycle penalty": lambda: (
                _log(definitions.cycle_penalty(A) * definitions.permutation_sum(A) ** 2) / 2
            ),
        },
        "log_bethe": {"barrier method": lambda: definitions.log_bethe_maximum(A)},
        "log_scaled_sinkhorn": {"alternating scaling": sinkhorn},
        "rho_2": {"eigenvalues of W": lambda: float(rho()[0])},
        # A lone entry is predicted exactly, not by the theorem.
        "predicted_log_ratio_degree2": {"eigenvalues of W": theorem} if A.n > 1 else {},
    }


def fast_routes(A: BlockMatrix) -> Routes:
    """The library's own methods, each forced in turn."""

    def forced(degree: int | None, *methods: str) -> dict[str, Callable[[], float]]:
        routes: dict[str, Callable[[], float]] = {
            method: partial(log_bethe_permanent, A, degree, method=method) for method in methods
        }
        if degree and A.n <= _QUICK_N // degree:
            routes["rationals"] = lambda: _log(exact_bethe_power(A, degree)) / degree
        return routes

    return {
        "log_perm": forced(1, "lattice", "contour", "dense"),
        "log_degree2": forced(2, "lattice", "contour"),
        "log_bethe": forced(None, "newton", "sum_product"),
        "log_scaled_sinkhorn": {"newton": partial(log_scaled_sinkhorn_permanent, A)},
        "rho_2": {"singular values": lambda: Prediction(A).rho_2},
        "predicted_log_ratio_degree2": {"singular values": lambda: Prediction(A).log_ratio(2)},
    }
