"""Split a matrix with zeros into the parts over which every permanent is a product."""

import math

import numpy as np
from numpy.typing import NDArray

from blockperm.matrix.runtime import Floats, Ints, least
from blockperm.matrix.scaling import Scaling, scale

Sizes = tuple[int, ...]
_MANY_TYPES, _SPARSE_SHARE = 200, 0.05


class Part:
    """A connected block matrix whose every positive entry lies in a perfect matching.

    It is stored with no more column types than row types, so it may be `transposed`.
    `row_types` and `col_types` index the original matrix, as that one stands.
    `sizes` holds the row and column sizes again, as a key for caches.
    """

    def __init__(
        self, log_base: Floats, rows: Ints, cols: Ints, row_types: Ints, col_types: Ints
    ) -> None:
        self.row_types, self.col_types = row_types, col_types
        self.transposed = len(cols) > len(rows)
        if self.transposed:
            log_base, rows, cols = log_base.T, cols, rows
        self.log_base = np.ascontiguousarray(log_base)
        self.row_sizes, self.col_sizes = rows, cols
        self.sizes: tuple[Sizes, Sizes] = tuple(rows.tolist()), tuple(cols.tolist())
        self.n = sum(self.sizes[1])
        self._scaling: Scaling | None = None

    @property
    def scaling(self) -> Scaling:
        """The Sinkhorn scaling; not computed until the work is known to be within reach."""
        if self._scaling is None:
            self._scaling = scale(self.log_base, self.row_sizes, self.col_sizes)
        return self._scaling

    def draws(self, *, transpose: bool = False) -> Floats:
        """P = U l, whose rows are probability vectors; or the same for the transposed part."""
        p = np.exp(self.scaling.log_p)
        if transpose:
            p /= self.col_sizes
            p = np.multiply(p.T, self.row_sizes, order="C")
        return p


def split_into_parts(log_base: Floats, rows: Ints, cols: Ints) -> list[Part] | None:
    """The parts of a matrix, or None if it has no perfect matching."""
    row_types, col_types = rows.nonzero()[0], cols.nonzero()[0]
    if not len(row_types):
        return []
    if (len(row_types), len(col_types)) != log_base.shape:
        log_base = log_base[np.ix_(row_types, col_types)]
        rows, cols = rows[row_types], cols[col_types]
    if least(log_base) > -math.inf:
        return [Part(log_base, rows, cols, row_types, col_types)]
    labels = _components(log_base, rows, cols)
    if labels is None:
        return None
    parts, order = [], _banded_order(log_base > -math.inf)
    for label in np.unique(labels):
        types = order[labels[order] == label]
        i, j = types[types < len(rows)], types[types >= len(rows)] - len(rows)
        parts.append(Part(log_base[np.ix_(i, j)], rows[i], cols[j], row_types[i], col_types[j]))
    return parts


def _banded_order(positive: NDArray[np.bool_]) -> Ints:
    """Row types, then column types, numbered together; in a band if the matrix is sparse.

    The linear systems of Newton's method then stay sparse as they are solved.
    """
    from scipy.sparse import block_array, csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    if min(positive.shape) < _MANY_TYPES or positive.mean() > _SPARSE_SHARE:
        return np.arange(sum(positive.shape))
    edges = csr_array(positive)
    graph = block_array([[None, edges], [edges.T, None]], format="csr")
    order: Ints = reverse_cuthill_mckee(graph, symmetric_mode=True)
    return order


def _components(log_base: Floats, rows: Ints, cols: Ints) -> Ints | None:
    """Label row types, then column types, by strong component of a full flow's residual graph.

    An entry between two components lies in no perfect matching (Dulmage and Mendelsohn).
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components, maximum_flow

    n, types = int(rows.sum()), len(rows) + len(cols)
    source, sink = types, types + 1
    i, j = np.nonzero(log_base > -math.inf)
    j = j + len(rows)
    tails = np.r_[i, np.full(len(rows), source), np.arange(len(rows), types)].astype(np.int32)
    heads = np.r_[j, np.arange(len(rows)), np.full(len(cols), sink)].astype(np.int32)
    capacities = np.r_[np.full(len(i), n), rows, cols].astype(np.int32)
    network = csr_array((capacities, (tails, heads)), shape=(types + 2, types + 2))
    best = maximum_flow(network, source, sink)
    if best.flow_value < n:
        return None
    residual = (network > 0) + (best.flow < 0)
    labels: Ints = connected_components(residual[:types, :types], connection="strong")[1]
    return labels
