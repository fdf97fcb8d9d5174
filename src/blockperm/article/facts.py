"""Every measured number of the article, read from a run's tables and rounded for print.

The numbers beside a figure come from the study that the figure draws. A number that the run does
not have is None. The keys that lead to a number make up its name in the article's source data.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from blockperm.article import checks, errors, without_blocks
from blockperm.article.errors import THEOREM_ERROR
from blockperm.article.numbers import Facts, cell, count, numbered_rows, rho, rounded, size, worst
from blockperm.config.published import is_published
from blockperm.laws import LAWS
from blockperm.storage import layout
from blockperm.storage.tables import Row, read_table
from blockperm.summaries import result_tables
from blockperm.summaries.closeness import SMALL_RHO
from blockperm.summaries.survey import survey

# The figures that the article shows, if the run has drawn them.
FIGURES = (
    "fig1_ratio_scatter",
    "fig2_factor_graphs",
    "fig3_ratio_vs_n",
    "fig4_trellis",
    "fig5_kernel_factorization",
    "fig6_fundamental_domain",
    "every_ensemble",
    "convergence",
    "correction",
    "any_matrix",
)
# The article quotes the study of each of these figures, or this one if the figure is left out.
_DEFAULT_STUDIES = {
    "fig1_ratio_scatter": "scatter",
    "fig3_ratio_vs_n": "growth",
    "convergence": "convergence",
    "correction": "correction",
    "degrees": "degrees",
    "concentration": "concentration",
}
# The tables that the article may need, whichever figures the run draws.
TABLES = {
    "claims": str(layout.CLAIMS),
    "fits": str(layout.study_table("pml", "growth")),
} | {name: str(layout.study_table(name, "comparison")) for name in _DEFAULT_STUDIES.values()}

Summarise = Callable[[list[Row]], Facts]


def drawn_figures(settings: Mapping[str, Any]) -> dict[str, list[str]]:
    """The figures in a run's `settings.json`, each with its tables.

    The article's captions describe the shipped notebooks, so a figure counts only if it is drawn
    by the notebook of its own name.
    """
    return {
        figure["name"]: figure["tables"]
        for figure in settings["figures"]
        if figure["notebook"] == figure["name"]
    }


class _Run:
    """The tables of a run, each of which is read once, and the studies that its figures draw."""

    def __init__(self, folder: Path, figures: Mapping[str, Sequence[str]]) -> None:
        self.folder = folder
        self.studies = {figure: [study] for figure, study in _DEFAULT_STUDIES.items()}
        for figure, tables in figures.items():
            paths = (path for path in map(Path, tables) if path.name == "comparison.csv")
            if drawn := [path.parent.name for path in paths]:
                self.studies[figure] = drawn
        self._rows = cache(numbered_rows)
        self._survey = cache(survey)

    def from_table(self, path: str | Path, summarise: Summarise) -> Facts:
        return {"source": str(path)} | summarise(self._rows(self.folder / path))

    def from_study(self, study: str, summarise: Summarise) -> Facts:
        path = layout.study_table(study, "comparison")
        found = self._survey(self.folder / path)
        about = {"study": study, "description": str(found), "changed": found.changed}
        return about | {"published": found.as_published} | self.from_table(path, summarise)

    def from_figure(self, figure: str, summarise: Summarise) -> Facts:
        return self.from_study(self.studies[figure][0], summarise)

    def with_next_term(self, study: str, summarise: Summarise) -> Facts:
        """As `from_study`, for rows that also have the spanning-tree law's term c."""
        predictions = read_table(self.folder / layout.study_table(study, "predictions"))
        comparison = self._rows(self.folder / layout.study_table(study, "comparison"))
        for row, predicted in zip(comparison, predictions, strict=True):
            row[without_blocks.NEXT_TERM] = predicted[without_blocks.NEXT_TERM]
        return self.from_study(study, summarise)


def collect(folder: Path, figures: Mapping[str, Sequence[str]] | None = None) -> Facts:
    """The facts of the run in `folder`. `figures` has those that it drew, each with its tables."""
    run = _Run(folder, figures or {})
    growing = {
        name: run.from_figure(name, errors.as_n_grows) for name in ("convergence", "degrees")
    }
    random = {
        "fig1": run.from_figure("fig1_ratio_scatter", _at_each_n),
        "concentration": run.from_figure("concentration", _at_each_n),
    }
    if "line_or_theorem" in run.studies:
        random["large"] = run.from_figure("line_or_theorem", _at_greatest_n)
    facts = {
        "claims": run.from_table(TABLES["claims"], checks.claims),
        "errors": growing,
        "random": random,
        "random_at_first_n": _at_first_n(random["concentration"], growing["convergence"]),
        "fig3": run.from_figure("fig3_ratio_vs_n", _smallest_and_largest),
        "spread": run.from_figure("fig1_ratio_scatter", _spread),
        "samples": run.from_table(TABLES["fits"], _samples),
        "correction": run.from_figure("correction", _where_the_theorem_stops),
    }
    facts["samples"]["published"] = is_published(folder / layout.RESULTS / "pml")
    if "any_matrix" in run.studies:
        facts["trees"] = _on_the_spanning_tree_law(run)
    return facts


def _at_first_n(random: Facts, growing: Facts) -> Facts:
    """The errors on all random matrices that are as large as the smallest of those that grow."""
    ends = growing["of"].get("degree2")
    found = random["at"].get(str(ends["first"]["n"].value)) if ends else None
    return {"source": random["source"]} | found if found else {}


def _at_each_n(rows: list[Row]) -> Facts:
    sizes = errors.by_size(rows, THEOREM_ERROR)
    return {"at": {str(n): errors.line_and_theorem(of_size) for n, of_size in sizes.items()}}


def _at_greatest_n(rows: list[Row]) -> Facts:
    sizes = list(errors.by_size(rows, THEOREM_ERROR).values())
    return _at_each_n(sizes[-1] if sizes else [])


def _on_the_spanning_tree_law(run: _Run) -> Facts:
    """The laws' errors on the matrices without blocks, and then on three kinds of block matrix."""
    fig1 = run.studies["fig1_ratio_scatter"][0]
    # The figure also shows Fig. 1's matrices, unless they are all that it shows.
    studies = [study for study in run.studies["any_matrix"] if study != fig1] or [fig1]
    free = [run.with_next_term(study, without_blocks.by_family) for study in studies]
    groups = without_blocks.without_repeats(free)
    blocks = {
        name: run.with_next_term(run.studies[figure][0], partial(without_blocks.at_one_size, pick))
        for name, figure, pick in (
            ("fig1", "fig1_ratio_scatter", max),
            ("concentration", "concentration", max),
            ("correction", "correction", min),
        )
    }
    return {
        "studies": [{key: study[key] for key in ("study", "changed")} for study in free],
        "free": groups,
        "quoted": without_blocks.for_the_verdict(groups),
        "blocks": blocks,
        "small_rho": run.from_study(fig1, without_blocks.with_small_rho),
    }


def _smallest_and_largest(rows: list[Row]) -> Facts:
    """The degree-2 ratio and the theorem at each end of Fig. 3."""

    def values(row: Row) -> Facts:
        return {
            "label": row["label"],
            "n": size([row]),
            "ratio": cell(row, "ratio_degree2", ".4f"),
            "theorem": cell(row, "predicted_ratio_degree2", ".4f"),
        }

    known = sorted((row for row in rows if row["ratio_degree2"]), key=lambda row: int(row["n"]))
    if not known:
        return {}
    return {"first": values(known[0]), "last": values(known[-1]), "rho_2": rho(known[-1])}


def _spread(rows: list[Row]) -> Facts:
    """The least, the median and the greatest of each ratio over its line."""
    by_name = {}
    for name, spread in zip(result_tables.NAMES, result_tables.spread(rows)[0], strict=True):
        if known := [row for row in rows if result_tables.over_line(row, name) is not None]:
            columns = f"ratio_{name}, all_one_ratio_{name}"
            by_name[spread["approximation"]] = {
                key: rounded(spread[key], ".3f", known, columns) for key in ("min", "median", "max")
            }
    return {"of": by_name}


def _samples(fits: list[Row]) -> Facts:
    """The fit to each whole sample."""
    by_length = sorted(fits, key=lambda fit: int(fit["length"]))
    longest = {fit["sample"]: fit for fit in by_length}
    whole_samples = [longest[name] for name in dict.fromkeys(fit["sample"] for fit in fits)]

    table = {}
    for fit in whole_samples:
        table[fit["sample"]] = {"n": size([fit]), "rho_2": rho(fit)}
        for name in ("ratio", "predicted_ratio", "all_one_ratio", "crossover_ratio"):
            table[fit["sample"]][name] = cell(fit, f"{name}_degree2", "#.4g")

    large_rho = [fit for fit in whole_samples if float(fit["rho_2"] or 0) >= SMALL_RHO]
    return {"of": table, "with_large_rho": count(large_rho, "rho_2")}


def _where_the_theorem_stops(rows: list[Row]) -> Facts:
    """The theorem's worst matrix, and the theorem against the crossover law."""
    crossover = LAWS["crossover"].error_column("degree2")
    both = [row for row in rows if row[THEOREM_ERROR] and row[crossover]]
    worse = [row for row in both if abs(float(row[crossover])) > abs(float(row[THEOREM_ERROR]))]
    facts: Facts = {
        "matrices": count(both, crossover),
        "theorem": worst(both, THEOREM_ERROR),
        "crossover": worst(both, crossover),
        "worse": count(worse, f"{crossover}, {THEOREM_ERROR}"),
    }
    known = [row for row in rows if row["ratio_degree2"] and row["predicted_ratio_degree2"]]
    if known:
        row = max(known, key=_times_off)
        facts["worst"] = {
            "n": size([row]),
            "rho_2": rho(row),
            "ratio": cell(row, "ratio_degree2", "#.3g"),
            "theorem": cell(row, "predicted_ratio_degree2", "#.3g"),
            "times_off": rounded(
                _times_off(row), "#.3g", [row], "predicted_ratio_degree2, ratio_degree2"
            ),
            "too_high": float(row["predicted_ratio_degree2"]) > float(row["ratio_degree2"]),
            "nearly_apart": float(row["rho_2"] or 0) > 0.9,
        }
    return facts


def _times_off(row: Row) -> float:
    """The factor, at least 1, by which the theorem misses the computed degree-2 ratio."""
    computed, predicted = float(row["ratio_degree2"]), float(row["predicted_ratio_degree2"])
    return max(predicted / computed, computed / predicted)
