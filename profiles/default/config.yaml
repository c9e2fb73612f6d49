scheduler: greedy
# A result with its record is whole, even if the run died before Snakemake marked the job as finished.
ignore-incomplete: true
rerun-incomplete: true  # for commands such as --summary, which ask anyway and would refuse
show-failed-logs: true
# The workflow holds a lock of its own, which a killed run cannot leave behind.
nolock: true
# Each result records what made it, so Snakemake's own records of params, inputs and code are not asked.
rerun-triggers: mtime
