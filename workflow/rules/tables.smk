rule table:
    """Summarise a study as CSV and as booktabs LaTeX."""
    input:
        code=code("table"),
        source=lambda wildcards: f"data/results/{TABLES[wildcards.name][0]}",
    output:
        csv=report("figures/table_{name}.csv", caption="../report/caption.rst", category="Tables"),
        tex="figures/table_{name}.tex",
    log:
        "data/logs/figures/table_{name}.log",
    wildcard_constraints:
        name=any_of(name for name, (source, _) in TABLES.items() if source),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        caption=lambda wildcards: TABLES[wildcards.name][1],
    shell:
        python("{wildcards.name} {input.source:q} {output.csv:q}")


rule table_all_one:
    """The all-one example of Appendix C."""
    input:
        "data/logs/matrix.compiled",
        code=code("table_all_one"),
    output:
        csv=report("figures/table_all_one.csv", caption="../report/caption.rst", category="Tables"),
        tex="figures/table_all_one.tex",
    log:
        "data/logs/figures/table_all_one.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        caption=TABLES["all_one"][1],
    shell:
        python("{output.csv:q}")


rule macros:
    """The headline numbers as LaTeX macros."""
    input:
        code=code("macros"),
        tables=["figures/table_section_iv.csv", "figures/table_spread.csv"],
    output:
        "figures/macros.tex",
    log:
        "data/logs/figures/macros.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        python("{input.tables:q} {output:q}")
