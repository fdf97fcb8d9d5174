# Parallel jobs would race for numba's disk cache, so these rules fill it first.
# Each layer has its own, so that an edit to one reruns only the jobs that use it. Marking the
# outputs `ancient` would not do: Snakemake then misses every other reason to rerun those jobs.


rule compile:
    """Compile the kernels of one layer of the package."""
    input:
        lambda wildcards: [] if wildcards.layer == "matrix" else "data/logs/matrix.compiled",
        code=lambda wildcards: code(f"compile_{wildcards.layer}"),
    output:
        touch("data/logs/{layer,matrix|permanents}.compiled"),
    log:
        "data/logs/compile_{layer}.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        python("")
