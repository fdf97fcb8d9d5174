from blockperm.article import facts as ARTICLE


rule article:
    """Typeset the replication article, with every number read from the run's tables."""
    input:
        source_code("article"),
        unpack(article_inputs),
        table_files(PLAN.tables),
        [f"figures/{name}.pdf" for name in ARTICLE.FIGURES if name in PLAN.figures],
        settings="data/results/settings.json",
    output:
        pdf="figures/replication.pdf",
        numbers="figures/replication.source.csv",
        seal="figures/.replication.source.csv.seal",
    log:
        "data/logs/article.log",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "blockperm stage article --settings {input.settings}"
        " --recipe {input.recipe} --output {output.pdf} &> {log}"


rule headline_macros:
    """Write the numbers of the README's verdict and findings as LaTeX macros."""
    input:
        source_code("headline_macros"),
        unpack(article_inputs),
        settings="data/results/settings.json",
    output:
        "figures/headlines.tex",
    log:
        "data/logs/figures/headlines.log",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "blockperm stage headline_macros --settings {input.settings}"
        " --recipe {input.recipe} --output {output} &> {log}"
