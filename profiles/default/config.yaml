scheduler: greedy
rerun-incomplete: true
show-failed-logs: true
# The workflow holds a lock of its own, which a killed run cannot leave behind.
nolock: true
# Each result records what made it, so Snakemake's own records of params, inputs and code are not asked.
rerun-triggers: mtime
