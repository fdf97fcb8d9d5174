# The lists of files that the targets ask for.

from blockperm.studies.tables import edits


def figure_files(names):
    return expand("figures/{name}.{suffix}", name=names, suffix=["pdf", "png"])


def table_files(names):
    return expand("figures/table_{name}.{suffix}", name=names, suffix=["csv", "tex"])


def study_tables(studies):
    return expand("data/results/{study}/{stage}.csv", study=studies, stage=STAGES)


def result_tables(studies):
    return [
        *study_tables(studies),
        *expand("data/results/pml/{name}.csv", name=["profiles", "fits", "growth", "landscape"]),
        "data/results/claims.csv",
    ]


def outputs():
    return [
        *result_tables(STUDIES),
        *figure_files(FIGURES),
        *expand("figures/notebooks/{name}.ipynb", name=FIGURES),
        *table_files(TABLES),
        "figures/macros.tex",
        "data/results/claims.md",
        "figures/report.html",
    ]


def snapshot_files():
    return [*result_tables(BUILT_IN), *table_files(TABLES), "figures/macros.tex"]


def verified_files():
    return list(dict.fromkeys([*snapshot_files(), *result_tables(STUDIES)]))


def unless_edited(wildcards):
    """Nothing is rebuilt from an edited table: `verify` is to name the edit, not its effects."""
    tables = (Path(file) for file in verified_files() if file.endswith(".csv"))
    edited = any(any(edits(table)) for table in tables if table.exists())
    return [] if edited else verified_files()
