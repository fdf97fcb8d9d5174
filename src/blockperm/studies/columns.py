"""The columns that the stages' tables share."""

from collections.abc import Sequence
from typing import Any

KEYS = ("instance", "label", "n", "types")


def approximations(degrees: Sequence[int]) -> dict[str, int | None]:
    """The suffix of each approximation's columns, with its degree. Degree 2 is always there."""
    return {"bethe": None} | {f"degree{degree}": degree for degree in sorted({2, *degrees})}


def ensemble_row(
    instance: int, label: str, base: Any, rows: list[int], cols: list[int], seed: Any = None
) -> dict[str, Any]:
    """All that is needed to rebuild one matrix."""
    return {
        "instance": instance,
        "label": label,
        "n": sum(rows),
        "types": min(len(rows), len(cols)),
        "seed": seed,
        "row_sizes": rows,
        "col_sizes": cols,
        "base": base,
        "degrees": None,
    }
