"""A matrix's permanent and its approximations, for `permanents.csv` and `blockperm compute`."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from blockperm.matrix.block import BlockMatrix, matched_parts
from blockperm.matrix.errors import ConvergenceError, LimitError
from blockperm.permanents.logs import Excess, log_scaled_sinkhorn_permanent
from blockperm.permanents.sampling import POPULATIONS
from blockperm.storage import schema
from blockperm.storage.tables import Row
from blockperm.studies.measurements import measurements


class Permanents(NamedTuple):
    """What was within reach. It goes by names such as "perm", "bethe" and "degree2"."""

    log_scaled_sinkhorn: float
    # Each log(value / scaled Sinkhorn permanent). These are small, so their differences keep all
    # digits, however large the permanents are.
    excesses: dict[str, float]
    methods: dict[str, str]

    def logs(self) -> dict[str, float]:
        """The log of each value, and of the permanent's ratio to it, under their columns' names."""
        logs = {}
        for name, excess in {**self.excesses, "scaled_sinkhorn": 0.0}.items():
            logs[f"log_{name}"] = self.log_scaled_sinkhorn + excess
            if name != "perm" and "perm" in self.excesses:
                logs[f"log_ratio_{name}"] = self.excesses["perm"] - excess
        return logs


def compute_permanents(
    matrix: BlockMatrix,
    degree_of: Mapping[str, int | None],
    on_failure: Callable[[str, Exception], None],
) -> Permanents:
    """Compute the permanent, and the Bethe permanent of each degree, as far as they are in reach.

    `on_failure` gets the name and the error of each one that is not. Raises `ValueError` if the
    matrix has no perfect matching, and `ConvergenceError` if it cannot be scaled.
    """
    matched_parts(matrix)
    found = Permanents(log_scaled_sinkhorn_permanent(matrix), {}, {})
    for name, degree in {"perm": 1, **degree_of}.items():
        try:
            excess = Excess(matrix, degree)
            found.excesses[name] = excess()
            found.methods[name] = excess.method
        except (LimitError, ConvergenceError) as error:
            on_failure(name, error)
    return found


def permanent_columns(
    matrix: BlockMatrix,
    degrees: Sequence[int],
    own_degrees: Sequence[int] | None = None,
    *,
    sample: bool = False,
    populations: int = POPULATIONS,
) -> Row:
    """A row of `permanents.csv`: each value and ratio, with the method that gave it.

    Each of `degrees` has columns, and is computed unless the matrix has `own_degrees` without it.
    What is out of reach or undefined stays empty, and `missing` says why. With `sample`, the
    ratios that are out of reach are measured by that many `populations`, in columns of their own.
    """
    row: Row = dict.fromkeys(schema.permanent_columns(degrees))
    wanted = degrees if own_degrees is None else own_degrees
    degree_of = {"bethe": None} | {f"degree{degree}": degree for degree in wanted}
    missing = []
    try:
        found = compute_permanents(matrix, degree_of, lambda _, why: missing.append(reason(why)))
    except (ValueError, ConvergenceError) as error:
        return row | {"missing": reason(error)}
    row |= found.logs()
    for name, method in found.methods.items():
        row["method" if name == "perm" else f"method_{name}"] = method
    if sample:
        row |= measurements(matrix, found.excesses, populations, with_degree2=2 in wanted)
    row["missing"] = "; ".join(missing)
    return row


def reason(error: Exception) -> str:
    """The first sentence of an error, which has its cause. Any advice comes after that."""
    return str(error).partition(". ")[0]
