"""Permanents, Bethe permanents and their asymptotics for block-structured matrices.

Names load on first use, so that the command starts at once and a pipeline stage imports
only the code that it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from blockperm.asymptotics.critical import critical_point
    from blockperm.asymptotics.laws import predicted_log_ratio
    from blockperm.matrix.block import BlockMatrix
    from blockperm.matrix.errors import ConvergenceError, LimitError, OutOfRangeWarning
    from blockperm.permanents.logs import (
        log_bethe_permanent,
        log_permanent,
        log_ratio,
        log_scaled_sinkhorn_permanent,
    )
    from blockperm.permanents.rational import exact_bethe_power, exact_permanent
    from blockperm.permanents.sampling import sampled_log_ratio

__version__ = "2.0.0"
__all__ = [
    "BlockMatrix",
    "ConvergenceError",
    "LimitError",
    "OutOfRangeWarning",
    "critical_point",
    "exact_bethe_power",
    "exact_permanent",
    "log_bethe_permanent",
    "log_permanent",
    "log_ratio",
    "log_scaled_sinkhorn_permanent",
    "predicted_log_ratio",
    "sampled_log_ratio",
]

_MODULES = (
    "matrix.errors",
    "matrix.block",
    "permanents.logs",
    "asymptotics.critical",
    "asymptotics.laws",
    "permanents.rational",
    "permanents.sampling",
)


def __getattr__(name: str) -> object:
    if name in __all__:
        for module in _MODULES:
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                globals()[name] = found
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
