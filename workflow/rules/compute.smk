ALL_CORES = 10_000  # Snakemake lowers this to --cores; `workflow.cores` is undefined on a cluster
plans = {SCALE: plan, CHECK: plan.with_settings(load({"scale": "smoke"}), fixed_timings=True)}


def plan_of(experiment, digest):
    return next(each for each in plans.values() if each.experiments[experiment].digest == digest)


def map_ancient(paths):
    return [ancient(path) for path in paths]


# One rule per declared experiment and figure, so that progress, logs and cluster settings have real names.
# A shard's path holds the digest of its settings and code, so a shard that exists is never out of date.
for experiment in plan.experiments.values():

    rule:
        name:
            f"simulate_{experiment.name}"
        input:
            lambda wildcards, needs=experiment.needs, name=experiment.name: map_ancient(
                plan_of(name, wildcards.digest).shards(needs)
            ),
        output:
            f"results/shards/{experiment.name}/{{digest}}/{{shard}}.parquet",
        log:
            f"logs/simulate/{experiment.name}/{{digest}}/{{shard}}.log",
        threads: ALL_CORES if experiment.exclusive else 1
        resources:
            mem_mb=1000,
            runtime=experiment.minutes,
        params:
            spec=lambda wildcards, name=experiment.name: plan_of(name, wildcards.digest)
            .experiments[name]
            .spec,
        message:
            f"Simulating {experiment.name}, replicates {{wildcards.shard}}"
        shell:
            "job pipeline.compute simulate {params.spec:q} {output:q} {input:q} > {log:q} 2>&1"


for figure in plan.figures.values():

    rule:
        name:
            f"summarise_{figure.name}"
        input:
            lambda wildcards, needs=figure.experiments: map_ancient(plans[wildcards.run].shards(needs)),
        output:
            f"results/{{run}}/summaries/{figure.name}.parquet",
        log:
            f"logs/{{run}}/summarise/{figure.name}.log",
        resources:
            mem_mb=1000,
            runtime=15,
        params:
            spec=lambda wildcards, name=figure.name: plans[wildcards.run].figures[name].spec,
            code=lambda wildcards: code_digest("workflow.pipeline.compute"),
        message:
            f"Summarising {figure.name}"
        shell:
            "job pipeline.compute summarise {params.spec:q} {output:q} {input:q} > {log:q} 2>&1"

    rule:
        name:
            figure.name
        input:
            expand("figures/{run}/{figure}.{suffix}", run=SCALE, figure=figure.name, suffix=["pdf", "png"]),


rule summaries:
    input:
        [summary(SCALE, name) for name in plan.figures],
