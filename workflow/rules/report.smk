import os


rule html_report:
    """Gather the verdict, the figures, the studies' points and the claims on one page."""
    input:
        source_code("report"),
        study_tables(PLAN.studies),
        figure_files(PLAN.figures),
        table_files(PLAN.tables),
        expand("figures/notebooks/{name}.ipynb", name=PLAN.figures),
        "data/results/claims.csv",
        settings="data/results/settings.json",
        # Always ours: a user's folder may have another file of this name.
        proofs=os.path.relpath(ROOT / "docs/proof.md"),
    output:
        "figures/report.html",
        "figures/proof.html",
        expand("figures/notebooks/{name}.html", name=PLAN.figures),
    log:
        "data/logs/report.log",
    resources:
        mem_mb=1000,
        runtime=10 + sum(study.instances for study in PLAN.studies.values()) // 500_000,
    shell:
        "blockperm stage report --settings {input.settings} --folder ."
        " --proofs {input.proofs:q} &> {log}"
