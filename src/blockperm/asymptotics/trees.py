"""The spanning-tree law, which needs no blocks. docs/mathematics.md has its formula and standing.

It is Laplace's method around the doubly stochastic matrix γ that maximises Bethe's objective:

    log(perm / perm_B) ≈ log R + c,    R² = (2π / τ) Π (1 - γ)² / (1 - 2γ).

τ is a sum over the spanning trees of the network in `tree_network`, and c is in `tree_term`.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from blockperm.asymptotics import tree_network
from blockperm.asymptotics.tree_term import next_term
from blockperm.asymptotics.winding import winding_error
from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, Ints, greatest
from blockperm.permanents.bethe import maximum

_NEAR_ONE = 1 - 1e-6  # An entry of γ above this counts as certain.


class TreeLaw(NamedTuple):
    """The law for one connected part: log R², c, and roughly how far its log-ratio is off."""

    log_r_squared: float
    next_term: float
    error: float


def tree_law(part: Part, rho_2: float) -> TreeLaw:
    """The law for a part with n > 1. A `ValueError` says why it has no value."""
    gamma = np.exp(maximum.maximiser(part)) / part.col_sizes
    has_certain_entry = greatest(gamma) > _NEAR_ONE
    if has_certain_entry and (gamma.max(axis=1) > _NEAR_ONE).all():
        raise ValueError(
            "the spanning-tree law has no value: the Bethe maximum is at a single permutation"
        )
    network = tree_network.network(gamma, part.row_sizes, part.col_sizes)
    c, indicator, rounding = next_term(network)
    if has_certain_entry:  # Only c may do without them: I must see if they form cycles.
        reduced = _without_certain(gamma, part.row_sizes, part.col_sizes)
        c, _, rounding = next_term(tree_network.network(*reduced))
    slowness = rho_2 / (part.n * max(1 - rho_2, sys.float_info.epsilon))
    error = likely_error(c, indicator, slowness, tree_network.diameter(network))
    law = TreeLaw(network.log_r_squared, c, error + rounding)
    if not math.isfinite(sum(law)):
        raise LimitError(tree_network.NO_VALUE)
    return law


def likely_error(c: float, indicator: float, slowness: float, diameter: float) -> float:
    """Roughly how far the law is off. The weights are fitted to measured errors.

    Each term sees a failure that the others miss. c grows with the short cycles of a lattice. The
    indicator I grows where a part is nearly cut off. The slowness ρ_2 / (n(1 - ρ_2)) is large if
    the matrix is a long, thin ring or tube, and the diameter even if only a small part of it is.
    """
    # A ring's diameter is π² times its slowness. This serves where every row has a heavy entry.
    winding = winding_error(max(diameter, math.pi**2 * slowness))
    return abs(c) / 2 + indicator * indicator / 2 + slowness * slowness + winding


def _without_certain(gamma: Floats, rows: Ints, cols: Ints) -> tuple[Floats, Ints, Ints]:
    """γ and its sizes, without the row and the column of each entry that is nearly 1.

    The terms of c grow like 1 / (1 - γ) and cancel, so such an entry would swamp c in rounding.
    What flowed through its row and column is passed on directly, so all sums stay 1.
    """
    gamma = gamma.copy()
    certain_rows, certain_cols = np.nonzero(gamma > _NEAR_ONE)
    for i, j in zip(certain_rows, certain_cols, strict=True):
        gamma[i, j] = 0
        feeding = np.flatnonzero(gamma[:, j])
        gamma[feeding] += np.outer(gamma[feeding, j], gamma[i] / (gamma[i] @ cols))
        gamma[i], gamma[:, j] = 0, 0
    kept = np.delete(np.delete(gamma, certain_rows, axis=0), certain_cols, axis=1)
    return np.ascontiguousarray(kept), np.delete(rows, certain_rows), np.delete(cols, certain_cols)
