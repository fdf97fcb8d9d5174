# These two rules have no outputs, so that they run every time they are asked for.


rule publish:
    """Refresh the committed snapshot in data/published and figures/published."""
    input:
        "data/results/identities.txt",
        PLAN.snapshot,
        PLAN.published_pictures,
        settings="data/results/settings.json",
    log:
        "data/logs/publish.log",
    localrule: True
    shell:
        "blockperm stage publish --settings {input.settings} &> {log}; cat {log}"


rule verify:
    """Check every table against its seal, the snapshot and a second route to its values."""
    input:
        lambda wildcards: PLAN.verified_unless_edited(),
        settings="data/results/settings.json",
    log:
        main="data/logs/verify.log",
        problems="data/logs/verify_problems.log",
    localrule: True
    params:
        published=PLAN.find("data/published"),
    shell:
        "blockperm stage verify --settings {input.settings} --published {params.published:q}"
        " &> {log.main}; echo; cat {log.main}"
