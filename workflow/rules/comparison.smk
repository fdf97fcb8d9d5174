rule comparison:
    """The exact ratios beside the predicted ones."""
    input:
        code=code("comparison"),
        permanents="data/results/{part}/permanents.csv",
        predictions="data/results/{part}/predictions.csv",
    output:
        "data/results/{part}/comparison.csv",
    log:
        "data/logs/{part}/comparison.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        python("{input.permanents:q} {input.predictions:q} {output:q}")
