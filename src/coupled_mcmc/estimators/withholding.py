"""Which figures a result withholds, given the findings that no remedy removed."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.findings import Finding

# The chains did not sample the target, so every figure may be wrong.
_OF_THE_RUN = {
    *("cut_off", "drift", "unweighed_mode", "divergences", "stuck", "hardly_moves"),
    *("data_misfit", "still_parting", "runs_disagree"),
}
# For the quantities that a finding names: the statistics that lose their estimate, or only their error.
_NO_ESTIMATE: dict[str, tuple[str, ...]] = {"heavy_tail": ("mean", "sd")}
_DOUBTFUL_ERROR = "dominated", "rare_event", "never_varied", "rounding"
_NO_ERROR: dict[str, tuple[str, ...]] = dict.fromkeys(_DOUBTFUL_ERROR, ("mean", "sd"))
_NO_ERROR |= {"unreliable_sd": ("sd",), **_NO_ESTIMATE}


def is_void(findings: Iterable[Finding]) -> bool:
    return any(finding.kind in _OF_THE_RUN for finding in findings)


def withhold(
    findings: Sequence[Finding], names: Sequence[str], statistic: str, estimates: Any, errors: Any
) -> tuple[Floats, Floats]:
    """Put NaN in place of the estimates that may be wrong, and infinity in place of such errors."""

    def lost(table: Any) -> Any:
        named = {name for each in findings if statistic in table.get(each.kind, ()) for name in each.names}
        return np.reshape([name in named for name in names], np.shape(estimates)) | is_void(findings)

    return np.where(lost(_NO_ESTIMATE), np.nan, estimates), np.where(lost(_NO_ERROR), np.inf, errors)
