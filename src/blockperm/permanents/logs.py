"""Natural logs of the permanent, of its approximations and of their ratios."""

import math
from collections.abc import Callable
from functools import partial

from blockperm.matrix.block import BlockMatrix, MatrixLike, as_matrix, matched_parts
from blockperm.matrix.parts import Part
from blockperm.matrix.validation import as_degree
from blockperm.permanents import bethe, small
from blockperm.permanents.choose import choose


class Excess:
    """log(perm_{B,M} / perm_scS) of a matrix: planned on construction, computed when called.

    `degree` is M, or None for the Bethe permanent. `method` names the methods picked.
    """

    def __init__(self, matrix: BlockMatrix, degree: int | None, method: str | None = None) -> None:
        parts = matrix.parts or []
        self._runs: list[Callable[[], float]]
        if degree is None:
            self.method = name = "newton" if method is None else method
            if name not in bethe.METHODS:
                raise ValueError(
                    f"unknown method {name!r} for the Bethe permanent: "
                    f"choose from {', '.join(bethe.METHODS)}"
                )
            self._runs = [partial(_bethe_excess, part, name) for part in parts]
        else:
            plans = choose(parts, as_degree(degree), method)
            self.method = "+".join(sorted({plan.method for plan in plans}))
            self._runs = [plan.run for plan in plans]

    def __call__(self) -> float:
        return math.fsum([run() for run in self._runs])


def _bethe_excess(part: Part, method: str) -> float:
    return bethe.solve(part, method).excess


def log_permanent(A: MatrixLike, *, method: str | None = None) -> float:
    """log perm(A), where perm(A) = Σ_σ Π_i a_{i,σ(i)} is equation (1); -inf if that is 0.

    `method` is "lattice", "contour", "dense" or "sparse"; by default the cheapest is taken.

    >>> round(math.exp(log_permanent([[1, 2], [3, 4]])), 9)
    10.0
    """
    if method is None and (value := small.log_permanent(A)) is not None:
        return value
    return log_bethe_permanent(A, 1, method=method)


def log_bethe_permanent(
    A: MatrixLike, degree: int | None = None, *, method: str | None = None
) -> float:
    """log perm_B(A), or with a `degree` M, log perm_{B,M}(A) of equation (4).

    `method` is "newton" or "sum_product" for the first, and as in `log_permanent` for the second.

    >>> round(math.exp(log_bethe_permanent([[1, 2], [3, 4]])), 9)  # max(ad, bc)
    6.0
    """
    matrix = as_matrix(A)
    return Excess(matrix, degree, method)() + log_scaled_sinkhorn_permanent(matrix)


def log_scaled_sinkhorn_permanent(A: MatrixLike) -> float:
    """log perm_scS(A) = -n - Σ log x - Σ log y, where x A y is doubly stochastic (Appendix D).

    >>> round(log_scaled_sinkhorn_permanent([[0.5, 0.5], [0.5, 0.5]]), 9)
    -2.0
    """
    parts = as_matrix(A).parts
    if parts is None:
        return -math.inf
    return math.fsum([part.scaling.log_scaled_sinkhorn for part in parts])


def log_ratio(A: MatrixLike, degree: int | None = None, *, method: str | None = None) -> float:
    """log(perm / perm_B), or log(perm / perm_{B,M}), to 1e-10 however large the two logs are.

    `method` is as in `log_permanent`, and serves degree M too.

    >>> A = BlockMatrix([[0.36, 0.6], [0.16, 0.4]], [500_000_000] * 2, [500_000_000] * 2)
    >>> round(log_ratio(A, degree=2), 10)
    5.217012038
    """
    matrix = as_matrix(A)
    matched_parts(matrix)
    below = Excess(matrix, degree, None if degree is None else method)
    above = Excess(matrix, 1, method)
    return above() - below()
