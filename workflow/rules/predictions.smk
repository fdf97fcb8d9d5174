rule predictions:
    """The critical point of the ACSV analysis, and the asymptotic laws."""
    input:
        "data/logs/matrix.compiled",
        code=code("predictions"),
        ensemble="data/results/{part}/ensemble.csv",
    output:
        "data/results/{part}/predictions.csv",
    log:
        "data/logs/{part}/predictions.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        degrees=as_json(lambda wildcards: study_of(wildcards).degrees),
    shell:
        python("{input.ensemble:q} {params.degrees:q} {output:q}")
