def comparison(rule):
    def step(wildcards):
        if config.keys() - {"scale"}:
            print(
                f"{rule} follows the files in config/, and ignores settings on the command line.",
                file=sys.stderr,
            )
        return regression.compare(steps, rule, reporting.tables(steps, CHECK))

    return step


def snapshot_update(rule, run, fresh):
    """The report of `run`, and every figure; those in `fresh` come with their summaries."""
    documents = [f"results/{run}/{file}" for file in TABLE_FILES if file.endswith(".csv")]
    documents += [path for path in products(run) if path.endswith("paper.pdf")]
    figures = [
        declared.drawings(SCALE if name in fresh else FROM_SNAPSHOT, name) for name in declared.figures
    ]
    summaries = [steps.summary_file(SCALE, name) for name in fresh]
    return regression.refresh(steps, rule, [*documents, *sum(figures, []), *summaries], fresh)


COMMANDS = {
    "check_figures": comparison("check_figures"),
    "accept_figures": comparison("accept_figures"),
    "snapshot": lambda _: snapshot_update(
        "snapshot", SCALE if len(FRESH) == len(declared.figures) else REFRESHED, FRESH
    ),
    "redraw_snapshot": lambda _: snapshot_update("redraw_snapshot", FROM_SNAPSHOT, []),
}

# These have no output, so they always run, and report on the console.
for command, step in COMMANDS.items():

    rule:
        name:
            command
        input:
            bridge.inputs(step),
        localrule: True
        params:
            job=bridge.command(command),
        shell:
            "job {params.job}"


use rule tabulate as audit_snapshot with:
    input:
        bridge.inputs(
            lambda wildcards: steps.producers[reporting.tables(steps, wildcards.run, FRESH).inputs[-1]]
        ),
    output:
        "results/{run}/outdated.json",
    log:
        "logs/{run}/audit.log",
