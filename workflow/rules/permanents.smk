rule permanents:
    """The exact, Bethe, degree-M and scaled Sinkhorn permanents."""
    input:
        "data/logs/permanents.compiled",
        code=code("permanents"),
        ensemble="data/results/{part}/ensemble.csv",
    output:
        "data/results/{part}/permanents.csv",
    log:
        "data/logs/{part}/permanents.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        degrees=as_json(lambda wildcards: study_of(wildcards).degrees),
    shell:
        python("{input.ensemble:q} {params.degrees:q} {output:q}")
