"""The sum of cubes Σ_ef a_e a_f Y_ef³ over all pairs of edges of an electrical network.

Each edge e = (i, j) joins a row to a column, and has a weight a_e. Y_ef is the voltage across e
when a unit current crosses f. With G the potential at one vertex for a unit current into another,
Y_(ij)(ab) = G_ia - G_ib - G_ja + G_jb. The terms of order 1/n of two laws need this sum.
"""

import sys

import numpy as np

from blockperm.matrix.runtime import Floats


def centred(green: Floats, weights: Floats, is_potential: Floats | float = 1.0) -> Floats:
    """G with the potentials measured from their weighted mean, which changes no voltage.

    This keeps the terms of `multiplied_out` small. An unknown that is no potential is not moved.
    """
    means = green @ (weights / weights.sum())
    means -= is_potential * (means @ weights / weights.sum() / 2)
    shift = means[:, None] * is_potential
    result: Floats = green - shift - shift.T
    return result


def multiplied_out(
    flow: Floats, row_row: Floats, row_col: Floats, col_col: Floats
) -> tuple[float, float]:
    """The sum by matrix products, in cubic time, and the size of its rounding.

    `flow` holds the weights. The other arguments are G between the rows, from the rows to the
    columns, and between the columns, all `centred`. The rounding is still large where parts of
    the network barely mix.
    """
    rows, cols = flow.sum(axis=1), flow.sum(axis=0)
    a, b, d = row_row, row_col, col_col
    a2, b2, d2 = a * a, b * b, d * d
    a_flow, a2_flow, flow_d, flow_d2 = a @ flow, a2 @ flow, flow @ d, flow @ d2
    b_flow, flow_b = b @ flow.T, flow.T @ b
    total = rows @ (a2 * a) @ rows - 2 * rows @ (b2 * b) @ cols + cols @ (d2 * d) @ cols
    total += 3 * (np.vdot(a2_flow, flow_d) + np.vdot(a_flow, flow_d2))
    total += 6 * (rows @ (b2 * a_flow - b * a2_flow).sum(axis=1))
    total += 6 * ((b2 * flow_d - b * flow_d2).sum(axis=0) @ cols)
    total -= 12 * np.vdot(b, a_flow * flow_d) + 6 * np.vdot(flow.T @ b2, flow_b.T)
    total += 6 * (np.vdot(a, b_flow * b_flow.T) + np.vdot(d, flow_b * flow_b.T))
    size = abs(rows) @ abs(a2 * a) @ abs(rows) + abs(cols) @ abs(d2 * d) @ abs(cols)
    return float(total), float(size) * sys.float_info.epsilon
