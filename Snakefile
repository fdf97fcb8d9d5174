# config -> ensemble.csv -> permanents.csv  -> comparison.csv -> notebook -> figure, table
#                        -> predictions.csv ->
#
# The targets are `all` and `paper` below, and `verify` and `publish` in snapshot.smk.


include: "workflow/common/settings.smk"
include: "workflow/common/files.smk"
include: "workflow/common/calls.smk"
include: "workflow/rules/kernels.smk"
include: "workflow/rules/ensemble.smk"
include: "workflow/rules/permanents.smk"
include: "workflow/rules/predictions.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/pml.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/provenance.smk"
include: "workflow/rules/snapshot.smk"


rule all:
    """Everything: the paper, the studies beyond it, the claims, the report and the manifest."""
    default_target: True
    input:
        outputs(),
        "data/results/manifest.json",
        "data/results/identities.txt",


rule paper:
    """The paper's six figures, its tables and its numbers as LaTeX macros."""
    input:
        study_tables(["scatter", "growth"]),
        figure_files(PAPER_FIGURES),
        table_files(PAPER_TABLES),
        "figures/macros.tex",
