"""What a config asks a run to make: the studies, figures and tables, and the files of each."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from blockperm.config.published import study_changes
from blockperm.config.schema import validated
from blockperm.config.studies import Study
from blockperm.runner.dependencies import imports_own_module
from blockperm.runner.figures import figures_of
from blockperm.runner.forecast import Forecast
from blockperm.runner.reads import Reads
from blockperm.runner.records import Records
from blockperm.storage import layout
from blockperm.storage.seals import edits, seal_path
from blockperm.summaries.result_tables import TABLE_SOURCES

PAPER_TABLES = ("section_iv", "all_one", "spread")


def local_or_packaged(path: str, root: Path) -> str:
    """The working folder's own file if it has one, and otherwise the one beside the Snakefile."""
    return str(path if Path(path).exists() or not (root / path).exists() else root / path)


def study_tables(studies: Iterable[str]) -> list[str]:
    tables = layout.STUDY_TABLES
    return [str(layout.study_table(study, table)) for study in studies for table in tables]


def figure_files(names: Iterable[str]) -> list[str]:
    return [f"{layout.FIGURES / name}.{suffix}" for name in names for suffix in ("pdf", "png")]


def source_tables(names: Iterable[str]) -> list[str]:
    return [str(layout.source_data(layout.FIGURES / f"{name}.png")) for name in names]


def table_files(names: Iterable[str]) -> list[str]:
    tables = map(layout.summary_table, names)
    return [str(table.with_suffix(suffix)) for table in tables for suffix in (".csv", ".tex")]


def _result_tables(studies: Iterable[str]) -> list[str]:
    pml = (layout.study_table("pml", name) for name in ("profiles", "fits", "growth", "landscape"))
    return [*study_tables(studies), *map(str, pml), str(layout.CLAIMS)]


class RunPlan:
    """A validated config, for the workflow whose Snakefile is in `root`.

    A *folder* holds the four stage tables of a study, or of one shard `STUDY/shards/N` of it.
    """

    def __init__(self, config: Mapping[str, Any], root: Path) -> None:
        self.root, self.config = root, validated(config)
        # The config before validation, so that `verify` can check that validation changed nothing.
        self.written = {key: config[key] for key in ("seed", "studies", "pml")}
        self.studies = self.config.studies
        self.own_studies = self.config.own_studies
        self.figures = figures_of(self.config, self.find)
        for name, notebook in self.figures.items():
            for table in notebook.tables:
                self._check_table(name, table)
        self.paper_figures = [name for name in self.figures if re.match(r"fig\d", name)]
        # The source of each summary table. A table whose study the config lacks is not made.
        self.tables = {
            name: source
            for name, source in TABLE_SOURCES.items()
            if not source or Path(source).parts[0] in (*self.studies, "pml")
        }
        summaries = [*table_files(self.tables), str(layout.MACROS)]
        article_numbers = str(layout.source_data(layout.ARTICLE))
        self._every_table = [*_result_tables(self.studies), *summaries]
        own_tables = list(map(layout.own_table, self.own_studies))
        self.verified = [
            *self._every_table,
            *map(str, own_tables),
            article_numbers,
            *source_tables(self.figures),
        ]
        # The snapshot leaves out the user's own studies and their overviews.
        shipped = [name for name in self.studies if name not in self.own_studies]
        snapshot_figures = [name for name in self.figures if not name.startswith("study_")]
        self.snapshot = [
            *_result_tables(shipped),
            *summaries,
            article_numbers,
            *source_tables(snapshot_figures),
        ]
        self.published_pictures = [
            *(f"{layout.FIGURES / name}.png" for name in snapshot_figures),
            str(layout.ARTICLE),
            str(layout.HEADLINES),  # Its numbers are among the article's, which are compared.
        ]
        self.outputs = [
            *self.verified,
            *(
                str(table.with_suffix(end))
                for table in own_tables
                for end in (".tex", ".macros.tex")
            ),
            str(layout.HEADLINES),
            *figure_files(self.figures),
            *(f"{layout.EXECUTED_NOTEBOOKS / name}.ipynb" for name in self.figures),
            *(f"{layout.EXECUTED_NOTEBOOKS / name}.html" for name in self.figures),
            *map(str, (layout.CLAIMS.with_suffix(".md"), layout.REPORT, layout.ARTICLE)),
        ]

    @cached_property
    def forecasts(self) -> dict[str, Forecast]:
        """The cost and the shards of each study. The published ones are known to be cheap."""
        return {
            name: Forecast(study, self.find, known_to_be_cheap=self.is_published(name))
            for name, study in self.studies.items()
        }

    def is_published(self, study: str) -> bool:
        """Whether a study is a shipped one, with the settings of the published run."""
        return not study_changes(study, self.studies[study].model_dump())

    @cached_property
    def sharded(self) -> list[str]:
        return [name for name, forecast in self.forecasts.items() if len(forecast.shards) > 1]

    def instances_in(self, folder: Path) -> tuple[str, int, int]:
        """The study of a folder below `data/results`, and the range of its instances there."""
        match folder.relative_to(layout.RESULTS).parts:
            case (study,):
                return study, 0, self.studies[study].instances
            case (study, "shards", shard):
                return study, *self.forecasts[study].shards[int(shard)]
        raise ValueError(f"{folder} is not the folder of a study or of a shard")

    def _check_table(self, figure: str, table: str) -> None:
        study, known = Path(table).parts[0], (*self.studies, "pml")
        if study not in known:
            raise ValueError(
                f"figures.{figure}: there is no study {study!r}; the config has {', '.join(known)}"
            )
        made = [
            path.stem
            for path in map(Path, _result_tables(self.studies))
            if path.parent.name == study
        ]
        if Path(table).stem not in made and not (layout.RESULTS / table).exists():
            raise ValueError(
                f"figures.{figure}: there is no table {table}; {study} has {', '.join(made)}"
            )

    def tables_for(self, figure: str) -> list[str]:
        """The tables that a figure waits for: those that its notebook names, or all if in doubt."""
        notebook = self.figures[figure]
        shown = [str(layout.RESULTS / table) for table in notebook.tables]
        reads = Reads(figure, notebook.path, notebook.parameters)
        # A module of the user's own may read any table.
        if notebook.may_read_more or imports_own_module(notebook.code) or reads.needs_every_table:
            return self._every_table
        return shown

    def figures_with_changed_files(self) -> list[str]:
        """The figures whose notebooks have read a file of the user's that has changed since."""
        return [
            name
            for name, notebook in self.figures.items()
            if Reads(name, notebook.path, notebook.parameters).have_changed()
        ]

    def find(self, path: str) -> str:
        """`local_or_packaged`, for this workflow."""
        return local_or_packaged(path, self.root)

    def folders(self, *kinds: str) -> str:
        """A regular expression for the folders that jobs compute, of the studies of these kinds."""
        names = (name for name, study in self.studies.items() if study.kind in kinds)
        return any_of(rf"{name}/shards/\d+" if name in self.sharded else name for name in names)

    def study_in(self, folder: str) -> Study:
        """The study to which a folder belongs."""
        return self.studies[Path(folder).parts[0]]

    def rows_loaded_by(self, figure: str) -> int:
        studies = (self.studies.get(Path(table).parent.name) for table in self.tables_for(figure))
        return sum(study.instances for study in studies if study)

    def verified_unless_edited(self) -> list[str]:
        """The files to build before `verify`, or none if one has been edited by hand.

        Building would replace the edited file, and `verify` should name it.
        """
        records = Records()
        for file in self.verified:
            if records.is_edited(file):
                return []
            is_sealed = seal_path(file).exists() and Path(file).exists()
            if is_sealed and not records.is_ours(file) and any(edits(Path(file))):
                return []
        return self.verified


def any_of(names: Iterable[str]) -> str:
    """A regular expression for a wildcard that takes just these values."""
    return "|".join(names) or "(?!)"
