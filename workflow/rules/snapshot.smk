# These two rules have no outputs, so that they run every time they are asked for.


rule publish:
    """Refresh the committed snapshot in data/published and figures/published."""
    input:
        code=code("publish"),
        files=[
            *snapshot_files(),
            *(f"figures/{name}.png" for name in FIGURES if not name.startswith("study_")),
        ],
        checked="data/results/identities.txt",
    log:
        "data/logs/publish.log",
    localrule: True
    shell:
        python("{input.files:q}")


rule verify:
    """Check every table against its seal, the snapshot and the slow routes."""
    input:
        code=code("verify"),
        tables=unless_edited,
    log:
        "data/logs/verify.log",
    localrule: True
    params:
        files=as_json([str(ROOT), snapshot_files(), verified_files()]),
    shell:
        python("{params.files:q}") + "; cat {log:q}"
