from blockperm.runner.recipes import fig1_study

FIG1_STUDY = fig1_study(PLAN)


rule claims:
    """Check each statement and its control. This succeeds whatever the verdicts are."""
    input:
        source_code("claims"),
        "data/logs/permanents.compiled",
        "data/logs/asymptotics.compiled",
        expand(
            "data/results/{study}/{file}",
            study=sorted({"scatter", FIG1_STUDY}),
            file=["ensemble.csv", "comparison.csv", "settings.json"],
        ),
    output:
        table=report("data/results/claims.csv", caption="../report/caption.rst", category="Claims"),
        seal="data/results/.claims.csv.seal",
        readable="data/results/claims.md",
    log:
        "data/logs/claims.log",
    priority: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        caption="Each computable statement of the paper, and each law of ours, with its verdict.",
        fig1_study=FIG1_STUDY,
    shell:
        "blockperm stage claims --results data/results --fig1-study {params.fig1_study:q}"
        " --output {output.table} --readable {output.readable} &> {log}"


rule identities:
    """Fail the run, last of all, if a verdict is not the recorded one or a control passes."""
    input:
        source_code("identities"),
        "data/results/manifest.json",
        claims="data/results/claims.csv",
    output:
        "data/results/identities.txt",
    log:
        "data/logs/identities.log",
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "blockperm stage identities --claims {input.claims} --output {output} &> {log}"
