from blockperm.summaries.captions import caption, changed_sources


rule table:
    """Summarise a study as CSV and as booktabs LaTeX."""
    input:
        source_code("table"),
        unpack(lambda wildcards: made_from(f"data/results/{PLAN.tables[wildcards.name]}")),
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
        " --changed {params.changed} --recipe {input.recipe} --output {output.csv} &> {log}"


rule table_all_one:
    """Tabulate the all-one example of Appendix C."""
    input:
        source_code("table_all_one"),
        "data/logs/asymptotics.compiled",
        unpack(lambda wildcards: made_from()),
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
        "blockperm stage table_all_one --recipe {input.recipe} --output {output.csv} &> {log}"


rule study_table:
    """Summarise a study of the user's own by family, n and number of types."""
    input:
        source_code("study_table"),
        unpack(lambda wildcards: made_from(f"data/results/{wildcards.name}/comparison.csv")),
    output:
        csv=report("figures/study_{name}.csv", caption="../report/caption.rst", category="Tables"),
        seal="figures/.study_{name}.csv.seal",
        tex="figures/study_{name}.tex",
        macros="figures/study_{name}.macros.tex",
    log:
        "data/logs/figures/study_{name}.table.log",
    wildcard_constraints:
        name=any_of(PLAN.own_studies),
    resources:
        mem_mb=lambda wildcards: 1000 + PLAN.studies[wildcards.name].instances // 1000,
        runtime=10,
    params:
        caption="The spread of the ratios and each law's error, by family, n and number of types.",
        ratios=lambda wildcards: PLAN.studies[wildcards.name].show.ratios or [],
        laws=lambda wildcards: PLAN.studies[wildcards.name].show.laws or [],
    shell:
        "blockperm stage study_table --study data/results/{wildcards.name}"
        " --ratios {params.ratios:q} --laws {params.laws:q}"
        " --recipe {input.recipe} --output {output.csv} &> {log}"


rule macros:
    """Write the numbers of Section IV and Fig. 1 as LaTeX macros."""
    input:
        source_code("macros"),
        unpack(
            lambda wildcards: made_from("figures/table_section_iv.csv", "figures/table_spread.csv")
        ),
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
        " --changed {params.changed} --recipe {input.recipe} --output {output} &> {log}"
