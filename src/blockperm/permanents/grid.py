"""The trapezoid nodes that matter for the contour integral: a fixed number, whatever n is.

The angles are differences along the strongest spanning tree of the couplings W. In them the
region that matters is round, even when some types barely mix. The count that belongs to a
tree edge is the number of draws that land in the subtree below it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.runtime import Floats, Ints, Kernel

CUTOFF = 36.0  # Each source of error is held to about exp(-CUTOFF).
Nodes = NDArray[np.int16]


class Grid(NamedTuple):
    """Edge j has `periods[j]` nodes on its circle, of which those within `reach[j]` can matter."""

    periods: Ints
    reach: Ints
    cutoff: float
    estimate: float


def lay_out(conductance: Floats, parents: Ints, cols: Ints, degree: int, cutoff: float) -> Grid:
    """Size the grid. Types are in tree order: `parents[j] < j`. W includes the degree."""
    width = len(cols)
    below = np.eye(width)
    for j in range(width - 1, 0, -1):
        below[parents[j]] += below[j]
    variances = ((below @ conductance) * (1 - below)).sum(axis=1).tolist()
    inside, n = (below @ cols).tolist(), int(cols.sum())
    periods, reach = [1], [0]
    for j in range(1, width):
        # Bundles move several uses at once. A period beyond the count's range is exact.
        needed = _bennett(variances[j]) + 2 * (degree - 1)
        half = math.ceil(min(needed, degree * max(inside[j], n - inside[j]) + 1)) // 2
        edge = conductance[j, parents[j]]
        angle = 2 * math.asin(math.sqrt(cutoff / (2 * edge))) if 2 * edge > cutoff else math.pi
        periods.append(2 * half + 1)
        reach.append(min(half, int(angle * periods[j] / (2 * math.pi))))
    estimate = float(math.prod(2 * r + 1 for r in reach))
    if width > 2:
        estimate = min(estimate, _ellipsoid(conductance, below[1:], periods[1:], reach[1:], cutoff))
    return Grid(np.array(periods), np.array(reach), cutoff, estimate / 2 + 1)


def _bennett(variance: float) -> float:
    """The distance from its mean that a sum of indicators exceeds with chance exp(-CUTOFF)."""
    variance = max(variance, 1e-30)
    distance = CUTOFF / 3 + math.sqrt(CUTOFF**2 / 9 + 2 * variance * CUTOFF)
    for _ in range(3):  # Newton's method on a convex function: every iterate is on the safe side.
        slope = math.log1p(distance / variance)
        distance -= ((variance + distance) * slope - distance - CUTOFF) / slope
    return distance


def _ellipsoid(
    conductance: Floats, below: Floats, periods: list[int], reach: list[int], cutoff: float
) -> float:
    """About how many nodes the Gaussian approximation keeps, clipped to the box on each axis."""
    crossing = below[:, :, None] - below[:, None, :]
    covariance = np.einsum("aij,bij,ij->ab", crossing, crossing, conductance) / 2
    steps = 2 * math.pi / np.array(periods)
    form = covariance * np.outer(steps, steps) / (2 * cutoff)
    form[np.diag_indices_from(form)] += 0.1 / (np.array(reach) + 0.5) ** 2
    ball = math.pi ** (len(steps) / 2) / math.gamma(len(steps) / 2 + 1)
    return float(1.5 * ball / math.sqrt(np.linalg.det(form)))


def list_nodes(grid: Grid, conductance: Floats, parents: Ints) -> Nodes:
    """One of each conjugate pair of nodes that matter, the origin first."""
    capacity = int(grid.estimate)
    while True:
        nodes = np.empty((capacity, len(parents)), np.int16)
        found = _walk(conductance, parents, grid.periods, grid.reach, grid.cutoff, nodes)
        if found <= capacity:
            return nodes[:found]
        capacity = found


@Kernel
def _walk(
    conductance: Floats, parents: Ints, periods: Ints, reach: Ints, cutoff: float, nodes: Nodes
) -> int:
    """Count, and store while there is room, the nodes with Σ W (1 - cos Δ) <= cutoff.

    The integrand is at most exp(-Σ W (1 - cos Δ)). No term is negative, so the search leaves
    a branch as soon as the types placed so far exceed the cutoff.
    """
    width = len(parents)
    index, angles = np.zeros(width, np.int64), np.zeros(width)
    decay, at_origin = np.zeros(width), np.ones(width, np.int64)
    found, j = 0, 0
    while j >= 0:
        if index[j] > reach[j]:
            j -= 1
            index[max(j, 0)] += 1
            continue
        if j:
            angles[j] = angles[parents[j]] + 2 * math.pi * index[j] / periods[j]
            decay[j] = decay[j - 1]
            at_origin[j] = at_origin[j - 1] and index[j] == 0
            for other in range(j):
                decay[j] += (
                    2 * conductance[j, other] * math.sin((angles[j] - angles[other]) / 2) ** 2
                )
        if decay[j] <= cutoff and j < width - 1:
            j += 1
            index[j] = 0 if at_origin[j - 1] else -reach[j]
            continue
        if decay[j] <= cutoff:
            if found < len(nodes):
                for other in range(width):
                    nodes[found, other] = index[other]
            found += 1
        index[j] += 1
    return found
