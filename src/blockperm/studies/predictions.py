"""The columns of `predictions.csv`."""

from collections.abc import Sequence

from blockperm.asymptotics.critical import log_coordinates, log_hessian_det
from blockperm.asymptotics.laws import LAWS, Prediction, all_one_log_ratio
from blockperm.matrix.block import BlockMatrix, matched_parts
from blockperm.studies.columns import approximations
from blockperm.studies.tables import Row


def prediction_columns(matrix: BlockMatrix, degrees: Sequence[int]) -> Row:
    """The critical point and the laws. What does not exist stays empty, and a doubt says why."""
    prediction, names = Prediction(matrix), approximations(degrees)
    row: Row = {"rho_2": prediction.rho_2, "rho": prediction.rho.tolist()}
    row["log_t"] = row["log_u"] = row["log_hessian_det"] = None
    doubt = _add_law(row, "predicted", prediction, "leading", names)
    if len(parts := matched_parts(matrix)) == 1 and row["predicted_log_ratio_bethe"] is not None:
        row["log_t"], row["log_u"] = log_coordinates(matrix, parts[0])
        row["log_hessian_det"] = log_hessian_det(parts[0])
    for name, degree in names.items():
        row[f"all_one_log_ratio_{name}"] = all_one_log_ratio(matrix.n, degree)
    row["doubt"] = doubt
    for law in LAWS[1:]:
        row[f"{law}_doubt"] = _add_law(row, law, prediction, law, names)
    return row


def _add_law(
    row: Row, prefix: str, prediction: Prediction, law: str, names: dict[str, int | None]
) -> str:
    """Add one law's values to the row, and return the doubt about them."""
    try:
        for name, degree in names.items():
            row[f"{prefix}_log_ratio_{name}"] = prediction.log_ratio(degree, law)
    except ValueError as error:  # The matrix has the wrong shape, or is past a limit.
        row |= {f"{prefix}_log_ratio_{name}": None for name in names}
        return str(error)
    return prediction.doubt_about(law)
