"""Logs of permanents that a special structure makes cheap. None of them uses a law."""

import math
from itertools import combinations, product

import numpy as np
from flint import arb, arb_mat, ctx
from scipy.special import gammaln, logsumexp

from blockperm import log_permanent


def dimers(across: np.ndarray, down: np.ndarray) -> tuple[np.ndarray, float]:
    """The matrix of a square lattice on a torus, and its log permanent by Kasteleyn's determinants.

    The arguments are the weights of each site's bonds to the right and below. The sides must be
    even and over 2. Zeros along the last column or row make a cylinder or a planar grid.
    """
    sites = np.arange(across.size).reshape(across.shape)
    y, x = np.indices(across.shape)
    black = ((x + y) % 2 == 0).ravel()

    def matrix(across: np.ndarray, down: np.ndarray) -> np.ndarray:
        graph = np.zeros((sites.size, sites.size))
        graph[sites, np.roll(sites, -1, axis=1)] = across
        graph[sites, np.roll(sites, -1, axis=0)] = down
        return (graph + graph.T)[np.ix_(black, ~black)]

    found = []
    for at_right, at_bottom in product((1, -1), repeat=2):
        signed_across = across * np.where(x == x.max(), at_right, 1)
        signed_down = down * (-1) ** x * np.where(y == y.max(), at_bottom, 1)
        found.append(np.linalg.slogdet(matrix(signed_across, signed_down)))
    signs, logs = np.array(found).T
    determinants = signs * np.exp(logs - logs.max())
    # One of them takes a minus sign. Only the right choice counts every covering with a plus.
    total = np.abs(determinants.sum() - 2 * determinants).max() / 2
    return matrix(across, down), logs.max() + math.log(total)


def ring_of_blocks(own: np.ndarray, onward: np.ndarray, sizes: np.ndarray) -> float:
    """Block i has the entry own[i] on the diagonal, and onward[i] towards the next block.

    The same number t of rows of each block is matched onward, so this is one sum over t.
    """
    t = np.arange(sizes.min() + 1)[:, None]
    counts = 2 * gammaln(sizes + 1) - gammaln(t + 1) - gammaln(sizes - t + 1)
    return logsumexp((counts + (sizes - t) * np.log(own) + t * np.log(onward)).sum(axis=1))


def handles(own: np.ndarray, onward: np.ndarray, size: int, link: float, copies: int) -> float:
    """Copies of a tube whose two ends are joined to one block of ones, of the given size.

    Layer i of the tube has the square matrix own[i] on the diagonal, and onward[i] towards the next
    layer. The last layer's rows meet the block's columns with the entry `link`, and so do the
    block's rows the first layer's columns. The same number t of rows of each layer goes onward.
    """
    width = own.shape[1]
    by_t = []
    for t in range(width + 1):
        taken = [list(subset) for subset in combinations(range(width), t)]
        weights, log_scale = np.ones(len(taken)), 2 * t * math.log(link) - math.lgamma(t + 1)
        for here, ahead in zip(own, [*onward, np.ones((width, width))], strict=True):
            steps = [
                [log_permanent(np.hstack([np.delete(here, a, axis=1), ahead[:, b]])) for b in taken]
                for a in taken
            ]
            weights = weights @ np.exp(steps)
            log_scale += math.log(weights.max())
            weights /= weights.max()
        by_t.append(log_scale)
    total = np.zeros(1)
    for _ in range(copies):
        padded = [np.pad(total, (t, width - t), constant_values=-np.inf) for t in range(width + 1)]
        total = logsumexp(np.array(padded) + np.array(by_t)[:, None], axis=0)
    t = np.arange(min(len(total), size + 1))
    return logsumexp(total[t] + 2 * gammaln(size + 1) - gammaln(size - t + 1))


def cauchy(x: np.ndarray, y: np.ndarray) -> float:
    """The entries 1 / (x_i + y_j), by Borchardt's identity perm C = det(C∘C) / det C."""
    with ctx.workprec(40 * len(x) + 200):
        entries = [[1 / (arb(a) + arb(b)) for b in y] for a in x]
        squares = [[entry * entry for entry in row] for row in entries]
        return float((arb_mat(squares).det() / arb_mat(entries).det()).log())


def ones_plus_diagonal(extra: np.ndarray) -> float:
    """All ones, with `extra` added to the diagonal: Σ_k e_k(extra) (n - k)!."""
    log_symmetric = np.zeros(1)
    for entry in extra:
        log_symmetric = np.logaddexp(
            np.r_[log_symmetric, -np.inf], np.r_[-np.inf, log_symmetric + math.log(entry)]
        )
    return logsumexp(log_symmetric + gammaln(np.arange(len(extra), -1, -1) + 1))
