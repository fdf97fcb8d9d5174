"""Every measured number of the article, read from a run's tables and rounded for print.

The numbers beside a figure come from the study that the figure draws. One that a run does not
have is None. The keys that lead to a number are its name in the source data, so they stay.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from blockperm.article.numbers import percent, rho, rounded, whole, worst
from blockperm.studies import layout, summaries, tally
from blockperm.studies.survey import survey
from blockperm.studies.tables import Row, cell, read_table

# The figures that the text shows, and the tables that it quotes when they draw their own studies.
FIGURES = (
    "fig1_ratio_scatter",
    "fig2_factor_graphs",
    "fig3_ratio_vs_n",
    "fig4_trellis",
    "fig5_kernel_factorization",
    "fig6_fundamental_domain",
    "line_or_theorem",
    "convergence",
    "correction",
)
TABLES = {
    "claims": str(layout.CLAIMS),
    "spread": str(layout.summary_table("spread")),
    "section_iv": str(layout.study_table("growth", "comparison")),
    "convergence": str(layout.study_table("convergence", "comparison")),
    "degrees": str(layout.study_table("degrees", "comparison")),
    "coefficients": str(layout.summary_table("coefficients")),
    "correction": str(layout.study_table("correction", "comparison")),
    "growth": str(layout.study_table("pml", "growth")),
    "pml_loss": str(layout.summary_table("pml_loss")),
}
Facts = dict[str, Any]


def collect(folder: Path, figures: Mapping[str, Sequence[str]] | None = None) -> Facts:
    """The facts of the run in `folder`. `figures` has those that it drew, each with its tables."""

    def drawn(figure: str, otherwise: str) -> str:
        tables = map(Path, (figures or {}).get(figure, ()))
        return next((t.parent.name for t in tables if t.name == "comparison.csv"), otherwise)

    def table(path: str | Path, facts: Any) -> Facts:
        return {"source": str(path), **facts(read_table(folder / path))}

    def study(name: str, facts: Any) -> Facts:
        return {"study": name} | table(layout.study_table(name, "comparison"), facts)

    def summary(name: str, own_study: str, of_study: str, facts: Any) -> Facts:
        """The run's summary table if it is of this study, and otherwise the same summary of it."""
        if of_study == own_study and (folder / layout.summary_table(name)).exists():
            return {"study": own_study} | table(layout.summary_table(name), facts)
        return study(of_study, lambda rows: facts(_as_text(summaries.SUMMARIES[name](rows)[0])))

    scatter = drawn("fig1_ratio_scatter", "scatter")
    convergence = drawn("convergence", "convergence")
    facts = {
        "claims": table(TABLES["claims"], _claims),
        "spread": summary("spread", "scatter", scatter, _spread),
        "line_fig1": summary("errors_fig1", "scatter", scatter, _at_least_n),
        "fig3": study(drawn("fig3_ratio_vs_n", "growth"), _ends),
        "errors": {
            "convergence": study(convergence, _errors),
            "degrees": study(drawn("degrees", "degrees"), _errors),
        },
        "coefficients": summary("coefficients", "convergence", convergence, _coefficients),
        "correction": study(drawn("correction", "correction"), _two_laws),
        "fits": table(TABLES["growth"], lambda rows: _two_laws(map(_with_errors, rows))),
        "samples": table(TABLES["growth"], _samples),
        "losses": table(TABLES["pml_loss"], _losses),
    }
    if "line_or_theorem" in (figures or {}):
        by_n = drawn("line_or_theorem", "line_or_theorem")
        facts["line_by_n"] = summary("errors_by_n", "line_or_theorem", by_n, _as_n_grows)
    quoted = (part.get("study") for part in (*facts.values(), *facts["errors"].values()))
    tables = {name: layout.study_table(name, "comparison") for name in quoted if name}
    return facts | {"studies": {name: _survey(folder, path) for name, path in tables.items()}}


def _as_text(rows: Iterable[Row]) -> list[Row]:
    return [{column: cell(value) for column, value in row.items()} for row in rows]


def _survey(folder: Path, comparison: Path) -> Facts:
    found = survey(folder / comparison)
    return {
        "source": str(comparison),
        "description": str(found),
        "changed": found.changed,
        "matrices": whole(found.matrices),
        "incomplete": whole(found.incomplete),
        "least_n": whole(found.sizes[0]),
        "greatest_n": whole(found.sizes[-1]),
    }


def _claims(table: Iterable[Row]) -> Facts:
    def measured(row: Row) -> Row:
        return {key: rounded(row[key], ".5g") for key in ("expected", "observed", "tolerance")}

    def words(row: Row) -> Row:
        keys = ("claim", "location", "statement", "method", "verdict", "condition", "note")
        return {key: row.get(key, "") for key in keys}

    def counted(source: str) -> Facts:
        return {verdict: whole(count) for verdict, count in tally.counts(rows, source).items()}

    def listed(verdict: str, *roles: str) -> list[Row]:
        return [words(row) for row in tally.with_role(rows, *roles) if row["verdict"] == verdict]

    # A table of an earlier release names no main results.
    rows = [{"main_result": tally.THEOREM * (row["claim"] == "theorem")} | row for row in table]
    by_name = {row["claim"]: row for row in rows}
    return {
        "main": tally.main_sentences(rows),
        "details": tally.detail_sentences(rows),
        "paper": counted("paper"),
        "ours": counted("ours"),
        "theorem": words(by_name["theorem"]) | measured(by_name["theorem"]),
        "small_rho": by_name["rho_is_small_in_pml"].get("note", ""),
        "conditional": listed(tally.CONDITIONAL, *tally.COUNTED),
        "gaps": [words(row) for row in tally.with_role(rows, tally.GAP)],
        "not_judged": listed(tally.NOT_JUDGED, *tally.COUNTED),
        "failed": {r["claim"]: words(r) | measured(r) for r in rows if r["verdict"] == tally.FAILS},
    }


def _spread(rows: Iterable[Row]) -> Facts:
    points = ("min", "q05", "median", "q95", "max")
    by_name = {
        row["approximation"]: {"matrices": whole(row["matrices"])}
        | {point: rounded(row[point], ".3f") for point in points}
        for row in rows
    }
    return {"of": by_name}


def _ends(rows: Iterable[Row]) -> Facts:
    """The first of the smallest matrices, and the last of the largest, that have a ratio."""
    known = sorted((row for row in rows if row["ratio_degree2"]), key=lambda row: int(row["n"]))
    return {
        end: {
            "label": row["label"],
            "n": whole(row["n"]),
            "rho_2": rho(row["rho_2"]),
            "ratio": rounded(row["ratio_degree2"], ".4f"),
            "theorem": rounded(row["predicted_ratio_degree2"], ".4f"),
        }
        for end, row in zip(("first", "last"), known[:1] + known[-1:], strict=False)
    }


def _at_least_n(rows: Iterable[Row]) -> Facts:
    """The line against the laws, at the smallest n that has values."""
    row = next((row for row in rows if row["theorem_closer"]), None)
    if row is None:
        return {"at": {}}
    shares = ("below_line", "theorem_closer", "second_order_closer")
    errors = ("worst_line", "worst_theorem", "worst_second_order")
    there = (
        {"n": whole(row["n"]), "matrices": whole(row["matrices"])}
        | {column: percent(row[column]) for column in shares}
        | {column: rounded(row[column], "#.3g") for column in errors}
    )
    return {"at": {row["n"]: there}, "line_wins": float(row["theorem_closer"]) < 1 / 2}


def _as_n_grows(table: Iterable[Row]) -> Facts:
    """The line against the theorem at the ends, and where the theorem first wins for most."""
    rows = [row for row in table if row["theorem_closer"]]
    mostly = [row for row in rows if float(row["theorem_closer"]) > 1 / 2]
    by_size = {
        row["n"]: {"n": whole(row["n"]), "theorem_closer": percent(row["theorem_closer"])}
        for row in rows[:1] + mostly[:1] + rows[-1:]
    }
    for row in rows[-1:]:
        by_size[row["n"]] |= {"matrices": whole(row["matrices"])}
        by_size[row["n"]] |= {c: rounded(row[c], "#.2g") for c in ("worst_line", "worst_theorem")}
    return {"at": by_size}


def _errors(table: Iterable[Row]) -> Facts:
    """For each approximation, the laws' worst errors at the smallest and at the largest n.

    Where the matrices end at different n, the end with the worst error is taken.
    """
    rows, errors = list(table), {}
    for column in (column for column in rows[0] if column.startswith("log_error_")):
        by_size: dict[int, list[Row]] = {}
        for row in (row for row in rows if row[column]):
            by_size.setdefault(int(row["n"]), []).append(row)
        ends = {row["label"]: n for n in sorted(by_size) for row in by_size[n]}
        worst_at = {n: max(abs(float(r[column])) for r in by_size[n]) for n in set(ends.values())}
        if by_size:
            errors[column.removeprefix("log_error_")] = {
                end: {
                    "n": whole(n),
                    "leading": worst(by_size[n], column),
                    "second_order": worst(by_size[n], f"second_order_{column}"),
                }
                for end, n in (
                    ("first", min(by_size)),
                    ("last", max(worst_at, key=worst_at.__getitem__)),
                )
            }
    return {"of": errors}


def _coefficients(rows: Iterable[Row]) -> Facts:
    columns = [
        f"{k}_{name}" for name in ("degree2", "bethe") for k in ("coefficient", "closed_form")
    ]
    by_label = {
        row["label"]: {"rho_2": rho(row["rho_2"])}
        | {c: rounded(row.get(c), "z.6f") for c in columns}
        for row in rows
    }
    return {"of": by_label}


def _with_errors(fit: Row) -> Row:
    """A row of pml/growth.csv, with the error columns of a study's comparison.csv."""
    laws = {"log_error_degree2": "predicted", "crossover_log_error_degree2": "crossover"}
    return {
        column: repr(math.log(float(fit["ratio_degree2"]) / float(value)))
        for column, law in laws.items()
        if (value := fit.get(f"{law}_ratio_degree2")) and fit["ratio_degree2"]
    }


def _two_laws(table: Iterable[Row]) -> Facts:
    """The theorem against the crossover law, on the matrices that have both."""
    theorem, crossover = "log_error_degree2", "crossover_log_error_degree2"
    rows = list(table)
    both = [row for row in rows if row.get(theorem) and row.get(crossover)]
    return {
        "matrices": whole(len(both)),
        "theorem": worst(both, theorem),
        "crossover": worst(both, crossover),
        "worse": whole(sum(abs(float(r[crossover])) > abs(float(r[theorem])) for r in both)),
        "out_of_range": worst((row for row in rows if row.get("doubt")), theorem),
    }


def _samples(growth: Iterable[Row]) -> Facts:
    """The fit to each whole sample, which is its longest."""
    longest: dict[str, Row] = {}
    for fit in growth:
        earlier = longest.get(fit["sample"], fit)
        longest[fit["sample"]] = max(earlier, fit, key=lambda row: int(row["length"]))
    ratios = ("ratio", "predicted_ratio", "all_one_ratio", "crossover_ratio")
    by_sample = {
        sample: {"n": whole(fit["n"]), "rho_2": rho(fit["rho_2"])}
        | {name: rounded(fit.get(f"{name}_degree2"), "#.4g") for name in ratios}
        for sample, fit in longest.items()
    }
    return {"of": by_sample}


def _losses(rows: Iterable[Row]) -> Facts:
    return {"of": {row["sample"]: rounded(row["loss_bethe"], "z.5f") for row in rows}}
