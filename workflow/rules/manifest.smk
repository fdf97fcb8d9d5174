rule manifest:
    """Record the commit, the config, the versions, and the checksum of each input and output."""
    input:
        source_code("manifest"),
        PLAN.outputs,
        settings="data/results/settings.json",
    output:
        "data/results/manifest.json",
    log:
        "data/logs/manifest.log",
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "blockperm stage manifest --settings {input.settings} --output {output} &> {log}"
