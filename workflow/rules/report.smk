rule html_report:
    """Gather the figures, the tables and the claims on one page."""
    input:
        source_code("report"),
        figure_files(PLAN.figures),
        table_files(TABLE_SOURCES),
        settings="data/results/settings.json",
        template=PLAN.find("workflow/report/report.html"),
        claims="data/results/claims.csv",
    output:
        "figures/report.html",
    log:
        "data/logs/report.log",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "blockperm stage report --settings {input.settings} --template {input.template:q}"
        " --claims {input.claims} --output {output} &> {log}"
