"""What a config asks a run to make: the studies, figures and tables, and the files of each."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from blockperm.runner.notebooks import Notebook
from blockperm.runner.reads import Reads
from blockperm.runner.versions import libraries_of, modules_used
from blockperm.studies import layout
from blockperm.studies.config import SHIPPED, validated
from blockperm.studies.summaries import TABLE_SOURCES
from blockperm.studies.tables import edits

STAGES = ("ensemble", "permanents", "predictions", "comparison")
PAPER_TABLES = ("section_iv", "all_one", "spread")


def local_or_packaged(path: str, root: Path) -> str:
    """The working folder's own file if it has one, and otherwise the one beside the Snakefile."""
    return str(path if Path(path).exists() or not (root / path).exists() else root / path)


def study_tables(studies: Iterable[str]) -> list[str]:
    return [str(layout.study_table(study, stage)) for study in studies for stage in STAGES]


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
        # As the user wrote it, so that `verify` can see a fault in the validation too.
        self.written = {key: config[key] for key in ("seed", "studies", "pml")}
        self.studies = self.config.studies
        self.sharded = [name for name, study in self.studies.items() if len(study.shards) > 1]
        self.figures = self._notebooks()
        self.paper_figures = [n for n in self.figures if n[:3] == "fig" and n[3:4].isdigit()]
        # What each summary table is made from. That of a study which the config lacks is left out.
        self.tables = {
            name: source
            for name, source in TABLE_SOURCES.items()
            if not source or Path(source).parts[0] in (*self.studies, "pml")
        }
        shipped = [name for name in SHIPPED if name in self.studies]
        pictured = [name for name in self.figures if not name.startswith("study_")]
        tables = [*table_files(self.tables), str(layout.MACROS)]
        self._every_table = [*_result_tables(self.studies), *tables]
        tables.append(str(layout.source_data(layout.ARTICLE)))
        self.snapshot = [*_result_tables(shipped), *tables, *source_tables(pictured)]
        self.verified = [*_result_tables(self.studies), *tables, *source_tables(self.figures)]
        self.published_pictures = [
            *(f"{layout.FIGURES / name}.png" for name in pictured),
            str(layout.ARTICLE),
        ]
        self.outputs = [
            *self.verified,
            *figure_files(self.figures),
            *(f"{layout.EXECUTED_NOTEBOOKS / name}.ipynb" for name in self.figures),
            *(f"{layout.EXECUTED_NOTEBOOKS / name}.html" for name in self.figures),
            *map(str, (layout.CLAIMS.with_suffix(".md"), layout.REPORT, layout.ARTICLE)),
        ]

    def _notebooks(self) -> dict[str, Notebook]:
        """The notebook of each figure; a study of the user's gets an overview."""
        chosen = {name: (name, values or {}) for name, values in self.config.figures.items()}
        for study in self.studies:
            if study not in SHIPPED:
                chosen.setdefault(f"study_{study}", ("overview", {"study": study}))
        found = {}
        for name, (source, values) in chosen.items():
            found[name] = Notebook(self.find(f"notebooks/{source}.ipynb"), values)
            for table in found[name].tables:
                self._check_table(name, table)
        return found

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
        """What must be built before a notebook runs: every table, unless its text shows which."""
        notebook = self.figures[figure]
        shown = [str(layout.RESULTS / table) for table in notebook.tables]
        reads = Reads(notebook.path, notebook.parameters)
        has_own_module = not all(map(libraries_of, modules_used(notebook.code)))
        if notebook.may_read_more or has_own_module or reads.needs_every_table:
            return self._every_table
        return shown

    def find(self, path: str) -> str:
        """`local_or_packaged`, for this workflow."""
        return local_or_packaged(path, self.root)

    def folders(self, *kinds: str) -> str:
        """A regular expression for the folders that jobs compute, of the studies of these kinds."""
        names = (name for name, study in self.studies.items() if study.kind in kinds)
        return any_of(rf"{name}/shards/\d+" if name in self.sharded else name for name in names)

    def degrees(self, folder: str) -> list[int]:
        return self.studies[Path(folder).parts[0]].degrees

    def rows_loaded_by(self, figure: str) -> int:
        studies = (self.studies.get(Path(table).parent.name) for table in self.tables_for(figure))
        return sum(study.instances for study in studies if study)

    def verified_unless_edited(self) -> list[str]:
        """Nothing is rebuilt from an edited table: `verify` names the edit, not its effects."""
        tables = (Path(file) for file in self.verified if file.endswith(".csv"))
        return [] if any(any(edits(table)) for table in tables if table.exists()) else self.verified


def any_of(names: Iterable[str]) -> str:
    """A regular expression for a wildcard that takes just these values."""
    return "|".join(names) or "(?!)"
