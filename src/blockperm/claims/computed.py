"""Values that several checks, or a check and its control, need. Each is computed once.

A matrix is remembered by its identity, so `cases` hands out the same object each time.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from blockperm import definitions
from blockperm.asymptotics import critical, laws
from blockperm.definitions.perron import perron_derivatives
from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.runtime import Floats
from blockperm.permanents import logs, rational

log_ratio = cache(logs.log_ratio)
log_bethe_permanent = cache(logs.log_bethe_permanent)
exact_bethe_power = cache(rational.exact_bethe_power)
critical_point = cache(critical.critical_point)
prediction = cache(laws.Prediction)

coefficient = cache(definitions.coefficient)
cover_average = cache(definitions.cover_average)
cycle_penalty = cache(definitions.cycle_penalty)
log_bethe_maximum = cache(definitions.log_bethe_maximum)
partition_sum = cache(definitions.partition_sum)
permutation_sum = cache(definitions.permutation_sum)
sinkhorn_factors = cache(definitions.sinkhorn_factors)


class LocalGeometry(NamedTuple):
    """Appendix C's v = ∇Q̃, V and H_p = Vᵀ ∇²Q̃ V at the critical point, for Q̃ = 1 − λ₁."""

    gradient: Floats
    tangents: Floats
    tangential_hessian: Floats

    @property
    def norm(self) -> float:
        """‖v‖."""
        return float(np.linalg.norm(self.gradient))

    @property
    def hessian(self) -> Floats:
        """𝓗 = −H_p / ‖v‖."""
        return -self.tangential_hessian / self.norm


@cache
def local_geometry(A: BlockMatrix) -> LocalGeometry:
    """By the paper's definitions, from differences of λ₁: no closed form of ours is used."""
    point = critical_point(A)
    gradient, second = perron_derivatives(A.base, point.t, point.u)
    tangents = np.linalg.svd([gradient, np.repeat([1, -1], len(point.t))])[2][2:].T
    return LocalGeometry(-gradient, tangents, -tangents.T @ second @ tangents)
