# The run that is committed as the snapshot: the full scale, less what would take many hours on two cores.
#   snakemake --cores 8 snapshot --configfile config/snapshot.yaml
scale: full
binreg_moments: {replicates: 280, shard_size: 70}
binreg_diagonal: {replicates: 5600, shard_size: 400}
