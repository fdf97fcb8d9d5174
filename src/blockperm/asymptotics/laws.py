"""The asymptotic laws. With Λ = (2πn/e) Π_{i>=2} e^{-ρ_i} / (1 - ρ_i),

    perm / perm_{B,M} ~ M^{-1/(2M)} Λ^{(M-1)/(2M)},    perm / perm_B ~ Λ^{1/2}.

M = 2 is the paper's theorem. The other cases are ours: numerically supported, not proved.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from blockperm.asymptotics import spectrum
from blockperm.asymptotics.critical import critical_point
from blockperm.matrix.block import BlockMatrix, MatrixLike, as_matrix, matched_parts
from blockperm.matrix.errors import OutOfRangeWarning
from blockperm.matrix.runtime import Floats
from blockperm.matrix.validation import as_degree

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


class Prediction:
    """The laws for one matrix. They are applied to each independent part of a matrix with zeros.

    `doubt` says why they may be far from the truth, and is empty if they should be near it.
    """

    def __init__(self, matrix: BlockMatrix) -> None:
        parts = matched_parts(matrix)
        ratios = [spectrum.spectral_ratios(part) for part in parts]
        # Each part after the first brings one more eigenvalue 1.
        self.rho: Floats = -np.sort(-np.concatenate([np.ones(max(len(parts) - 1, 0)), *ratios]))
        self.rho_2 = float(self.rho[0]) if len(self.rho) else 0.0
        self._parts = list(zip(parts, ratios, strict=True))

    def log_ratio(self, degree: int | None = None) -> float:
        """The predicted log(perm / perm_B), or log(perm / perm_{B,M})."""
        degree = None if degree is None else as_degree(degree)
        return math.fsum(
            _log_law(
                math.log(2 * math.pi * part.n) - 1 - rho.sum() - spectrum.log_gap_product(part),
                degree,
            )
            for part, rho in self._parts
            if part.n > 1  # A lone entry has ratio 1 exactly.
        )

    @property
    def doubt(self) -> str:
        """Why the laws are out of their range here; the thresholds are ours."""
        if not self._parts:
            return ""
        part = self._parts[0][0]
        if len(self._parts) > 1 or part.log_base.min() == -math.inf:
            return "the matrix has zeros, and the theorem assumes positive entries"
        gap = 1 - self.rho_2
        if round(part.n * gap, 2) < LEAST_MIXING:  # Rounding must not decide a tie.
            return f"n(1 - rho_2) = {part.n * gap:.3g} is below {LEAST_MIXING}"
        if spectrum.slow_mode_weight(part) * LEAST_MIXING > 1:
            return f"the blocks that mix slowly are too small for rho_2 = {self.rho_2:.3g}"
        return ""


def predicted_log_ratio(A: MatrixLike, degree: int | None = None) -> float:
    """The asymptotic value of `log_ratio(A, degree)`; for degree 2, the theorem, equation (27).

    Warns with `OutOfRangeWarning` where the law need not be near the truth.

    >>> A = BlockMatrix([[0.36, 0.6], [0.16, 0.4]], [500, 500], [500, 500])
    >>> round(predicted_log_ratio(A, degree=2), 6)
    1.763134
    """
    prediction = Prediction(as_matrix(A))
    value = prediction.log_ratio(degree)
    if doubt := prediction.doubt:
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
