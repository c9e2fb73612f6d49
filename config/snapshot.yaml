# The snapshot's settings: the full scale, with nothing lowered.
#   snakemake --cores 8 snapshot --configfile config/snapshot.yaml
scale: full
