rule claims:
    """Check each statement of the paper. This succeeds whatever the verdicts are."""
    input:
        "data/logs/permanents.compiled",
        code=code("claims"),
        tables=["data/results/scatter/comparison.csv", "data/results/pml/fits.csv"],
    output:
        report("data/results/claims.csv", caption="../report/caption.rst", category="Claims"),
        "data/results/claims.md",
    log:
        "data/logs/claims.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        caption="Each computable statement of the paper, and each law of ours, with its verdict.",
    shell:
        python("{output:q}")


rule identities:
    """Fail the run if an identity failed, once the table and the report are there to be read."""
    input:
        code=code("identities"),
        claims="data/results/claims.csv",
        last="data/results/manifest.json",
    output:
        "data/results/identities.txt",
    log:
        "data/logs/identities.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        python("{input.claims:q} {output:q}")
