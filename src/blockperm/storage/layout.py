"""Where a run keeps its files, relative to its folder. The rules spell the same paths out."""

from pathlib import Path

RESULTS = Path("data/results")
LOGS = Path("data/logs")
FIGURES = Path("figures")
EXECUTED_NOTEBOOKS = FIGURES / "notebooks"
PUBLISHED_RESULTS = Path("data/published")
PUBLISHED_FIGURES = FIGURES / "published"

SETTINGS = RESULTS / "settings.json"
CLAIMS = RESULTS / "claims.csv"
VERDICT = RESULTS / "identities.txt"
MACROS = FIGURES / "macros.tex"
HEADLINES = FIGURES / "headlines.tex"
REPORT = FIGURES / "report.html"
PROOFS = FIGURES / "proof.html"
ARTICLE = FIGURES / "replication.pdf"
# The tables of a study, in the order in which they are made.
STUDY_TABLES = ("ensemble", "permanents", "predictions", "comparison")


def run_folder() -> Path | None:
    """The run's folder that the working folder is, or is inside."""
    folders = (Path.cwd(), *Path.cwd().parents)
    return next((folder for folder in folders if (folder / RESULTS).is_dir()), None)


def study_table(study: str, table: str) -> Path:
    """One table of a study, such as its `comparison`."""
    return RESULTS / study / f"{table}.csv"


def summary_table(name: str) -> Path:
    """A table that summarises a study. Its LaTeX is beside it."""
    return FIGURES / f"table_{name}.csv"


def own_table(study: str) -> Path:
    """The table that summarises a study of the user's own. Its LaTeX and macros are beside it."""
    return FIGURES / f"study_{study}.csv"


def source_data(picture: str | Path) -> Path:
    """The table of what a figure plots, or of what the article quotes, given its PNG or PDF."""
    return Path(picture).with_suffix(".source.csv")
