"""The machinery that runs chains, pairs and replicates."""
