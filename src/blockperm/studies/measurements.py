"""Sampled ratios in place of those that are out of reach, for `blockperm compute` and studies."""

from collections.abc import Mapping
from typing import Any

from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.errors import ConvergenceError
from blockperm.permanents.sampling import Sample
from blockperm.storage.schema import SAMPLED_COLUMNS

_NAMES = {"bethe": "the Bethe ratio", "degree2": "degree 2"}


def measurements(
    matrix: BlockMatrix, excesses: Mapping[str, float], populations: int, with_degree2: bool = True
) -> dict[str, Any]:
    """The `SAMPLED_COLUMNS`, filled in for each ratio that has no exact value.

    `excesses` has log(value / perm_scS) for "perm", "bethe" and "degree2", where that was computed.
    `sampling_doubt` says why a ratio could not be measured.
    """
    found: dict[str, Any] = dict.fromkeys(SAMPLED_COLUMNS)
    lacking = []
    if "bethe" in excesses and "perm" not in excesses:
        lacking.append("bethe")
    if with_degree2 and not {"perm", "degree2"} <= excesses.keys():
        lacking.append("degree2")
    if not lacking:
        return found
    try:
        sample = Sample(matrix, populations=populations, with_degree2="degree2" in lacking)
    except (ValueError, ConvergenceError) as error:
        return found | {"sampling_doubt": str(error)}
    doubts = []
    for name in lacking:
        try:
            if name == "bethe":
                ratio = sample.bethe_ratio(excesses["bethe"])
            else:
                ratio = sample.degree_two_ratio()
        except ConvergenceError as error:
            doubts.append(f"for {_NAMES[name]}, {error}")
        else:
            found[f"sampled_log_ratio_{name}"] = ratio.value
            found[f"sampled_standard_error_{name}"] = ratio.standard_error
    return found | {"sampling_doubt": "; ".join(doubts) or None}
