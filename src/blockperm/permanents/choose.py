"""The one place that picks an exact method, from the methods' own estimates of their cost."""

import math

from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.permanents import contour, dense, frontier, lattice, sparse
from blockperm.permanents.work import MAX_COST, Plan

METHODS = {
    "lattice": lattice.plan,
    "dense": dense.plan,
    "contour": contour.plan,
    "sparse": sparse.plan,
}
_PLANNING_COST = dict.fromkeys(METHODS, contour.SET_UP_COST) | {"sparse": frontier.SET_UP_COST}
_TOP_DEGREE = {"dense": 1, "contour": 2}
_REACH = {
    1: "any n with up to 6 types on the smaller side, any matrix up to n = 34, "
    "or a sparse one up to n = 2,000 with about 22 columns open at once",
    2: "any n with up to 4 types on the smaller side, any matrix up to n = 16, "
    "or a sparse one up to n = 2,000 with about 13 columns open at once",
    3: "two types up to about n = 60, or any matrix up to n = 12",
    4: "two types up to about n = 30, or any matrix up to n = 11",
}


def choose(parts: list[Part], degree: int, method: str | None) -> list[Plan]:
    """A plan for each part. Raises `LimitError` before any long work starts."""
    if method is not None and method not in METHODS:
        raise ValueError(f"unknown method {method!r}: choose from {', '.join(METHODS)}")
    if method is not None and degree > _TOP_DEGREE.get(method, degree):
        raise ValueError(f"method {method!r} goes up to degree {_TOP_DEGREE[method]}, not {degree}")
    plans, cost = [], 0.0
    for part in parts:
        plan = METHODS[method](part, degree) if method else _cheapest(part, degree)
        if plan is None or (cost := cost + plan.cost) > MAX_COST:
            raise _refusal(part, degree, method)
        plans.append(plan)
    return plans


def _cheapest(part: Part, degree: int) -> Plan | None:
    best = None
    for name, make_plan in METHODS.items():
        if best is not None and best.cost < _PLANNING_COST[name]:
            break  # Planning the others would take longer than running this one.
        if name == "sparse" and part.log_base.min() > -math.inf:
            break  # With no zeros every column is open, as in the lattice.
        plan = make_plan(part, degree)
        if plan is not None and (best is None or plan.cost < best.cost):
            best = plan
    return best


def _refusal(part: Part, degree: int, method: str | None) -> LimitError:
    what = "the permanent" if degree == 1 else f"the degree-{degree} Bethe permanent"
    forced = f" with method {method!r}; without it, the reach is" if method else ". Its reach is"
    return LimitError(
        f"{what} at n = {part.n} with {len(part.row_types)} x {len(part.col_types)} types is past "
        f"the work or memory limit{forced} {_REACH.get(degree, 'small matrices only')}. "
        "The Bethe and scaled Sinkhorn permanents and the prediction can be computed instead"
    )
