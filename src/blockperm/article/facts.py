"""Every measured number of the article, read from a run's tables and rounded for print.

Numbers leave here as text, and one that a run does not have as None.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from blockperm.studies import tally
from blockperm.studies.tables import Row, read_table

# The figures that the text shows, and the tables that it quotes, below the run's folder.
FIGURES = (
    "fig1_ratio_scatter",
    "fig2_factor_graphs",
    "fig3_ratio_vs_n",
    "fig4_trellis",
    "fig5_kernel_factorization",
    "fig6_fundamental_domain",
    "convergence",
    "correction",
)
TABLES = {
    "claims": "data/results/claims.csv",
    "spread": "figures/table_spread.csv",
    "section_iv": "figures/table_section_iv.csv",
    "convergence": "data/results/convergence/comparison.csv",
    "degrees": "data/results/degrees/comparison.csv",
    "coefficients": "figures/table_coefficients.csv",
    "correction": "data/results/correction/comparison.csv",
    "growth": "data/results/pml/growth.csv",
    "pml_loss": "figures/table_pml_loss.csv",
}
_HOLDS = (tally.IDENTITY, tally.SUPPORTED)


def collect(folder: Path) -> dict[str, Any]:
    """The facts of the run in `folder`."""
    tables = {name: list(read_table(folder / path)) for name, path in TABLES.items()}
    out_of_range = (row for row in tables["correction"] if row["doubt"])
    return {
        "sources": TABLES,
        "claims": _claims(tables["claims"]),
        "spread": [_spread(row) for row in tables["spread"]],
        "section_iv": _section_iv(tables["section_iv"]),
        "errors": {study: _errors(tables[study]) for study in ("convergence", "degrees")},
        "coefficients": [_coefficients(row) for row in tables["coefficients"]],
        "out_of_range": _worst(out_of_range, "log_error_degree2"),
        "coupling": _two_laws(tables["correction"]),
        "samples": _samples(tables["growth"], tables["pml_loss"]),
        "fits": _two_laws([_with_errors(row) for row in tables["growth"]]),
    }


def _rounded(value: str | float | None, form: str) -> str | None:
    return None if value is None or value == "" else format(float(value), form)


def _whole(value: str | int) -> str:
    number = int(value)
    return f"{number:.0e}" if number >= 10**4 and math.log10(number).is_integer() else f"{number:,}"


def _rho(value: str) -> str:
    """Three digits, or the distance from 1 where those would hide it."""
    rho = float(value)
    return f"1 - {1 - rho:.0e}" if 0.9995 <= rho < 1 else f"{rho:#.3g}"


def _worst(rows: Iterable[Row], column: str) -> str | None:
    """The largest size in a column. A cell that is not a number is the worst of all."""
    sizes = [abs(float(row[column])) for row in rows if row.get(column)]
    return _rounded(max(sizes, key=lambda x: (math.isnan(x), x), default=None), "#.2g")


def _claims(rows: Sequence[Row]) -> dict[str, Any]:
    def shown(row: Row) -> Row:
        numbers = {key: _rounded(row[key], ".5g") for key in ("expected", "observed", "tolerance")}
        return {"note": ""} | row | numbers

    of_paper = [row for row in rows if row["source"] == "paper"]
    theorem = next(row for row in of_paper if row["claim"] == "theorem")
    return {
        "headline": tally.headline(rows),
        "paper": tally.counts(rows, "paper"),
        "ours": tally.counts(rows, "ours"),
        "theorem": shown(theorem),
        "reproduced": theorem["verdict"] in _HOLDS
        and theorem.get("control_result", tally.REJECTED) == tally.REJECTED,
        "conditional": [shown(row) for row in of_paper if row["verdict"] == tally.CONDITIONAL],
        "failed": [shown(row) for row in rows if row["verdict"] == tally.FAILS],
    }


def _spread(row: Row) -> Row:
    points = {key: _rounded(row[key], ".3f") for key in ("min", "q05", "median", "q95", "max")}
    return {"approximation": row["approximation"], "matrices": _whole(row["matrices"]), **points}


def _section_iv(rows: Sequence[Row]) -> list[Row]:
    """The smallest and the largest matrix."""
    by_size = sorted(rows, key=lambda row: int(row["n"]))
    return [
        {
            "n": _whole(row["n"]),
            "rho": _rho(row["rho_2"]),
            "ratio": _rounded(row["ratio_degree2"], ".4f"),
            "theorem": _rounded(row["predicted_ratio_degree2"], ".4f"),
        }
        for row in (by_size[0], by_size[-1])
    ]


def _errors(rows: Sequence[Row]) -> dict[str, Any]:
    """For each approximation, the laws' worst errors at the smallest and at the largest n."""
    errors = {}
    for column in (column for column in rows[0] if column.startswith("log_error_")):
        known = [row for row in rows if row[column]]
        sizes = sorted(int(row["n"]) for row in known)
        ends = [[row for row in known if int(row["n"]) == n] for n in sizes[:1] + sizes[-1:]]
        if ends:
            errors[column.removeprefix("log_error_")] = [
                {
                    "n": _whole(end[0]["n"]),
                    "leading": _worst(end, column),
                    "second_order": _worst(end, f"second_order_{column}"),
                }
                for end in ends
            ]
    return errors


def _coefficients(row: Row) -> Row:
    values = (
        _rounded(row.get(f"{kind}_{name}"), "z.6f")
        for name in ("degree2", "bethe")
        for kind in ("coefficient", "closed_form")
    )
    return {"label": row["label"], "numbers": [_rho(row["rho_2"]), *values]}


def _with_errors(fit: Row) -> Row:
    """A row of pml/growth.csv, with the error columns of a study's comparison.csv."""
    laws = {"log_error_degree2": "predicted", "crossover_log_error_degree2": "crossover"}
    return {
        column: repr(math.log(float(fit["ratio_degree2"]) / float(value)))
        for column, law in laws.items()
        if (value := fit.get(f"{law}_ratio_degree2")) and fit["ratio_degree2"]
    }


def _two_laws(rows: Sequence[Row]) -> Mapping[str, Any]:
    """The theorem against the crossover law, on the matrices that have both."""
    theorem, crossover = "log_error_degree2", "crossover_log_error_degree2"
    both = [row for row in rows if row.get(theorem) and row.get(crossover)]
    return {
        "matrices": len(both),
        "theorem": _worst(both, theorem),
        "crossover": _worst(both, crossover),
        "worse": sum(abs(float(row[crossover])) > abs(float(row[theorem])) for row in both),
    }


def _samples(growth: Sequence[Row], losses: Sequence[Row]) -> list[Row]:
    """The fit to each whole sample."""
    whole = {row["sample"]: row for row in sorted(growth, key=lambda row: int(row["length"]))}
    ratios = ("ratio", "predicted_ratio", "all_one_ratio", "crossover_ratio")
    return [
        {
            "sample": loss["sample"],
            "n": _whole(fit["n"]),
            "rho": _rho(fit["rho_2"]),
            "loss": _rounded(loss["loss_bethe"], "z.5f"),
            **{name: _rounded(fit.get(f"{name}_degree2"), "#.4g") for name in ratios},
        }
        for loss in losses
        for fit in [whole[loss["sample"]]]
    ]
