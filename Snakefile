# config -> settings.json -> ensemble.csv -> permanents.csv  -> comparison.csv -> figure
#                                         -> predictions.csv ->
#
# PLAN is the validated config. A {folder} is that of a study, or of one shard of a large one.
# source_code(STAGE) stands for that stage's code and libraries: a change to them reruns the rule.
# A seal holds the checksums of the table beside it. A recipe holds the settings that an output
# records for `blockperm trace`. Each command works in a shell, and has --help.


include: "workflow/common.smk"
include: "workflow/rules/recipes.smk"


rule all:
    """Everything: the paper, the studies beyond it, the claims, the report and the manifest."""
    default_target: True
    input:
        PLAN.outputs,
        "data/results/manifest.json",
        "data/results/identities.txt",


rule paper:
    """The paper's six figures, its tables and its numbers as LaTeX macros."""
    input:
        study_tables(["scatter", "growth"]),
        figure_files(PLAN.paper_figures),
        source_tables(PLAN.paper_figures),
        table_files(PAPER_TABLES),
        "figures/macros.tex",


rule ensemble:
    """Generate a study's matrices."""
    input:
        source_code("ensemble"),
        settings="data/results/{folder}/settings.json",
    output:
        table="data/results/{folder}/ensemble.csv",
        seal="data/results/{folder}/.ensemble.csv.seal",
    log:
        "data/logs/{folder}/ensemble.log",
    wildcard_constraints:
        folder=PLAN.folders("random", "scaled", "coupled"),
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "blockperm stage ensemble --settings {input.settings} --output {output.table} &> {log}"


rule permanents:
    """Compute each matrix's permanent, and its Bethe, degree-M and Sinkhorn approximations."""
    input:
        source_code("permanents"),
        "data/logs/permanents.compiled",
        ensemble="data/results/{folder}/ensemble.csv",
    output:
        table="data/results/{folder}/permanents.csv",
        seal="data/results/{folder}/.permanents.csv.seal",
    log:
        main="data/logs/{folder}/permanents.log",
        progress="data/logs/{folder}/permanents.progress",
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        degrees=lambda wildcards: PLAN.study_in(wildcards.folder).degrees,
        sample=lambda wildcards: "--sample" if PLAN.study_in(wildcards.folder).sample else "",
        populations=lambda wildcards: PLAN.study_in(wildcards.folder).populations,
    shell:
        "blockperm stage permanents --ensemble {input.ensemble} --degrees {params.degrees}"
        " {params.sample} --populations {params.populations} --progress {log.progress}"
        " --output {output.table} &> {log.main}"


rule predictions:
    """Find each matrix's critical point, and what the asymptotic laws predict from it."""
    input:
        source_code("predictions"),
        "data/logs/asymptotics.compiled",
        ensemble="data/results/{folder}/ensemble.csv",
    output:
        table="data/results/{folder}/predictions.csv",
        seal="data/results/{folder}/.predictions.csv.seal",
    log:
        "data/logs/{folder}/predictions.log",
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        degrees=lambda wildcards: PLAN.study_in(wildcards.folder).degrees,
    shell:
        "blockperm stage predictions --ensemble {input.ensemble} --degrees {params.degrees}"
        " --output {output.table} &> {log}"


rule comparison:
    """Set the computed ratios beside the predicted ones."""
    input:
        source_code("comparison"),
        permanents="data/results/{folder}/permanents.csv",
        predictions="data/results/{folder}/predictions.csv",
    output:
        table="data/results/{folder}/comparison.csv",
        seal="data/results/{folder}/.comparison.csv.seal",
    log:
        "data/logs/{folder}/comparison.log",
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "blockperm stage comparison --permanents {input.permanents}"
        " --predictions {input.predictions} --output {output.table} &> {log}"


rule figure:
    """Execute a figure's notebook under papermill, on the tables that the notebook loads."""
    input:
        lambda wildcards: figure_code(wildcards.name, PLAN.figures[wildcards.name]),
        unpack(figure_inputs),
    output:
        png=report("figures/{name}.png", caption="workflow/report/caption.rst", category="Figures"),
        pdf="figures/{name}.pdf",
        source="figures/{name}.source.csv",
        seal="figures/.{name}.source.csv.seal",
        executed="figures/notebooks/{name}.ipynb",
    log:
        "data/logs/figures/{name}.log",
    wildcard_constraints:
        name=any_of(PLAN.figures),
    resources:
        mem_mb=lambda wildcards: 1000 + PLAN.rows_loaded_by(wildcards.name) // 1000,
        runtime=20,
    params:
        caption=lambda wildcards: "{0.title}. {0.caption}".format(PLAN.figures[wildcards.name]),
        style=lambda wildcards: PLAN.figures[wildcards.name].style,
    shell:
        "blockperm stage figure --notebook {input.notebook:q} --parameters {input.parameters}"
        " --style={params.style:q} --png {output.png} --executed {output.executed}"
        " --recipe {input.recipe} --tables {input.tables:q} &> {log}"


include: "workflow/rules/prepare.smk"  # Settings files and compiled kernels.
include: "workflow/rules/own_studies.smk"  # Matrices from files, and shards.
include: "workflow/rules/svg.smk"
include: "workflow/rules/pml.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/article.smk"
include: "workflow/rules/manifest.smk"
include: "workflow/rules/snapshot.smk"  # The targets `verify` and `publish`.
