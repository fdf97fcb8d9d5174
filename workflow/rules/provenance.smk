rule html_report:
    """One page with the figures, the tables and the claims."""
    input:
        code=code("html_report"),
        template=near([ROOT / "workflow/report/report.html"]),
        claims="data/results/claims.csv",
        shown=figure_files(FIGURES) + table_files(TABLES),
    output:
        "figures/report.html",
    log:
        "data/logs/report.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        content=as_json(report_content),
    shell:
        python("{input.template:q} {input.claims:q} {params.content:q} {output:q}")


rule manifest:
    """The commit, the config, the versions and the checksum of each output."""
    input:
        code=code("manifest"),
        files=outputs(),
    output:
        "data/results/manifest.json",
    log:
        "data/logs/manifest.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        origin=as_json(lambda wildcards: [revision(ROOT), SETTINGS.model_dump(), data_files()]),
    shell:
        python("{params.origin:q} {output:q} {input.files:q}")
