"""The electrical network of the spanning-tree law, and its determinant.

Row i is joined to column j by an edge of conductance w = γ(1 - γ) / (1 - 2γ). That is infinite at
γ = ½, although the law is not. So each *heavy* entry, one with γ over 0.4, enters by its resistance
1 / w instead: its current is one more unknown beside the potentials of the types. The Laplacian
with these further rows and columns is called the *system* below.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.matrix.runtime import Floats, Ints, Kernel, greatest
from blockperm.permanents.bethe import free_energy

MAX_UNKNOWNS = 5000
HEAVY = 0.4
NO_VALUE = (
    "the spanning-tree law has no value: the Bethe maximum is flat, "
    "or some rows and columns are too nearly cut off from the rest for floats"
)
_MOST_ROUNDING = 1e-6  # Of log R.


class Network(NamedTuple):
    """The network of one connected part. A heavy entry lies in types of size 1."""

    gamma: Floats
    log_rest: Floats  # log(1 - γ)
    rows: Ints
    cols: Ints
    surplus: Floats  # For a type of size over 1, the sum of w along one row or column, less 1.
    # The inverse of the system, with a last row and column of zeros. From the diagonal entry of a
    # type of size over 1, the resistance 1 / (size × (1 + surplus)) of its own lines is left out.
    green: Floats
    log_r_squared: float


def network(gamma: Floats, rows: Ints, cols: Ints) -> Network:
    """The network for the Bethe maximum γ. A `LimitError` says why there is none."""
    heavy = 0
    if greatest(gamma) > HEAVY:
        gamma, rows, cols = _split_pairs(gamma, rows, cols)
        heavy = int((gamma > HEAVY).sum())
    size = len(rows) + len(cols) + heavy
    if size > MAX_UNKNOWNS:
        raise LimitError(
            f"the spanning-tree law takes {MAX_UNKNOWNS:,} types and heavy entries in all, "
            f"but the matrix has {size:,}"
        )

    if heavy:
        log_rest = np.zeros(gamma.shape)
        with np.errstate(divide="ignore"):
            free_energy.log_complements(np.log(gamma * cols), cols, log_rest)
    else:
        log_rest = np.log1p(-gamma)
    system, (scales, surplus) = np.zeros((size, size)), np.zeros((2, size))
    log_numerator, ground = _fill_system(gamma, log_rest, rows, cols, system, scales, surplus)
    sign, log_determinant = np.linalg.slogdet(system)
    log_r_squared = log_numerator - float(log_determinant)
    if sign == 0 or not math.isfinite(log_r_squared):
        raise LimitError(NO_VALUE)
    green = np.zeros((size + 1, size + 1))
    largest = _fill_green(np.linalg.inv(system), rows, cols, scales, surplus, ground, green)
    if not largest * sys.float_info.epsilon < _MOST_ROUNDING:
        raise LimitError(NO_VALUE)
    return Network(gamma, log_rest, rows, cols, surplus, green, log_r_squared)


def diameter(network: Network) -> float:
    """The largest resistance between two rows or columns, beyond that of their own edges.

    A row or column with a heavy entry is left out: its conductances may add up to nearly 0.
    """
    gamma, _, rows, cols, surplus, green, _ = network
    return float(_diameter(gamma, rows, cols, surplus, green, np.zeros(len(rows) + len(cols))))


@Kernel
def _diameter(
    gamma: Floats, rows: Ints, cols: Ints, surplus: Floats, green: Floats, levels: Floats
) -> float:
    height, width = gamma.shape
    for node in range(height + width):
        levels[node] = green[node, node]
        if (rows[node] if node < height else cols[node - height]) == 1:
            levels[node] -= 1 / (1 + surplus[node])
    for i in range(height):
        for j in range(width):
            if gamma[i, j] > HEAVY:
                levels[i] = levels[height + j] = -math.inf
    largest = 0.0
    for a in range(height + width):
        for b in range(a):
            largest = max(largest, levels[a] + levels[b] - 2 * green[a, b])
    return largest


def _split_pairs(gamma: Floats, rows: Ints, cols: Ints) -> tuple[Floats, Ints, Ints]:
    """Make two types of each type of size 2. A heavy entry then lies in types of size 1."""
    row_copies, col_copies = np.where(rows == 2, 2, 1), np.where(cols == 2, 2, 1)
    return (
        gamma.repeat(row_copies, axis=0).repeat(col_copies, axis=1),
        (rows // row_copies).repeat(row_copies),
        (cols // col_copies).repeat(col_copies),
    )


@Kernel
def _fill_system(
    gamma: Floats,
    log_rest: Floats,
    rows: Ints,
    cols: Ints,
    system: Floats,
    scales: Floats,
    surplus: Floats,
) -> tuple[float, int]:
    """Fill in three arrays that start as zeros. Return log(R² det system) and the grounded type.

    The unknowns are the row types, the column types and the heavy entries, in that order. Each is
    divided by its entry of `scales`, so that the system's entries are of order 1.
    """
    height, width = gamma.shape
    log_numerator, current = math.log(2 * math.pi), height + width
    for i in range(height):
        of_row = 0.0
        for j in range(width):
            column, entry, count = height + j, gamma[i, j], rows[i] * cols[j]
            variance = entry * math.exp(log_rest[i, j])
            scales[i] += count * variance
            scales[column] += count * variance
            if entry > HEAVY:
                system[current, i] = system[i, current] = 1.0
                system[current, column] = system[column, current] = -1.0
                system[current, current] = (2 * entry - 1) / variance
                scales[current] = 1 / variance
                of_row += log_rest[i, j] - math.log(entry)
                current += 1
                continue
            conductance = count * variance / (1 - 2 * entry)
            system[i, i] += conductance
            system[column, column] += conductance
            system[i, column] = system[column, i] = -conductance
            # This is both w - γ and (1 - γ)² / (1 - 2γ) - 1. Those forms lose digits at large n.
            beyond = entry * entry / (1 - 2 * entry)
            surplus[i] += cols[j] * beyond
            surplus[column] += rows[i] * beyond
            of_row += count * math.log1p(beyond)
        log_numerator += of_row

    ground = 0
    for node in range(height + width):
        size = rows[node] if node < height else cols[node - height]
        log_numerator += math.log(size) - (size - 1) * math.log1p(surplus[node])
        if scales[node] > scales[ground]:
            ground = node
    for a in range(len(system)):
        system[a, ground] = system[ground, a] = 0.0
    system[ground, ground] = scales[ground] = 1.0
    for a in range(len(system)):
        log_numerator -= math.log(scales[a])
        scales[a] = math.sqrt(scales[a])
    for a in range(len(system)):
        for b in range(len(system)):
            system[a, b] = system[a, b] / scales[a] / scales[b]
    return log_numerator, ground


@Kernel
def _fill_green(
    inverse: Floats,
    rows: Ints,
    cols: Ints,
    scales: Floats,
    surplus: Floats,
    ground: int,
    green: Floats,
) -> float:
    """Undo the scales of the `inverse`. Return its largest entry, which measures its rounding."""
    largest = 0.0
    inverse[ground, ground] = 0.0
    for a in range(len(inverse)):
        for b in range(len(inverse)):
            largest = max(largest, abs(inverse[a, b]))
            green[a, b] = (inverse[a, b] + inverse[b, a]) / (2 * scales[a] * scales[b])
    for node in range(len(rows) + len(cols)):
        size = rows[node] if node < len(rows) else cols[node - len(rows)]
        if size > 1:
            green[node, node] -= 1 / (size * (1 + surplus[node]))
    return largest
