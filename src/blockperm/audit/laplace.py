"""A second route to the spanning-tree law: Laplace's method on the full matrix, taken literally.

It has no types, and inverts no Laplacian. The doubly stochastic matrices near the Bethe maximum
γ are γ plus sums of *cycles*, which add to and take from entries in turn. So Laplace's Gaussian is
an integral over the cycles' coefficients, and Newton's method on those coefficients finds γ.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.errors import ConvergenceError, LimitError

MAX_N = 20
TOLERANCE = 1e-8
_MOST_INDICATOR = 1000  # Beyond this the maximum is too flat for that tolerance.


class Laplace(NamedTuple):
    """log(perm / perm_B) is about log R + c. The next two enter that law's likely error."""

    log_r: float
    c: float
    indicator: float
    diameter: float
    rounding: float  # Of c, whose terms grow like 1 / γ and cancel.


def laplace(matrix: BlockMatrix) -> Laplace:
    """Laplace's method for the sum that gives perm_{B,M}, with its term in 1/M."""
    if not 3 <= matrix.n <= MAX_N or np.abs(matrix.log_base).max() > 50:
        raise LimitError(f"this route takes n from 3 to {MAX_N}, and entries within exp(±50)")
    entries = matrix.to_dense()
    gamma = _sinkhorn(entries)
    cycles, paths = _cycles_and_paths(gamma)
    gamma = gamma.ravel()
    for _ in range(100):
        variance = gamma * (1 - gamma)
        hessian = cycles.T * ((1 - 2 * gamma) / variance) @ cycles
        step = cycles @ np.linalg.solve(hessian, cycles.T @ np.log(entries.ravel() / variance))
        length = np.abs(step / variance).max()
        if length < 1e-11:
            break
        gamma = gamma + step / max(1, 2 * length)
        if (1 - gamma).min() < 1e-6:
            raise LimitError("the Bethe maximum is too near the boundary for this route")
    else:
        raise ConvergenceError("Newton's method on the cycles did not converge")

    covariance = cycles @ np.linalg.solve(hessian, cycles.T)
    indicator = float(((covariance.diagonal() / variance - 1) ** 2 / variance).sum())
    if not indicator < _MOST_INDICATOR:
        raise LimitError("the Bethe maximum is too flat for this route")
    log_odds = np.log((1 - gamma) / gamma).sum()
    log_r = (math.log(2 * math.pi) + log_odds - np.linalg.slogdet(hessian)[1]) / 2
    rounding = float((1 / variance).sum()) * sys.float_info.epsilon
    c, diameter = _next_term(matrix.n, gamma, covariance), _diameter(gamma, covariance, paths)
    return Laplace(log_r, c, indicator, diameter, rounding)


def _next_term(n: int, gamma: Any, covariance: Any) -> float:
    """The term in 1/M, from Stirling's series for the weight (M!)^(2n - n²) Π (M - K)! / K!.

    With K = Mγ, the log of an entry's factor is M f(γ) + g(γ) + h(γ) / M, but for constants. Here
    f = (1 - γ) log(1 - γ) - γ log γ, g = log((1 - γ) / γ) / 2 and h = (1/(1 - γ) - 1/γ) / 12.
    """
    rest, variances = 1 - gamma, covariance.diagonal()
    f3, f4 = 1 / gamma**2 + 1 / rest**2, 2 / rest**3 - 2 / gamma**3
    g1, g2 = -1 / (2 * gamma * rest), (1 / gamma**2 - 1 / rest**2) / 2
    h = (1 / rest - 1 / gamma) / 12
    pull = f3 * variances / 2 + g1
    own = (h + f4 * variances**2 / 8 + g2 * variances / 2).sum()
    pairs = pull @ covariance @ pull / 2 + f3 @ covariance**3 @ f3 / 12
    return float((2 * n - n * n) / 12 + own + pairs)


def _diameter(gamma: Any, covariance: Any, paths: Any) -> float:
    """The largest resistance between two rows or columns, less 1 / Σ w for each of the two.

    By Thomson's principle, it is the energy of a unit flow along a path, less what cycles can save.
    Rows and columns with an entry over 0.4 are left out.
    """
    n = math.isqrt(len(gamma))
    drops = ((1 - 2 * gamma) / (gamma * (1 - gamma)))[:, None] * paths
    energies = paths.T @ drops - drops.T @ covariance @ drops
    lines = np.vstack([gamma.reshape(n, n), gamma.reshape(n, n).T])
    kept = lines.max(axis=1) <= 0.4
    lines, energies = lines[kept], energies[np.ix_(kept, kept)]
    levels = energies.diagonal() - 1 / (lines * (1 - lines) / (1 - 2 * lines)).sum(axis=1)
    return float((levels[:, None] + levels - 2 * energies).max(initial=0))


def _sinkhorn(entries: Any) -> Any:
    """A doubly stochastic start: the Sinkhorn scaling, by alternating sweeps."""
    gamma = entries
    for _ in range(10_000):
        gamma = gamma / gamma.sum(axis=0)
        sums = gamma.sum(axis=1, keepdims=True)
        gamma = gamma / sums
        if np.abs(sums - 1).max() < 1e-14:
            return gamma
    raise ConvergenceError("alternating scaling did not converge")


def _cycles_and_paths(gamma: Any) -> tuple[Any, Any]:
    """A basis of the whole-number matrices whose rows and columns sum to 0, one in each column.

    Each entry outside a spanning tree closes one cycle with it. Taking the tree of the largest
    entries keeps each tiny entry, whose curvature is huge, in a single cycle. The second result
    has a unit flow along that tree from each row and each column to the first row.
    """
    n = len(gamma)
    graph = np.zeros((2 * n, 2 * n))
    graph[:n, n:] = 1 - np.log(gamma)
    in_tree = minimum_spanning_tree(graph).toarray()[:n, n:].ravel() > 0
    sums = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])[1:]
    cycles = np.eye(n * n)[:, ~in_tree]
    cycles[in_tree] = -np.linalg.solve(sums[:, in_tree], sums[:, ~in_tree]).round()
    paths = np.zeros((n * n, 2 * n))
    paths[in_tree, 1:] = np.linalg.inv(sums[:, in_tree]).round() * np.repeat([1, -1], [n - 1, n])
    return cycles, paths
