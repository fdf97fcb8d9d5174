"""The Sinkhorn equations and the Bethe optimum, by the plainest solvers, for positive matrices."""

import numpy as np

from blockperm.matrix.block import BlockMatrix, MatrixLike, as_matrix
from blockperm.matrix.errors import ConvergenceError, LimitError
from blockperm.matrix.runtime import Floats

MAX_ENTRIES = 64
MAX_N = 100
MAX_SPREAD = 20
MAX_SWEEPS = 100_000


def _small_and_positive(A: MatrixLike) -> BlockMatrix:
    matrix = as_matrix(A)
    sizes = np.r_[matrix.row_sizes, matrix.col_sizes]
    if not 0 < matrix.log_base.size <= MAX_ENTRIES or sizes.min() == 0:
        raise LimitError(f"the plain solvers take 1 to {MAX_ENTRIES} blocks, none of them empty")
    if np.abs(matrix.log_base).max() > 100:
        raise LimitError("the plain solvers take entries between exp(-100) and exp(100)")
    return matrix


def sinkhorn_factors(A: MatrixLike) -> tuple[Floats, Floats]:
    """x = 1 / (B (l y)) and y = 1 / (Bᵀ (k x)), the equations of Appendix D, by iteration."""
    matrix = _small_and_positive(A)
    base, y = matrix.base, np.ones(len(matrix.col_sizes))
    for _ in range(MAX_SWEEPS):
        x = 1 / (base @ (matrix.col_sizes * y))
        y, before = 1 / (base.T @ (matrix.row_sizes * x)), y
        if np.abs(y / before - 1).max() < 1e-14:
            return x, y
    raise ConvergenceError(f"alternating scaling did not converge in {MAX_SWEEPS:,} sweeps")


def log_bethe_maximum(A: MatrixLike) -> float:
    """max Σ [γ log(a / γ) + (1 - γ) log(1 - γ)] over doubly stochastic γ, to about 1e-7.

    A general-purpose optimiser works on the numbers T_ij = k_i l_j γ_ij of matched entries.

    >>> round(float(np.exp(log_bethe_maximum([[1, 2], [3, 4]]))), 5)
    6.0
    """
    from scipy.optimize import minimize
    from scipy.special import xlogy

    matrix = _small_and_positive(A)
    if matrix.n > MAX_N or np.ptp(matrix.log_base) > MAX_SPREAD:
        raise LimitError(
            f"the plain optimiser goes up to n = {MAX_N}, with entries within exp({MAX_SPREAD})"
        )
    rows, cols, log_base = matrix.row_sizes, matrix.col_sizes, matrix.log_base.ravel()
    cells = np.outer(rows, cols).ravel()
    by_row = np.kron(np.eye(len(rows)), np.ones(len(cols)))
    by_col = np.kron(np.ones(len(rows)), np.eye(len(cols)))
    sums, totals = np.vstack([by_row, by_col[1:]]), np.r_[rows, cols[1:]]

    def energy(matched: Floats) -> tuple[float, Floats]:
        gamma = np.clip(matched / cells, 0, 1)
        value = cells @ (gamma * log_base - xlogy(gamma, gamma) + xlogy(1 - gamma, 1 - gamma))
        return -value, np.log(np.maximum(gamma * (1 - gamma), 1e-16)) + 2 - log_base

    result = minimize(
        energy,
        cells / matrix.n,
        jac=True,
        method="SLSQP",
        bounds=[(0, most) for most in cells],
        constraints={"type": "eq", "fun": lambda x: sums @ x - totals, "jac": lambda _: sums},
        options={"ftol": 1e-12, "maxiter": 2000},
    )
    if not result.success:
        raise ConvergenceError(f"the plain Bethe optimiser stopped: {result.message}")
    return float(-result.fun)
