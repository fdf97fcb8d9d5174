rule compile_kernels:
    """Fill numba's disk cache once, since parallel jobs would race for it."""
    input:
        code=code("compile_kernels"),
    output:
        touch("data/logs/compiled"),
    log:
        "data/logs/compile_kernels.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        python("")


rule permanents:
    """The exact, Bethe, degree-M and scaled Sinkhorn permanents."""
    input:
        WARM,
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
