"""Each kernel's time per iteration, over what its arithmetic would take at this CPU's peak rate.

The peak is that of independent multiply-adds in registers. The counts are operations per number, read
off the source; loads, stores, divisions and square roots count as nothing, so no kernel can reach 1.
"""

import math
from functools import partial

import numba
import numpy as np
from scaling import interleaved
from scipy import special

import coupled_mcmc as cm
from coupled_mcmc.numerics.lanes import LANES, repeat, total

NORMAL, EXP, SIGMOID = 32, 19, 26  # a normal's share of the generator, the logarithm and the sine
PEAK_LOOPS = 2_000_000
# The share of steps whose slope does not already reject them.
NOISY = 0.5 + math.exp(2.38**2 / 2) * special.ndtr(-2.38)


@numba.njit
def three_chains(factor: float) -> float:
    """As many multiply-adds at once as AVX2's registers hold."""
    a, b, c = repeat(1.0), repeat(2.0), repeat(3.0)
    for _ in range(PEAK_LOOPS // 3):
        a, b, c = a * factor + factor, b * factor + factor, c * factor + factor
    return total(a + b + c)


@numba.njit
def five_chains(factor: float) -> float:
    """As many as AVX-512 needs to hide their latency."""
    a, b, c, d, e = repeat(1.0), repeat(2.0), repeat(3.0), repeat(4.0), repeat(5.0)
    for _ in range(PEAK_LOOPS // 5):
        a, b, c = a * factor + factor, b * factor + factor, c * factor + factor
        d, e = d * factor + factor, e * factor + factor
    return total(a + b + c + d + e)


def cases() -> dict[str, tuple[partial, float, float, float]]:
    """Each run, and its operations per iteration, per density and per gradient."""
    generator = np.random.default_rng(1)
    svm = cm.StochasticVolatility(cm.datasets.svm_observations())
    near, d = cm.laplace(svm), svm.dimension
    h, x, y = 2.38 / np.sqrt(near.precision_trace), near.sample(generator), near.sample(generator)
    model, pair = (d * (EXP + 6), d * 5), partial(cm.couple, thin=1000)
    table = {
        "svm_rwm": (
            partial(cm.sample, svm, cm.RWM(h), x, 10**5, thin=10**5),
            NOISY * d * (NORMAL + 4),
            *model,
        ),
        "svm_hmc": (
            partial(pair, svm, cm.HMC(0.225, 10, rwm_probability=0), x, y, 5000),
            d * NORMAL,
            d * 5,
            d * (EXP + 7),
        ),
    }
    for coupling, passes in ("gcrn", 8), ("gcrefl", 11):
        run = partial(pair, svm, cm.RWM(h, None, coupling, 0), x, y, 10**5)
        table[f"svm_{coupling}"] = run, NOISY * d * (NORMAL + passes), *model

    covariates, response = cm.datasets.sonar()
    sonar = cm.LogisticRegression(cm.datasets.design_matrix(covariates), response)
    near, (n, d) = cm.laplace(sonar), sonar.design.shape
    starts = near.sample(generator), near.sample(generator)
    factors = np.sqrt(np.diag(near.covariance)), np.linalg.cholesky(near.covariance)
    for shape, factor, product, steps in zip(
        ("diagonal", "full"), factors, (d, d * d / 2), ((0.07, 0.1), (0.25, 0.65)), strict=True
    ):
        for name, kernel in (
            ("gcrefl", cm.RWM(steps[0], factor, threshold=0)),
            ("mala", cm.MALA(steps[1], factor, threshold=0)),
        ):
            run = partial(pair, sonar, kernel, *starts, 20_000)
            table[f"sonar_{name}_{shape}"] = (
                run,
                d * (NORMAL + 11) + 2 * product,
                n * (d + SIGMOID),
                n * d + product,
            )
    return table


def main() -> None:
    for name, (run, each_iteration, each_density, each_gradient) in cases().items():
        result = run()
        densities, gradients = result.cost.density_evaluations, result.cost.gradient_evaluations
        operations = run.args[-1] * each_iteration + densities * each_density + gradients * each_gradient
        seconds, *peaks = interleaved([run, partial(three_chains, 0.5), partial(five_chains, 0.5)], 9)
        print(f"{name}: {seconds / (operations * min(peaks) / (PEAK_LOOPS * LANES)):.1f} times the limit")


if __name__ == "__main__":
    main()
