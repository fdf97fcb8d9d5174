rule settings:
    """Write the part of the config that a step reads, with the checksum of each file it names.

    The input is a stamp, a file with its own checksum in its path. So any change reruns this.
    """
    input:
        lambda wildcards: settings_stamp(f"{wildcards.file}.json"),
    output:
        "{file}.json",
    log:
        "data/logs/settings/{file}.log",
    wildcard_constraints:
        file=r"data/results/(.+/)?settings",
    priority: 2
    localrule: True
    shell:
        "cp {input} {output} &> {log}"


# Each layer has its own job, so that an edit to one reruns only the jobs that use it. Marking the
# outputs `ancient` would not do: Snakemake then misses every other reason to rerun those jobs.
rule compile:
    """Fill numba's disk cache for one layer of the package, before parallel jobs race for it."""
    input:
        lambda wildcards: source_code(f"compile_{wildcards.layer}"),
        lambda wildcards: [] if wildcards.layer == "matrix" else "data/logs/matrix.compiled",
    output:
        touch("data/logs/{layer,matrix|permanents|asymptotics}.compiled"),
    log:
        "data/logs/compile_{layer}.log",
    priority: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "blockperm stage compile_{wildcards.layer} &> {log}"
