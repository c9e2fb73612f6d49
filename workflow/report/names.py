"""The generated tables, apart from the code that fills them so that the Snakefile loads quickly."""

TABLES = {
    "claims": "every published claim, our value and the verdict",
    "acceptance_rates": "acceptance rates on the volatility model",
    "meeting_times": "mean meeting times and burn-in on the volatility model",
    "bias_bounds": "bounds on the bias of the Laplace approximation",
    "rwm_against_mala": "the random walk's cost over MALA's, under a cost model and as timed",
    "computation": "core-hours by section",
}
TABLE_FILES = "claims.csv", *(f"tables/{name}.csv" for name in TABLES), "generated.tex"
