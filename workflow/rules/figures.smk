rule figure:
    """Execute a figure's notebook under papermill, and keep the executed copy."""
    input:
        code=lambda wildcards: code("notebook") + near(imported_files(FIGURES[wildcards.name].code)),
        notebook=lambda wildcards: FIGURES[wildcards.name].path,
        tables=lambda wildcards: [f"data/results/{t}" for t in FIGURES[wildcards.name].tables],
    output:
        png=report("figures/{name}.png", caption="../report/caption.rst", category="Figures"),
        pdf="figures/{name}.pdf",
        notebook="figures/notebooks/{name}.ipynb",
    log:
        "data/logs/figures/{name}.log",
    wildcard_constraints:
        name=any_of(FIGURES),
    threads: 1
    resources:
        mem_mb=lambda wildcards: 1000 + loaded_rows(FIGURES[wildcards.name]) // 1000,
        runtime=20,
    params:
        values=as_json(lambda wildcards: FIGURES[wildcards.name].parameters),
        caption=lambda wildcards: "{0.title}. {0.caption}".format(FIGURES[wildcards.name]),
    shell:
        python("{input.notebook:q} {params.values:q} {output.png:q} {output.notebook:q}")
