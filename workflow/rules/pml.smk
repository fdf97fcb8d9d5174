# The study of pattern maximum likelihood: profiles.csv -> fits.csv, growth.csv -> landscape.csv


rule pml_profiles:
    """Draw or read the samples, and count them at several lengths."""
    input:
        source_code("pml_profiles"),
        settings="data/results/pml/settings.json",
    output:
        table="data/results/pml/profiles.csv",
        seal="data/results/pml/.profiles.csv.seal",
    log:
        "data/logs/pml/profiles.log",
    priority: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "blockperm stage pml_profiles --settings {input.settings} --output {output.table} &> {log}"


rule pml_fits:
    """Fit two levels by each objective (fits.csv), and at each length (growth.csv)."""
    input:
        source_code("pml_fits"),
        "data/logs/permanents.compiled",
        "data/logs/asymptotics.compiled",
        profiles="data/results/pml/profiles.csv",
    output:
        table="data/results/pml/{table}.csv",
        seal="data/results/pml/.{table}.csv.seal",
    log:
        "data/logs/pml/{table}.log",
    wildcard_constraints:
        table="fits|growth",
    priority: 1
    resources:
        mem_mb=1000,
        runtime=60,
    shell:
        "blockperm stage pml_fits --table {wildcards.table} --profiles {input.profiles}"
        " --output {output.table} &> {log}"


rule pml_landscape:
    """Compute the likelihood and its Bethe approximation around one sample's fit."""
    input:
        source_code("pml_landscape"),
        "data/logs/permanents.compiled",
        "data/logs/asymptotics.compiled",
        profiles="data/results/pml/profiles.csv",
        fits="data/results/pml/fits.csv",
    output:
        table="data/results/pml/landscape.csv",
        seal="data/results/pml/.landscape.csv.seal",
    log:
        "data/logs/pml/landscape.log",
    priority: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        sample=PLAN.config.pml.landscape,
    shell:
        "blockperm stage pml_landscape --sample {params.sample} --profiles {input.profiles}"
        " --fits {input.fits} --output {output.table} &> {log}"
