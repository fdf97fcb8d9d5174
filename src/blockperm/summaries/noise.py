"""A law's error on ratios that were sampled: whether it can be told from their noise.

A sampled log-ratio is off by about its standard error. So even an exact law would seem to err by
that much, and by more on the worst of many matrices. Such an error is *hidden*: all that the
samples show is an upper limit of it.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

_RISK = 0.05  # How often noise alone may pass for an error, or a true error exceed its limit.
_DEGREES_OF_FREEDOM = 15  # A standard error comes from 16 populations, or from more.


class Error(NamedTuple):
    """A law's error over some matrices, as measured. It has a `limit` only if it is hidden."""

    value: float
    limit: float | None


def median_error(errors: Any, standard_errors: Any) -> Error:
    """The median of some errors. The standard error of an exact ratio is 0.

    >>> median_error(np.array([0.2]), np.array([0.01]))
    Error(value=0.2, limit=None)
    >>> round(median_error(np.array([0.013]), np.array([0.01])).limit, 3)
    0.034
    """
    # A median rests on one matrix, or on the two in the middle.
    return _error(np.median, errors, standard_errors, chances=min(2, len(errors)))


def worst_error(errors: Any, standard_errors: Any) -> Error:
    """The greatest of some errors. The standard error of an exact ratio is 0."""
    return _error(np.max, errors, standard_errors, chances=np.count_nonzero(standard_errors))


def _error(statistic: Any, errors: Any, standard_errors: Any, chances: Any) -> Error:
    """`chances` is the number of matrices whose noise could each pass for an error."""
    value = float(statistic(errors))
    if not standard_errors.any():
        return Error(value, None)
    margins = stdtrit(_DEGREES_OF_FREEDOM, 1 - _RISK / (2 * chances)) * standard_errors
    beyond_noise = np.where(errors > margins, errors, 0)
    if statistic(beyond_noise) == value and value > 0:
        return Error(value, None)
    return Error(value, float(statistic(errors + margins)))
