"""Moved to `schema`."""

from blockperm.storage.schema import (
    KEYS,
    SAMPLED_COLUMNS,
    SOURCE_COLUMNS,
    approximations,
    ensemble_row,
)

__all__ = ["KEYS", "SAMPLED_COLUMNS", "SOURCE_COLUMNS", "approximations", "ensemble_row"]
