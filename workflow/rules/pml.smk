rule pml_profiles:
    """The profiles of the recorded and the seeded samples, at several lengths."""
    input:
        code=code("pml_profiles"),
        recorded=recorded_samples(),
    output:
        "data/results/pml/profiles.csv",
    log:
        "data/logs/pml/profiles.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=as_json(sample_spec()),
    shell:
        python("{params.spec:q} {output:q}")


rule pml_fits:
    """Two-level fits by each objective (fits.csv), and at each length (growth.csv)."""
    input:
        "data/logs/permanents.compiled",
        code=code("pml_fits"),
        profiles="data/results/pml/profiles.csv",
    output:
        "data/results/pml/{table,fits|growth}.csv",
    log:
        "data/logs/pml/{table}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    shell:
        python("{wildcards.table} {input.profiles:q} {output:q}")


rule pml_landscape:
    """The exact and the Bethe likelihood around one sample's fit."""
    input:
        "data/logs/permanents.compiled",
        code=code("pml_landscape"),
        profiles="data/results/pml/profiles.csv",
        fits="data/results/pml/fits.csv",
    output:
        "data/results/pml/landscape.csv",
    log:
        "data/logs/pml/landscape.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        sample=SETTINGS.pml.landscape,
    shell:
        python("{params.sample:q} {input.profiles:q} {input.fits:q} {output:q}")
