"""The columns of each table of results, with their types. `data/README.md` says what they mean.

Releases only add columns. So all that a table of an earlier release needs is a value for each
column that it lacks, and that value is declared here with the column.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from blockperm.laws import LAWS, LEADING, Law

NOT_COMPUTED = "not computed by the release that wrote this table"


class Column(NamedTuple):
    """A column of a table.

    `implied` is its cell in a table that lacks it: a text, or a function of the stored row.
    It is None if every table of this kind has the column.
    """

    name: str
    type: type
    implied: str | Callable[[Mapping[str, str]], str] | None = None


def _columns(type: type, *names: str, implied: str | None = None) -> list[Column]:
    return [Column(name, type, implied) for name in names]


def names(columns: Iterable[Column]) -> tuple[str, ...]:
    """The header of a table with these columns."""
    return tuple(column.name for column in columns)


def approximations(degrees: Iterable[int]) -> dict[str, int | None]:
    """The suffix of each approximation's columns, with its degree. Degree 2 is always there."""
    return {"bethe": None} | {f"degree{degree}": degree for degree in sorted({2, *degrees})}


def degrees_in(header: Iterable[str]) -> list[int]:
    """The degrees for which a table has columns."""
    found = (re.search(r"_degree(\d+)$", name) for name in header)
    return sorted({int(match[1]) for match in found if match})


# Each of a study's four tables starts with the keys, and ends with the family.
_KEYS = [Column("instance", int), Column("label", str), Column("n", int), Column("types", int)]
_FAMILY = Column("family", str, implied=lambda row: row["label"])
_SAMPLED = [
    *_columns(float, "sampled_log_ratio_bethe", "sampled_standard_error_bethe", implied=""),
    *_columns(float, "sampled_log_ratio_degree2", "sampled_standard_error_degree2", implied=""),
    Column("sampling_doubt", str, implied=""),
]
_MISSING = Column("missing", str, implied="")

_ENSEMBLE = [
    *_KEYS,
    Column("seed", list, implied=""),
    *_columns(list, "row_sizes", "col_sizes", "base"),
    Column("degrees", list, implied=""),
    _FAMILY,
]


def _permanents(degrees: Iterable[int]) -> list[Column]:
    """The columns of `permanents.csv` between the keys and the family."""
    columns = [
        Column("method", str),
        *_columns(float, "log_perm", "log_scaled_sinkhorn", "log_ratio_scaled_sinkhorn"),
    ]
    for name in approximations(degrees):
        columns.append(Column(f"method_{name}", str))
        columns += _columns(float, f"log_{name}", f"log_ratio_{name}")
    return [*columns, _MISSING, *_SAMPLED]


def _range_of(law: Law) -> list[Column]:
    """The columns that say whether a law can be trusted."""
    columns = [Column(law.doubt_column, str, implied=NOT_COMPUTED)]
    if law.gives_estimates:
        columns.append(Column(law.likely_error_column, float, implied=""))
    return columns


def _predictions(degrees: Iterable[int]) -> list[Column]:
    """The columns of `predictions.csv` between the keys and the family."""
    suffixes = approximations(degrees)
    columns = [
        Column("rho_2", float),
        *_columns(list, "rho", "log_t", "log_u"),
        Column("log_hessian_det", float),
    ]
    for law in LAWS.values():
        columns += _columns(float, *map(law.value_column, suffixes), implied="")
        if law is LEADING:
            columns += [Column(f"all_one_log_ratio_{name}", float) for name in suffixes]
        columns += _range_of(law)
        columns += _columns(float, *law.own_columns, implied="")
    return columns


def _law_of_estimates(row: Mapping[str, str]) -> str:
    """Before a column named the law, every estimate came from the second-order law."""
    return "second_order" if row.get("estimated_log_error") else ""


def _comparison(degrees: Iterable[int]) -> list[Column]:
    """The columns of `comparison.csv` between the keys and the family."""
    suffixes = approximations(degrees)
    columns = _columns(float, "log_perm", "rho_2")
    for name in suffixes:
        ratios = f"ratio_{name}", f"predicted_ratio_{name}", f"all_one_ratio_{name}"
        columns += _columns(float, *ratios, LEADING.error_column(name))
    for law in LAWS.values():
        if law is not LEADING:
            columns += _columns(float, *map(law.error_column, suffixes), implied="")
        if law.range_in_comparison:
            columns += _range_of(law)
    estimated = ["perm", *(name for name in suffixes if name != "bethe")]
    estimated += [*(f"ratio_{name}" for name in suffixes), "error"]
    columns += [Column(f"estimated_log_{quantity}", float, implied="") for quantity in estimated]
    return [*columns, Column("estimated_by", str, _law_of_estimates), _MISSING, *_SAMPLED]


PROFILES = [Column("sample", str), *_columns(int, "length", "frequency", "symbols")]
FITS = [
    *_columns(str, "sample", "objective"),
    *_columns(list, "levels", "sizes"),
    Column("support", int),
    Column("at_cap", bool),
    *_columns(float, "rho_2", "log_exact", "log_bethe", "loss"),
]
GROWTH = [
    Column("sample", str),
    Column("length", int),
    *_columns(list, "levels", "sizes"),
    Column("n", int),
    Column("at_cap", bool),
    *_columns(float, "rho_2", "ratio_degree2", "predicted_ratio_degree2", "all_one_ratio_degree2"),
    Column("doubt", str),
    Column("crossover_ratio_degree2", float, implied=""),
    Column("crossover_doubt", str, implied=NOT_COMPUTED),
]
LANDSCAPE = [
    Column("sample", str),
    *_columns(int, "common_symbols", "rare_symbols"),
    *_columns(float, "log_exact", "log_bethe"),
]
CLAIMS = [
    *_columns(str, "claim", "source", "location", "kind", "statement", "method"),
    *_columns(float, "expected", "observed", "tolerance"),
    *_columns(str, "verdict", "condition"),
    Column("observed_under_condition", float),
    Column("control", str, implied=""),
    Column("control_observed", float, implied=""),
    *_columns(str, "control_result", "note", implied=""),
    Column("control_expected", float, implied=""),
    Column("recorded_verdict", str, implied=""),
    Column("inputs", str, implied="built-in"),
    Column("role", str, implied="statement"),
    Column("main_result", str, implied=""),
]
SOURCE_DATA = [
    Column("panel", int),
    *_columns(str, "series", "kind"),
    *_columns(float, "x", "y"),
    Column("text", str),
    Column("instance", int, implied=""),
]
# Summary tables have columns of their own. In those, only a name can be mistaken for a number.
_NAMES_IN_SUMMARIES = _columns(str, "label", "family", "sample")

KEYS = names(_KEYS)
SAMPLED_COLUMNS = names(_SAMPLED)
SOURCE_COLUMNS = names(SOURCE_DATA)


def study_tables(degrees: Sequence[int]) -> dict[str, list[Column]]:
    """The columns of each of a study's four tables."""
    return {
        "ensemble": _ENSEMBLE,
        "permanents": [*_KEYS, *_permanents(degrees), _FAMILY],
        "predictions": [*_KEYS, *_predictions(degrees), _FAMILY],
        "comparison": [*_KEYS, *_comparison(degrees), _FAMILY],
    }


def columns_of(header: Sequence[str]) -> list[Column]:
    """Today's columns of the kind of table that has this header.

    The header tells the kind, since a table that is given to a stage may have any name.
    """
    studies = study_tables(degrees_in(header)).values()
    for columns in (*studies, PROFILES, FITS, GROWTH, LANDSCAPE, CLAIMS, SOURCE_DATA):
        if not required_but_absent(columns, header):
            return columns
    return _NAMES_IN_SUMMARIES


def required_but_absent(columns: Iterable[Column], header: Sequence[str]) -> list[str]:
    """The names of the columns that a header lacks, and for which no value is implied."""
    return [x.name for x in columns if x.implied is None and x.name not in header]


def absent_columns(header: Sequence[str]) -> list[Column]:
    """The columns that have been added since a table with this header was written."""
    added_later = (column for column in columns_of(header) if column.implied is not None)
    return [column for column in added_later if column.name not in header]


@cache
def _computed(table: Callable[[Iterable[int]], list[Column]], *degrees: int) -> tuple[str, ...]:
    return names(table(degrees))


def permanent_columns(degrees: Iterable[int]) -> tuple[str, ...]:
    """The names of the columns that the stage `permanents` computes: not the keys or family."""
    return _computed(_permanents, *degrees)


def prediction_columns(degrees: Iterable[int]) -> tuple[str, ...]:
    """The same for the stage `predictions`."""
    return _computed(_predictions, *degrees)


def comparison_columns(degrees: Iterable[int]) -> tuple[str, ...]:
    """The same for the stage `comparison`."""
    return _computed(_comparison, *degrees)


def ensemble_row(
    instance: int, label: str, base: Any, rows: list[int], cols: list[int], seed: Any = None
) -> dict[str, Any]:
    """A row of `ensemble.csv`: all that is needed to rebuild one matrix."""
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
        "family": label,
    }
