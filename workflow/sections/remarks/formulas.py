"""Three of the original's remarks that need only its formulas."""

import numpy as np
from scipy import stats

import coupled_mcmc as cm
from paperwright import Measurements, exact
from workflow.sections.spherical.summarise import grid

_SPACING = 0.1  # of the states and the steps


def _below(first: float, second: float, correlation: float) -> float:
    return float(stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]]).cdf([first, second]))


def _closed_form(step: float, x: float, y: float, rho: float) -> float:
    """The chance that both chains accept, by the lemma in the original's Appendix C.1."""
    total = _below(-step / 2 / np.sqrt(x), -step / 2 / np.sqrt(y), rho)
    for own, other in (x, y), (y, x):
        slope, spread = (rho - np.sqrt(own / other)) / np.sqrt(1 - rho**2), step * np.sqrt(own)
        slope /= np.sqrt(1 + slope**2)
        below = _below(slope * spread, step**2 / 2 / spread - spread, -slope)
        total += np.exp(step**2 * (own - 1) / 2) * below
    return total


def formula_measurements() -> Measurements:
    y, rho = np.meshgrid(grid(0, 2, _SPACING)[1:], grid(-1, 1, _SPACING)[:-1])
    best = np.asarray(cm.theory.optimal_contraction("gcrn", y, rho)[0])

    # The states on which GCRN's own step was judged.
    states, steps = (1.0, y[rho >= 0], rho[rho >= 0]), grid(0, 5, _SPACING)[1:, np.newaxis]
    fastest = np.min(cm.theory.distance_drift("reflection", steps, *states), axis=0)
    usual = cm.theory.distance_drift("reflection", 2.38, *states)

    cases = np.reshape(np.meshgrid([1, 2.38], [0.3, 1, 1.8], [0.5, 1], [-0.6, 0.1, 0.9]), (4, -1))
    integrated = cm.theory.jump_concordance("crn", *cases) / cases[0] ** 2
    error = np.max(np.abs([_closed_form(*case) for case in cases.T] - integrated))
    return {
        "negative_cosines": exact(np.max(np.abs(best / best[rho == 0] - 1)[rho < 0])),
        "reflection_step_close": exact(np.mean(usual <= 0.9 * fastest)),
        "closed_form": exact(np.round(error, 4)),  # scipy's probabilities are good to 1e-5
    }
