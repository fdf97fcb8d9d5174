"""What a job needs to know to write the record of a figure, a LaTeX file or the article.

This *recipe* has the settings behind the job's tables, and is an input of the job. It has no
commit, so a new commit alone reruns nothing.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from blockperm.config import published
from blockperm.provenance.record import study_of, with_sources
from blockperm.runner.figures import BUILT_IN_STYLES
from blockperm.runner.notebooks import Notebook
from blockperm.runner.plan import RunPlan
from blockperm.runner.settings import input_checksums, public
from blockperm.storage import layout
from blockperm.storage.files import sha256
from blockperm.storage.private_paths import public_name

# Each table of a study, with those that its rule reads.
_STUDY_SOURCES = {
    "ensemble": [],
    "permanents": ["ensemble"],
    "predictions": ["ensemble"],
    "comparison": ["permanents", "predictions"],
}
_PML_SOURCES = {
    "profiles": [],
    "fits": ["profiles"],
    "growth": ["profiles"],
    "landscape": ["profiles", "fits"],
}


def recipe(plan: RunPlan, tables: Iterable[str], figures: Iterable[str] = ()) -> dict[str, Any]:
    """The recipe of a job that reads these tables, and draws or describes these figures."""
    sources = _sources(plan)
    chain = with_sources((table for table in tables if table in sources), sources)
    studies = list(dict.fromkeys(filter(None, map(study_of, chain))))
    notebooks = {name: plan.figures[name] for name in figures}
    styles = (notebook.style for notebook in notebooks.values())
    return {
        "studies": {study: _settings(plan, study) for study in studies},
        "inputs": {study: input_checksums(plan, study) for study in studies},
        "tables": {table: sources[table] for table in chain},
        "figures": {name: _figure(plan, name, notebook) for name, notebook in notebooks.items()},
        "style_sheets": {
            public_name(style): sha256(style) for style in styles if style not in BUILT_IN_STYLES
        },
    }


def article_recipe(plan: RunPlan) -> dict[str, Any]:
    """The article and the headlines draw on the shipped studies and figures, not on added ones."""
    figures = [name for name in plan.figures if name in published.CONFIG["figures"]]
    studies = (study for study in plan.studies if study not in plan.own_studies)
    tables = [
        *(str(layout.study_table(study, "comparison")) for study in studies),
        *(str(layout.RESULTS / table) for name in figures for table in plan.figures[name].tables),
        *(str(layout.study_table("pml", table)) for table in ("fits", "growth")),
        str(layout.CLAIMS),
    ]
    return recipe(plan, tables, figures)


def fig1_study(plan: RunPlan) -> str:
    """The study that Fig. 1 draws. The claims read it as well as `scatter`."""
    figure = plan.figures.get("fig1_ratio_scatter")
    study = str(figure.parameters.get("study")) if figure else ""
    # A user's notebook may mean something else by that parameter.
    return study if study in plan.studies else "scatter"


@cache
def _sources(plan: RunPlan) -> dict[str, list[str]]:
    """Each table that the run can make, with those that it is made from."""
    claimed = sorted({"scatter", fig1_study(plan)})
    sources = {str(layout.CLAIMS): [str(layout.study_table(s, "comparison")) for s in claimed]}
    for study in (*plan.studies, "pml"):
        for table, earlier in (_PML_SOURCES if study == "pml" else _STUDY_SOURCES).items():
            paths = [str(layout.study_table(study, name)) for name in earlier]
            sources[str(layout.study_table(study, table))] = paths
    for name, source in plan.tables.items():
        sources[str(layout.summary_table(name))] = [str(layout.RESULTS / source)] if source else []
    return sources


@cache
def _settings(plan: RunPlan, study: str) -> Any:
    """A study's section of the config. The size of its shards changes no result."""
    if study == "pml":
        settings = plan.config.pml.model_dump(exclude_none=True) | {"seed": plan.config.seed}
    else:
        settings = plan.studies[study].model_dump(exclude={"shard_size"}, exclude_none=True)
    return public(plan, settings)


def _figure(plan: RunPlan, name: str, notebook: Notebook) -> Any:
    # A config for this figure must state what differs from the notebook's defaults. It states the
    # published config's keys too, since Snakemake may merge the two.
    shipped = published.CONFIG["figures"].get(name) or {}
    stated = [
        key
        for key, value in notebook.parameters.items()
        if key in shipped or key not in notebook.defaults or value != notebook.defaults[key]
    ]
    return {
        "notebook": Path(notebook.path).stem,
        "sha256": sha256(notebook.path),
        "style": public_name(notebook.style),
        "parameters": public(plan, notebook.parameters),
        "stated": stated,
    }
