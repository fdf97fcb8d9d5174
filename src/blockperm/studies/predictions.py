"""The columns of `predictions.csv`."""

from collections.abc import Sequence

from blockperm.asymptotics.critical import critical_point
from blockperm.asymptotics.laws import Prediction, all_one_log_ratio
from blockperm.matrix.block import BlockMatrix, matched_parts
from blockperm.matrix.errors import LimitError
from blockperm.studies.columns import approximations
from blockperm.studies.tables import Row


def prediction_columns(matrix: BlockMatrix, degrees: Sequence[int]) -> Row:
    """The critical point and the laws. What does not exist stays empty, and `doubt` says why."""
    prediction, names = Prediction(matrix), approximations(degrees)
    row: Row = {"rho_2": prediction.rho_2, "rho": prediction.rho.tolist()}
    row |= dict.fromkeys(["log_t", "log_u", "log_hessian_det"])
    row |= {f"predicted_log_ratio_{name}": None for name in names}
    row |= {f"all_one_log_ratio_{name}": all_one_log_ratio(matrix.n, names[name]) for name in names}
    row["doubt"] = prediction.doubt
    try:
        row |= {f"predicted_log_ratio_{name}": prediction.log_ratio(names[name]) for name in names}
        if len(matched_parts(matrix)) == 1:
            point = critical_point(matrix)
            row |= {"log_t": point.log_t.tolist(), "log_u": point.log_u.tolist()}
            row["log_hessian_det"] = point.log_hessian_det
    except LimitError as error:
        row["doubt"] = str(error)
    for law in ("second_order", "crossover"):
        try:
            row |= {f"{law}_log_ratio_{x}": prediction.log_ratio(names[x], law=law) for x in names}
            row[f"{law}_doubt"] = prediction.doubt_about(law)
        except ValueError as error:
            row |= {f"{law}_log_ratio_{name}": None for name in names}
            row[f"{law}_doubt"] = str(error)
    return row
