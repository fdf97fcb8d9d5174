"""The columns of `permanents.csv`."""

from collections.abc import Sequence
from functools import cache

from blockperm.matrix.block import BlockMatrix, matched_parts
from blockperm.matrix.errors import LimitError
from blockperm.permanents.logs import Excess, log_scaled_sinkhorn_permanent
from blockperm.studies.columns import approximations
from blockperm.studies.tables import Row


def permanent_columns(matrix: BlockMatrix, degrees: Sequence[int]) -> Row:
    """The permanent, its approximations and their ratios, each with the method that gave it."""
    matched_parts(matrix)
    exact = Excess(matrix, 1)
    try:
        plans = {degree: Excess(matrix, degree) for degree in (None, *degrees)}
    except LimitError as error:
        raise LimitError(f"{error}: take that degree out of the study's `degrees`") from None
    above, sinkhorn = exact(), log_scaled_sinkhorn_permanent(matrix)
    row: Row = {
        "method": exact.method,
        "log_perm": sinkhorn + above,
        "log_scaled_sinkhorn": sinkhorn,
        "log_ratio_scaled_sinkhorn": above,
    }
    for degree, (method, log, log_ratio) in _columns(*degrees):
        if plan := plans.get(degree):
            below = plan()
            row[method], row[log], row[log_ratio] = plan.method, sinkhorn + below, above - below
        else:
            row[method] = row[log] = row[log_ratio] = None
    return row


@cache
def _columns(*degrees: int) -> list[tuple[int | None, tuple[str, str, str]]]:
    return [
        (degree, (f"method_{name}", f"log_{name}", f"log_ratio_{name}"))
        for name, degree in approximations(degrees).items()
    ]
