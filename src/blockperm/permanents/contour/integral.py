"""The Cauchy integral of Appendix C, evaluated to rounding error: any n, few types.

With L_i = Σ_j P_ij e^{iθ_j}, and <.> the mean over the torus with one angle fixed,

    (perm_{B,M} / perm_scS)^M = Π_j ((M l_j)! (e / M l_j)^{M l_j}) <Π_i L_i^{M k_i} e^{-i M l·θ} G>.

`grid` lists the nodes of the trapezoid rule. For the permanent G is 1, and `integrand` gives the
values at the nodes. `degree_two` gives them at degree 2, and `series` at the higher degrees.
"""

import math
from collections.abc import Callable

from blockperm.matrix import network
from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats, Ints
from blockperm.permanents.contour import degree_two, grid, integrand, series
from blockperm.permanents.contour.grid import CUTOFF, Grid, Nodes, Sample
from blockperm.permanents.contour.integrand import ScaledMatrix
from blockperm.permanents.lattice.moves import MAX_DEGREE
from blockperm.permanents.stirling import log_factorial_excess
from blockperm.permanents.work import MAX_BYTES, MAX_COST, MethodCost, in_chunks

MAX_TYPES = 10
SET_UP_COST = 2e5  # At degree M, setting up costs about M² times this.
# A series is cut off by the *grades* of its terms, which `bundles` defines. Its result is accepted
# only if the last few grades change the log by less than the tolerance.
_LAST_GRADES, _TOLERANCE = 4, 1e-10
_MAX_EXTRA_GRADES = 12


def plan(part: Part, degree: int) -> MethodCost | None:
    """The quadrature over the side with fewer types, or None if it is past the limits."""
    if degree > MAX_DEGREE or len(part.col_sizes) > MAX_TYPES:
        return None
    if degree == 1:
        return _plan_permanent(_Quadrature(part, 1))
    if degree == 2:
        return _plan_degree_two(_Quadrature(part, 2))
    return _plan_series(_Quadrature(part, degree))


def planning_cost(part: Part, degree: int) -> float:
    """The nanoseconds that `plan` itself takes."""
    if degree == 2 and len(part.col_sizes) >= 4:  # It counts the Gauss points at many nodes.
        return 25 * SET_UP_COST
    return degree**2 * SET_UP_COST


class _Quadrature:
    """What all degrees share: the matrix in tree order, its grid, and the sum over the nodes."""

    grid: Grid
    sample: Sample

    def __init__(self, part: Part, degree: int) -> None:
        self.degree = degree
        p, rows = part.draws(), part.row_sizes
        order, parents = network.strongest_tree(network.couplings(p, rows).conductance)
        self._parents: Ints = order.argsort()[parents[order]]
        p = p.take(order, axis=1)
        conductance, outflow, anchors = network.couplings(p, rows)
        self._conductance = degree * conductance
        self.matrix = ScaledMatrix(p, rows, part.col_sizes[order], anchors, outflow)

    def lay_out(self, mean_bundles: list[float]) -> bool:
        """Set `grid` and `sample`, and say whether the nodes fit in memory.

        `mean_bundles` has the mean numbers of bundles of 2, 3, ... uses; see `bundles`. A bundle of
        r takes the place of r draws, and so lowers a node's decay by up to r/2. More nodes then
        matter, so the cutoff is raised.
        """
        cutoff = CUTOFF + sum(mean * math.exp(r / 2) for r, mean in enumerate(mean_bundles, 2))
        cols = self.matrix.cols
        self.grid = grid.lay_out(self._conductance, self._parents, cols, self.degree, cutoff)
        if self.grid.reach.max() > grid.MAX_STEPS:
            return False
        self.sample = grid.sample(self.grid)
        return self.sample.full_count * len(cols) <= MAX_BYTES

    def total(
        self, values: Callable[[Nodes], Floats], cost: float, thread_bytes: float = 1
    ) -> float:
        """The sum of `values` over all the nodes that matter, and over their conjugates."""
        nodes = grid.all_nodes(self.grid, self.sample)

        def chunk_total(start: int, stop: int) -> float:
            found = values(nodes[start:stop])
            if start == 0:
                found[0] /= 2  # The origin is its own conjugate.
            return math.fsum(found)

        return 2 * math.fsum(in_chunks(chunk_total, len(nodes), cost, "contour", thread_bytes))

    def excess(self, total: float) -> float:
        """log(perm_{B,M} / perm_scS), from the sum over the nodes."""
        mean = total / math.prod(self.grid.periods.tolist())
        sizes = self.matrix.cols.tolist()
        factorials = sum(log_factorial_excess(self.degree * size) for size in sizes)
        return (math.log(mean) + factorials) / self.degree


def _plan_permanent(quadrature: _Quadrature) -> MethodCost | None:
    if not quadrature.lay_out([]):
        return None
    matrix = quadrature.matrix
    cost = quadrature.sample.full_count * integrand.node_cost(matrix)

    def values(nodes: Nodes) -> Floats:
        return integrand.values(nodes, quadrature.grid, matrix)

    def run() -> float:
        return quadrature.excess(quadrature.total(values, cost))

    return MethodCost("contour", SET_UP_COST + cost, run)


def _plan_degree_two(quadrature: _Quadrature) -> MethodCost | None:
    matrix = quadrature.matrix
    brackets = degree_two.brackets_of(matrix)
    if not quadrature.lay_out([(matrix.rows @ brackets.a).sum()]):
        return None
    node_cost, thread_bytes = degree_two.cost_and_bytes(quadrature.sample, matrix, brackets)
    if thread_bytes > MAX_BYTES / 2:
        return None
    cost = quadrature.sample.full_count * node_cost

    def values(nodes: Nodes) -> Floats:
        return degree_two.values(nodes, quadrature.grid, matrix, brackets)

    def run() -> float:
        return quadrature.excess(quadrature.total(values, cost, thread_bytes))

    return MethodCost("contour", 4 * SET_UP_COST + cost, run)


def _plan_series(quadrature: _Quadrature, extra_grades: int = 0) -> MethodCost | None:
    matrix, degree = quadrature.matrix, quadrature.degree
    outline = series.outline(matrix, degree, CUTOFF + extra_grades)
    if outline is None or not quadrature.lay_out(outline.means.sum(axis=(1, 2)).tolist()):
        return None
    count = quadrature.sample.full_count
    cost = count * (integrand.node_cost(matrix) + series.node_cost(outline, quadrature.grid))
    # The series' tables fill at about a byte a nanosecond.
    set_up = degree**2 * SET_UP_COST + outline.table_bytes

    def run() -> float:
        terms = series.build(outline, matrix, degree)

        def values(nodes: Nodes, dropped_grades: int = 0) -> Floats:
            return series.values(nodes, quadrature.grid, matrix, terms, dropped_grades)

        total = quadrature.total(values, cost, series.thread_bytes(terms))
        # No term is larger at any node than at the origin, where none is negative. So what the
        # last grades add at the origin bounds what they add at each node.
        origin = quadrature.sample.nodes[:1]
        (whole,), (shortened,) = values(origin), values(origin, _LAST_GRADES)
        error_bound = (2 * count - 1) * (abs(whole - shortened) + 1e-15 * whole)
        if error_bound < degree * _TOLERANCE * total:
            return quadrature.excess(total)
        return _run_longer_series(quadrature, extra_grades + _LAST_GRADES)

    return MethodCost("contour", set_up + cost, run)


def _run_longer_series(quadrature: _Quadrature, extra_grades: int) -> float:
    """Sum again with more grades. Small blocks hold more bundles than the Poisson model says."""
    longer = _plan_series(quadrature, extra_grades) if extra_grades <= _MAX_EXTRA_GRADES else None
    if longer is None or longer.cost > MAX_COST:
        raise LimitError(
            f"degree {quadrature.degree} cannot be computed to {_TOLERANCE:g} for this matrix: "
            "its series would need more terms than the work limit allows. "
            "Try a lower degree"
        )
    return longer.run()
