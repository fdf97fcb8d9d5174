"""The one place that picks an exact method, from the methods' own estimates of their cost."""

import math

from blockperm.matrix.parts import Part
from blockperm.permanents.contour import integral
from blockperm.permanents.dense import glynn
from blockperm.permanents.lattice import by_types, frontier, sparse
from blockperm.permanents.reach import refuse_all_parts, refuse_part
from blockperm.permanents.work import MAX_COST, MethodCost

METHODS = {
    "lattice": by_types.plan,
    "dense": glynn.plan,
    "contour": integral.plan,
    "sparse": sparse.plan,
}
_TOP_DEGREE = {"dense": 1}  # The other methods take every degree.


def choose(parts: list[Part], degree: int, method: str | None) -> list[MethodCost]:
    """A plan for each part. Raises `LimitError` before any long work starts."""
    if method is not None and method not in METHODS:
        raise ValueError(f"unknown method {method!r}: choose from {', '.join(METHODS)}")
    if method is not None and degree > _TOP_DEGREE.get(method, degree):
        raise ValueError(f"method {method!r} goes up to degree {_TOP_DEGREE[method]}, not {degree}")
    plans: list[MethodCost] = []
    n = sum(part.n for part in parts)
    total_cost = 0.0
    for part in parts:
        plan = METHODS[method](part, degree) if method else _cheapest(part, degree)
        if plan is None or plan.cost > MAX_COST:
            raise refuse_part(part, n, degree, method)
        plans.append(plan)
        total_cost += plan.cost
        if total_cost > MAX_COST:
            raise refuse_all_parts(parts, n, degree)
    return plans


def _cheapest(part: Part, degree: int) -> MethodCost | None:
    best = None
    set_up_costs = {"contour": integral.planning_cost(part, degree), "sparse": frontier.SET_UP_COST}
    for name, make_plan in METHODS.items():
        if best is not None and best.cost < set_up_costs.get(name, integral.SET_UP_COST):
            continue  # Planning this one would take longer than running the best so far.
        if name == "sparse" and part.log_base.min() > -math.inf:
            break  # With no zeros every column is open, as in the lattice.
        plan = make_plan(part, degree)
        if plan is not None and (best is None or plan.cost < best.cost):
            best = plan
    return best
