"""The paper taken literally, and slowly.

Nothing here shares an algorithm with `blockperm.permanents`: that is what makes their agreement
evidence. Each function raises `LimitError` for a matrix that would take it more than seconds.
"""

from blockperm.definitions.factor_graphs import partition_sum, valid_configurations
from blockperm.definitions.generating import coefficient, squared_by_coefficient
from blockperm.definitions.sums import cover_average, cycle_penalty, permutation_sum
from blockperm.definitions.variational import log_bethe_maximum, sinkhorn_factors
from blockperm.definitions.walks import trellis_sum, walk_kernel

__all__ = [
    "coefficient",
    "cover_average",
    "cycle_penalty",
    "log_bethe_maximum",
    "partition_sum",
    "permutation_sum",
    "sinkhorn_factors",
    "squared_by_coefficient",
    "trellis_sum",
    "valid_configurations",
    "walk_kernel",
]
