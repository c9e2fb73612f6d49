"""What short pairs cost beyond their steps, and what a second worker gains on them."""

from functools import partial

import numpy as np
from scaling import interleaved

import coupled_mcmc as cm

EFFECTS, ERRORS = np.array([[28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18.0]])  # Rubin, 1981


def eight_schools(x: np.ndarray) -> float:
    mu, tau, z = x[0], np.exp(x[1]), x[2:]
    misfit = np.sum(((EFFECTS - mu - tau * z) / ERRORS) ** 2) + np.sum(z**2) + (mu / 5) ** 2
    return x[1] - np.log1p((tau / 5) ** 2) - misfit / 2


def main() -> None:
    target, kernel, steps = cm.Gaussian(np.zeros(3), np.ones(3)), cm.RWM(1.4), 10**6
    pairs = partial(cm.convergence, target, kernel, target.sample, replicates=5000)
    chain = partial(cm.sample, target, kernel, np.zeros(3), steps, thin=steps)
    one, two, single = interleaved([partial(pairs, workers=1), partial(pairs, workers=2), chain], 11)
    ratio = one / (pairs().cost.density_evaluations * single / steps)
    print(f"Gaussian: {1e6 * one / 5000:.0f} us a pair, {ratio:.1f} times its steps")
    print(f"Gaussian: two workers are {one / two:.2f} times as fast as one")

    schools = cm.Target(eight_schools, dimension=10)
    chosen = cm.unbiased_mean(schools)
    for estimator in cm.convergence, cm.unbiased_mean:
        pairs = partial(estimator, schools, chosen.kernel, chosen.initial, replicates=1000)
        one, two = interleaved([partial(pairs, workers=1), partial(pairs, workers=2)])
        print(f"Eight schools, {estimator.__name__}: two workers are {one / two:.2f} times as fast as one")


if __name__ == "__main__":
    main()
