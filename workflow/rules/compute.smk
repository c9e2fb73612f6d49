ALL_CORES = 10_000  # Snakemake lowers this to --cores; `workflow.cores` is undefined on a cluster


def shard_priority(wildcards):
    """In order, so that an unfinished sweep is a whole smaller one. Only first shards go before figures."""
    return 2 / (1 + int(wildcards.shard.partition("-")[0]))


# One rule per declared experiment and figure, so that --forcerun and cluster settings have real names.
for experiment in declared.experiments.values():

    rule:
        name:
            f"simulate_{experiment.name}"
        input:
            bridge.inputs(
                lambda wildcards, name=experiment.name: steps.shard(name, wildcards.key, wildcards.shard)
            ),
        output:
            f"{SHARDS}/{experiment.name}/{{key}}/{{shard}}.parquet",
        log:
            f"logs/simulate/{experiment.name}/{{key}}/{{shard}}.log",
        priority: shard_priority
        threads: ALL_CORES if experiment.timed else 1
        resources:
            mem_mb=1000,
            runtime=steps.minutes(experiment.name),
        params:
            job=bridge.job,
        shell:
            JOB


for figure in declared.figures:

    rule:
        name:
            f"summarise_{figure}"
        input:
            bridge.inputs(lambda wildcards, name=figure: steps.summary(wildcards.run, name)),
        output:
            f"results/{{run}}/summaries/{figure}.parquet",
        log:
            f"logs/{{run}}/summarise/{figure}.log",
        wildcard_constraints:
            run=f"{SCALE}|{CHECK}",
        priority: 1
        resources:
            mem_mb=1000,
            runtime=15,
        params:
            job=bridge.job,
        shell:
            JOB

    rule:
        name:
            figure
        input:
            declared.drawings(SCALE, figure),


rule summaries:
    input:
        expand("results/{run}/summaries/{figure}.parquet", run=SCALE, figure=declared.figures),
