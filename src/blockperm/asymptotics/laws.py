"""The asymptotic laws. With Λ = (2πn/e) Π_{i>=2} e^{-ρ_i} / (1 - ρ_i),

    perm / perm_{B,M} ~ M^{-1/(2M)} Λ^{(M-1)/(2M)},    perm / perm_B ~ Λ^{1/2}.

M = 2 is the paper's theorem. The other cases are ours: numerically supported, not proved.
"""

import math
import warnings
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from blockperm.asymptotics import crossover, second_order, spectrum
from blockperm.asymptotics.critical import critical_point
from blockperm.matrix.block import BlockMatrix, MatrixLike, as_matrix, matched_parts
from blockperm.matrix.errors import OutOfRangeWarning
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats
from blockperm.matrix.validation import as_degree

LAWS = ("leading", "second_order", "crossover")
LEAST_MIXING = 10


def all_one_log_ratio(n: int, degree: int | None = None) -> float:
    """The law without its ρ factor: log √(2πn/e), or log (πn/e)^{1/4} for degree 2."""
    return _log_law(math.log(2 * math.pi * n) - 1, degree)


def corollary_log_factor(rho: ArrayLike) -> float:
    """Σ ρ_i² / 8: the leading term of the log of the theorem's factor, as in the corollary."""
    return float(np.square(rho).sum() / 8)


def _log_law(log_lambda: float, degree: int | None) -> float:
    if degree is None:
        return log_lambda / 2
    return ((degree - 1) * log_lambda - math.log(degree)) / (2 * degree)


class _PartLaws:
    """The laws for one connected part. What the degrees share is computed once, when needed."""

    def __init__(self, part: Part) -> None:
        self.part, self.rho = part, spectrum.spectral_ratios(part)
        self._log_numerator = math.log(2 * math.pi * part.n) - 1 - sum(self.rho.tolist())

    @cached_property
    def log_gap_product(self) -> float:
        return spectrum.log_gap_product(self.part)

    @cached_property
    def terms(self) -> second_order.Terms:
        return second_order.terms(self.part)

    @cached_property
    def cut(self) -> crossover.Cut:
        return crossover.weakest_cut(self.part)

    def leading(self, degree: int | None) -> float:
        return _log_law(self._log_numerator - self.log_gap_product, degree)

    def second_order(self, degree: int | None) -> float:
        return self.leading(degree) + self.terms.of_ratio(1 / degree if degree else 0.0)

    def crossover(self, degree: int | None) -> float:
        log_lambda = self._log_numerator + math.log(2 * math.pi) + self.cut.log_traffic_over_gap
        value = _log_law(log_lambda, degree) + self.cut.log_probability(1)
        if degree is not None:
            value -= (math.log(degree) / 2 + self.cut.log_probability(degree)) / degree
        return value


class Prediction:
    """The laws for one matrix. They are applied to each independent part of a matrix with zeros.

    `doubt` says why the leading law may be far from the truth, and is empty if it should be near.
    """

    def __init__(self, matrix: BlockMatrix) -> None:
        self._parts = [_PartLaws(part) for part in matched_parts(matrix)]
        self._types = np.count_nonzero(matrix.row_sizes), np.count_nonzero(matrix.col_sizes)
        # Each part after the first brings one more eigenvalue 1.
        ones = np.ones(max(len(self._parts) - 1, 0))
        self.rho: Floats = -np.sort(-np.concatenate([ones, *(laws.rho for laws in self._parts)]))
        self.rho_2 = float(self.rho[0]) if len(self.rho) else 0.0

    def log_ratio(self, degree: int | None = None, law: str = "leading") -> float:
        """The predicted log(perm / perm_B), or log(perm / perm_{B,M})."""
        degree = None if degree is None else as_degree(degree)
        if _checked(law) == "crossover":
            if 2 not in self._types:
                raise ValueError(self.doubt_about(law))
            if len(self._parts) > 1:  # Nothing crosses the cut.
                law = "leading"
        # A lone entry has ratio 1 exactly.
        return math.fsum([getattr(laws, law)(degree) for laws in self._parts if laws.part.n > 1])

    @cached_property
    def doubt(self) -> str:
        """Why the leading law is out of its range here; the thresholds are ours."""
        if not self._parts:
            return ""
        part = self._parts[0].part
        if len(self._parts) > 1 or part.log_base.min() == -math.inf:
            return "the matrix has zeros, and the theorem assumes positive entries"
        gap = 1 - self.rho_2
        if round(part.n * gap, 2) < LEAST_MIXING:  # Rounding must not decide a tie.
            return f"n(1 - rho_2) = {part.n * gap:.3g} is below {LEAST_MIXING}"
        if spectrum.slow_mode_weight(part) * LEAST_MIXING > 1:
            return f"the blocks that mix slowly are too small for rho_2 = {self.rho_2:.3g}"
        return ""

    def doubt_about(self, law: str) -> str:
        """Why this law is out of its range here; empty within it."""
        if _checked(law) != "crossover":
            return self.doubt
        if 2 not in self._types:
            return (
                "the crossover law needs two types of rows or two of columns, "
                f"not {self._types[0]} x {self._types[1]}"
            )
        parts = [laws.part for laws in self._parts]
        cubes = sum((x.row_sizes @ x.draws() ** 3 / x.col_sizes**2.0).sum() for x in parts)
        return "the blocks are too small" if cubes > 0.1 else ""


def _checked(law: str) -> str:
    if law not in LAWS:
        raise ValueError(f"unknown law {law!r}: choose from {', '.join(LAWS)}")
    return law


def predicted_log_ratio(A: MatrixLike, degree: int | None = None, *, law: str = "leading") -> float:
    """The asymptotic value of `log_ratio(A, degree)`; for degree 2, the theorem, equation (27).

    Warns with `OutOfRangeWarning` where the law need not be near the truth.

    >>> A = BlockMatrix([[0.36, 0.6], [0.16, 0.4]], [500, 500], [500, 500])
    >>> round(predicted_log_ratio(A, degree=2), 6)
    1.763134
    """
    prediction = Prediction(as_matrix(A))
    value = prediction.log_ratio(degree, law)
    if doubt := prediction.doubt_about(law):
        warnings.warn(f"the prediction is out of its range: {doubt}", OutOfRangeWarning, 2)
    return value


def log_asymptotic_coefficient(A: MatrixLike, degree: int) -> float:
    """The log of the asymptotic form of Z^G (degree 1, equation 25) or Z^{B,2} (degree 2, 26).

    The paper's 2m is the number d of row and column types together.
    """
    if as_degree(degree) > 2:
        raise ValueError(f"the paper's asymptotic forms are for degrees 1 and 2, not {degree}")
    matrix = as_matrix(A)
    point = critical_point(matrix)
    r = np.concatenate([matrix.row_sizes, matrix.col_sizes])
    log_w, r = np.concatenate([point.log_t, point.log_u])[r > 0], r[r > 0]
    n, d = matrix.n, len(r)
    geometry = (
        math.log(n * math.sqrt(d))
        - (d / 2 - 1) * math.log(2 * math.pi)
        - d / 4 * math.log(r @ r)
        - point.log_hessian_det / 2
    )
    amplitude = -spectrum.log_gap_product(matched_parts(matrix)[0])
    if degree == 2:
        amplitude = (amplitude + point.rho.sum() + 1 - math.log(math.pi * n)) / 2
    return float(geometry + amplitude - r @ log_w)
