# The validated config, and the studies, figures and tables that follow from it.

from pathlib import Path

from snakemake.exceptions import WorkflowError

from blockperm.runner.locks import claim_directory
from blockperm.runner.notebooks import Notebook
from blockperm.studies.config import BUILT_IN, validated

ROOT = Path(workflow.basedir).resolve()


def shipped(path):
    """The working folder's own file if it has one, and otherwise the one beside the Snakefile."""
    return str(path if Path(path).exists() or not (ROOT / path).exists() else ROOT / path)


configfile: shipped("config/config.yaml")


report: "../report/workflow.rst"


def notebooks(settings):
    """The notebook of each figure; a study of the user's gets an overview."""
    chosen = {name: (name, values or {}) for name, values in settings.figures.items()}
    for study in settings.studies:
        if study not in BUILT_IN:
            chosen.setdefault(f"study_{study}", ("overview", {"study": study}))
    found = {}
    for name, (source, values) in chosen.items():
        found[name] = Notebook(shipped(f"notebooks/{source}.ipynb"), values)
        for table in found[name].tables:
            if (study := Path(table).parts[0]) not in (*settings.studies, "pml"):
                raise ValueError(f"figures.{name}: there is no study {study!r}")
    return found


try:
    SETTINGS = validated(config)
    FIGURES = notebooks(SETTINGS)
except (ValueError, OSError) as error:
    raise WorkflowError(str(error)) from None

if workflow.is_main_process:
    LIVE = claim_directory(Path(".snakemake"))

STUDIES = SETTINGS.studies
STAGES = ("ensemble", "permanents", "predictions", "comparison")
PAPER_FIGURES = [name for name in FIGURES if name[:3] == "fig" and name[3:4].isdigit()]
PAPER_TABLES = ("section_iv", "all_one", "spread")
# Each table's source below data/results, and its caption.
TABLES = {
    "section_iv": ("growth/comparison.csv", "Section IV: the numbers behind Fig. 3."),
    "all_one": (None, "Appendix C: the all-one example, by closed forms and by the general code."),
    "spread": ("scatter/comparison.csv", "Fig. 1: quantiles of each ratio over its line."),
    "coefficients": (
        "convergence/comparison.csv",
        "Beyond the paper: c in log(exact / law) ≈ c/n, as observed.",
    ),
    "pml_loss": (
        "pml/fits.csv",
        "Beyond the paper: the exact log-likelihood, in nats, lost by maximising a surrogate.",
    ),
}
# A part is a folder of stage tables: a whole study, or one shard of a large one.
SHARDED = [name for name, study in STUDIES.items() if len(study.shards) > 1]


def any_of(names):
    return "|".join(names) or "(?!)"


def parts(names):
    return any_of(rf"{name}/shards/\d+" if name in SHARDED else name for name in names)


wildcard_constraints:
    part=parts(STUDIES),


def study_of(wildcards):
    return STUDIES[Path(wildcards.part).parts[0]]
