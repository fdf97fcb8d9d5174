rule ensemble:
    """Generate a study's matrices."""
    input:
        code=code("ensemble"),
    output:
        "data/results/{part}/ensemble.csv",
    log:
        "data/logs/{part}/ensemble.log",
    wildcard_constraints:
        part=parts(name for name, study in STUDIES.items() if study.kind != "files"),
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        spec=as_json(ensemble_spec),
    shell:
        python("{params.spec:q} {output:q}")


rule ensemble_from_files:
    """Read a study's matrices from the user's files."""
    input:
        code=code("ensemble_from_files"),
        files=lambda wildcards: [entry[2] for entry in matrix_files(wildcards)],
    output:
        "data/results/{part}/ensemble.csv",
    log:
        "data/logs/{part}/ensemble.log",
    wildcard_constraints:
        part=parts(name for name, study in STUDIES.items() if study.kind == "files"),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        files=as_json(matrix_files),
    shell:
        python("{params.files:q} {output:q}")


rule gather:
    """Join the shards of one table of a large study."""
    input:
        code=code("gather"),
        shards=lambda wildcards: [
            f"data/results/{wildcards.study}/shards/{shard}/{wildcards.stage}.csv"
            for shard in range(len(STUDIES[wildcards.study].shards))
        ],
    output:
        "data/results/{study}/{stage}.csv",
    log:
        "data/logs/{study}/gather_{stage}.log",
    wildcard_constraints:
        study=any_of(SHARDED),
        stage=any_of(STAGES),
    threads: 1
    resources:
        mem_mb=lambda wildcards: 500 + STUDIES[wildcards.study].instances // 5000,
        runtime=lambda wildcards: 10 + STUDIES[wildcards.study].instances // 500_000,
    params:
        shards=lambda wildcards: len(STUDIES[wildcards.study].shards),
    shell:
        python("{params.shards} {output:q}")
