"""Find each number that the article quotes again, in the study that its figure draws."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from blockperm.audit import summaries
from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.frames import agree, frame
from blockperm.audit.latex import prints
from blockperm.studies import layout, tally

Numbers = dict[str, Any]


def check_quoted(table: Path, drawn: Mapping[str, str]) -> Iterator[Finding]:
    """What is wrong with each number, or None. `drawn` has the study of each figure."""
    expected, stored = dict(_leaves(_numbers(drawn))), frame(table)
    sections = {name.partition(".")[0] for name in expected}
    for name, value, text in zip(stored["name"], stored.value, stored.printed, strict=True):
        if name.partition(".")[0] not in sections:
            yield Unchecked(f"the article's {name}")
        elif name not in expected or not agree(value, expected[name]):
            yield f"{table}, {name}: {value}, but the tables give {expected.get(name, 'nothing')}"
        else:
            yield None if _shows(text, value, name) else f"{table}, {name}: {text} is not {value}"


def _shows(text: str, value: float, name: str) -> bool:
    """Shares are printed as percentages, and a ρ near 1 as 1 less its distance."""
    if text.startswith("1 - "):
        text, value = text.removeprefix("1 - "), 1 - value
    share = name.startswith("line_") and name.endswith(("_closer", ".below_line"))
    return prints(text.replace(",", ""), repr(100 * value if share else value))


def _leaves(numbers: Mapping[Any, Any], start: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in numbers.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{start}{key}.")
        else:
            yield f"{start}{key}", value


def _numbers(drawn: Mapping[str, str]) -> Numbers:
    studies: dict[str, pd.DataFrame] = {}

    def study(figure: str, otherwise: str = "") -> pd.DataFrame:
        if (name := drawn.get(figure, otherwise or figure)) not in studies:
            studies[name] = frame(layout.study_table(name, "comparison"))
        return studies[name]

    scatter, growth = study("fig1_ratio_scatter", "scatter"), _pml("growth")
    longest = growth.sort_values("length").groupby("sample").tail(1)
    numbers = {
        "claims": _claims(frame(layout.CLAIMS)),
        "spread.of": _by("approximation", summaries.spread(scatter)),
        "line_fig1.at": _by("n", summaries.errors(scatter)),
        "fig3": _ends(study("fig3_ratio_vs_n", "growth")),
        "errors": {name: {"of": _errors(study(name))} for name in ("convergence", "degrees")},
        "coefficients.of": _by("label", summaries.coefficients(study("convergence"))),
        "correction": _two_laws(study("correction")),
        "fits": _two_laws(_with_errors(growth)),
        "samples.of": _by("sample", longest.rename(columns=lambda c: c.removesuffix("_degree2"))),
        "losses.of": summaries.pml_loss(_pml("fits")).set_index("sample").loss_bethe.to_dict(),
    }
    if "line_or_theorem" in drawn:
        numbers["line_by_n.at"] = _by("n", summaries.errors(study("line_or_theorem")))
    return numbers | {"studies": {name: _extent(rows) for name, rows in studies.items()}}


def _pml(table: str) -> Any:
    return frame(layout.study_table("pml", table))


def _by(column: str, rows: pd.DataFrame) -> Any:
    return rows.set_index(column, drop=False).to_dict("index")


def _claims(rows: pd.DataFrame) -> Numbers:
    counted = rows[~rows.role.isin(["gap", "definition"])]
    counts = {
        source: {
            v: ((counted.source == source) & (counted.verdict == v)).sum() for v in tally.VERDICTS
        }
        for source in ("paper", "ours")
    }
    failed = _by("claim", rows[rows.verdict == tally.FAILS])
    return counts | {"theorem": _by("claim", rows)["theorem"], "failed": failed}


def _ends(study: pd.DataFrame) -> Numbers:
    known = study[study.ratio_degree2.notna()].sort_values("n", kind="stable")
    names = {"ratio_degree2": "ratio", "predicted_ratio_degree2": "theorem"}
    rows = known.rename(columns=names).to_dict("records")
    return {"first": rows[0], "last": rows[-1]} if rows else {}


def _errors(study: pd.DataFrame) -> Numbers:
    found: Numbers = {}
    for column in study.filter(regex="^log_error_").columns:
        if (known := study[study[column].notna()]).empty:
            continue
        # Where the matrices end at different n, the last is that of the worst one.
        ends = known[column].abs().groupby(known.n).max()[known.groupby("label").n.max().unique()]
        for end, n in {"first": known.n.min(), "last": ends.idxmax()}.items():
            worst = known.loc[known.n == n, [column, f"second_order_{column}"]].abs().max()
            numbers = dict(zip(("leading", "second_order"), worst, strict=True), n=n)
            found[f"{column.removeprefix('log_error_')}.{end}"] = numbers
    return found


def _with_errors(fits: pd.DataFrame) -> pd.DataFrame:
    logs = np.log(fits.filter(like="ratio_degree2"))
    errors = logs.rsub(logs.ratio_degree2, axis=0)
    return fits.assign(
        log_error_degree2=errors.predicted_ratio_degree2,
        crossover_log_error_degree2=errors.crossover_ratio_degree2,
    )


def _two_laws(study: pd.DataFrame) -> Numbers:
    theorem, crossover = study.log_error_degree2.abs(), study.crossover_log_error_degree2.abs()
    both = theorem.notna() & crossover.notna()
    return {
        "matrices": both.sum(),
        "theorem": theorem[both].max(),
        "crossover": crossover[both].max(),
        "worse": (crossover > theorem).sum(),
        "out_of_range": theorem[study.doubt != ""].max(),
    }


def _extent(study: pd.DataFrame) -> Numbers:
    sizes = {"least_n": study.n.min(), "greatest_n": study.n.max()}
    return {"matrices": len(study), "incomplete": (study.missing != "").sum()} | sizes
