"""The captions of the summary tables. Each names the data that its table came from."""

from pathlib import Path

from blockperm.studies import all_one, published
from blockperm.studies.config import Config
from blockperm.studies.summaries import SUMMARIES, TABLE_SOURCES

# What a study stands for, as long as it has its published settings.
_PLACES = {"growth": "Section IV", "scatter": "Our ensemble for Fig. 1"}


def changed_sources(config: Config, *tables: str) -> list[str]:
    """Of the studies behind these tables, those whose settings are not the published ones."""
    studies = (Path(source).parts[0] for table in tables if (source := TABLE_SOURCES[table]))
    return [study for study in studies if is_changed(config, study)]


def is_changed(config: Config, study: str) -> bool:
    """Whether a study, or "pml", has other settings than in the published run, or is new."""
    if study == "pml":
        changes = published.changes(config.model_dump(), {})
        return any(not change.startswith(("studies.", "figures.")) for change in changes)
    then: dict[str, object] = published.CONFIG["studies"].get(study, {})
    return config.studies[study].model_dump() | {"shard_size": then.get("shard_size")} != then


def caption(config: Config, table: str) -> str:
    """The first paragraph of the docstring of the table's function, and the study behind it."""
    docstring = SUMMARIES.get(table, all_one.rows).__doc__ or ""
    content = " ".join(docstring.partition("\n\n")[0].split())
    if not (source := TABLE_SOURCES[table]):
        return content
    study = Path(source).parts[0]
    if is_changed(config, study):
        return f"{content} From the study “{study}”, whose settings are not the published ones."
    place = _PLACES.get(study, "Beyond the paper")
    return f"{place}: {content[0].lower()}{content[1:]} From the study “{study}”."
