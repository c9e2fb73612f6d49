def description(wildcards):
    """The script's opening Markdown cell: its title, then its caption."""
    lines = script_path(wildcards.figure).read_text(encoding="utf-8").split("\n\n")[0].splitlines()
    cell = [line.lstrip("# ") for line in lines[1:]] or [wildcards.figure]
    return cell[0], " ".join(cell[2:])


rule draw:
    input:
        bridge.inputs(lambda wildcards: steps.drawing(wildcards.run, wildcards.figure)),
    output:
        "figures/{run}/{figure}.pdf",
        report(
            "figures/{run}/{figure}.png",
            caption="../report/figure.rst",
            category="Figures",
            subcategory=lambda wildcards: declared.figures[wildcards.figure].section,
            labels=lambda wildcards: {"Figure": description(wildcards)[0]},
        ),
    log:
        "logs/{run}/draw/{figure}.log",
    priority: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=bridge.job,
        caption=lambda wildcards: description(wildcards)[1],
    shell:
        JOB


use rule draw as execute_notebook with:
    input:
        bridge.inputs(lambda wildcards: steps.notebook(wildcards.run, wildcards.figure)),
    output:
        "results/{run}/notebooks/{figure}.ipynb",
    log:
        "logs/{run}/notebooks/{figure}.log",


rule notebooks:
    input:
        expand("results/{run}/notebooks/{figure}.ipynb", run=SCALE, figure=declared.figures),
