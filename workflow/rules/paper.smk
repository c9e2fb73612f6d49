with runtime.refusing_bad_settings("refresh: "):
    FRESH = declared.chosen(REFRESH)


def table_output(file):
    path = f"results/{{run}}/{file}"
    labels = {"Table": Path(file).stem}
    is_table = file.startswith("tables/")
    return report(path, caption="../report/table.rst", category="Tables", labels=labels) if is_table else path


rule tabulate:
    input:
        bridge.inputs(lambda wildcards: reporting.tables(steps, wildcards.run, FRESH)),
    output:
        [table_output(file) for file in TABLE_FILES],
    log:
        "logs/{run}/tabulate.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=bridge.job,
        captions=TABLES,
    shell:
        JOB


use rule tabulate as typeset with:
    input:
        bridge.inputs(lambda wildcards: reporting.paper(steps, wildcards.run, "paper.pdf", FRESH)),
    output:
        report("results/{run}/paper.pdf", caption="../report/workflow.rst", category="Paper"),
    log:
        "logs/{run}/typeset.log",


use rule tabulate as archive with:
    input:
        bridge.inputs(lambda wildcards: reporting.paper(steps, wildcards.run, "arxiv.tar.gz", FRESH)),
    output:
        "results/{run}/arxiv.tar.gz",
    log:
        "logs/{run}/archive.log",


rule arxiv:
    input:
        f"results/{SCALE}/arxiv.tar.gz",


rule from_snapshot:
    input:
        products(FROM_SNAPSHOT),
