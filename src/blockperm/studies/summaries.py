"""The tables and macros that summarise a study's results."""

from collections.abc import Callable, Iterable

import numpy as np

from blockperm.studies.latex import Columns
from blockperm.studies.tables import Row

Table = tuple[list[Row], Columns]
_NAMES = {"bethe": "Bethe", "degree2": "degree 2"}
_FIT_UP_TO = 10**6  # Beyond this n, rounding error times n would reach the sixth decimal.


def _number(text: str) -> float | None:
    return float(text) if text else None


def section_iv(comparison: Iterable[Row]) -> Table:
    """Section IV: the numbers behind Fig. 3."""
    columns = {
        "n": ("$n$", ".0f"),
        "rho_2": (r"$\rho_2$", ".6f"),
        "ratio_degree2": (r"$\mathrm{perm}/\mathrm{perm}_{\mathrm{B},2}$", ".6f"),
        "all_one_ratio_degree2": (r"$\sqrt[4]{\pi n/\mathrm{e}}$", ".6f"),
        "predicted_ratio_degree2": ("theorem", ".6f"),
    }
    rows = [
        {key: _number(row[key]) for key in columns} | {"n": int(row["n"])} for row in comparison
    ]
    return rows, columns


def spread(comparison: Iterable[Row]) -> Table:
    """Fig. 1: quantiles of each ratio over its line."""
    over_line = np.array(
        [
            [float(row[f"ratio_{name}"]) / float(row[f"all_one_ratio_{name}"]) for name in _NAMES]
            for row in comparison
        ]
    )
    points = {"min": 0, "q05": 0.05, "median": 0.5, "q95": 0.95, "max": 1}
    rows = [
        {"approximation": label, "matrices": len(values)}
        | {key: float(np.quantile(values, point)) for key, point in points.items()}
        for label, values in zip(_NAMES.values(), over_line.T, strict=True)
    ]
    columns = {"approximation": ("ratio over its line", ""), "matrices": ("matrices", "d")}
    headings = {"q05": r"5\,\%", "q95": r"95\,\%"}
    return rows, columns | {key: (headings.get(key, key), ".4f") for key in points}


def coefficients(comparison: Iterable[Row]) -> Table:
    """Beyond the paper: the 1/n coefficient of the laws' error, observed and in closed form.

    The observed one is extrapolated from each matrix's two largest n. The closed form is n times
    the second-order law's 1/n term, which is the difference of the two laws' errors.
    """
    by_label: dict[str, dict[int, Row]] = {}
    for row in comparison:
        by_label.setdefault(row["label"], {})[int(row["n"])] = row
    rows = []
    for label, by_n in by_label.items():
        sizes = [n for n in sorted(by_n) if n <= _FIT_UP_TO][-2:]
        last = by_n[max(sizes or by_n)]
        row = {"label": label, "types": int(last["types"]), "rho_2": float(last["rho_2"])}
        for name in _NAMES:
            errors = [_number(by_n[n][f"log_error_{name}"]) for n in sizes]
            known = [n * n * e for n, e in zip(sizes, errors, strict=True) if e is not None]
            slope = (known[1] - known[0]) / (sizes[1] - sizes[0]) if len(known) == 2 else None
            row[f"coefficient_{name}"] = slope
        for name in _NAMES:
            leading = _number(last[f"log_error_{name}"])
            second = _number(last.get(f"second_order_log_error_{name}", ""))
            term = None if leading is None or second is None else leading - second
            row[f"closed_form_{name}"] = None if term is None else int(last["n"]) * term
        rows.append(row)
    return rows, {
        "label": ("matrix", ""),
        "types": ("$m$", "d"),
        "rho_2": (r"$\rho_2$", ".4f"),
        "coefficient_degree2": ("degree 2: observed", ".6f"),
        "closed_form_degree2": ("closed form", ".6f"),
        "coefficient_bethe": ("Bethe: observed", ".6f"),
        "closed_form_bethe": ("closed form", ".6f"),
    }


def pml_loss(fits: Iterable[Row]) -> Table:
    """Beyond the paper: the log-likelihood that a two-level fit loses by using a surrogate."""
    rows: dict[str, Row] = {}
    for fit in fits:
        row = rows.setdefault(fit["sample"], {"sample": fit["sample"]})
        row[f"support_{fit['objective']}"] = int(fit["support"])
        if fit["objective"] == "exact":
            row["rho_2"] = float(fit["rho_2"])
        else:
            row[f"loss_{fit['objective']}"] = float(fit["loss"])
    return list(rows.values()), {
        "sample": ("sample", ""),
        "rho_2": (r"$\rho_2$", ".3f"),
        "support_exact": ("support, exact", "d"),
        "support_bethe": ("Bethe", "d"),
        "support_corrected": ("corrected", "d"),
        "loss_bethe": ("loss in nats, Bethe", "z.5f"),
        "loss_corrected": ("corrected", "z.5f"),
    }


SUMMARIES: dict[str, Callable[[Iterable[Row]], Table]] = {
    "section_iv": section_iv,
    "spread": spread,
    "coefficients": coefficients,
    "pml_loss": pml_loss,
}


def macros(growth: list[Row], spreads: list[Row]) -> dict[str, str]:
    """The headline numbers, from the tables `section_iv` and `spread`."""
    values = {"bpRhoTwo": f"{float(growth[-1]['rho_2']):.6f}", "bpMatrices": spreads[0]["matrices"]}
    for end, row in (("First", growth[0]), ("Last", growth[-1])):
        values[f"bpSize{end}"] = row["n"]
        values[f"bpRatio{end}"] = f"{float(row['ratio_degree2']):.6f}"
    for name, row in zip(("Bethe", "DegreeTwo"), spreads, strict=True):
        for point, key in (("Low", "q05"), ("Median", "median"), ("High", "q95")):
            values[f"bp{name}{point}"] = f"{float(row[key]):.3f}"
    return values
