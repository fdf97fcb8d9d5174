"""The tables and macros that summarise a study's results.

Each table is a function, and the first paragraph of its docstring is the table's caption.
The *line* is the ratio that the law of the all-one matrix gives, as in the paper's Fig. 1.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from blockperm.laws import LAWS
from blockperm.storage.tables import Row
from blockperm.summaries.closeness import closeness_by_size
from blockperm.summaries.latex import Columns, Heading, rounded

Table = tuple[list[Row], Columns]  # The rows of the CSV file, and the columns that LaTeX prints.
NAMES = {"bethe": "Bethe", "degree2": "degree 2"}
_FIT_UP_TO = 10**6  # Beyond this n, rounding error times n would reach the sixth decimal.


def _number(text: str) -> float | None:
    return float(text) if text else None


def over_line(row: Row, name: str) -> float | None:
    """A ratio over its line; None if the ratio is missing, or too large for floats."""
    ratio = _number(row[f"ratio_{name}"])
    return ratio / float(row[f"all_one_ratio_{name}"]) if ratio and ratio < math.inf else None


def section_iv(comparison: Iterable[Row]) -> Table:
    """The degree-2 ratio at each n, beside the line and the theorem."""
    columns = {
        "n": ("$n$", ".0f"),
        "rho_2": (r"$\rho_2$", ".6f"),
        "ratio_degree2": (r"$\mathrm{perm}/\mathrm{perm}_{\mathrm{B},2}$", ".6f"),
        "all_one_ratio_degree2": (r"$\sqrt[4]{\pi n/\mathrm{e}}$", ".6f"),
        "predicted_ratio_degree2": ("theorem", ".6f"),
    }
    rows = []
    for row in comparison:
        numbers = {key: _number(row[key]) for key in columns}
        rows.append(numbers | {"n": int(row["n"])})
    return rows, columns


def spread(comparison: Iterable[Row]) -> Table:
    """Quantiles of each ratio over its line."""
    by_name: dict[str, list[float | None]] = {name: [] for name in NAMES}
    for row in comparison:
        for name, values in by_name.items():
            values.append(over_line(row, name))
    quantiles = {"min": 0, "q05": 0.05, "median": 0.5, "q95": 0.95, "max": 1}
    rows = []
    for name, values in by_name.items():
        known = [value for value in values if value is not None]
        row = {"approximation": NAMES[name], "matrices": len(known)}
        for column, share in quantiles.items():
            row[column] = float(np.quantile(known, share)) if known else None
        rows.append(row | {"left_out": len(values) - len(known)})
    columns = {"approximation": ("ratio over its line", ""), "matrices": ("matrices", "d")}
    headings = {"q05": r"5\,\%", "q95": r"95\,\%"}
    columns |= {key: (headings.get(key, key), ".4f") for key in quantiles}
    return rows, columns | _left_out(rows)


def _left_out(rows: list[Row]) -> dict[str, tuple[str, str]]:
    """The LaTeX column that counts the matrices without a value, if there are any."""
    return {"left_out": ("left out", "d")} if any(row["left_out"] for row in rows) else {}


def errors(comparison: Iterable[Row]) -> Table:
    """How often each law is closer to the degree-2 ratio than the line is, and the worst errors."""
    closer, worst = "share closer", "worst log error"
    second_order = r"\shortstack[r]{" + LAWS["second_order"].name.replace("-", r"-\\") + "}"
    columns: dict[str, tuple[Heading, str]] = {
        "n": ("$n$", "d"),
        "matrices": ("count", "d"),
        "below_line": (r"\shortstack[r]{below\\line}", ".3f"),
        "theorem_closer": ((closer, "theorem"), ".3f"),
        "second_order_closer": ((closer, second_order), ".3f"),
        "worst_line": ((worst, "line"), ".3g"),
        "worst_theorem": ((worst, "theorem"), ".3g"),
        "worst_second_order": ((worst, second_order), ".3g"),
    }
    keys = [*columns, "left_out"]
    rows = [{key: size[key] for key in keys} for size in closeness_by_size(comparison)]
    return rows, columns | _left_out(rows)


def _observed_coefficient(rows: list[Row], name: str) -> float | None:
    """If the log error is c/n + d/n², then n² times it is a line in n. Its slope c, by two rows."""
    if len(rows) < 2 or not all(row[f"log_error_{name}"] for row in rows):
        return None
    small, large = (int(row["n"]) for row in rows)
    at_small, at_large = (float(row[f"log_error_{name}"]) for row in rows)
    return (large**2 * at_large - small**2 * at_small) / (large - small)


def _closed_form(row: Row, name: str) -> float | None:
    """The errors of the leading law and the second-order law differ by the latter's term c/n."""
    leading, second_order = row[f"log_error_{name}"], row[f"second_order_log_error_{name}"]
    if not (leading and second_order):
        return None
    return int(row["n"]) * (float(leading) - float(second_order))


def coefficients(comparison: Iterable[Row]) -> Table:
    """The 1/n coefficient of the leading law's error, observed and in closed form."""
    by_label: dict[str, dict[int, Row]] = defaultdict(dict)
    for row in comparison:
        by_label[row["label"]][int(row["n"])] = row
    rows = []
    for label, by_n in by_label.items():
        largest_two = [by_n[n] for n in sorted(by_n) if n <= _FIT_UP_TO][-2:]
        last = largest_two[-1] if largest_two else by_n[max(by_n)]
        row = {"label": label, "types": int(last["types"]), "rho_2": _number(last["rho_2"])}
        row |= {f"coefficient_{name}": _observed_coefficient(largest_two, name) for name in NAMES}
        row |= {f"closed_form_{name}": _closed_form(last, name) for name in NAMES}
        rows.append(row)
    return rows, {
        "label": ("matrix", ""),
        "types": ("$m$", "d"),
        "rho_2": (r"$\rho_2$", ".3f"),
        "coefficient_degree2": (("degree 2", "observed"), ".6f"),
        "closed_form_degree2": (("degree 2", "formula"), ".6f"),
        "coefficient_bethe": (("Bethe", "observed"), ".6f"),
        "closed_form_bethe": (("Bethe", "formula"), ".6f"),
    }


def pml_loss(fits: Iterable[Row]) -> Table:
    """The log-likelihood that a two-level fit loses if it maximises an approximation instead."""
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
        "support_exact": (("support", "exact"), "d"),
        "support_bethe": (("support", "Bethe"), "d"),
        "support_corrected": (("support", "corrected"), "d"),
        "loss_bethe": (("loss in nats", "Bethe"), "z.5f"),
        "loss_corrected": (("loss in nats", "corrected"), "z.5f"),
    }


SUMMARIES: dict[str, Callable[[Iterable[Row]], Table]] = {
    "section_iv": section_iv,
    "spread": spread,
    "coefficients": coefficients,
    "pml_loss": pml_loss,
    "errors_fig1": errors,
    "errors_by_n": errors,
}
# The table below `data/results` that each summary is made from.
TABLE_SOURCES = {
    "section_iv": "growth/comparison.csv",
    "all_one": None,
    "spread": "scatter/comparison.csv",
    "coefficients": "convergence/comparison.csv",
    "pml_loss": "pml/fits.csv",
    "errors_fig1": "scatter/comparison.csv",
    "errors_by_n": "line_or_theorem/comparison.csv",
}


def macros(growth: list[Row], spreads: list[Row]) -> dict[str, str]:
    """The numbers of Section IV and Fig. 1, from the tables `section_iv` and `spread`."""
    values = {"bpRhoTwo": rounded(growth[-1]["rho_2"], 6), "bpMatrices": spreads[0]["matrices"]}
    for end, row in (("First", growth[0]), ("Last", growth[-1])):
        values[f"bpSize{end}"] = row["n"]
        values[f"bpRatio{end}"] = rounded(row["ratio_degree2"], 6)
    for name, row in zip(("Bethe", "DegreeTwo"), spreads, strict=True):
        for point, key in (("Low", "q05"), ("Median", "median"), ("High", "q95")):
            values[f"bp{name}{point}"] = rounded(row[key], 3)
        if int(row["left_out"]):
            values[f"bp{name}LeftOut"] = row["left_out"]
    return values
