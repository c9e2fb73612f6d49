"""The counts and caps of a run that are below the original's, in words for the abstract."""

from collections.abc import Iterator, Mapping

from workflow.report.evidence import Evidence
from workflow.report.numbers import significant

_FIGURES = {  # of the experiments that have none of their own name
    "laplace_moments": "laplace_bias",
    "binreg_moments": "binreg_iterations",
    "binreg_diagonal": "binreg_iterations",
    "binreg_full": "binreg_iterations",
}
_UNITS = {
    "laplace_moments.replicates": "chains",
    "binreg_moments.replicates": "blocks of runs for the moments",
    "binreg_diagonal.replicates": "diagonal pairs",
    "binreg_full.replicates": "full pairs",
    "replicates": "pairs",
    "chains": "runs a block",
    "max_iterations": "iterations",
    "largest_dimension": "dimensions",
}


def _used(evidence: Evidence, experiment: str, key: str) -> float:
    if key == "replicates":
        return evidence.experiments[experiment]["replicates"]
    if key == "largest_dimension":
        lists = (evidence.settings[f"{experiment}.{each}"] for each in ("dimensions", "large_dimensions"))
        return max(dimension for each in lists for dimension in each)
    return evidence.settings[f"{experiment}.{key}"]


def shortfalls(published: Mapping[str, Mapping[str, float]], evidence: Evidence) -> Iterator[tuple[str, str]]:
    """Each with the figure that it bears on."""
    for experiment, counts in published.items():
        for key, count in counts.items():
            if (used := _used(evidence, experiment, key)) < count:
                unit = _UNITS.get(f"{experiment}.{key}", _UNITS[key])
                yield (
                    _FIGURES.get(experiment, experiment),
                    f"{significant(used)} of {significant(count)} {unit}",
                )
