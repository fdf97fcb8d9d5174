from blockperm.studies.captions import caption, changed_sources


rule table:
    """Summarise a study as CSV and as booktabs LaTeX."""
    input:
        source_code("table"),
        source=lambda wildcards: f"data/results/{PLAN.tables[wildcards.name]}",
    output:
        csv=report("figures/table_{name}.csv", caption="../report/caption.rst", category="Tables"),
        seal="figures/.table_{name}.csv.seal",
        tex="figures/table_{name}.tex",
    log:
        "data/logs/figures/table_{name}.log",
    wildcard_constraints:
        name=any_of(name for name, source in PLAN.tables.items() if source),
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        caption=lambda wildcards: caption(PLAN.config, wildcards.name),
        changed=lambda wildcards: changed_sources(PLAN.config, wildcards.name),
    shell:
        "blockperm stage table --name {wildcards.name} --source {input.source}"
        " --changed {params.changed} --output {output.csv} &> {log}"


rule table_all_one:
    """Tabulate the all-one example of Appendix C."""
    input:
        source_code("table_all_one"),
        "data/logs/asymptotics.compiled",
    output:
        csv=report("figures/table_all_one.csv", caption="../report/caption.rst", category="Tables"),
        seal="figures/.table_all_one.csv.seal",
        tex="figures/table_all_one.tex",
    log:
        "data/logs/figures/table_all_one.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        caption=caption(PLAN.config, "all_one"),
    shell:
        "blockperm stage table_all_one --output {output.csv} &> {log}"


rule macros:
    """Write the headline numbers as LaTeX macros."""
    input:
        source_code("macros"),
        section_iv="figures/table_section_iv.csv",
        spread="figures/table_spread.csv",
    output:
        "figures/macros.tex",
    log:
        "data/logs/figures/macros.log",
    resources:
        mem_mb=500,
        runtime=10,
    params:
        changed=changed_sources(PLAN.config, "section_iv", "spread"),
    shell:
        "blockperm stage macros --section-iv {input.section_iv} --spread {input.spread}"
        " --changed {params.changed} --output {output} &> {log}"
