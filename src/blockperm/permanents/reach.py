"""The errors that refuse a matrix which no exact method reaches.

Each has two sentences. The first says what is refused and why, and tables quote it. The second
says what to try.
"""

import numpy as np

from blockperm.matrix.errors import LimitError
from blockperm.matrix.parts import Part
from blockperm.permanents.contour import integral
from blockperm.permanents.work import MAX_COST, MAX_SAMPLED_N

# The types barely mix if less than this share of the rows is matched outside its likeliest block.
_LITTLE_MIXING = 0.25

_PAST_THE_LIMIT = "is past the work or memory limit"


def refuse_part(part: Part, n: int, degree: int, method: str | None) -> LimitError:
    """The error for a part that is too costly, in a matrix of size n."""
    types = f"{len(part.row_types)} x {len(part.col_types)} types"
    problem = f"{_quantity(degree)} at n = {part.n} with {types} {_PAST_THE_LIMIT}"
    if method:
        return LimitError(
            f"{problem} with method {method!r}. Name no method, and the cheapest one is taken"
        )
    if _is_costly_for_lack_of_mixing(part, degree):
        problem += ", because its types barely mix"
    return LimitError(f"{problem}. {_advice(n, degree)}")


def refuse_all_parts(parts: list[Part], n: int, degree: int) -> LimitError:
    """The error for parts that are too costly only when their costs are added."""
    return LimitError(
        f"{_quantity(degree)} {_PAST_THE_LIMIT}, because the costs of the matrix's "
        f"{len(parts)} independent parts add up. {_advice(n, degree)}"
    )


def _advice(n: int, degree: int) -> str:
    if degree > 2:
        return "Try a lower degree, or fewer types"
    if n <= MAX_SAMPLED_N:
        return "Try sampling, with --sample or sampled_log_ratio"
    return "Try an estimate by a law, or the Bethe permanent as a lower bound"


def _quantity(degree: int) -> str:
    return "the permanent" if degree == 1 else f"the degree-{degree} Bethe permanent"


def _is_costly_for_lack_of_mixing(part: Part, degree: int) -> bool:
    """Whether the types barely mix, and equal entries in the same blocks would be within reach."""
    if len(part.col_sizes) > integral.MAX_TYPES:
        return False
    in_likeliest_block = part.row_sizes @ part.draws().max(axis=1)
    if 1 - in_likeliest_block / part.n >= _LITTLE_MIXING:
        return False
    equal_entries = np.zeros_like(part.log_base)
    mixing = Part(equal_entries, part.row_sizes, part.col_sizes, part.row_types, part.col_types)
    plan = integral.plan(mixing, degree)
    return plan is not None and plan.cost <= MAX_COST
