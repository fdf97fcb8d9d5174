"""The columns of `predictions.csv`."""

from collections.abc import Sequence

from blockperm.asymptotics.critical import log_coordinates, log_hessian_det
from blockperm.asymptotics.laws import Prediction, all_one_log_ratio
from blockperm.laws import LAWS, LEADING
from blockperm.matrix.block import BlockMatrix, matched_parts
from blockperm.matrix.errors import ConvergenceError
from blockperm.storage import schema
from blockperm.storage.tables import Row


def prediction_columns(
    matrix: BlockMatrix, degrees: Sequence[int], own_degrees: Sequence[int] | None = None
) -> Row:
    """The critical point and the laws. What does not exist stays empty, and a doubt says why.

    The degrees are as for `permanent_columns`.
    """
    row: Row = dict.fromkeys(schema.prediction_columns(degrees))
    names = schema.approximations(degrees if own_degrees is None else own_degrees)
    for name, degree in names.items():
        row[f"all_one_log_ratio_{name}"] = all_one_log_ratio(matrix.n, degree)
    try:
        prediction = Prediction(matrix)
    except (ValueError, ConvergenceError) as error:
        return row | {law.doubt_column: str(error) for law in LAWS.values()}
    row["rho_2"], row["rho"] = prediction.rho_2, prediction.rho.tolist()
    for law in LAWS.values():
        try:
            row |= {law.value_column(x): prediction.log_ratio(m, law.key) for x, m in names.items()}
        except (ValueError, ConvergenceError) as error:  # The wrong shape, or past a limit.
            row[law.doubt_column] = str(error)
            continue
        row[law.doubt_column] = prediction.doubt_about(law.key)
        if law.gives_estimates:
            row[law.likely_error_column] = prediction.stated_error(law.key)
    if row["trees_likely_error"] is not None:
        row["trees_next_term"] = prediction.trees_next_term()
    parts = matched_parts(matrix)
    if len(parts) == 1 and row[LEADING.value_column("bethe")] is not None:
        row["log_t"], row["log_u"] = log_coordinates(matrix, parts[0])
        row["log_hessian_det"] = log_hessian_det(parts[0])
    return row
