"""One chain or one pair, from its start to wherever an estimator stops it."""

import math
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine import driver
from coupled_mcmc.kernels.base import Kernel, check_kernel
from coupled_mcmc.kernels.state import POSITION, STATUS_FIELDS, VECTOR_ROWS, Chains
from coupled_mcmc.numerics.jit import Compiled
from coupled_mcmc.numerics.lanes import aligned_zeros, padded
from coupled_mcmc.numerics.random import Seed, new_stream
from coupled_mcmc.targets.base import BaseTarget, check_target

_SLICE_SECONDS = 0.1  # compiled code returns this often, so that Ctrl-C works
# Worker threads never see Ctrl-C, so their pool hands them an event as `interruption.event`.
interruption = threading.local()


@dataclass(frozen=True)
class Cost:
    """Evaluations of the target. Proposals that a bound rejects need no density."""

    density_evaluations: int = 0
    gradient_evaluations: int = 0

    def __add__(self, other: "Cost") -> "Cost":
        densities = self.density_evaluations + other.density_evaluations
        return Cost(densities, self.gradient_evaluations + other.gradient_evaluations)

    def __str__(self) -> str:
        return f"{self.density_evaluations:,} density and {self.gradient_evaluations:,} gradient evaluations"


class Sums(NamedTuple):
    """A request for the sums of H_{k:m}, for a compiled test function with `outputs` values."""

    function: Compiled
    outputs: int
    k: int
    m: int
    lag: int


def check_problem(target: BaseTarget, kernel: Kernel) -> None:
    check_target("target", target)
    check_kernel(kernel, target.dimension)


class Run:
    """X, and Y if there are two `starts`; these are keyed by the name to use in error messages."""

    def __init__(
        self,
        target: BaseTarget,
        kernel: Kernel,
        starts: Mapping[str, ArrayLike],
        seed: Seed,
        *,
        y_target: BaseTarget | None = None,
        lag: int = 0,
        sums: Sums | None = None,
    ) -> None:
        self._kernel, self._paired, self._dimension = kernel, len(starts) == 2, target.dimension
        self._parameters = np.array(kernel._parameters(target.dimension), dtype=np.float64)
        self._slice = target._first_slice
        self._owners = target, y_target, sums  # keeps their code alive while its addresses are in use
        targets = target, y_target or target
        self._one_target = y_target is None
        self._status = status = np.zeros(1, STATUS_FIELDS)[0]
        status["dimension"], status["one_target"] = target.dimension, self._one_target
        status["preconditioning"] = 0 if kernel._factor is None else kernel._factor.ndim
        self._chains = Chains(
            aligned_zeros(VECTOR_ROWS, 2, padded(target.dimension)),
            aligned_zeros(2, max(targets[0]._cache_size, targets[1]._cache_size)),
            kernel._packed_factor,
            (targets[0]._model(), targets[1]._model()),
            status,
            new_stream(seed),
        )
        self._positions = self._chains.vectors[POSITION, :, : self._dimension]
        self._begin(targets, starts)

        self.time = -lag
        self.meeting_time: int | None = None
        self._thin = self._period = 0  # nothing is kept
        function, outputs, *window = sums or Sums(driver.identity.compiled, 0, 0, 0, 1)
        clock = -lag, driver.UNMET, 1, 1, driver.NEVER_KEPT, *window, outputs
        self._clock = np.array([clock], driver.CLOCK_FIELDS)[0]
        self._tally = driver.Tally(
            self._clock, function.address, aligned_zeros(driver.SUM_ROWS, padded(outputs))
        )
        if self._paired and lag == 0 and not np.count_nonzero(self._positions[0] != self._positions[1]):
            status["met"] = True
            self.meeting_time = self._clock["meeting_time"] = 0

    def _begin(self, targets: tuple[BaseTarget, ...], starts: Mapping[str, ArrayLike]) -> None:
        points = [checks.vector(name, start, self._dimension) for name, start in starts.items()]
        for chain, point in enumerate(points):
            self._positions[chain] = point
        driver.begin.compiled.call(self._chains, len(points), self._kernel._needs_gradient)
        for name, level in zip(starts, self._status["log_density"].tolist(), strict=False):
            if not math.isfinite(level):
                raise ValueError(f"the log density is {level} at {name}; start where it is finite")
        squared_gradients = self._status["squared_gradient"].tolist()
        for chain, name in enumerate(starts):
            self._kernel._check_start(name, squared_gradients[chain])
            targets[chain]._check_near(points[chain])

    def keep_every(self, thin: int, period: int | None = None) -> None:
        """From now on, which must be time 0, keep the state at the driver's grid of later times."""
        self._thin = self._clock["thin"] = thin
        self._period = self._clock["period"] = period or thin
        self._clock["next_kept"] = min(thin, self._period)

    def advance(self, stop: int, *, to_meeting: bool = False, draws: Floats | None = None) -> Floats:
        """Run until time `stop`. A single chain fills `draws`; a pair returns the rows that it kept."""
        step, pieces, filled = self._kernel._step.compiled.address, [np.empty((0, 2))], 0
        while self.time < stop and not (to_meeting and self.meeting_time is not None):
            if (event := getattr(interruption, "event", None)) and event.is_set():
                raise KeyboardInterrupt
            length, began = min(self._slice, stop - self.time), time.perf_counter()
            kept = draws[filled:] if draws is not None else np.empty((self._most_kept(length), 2))
            arguments = self._parameters, self._chains, self._tally, self._paired
            rows = driver.advance.compiled.call(step, *arguments, self.time + length, kept)
            self.time, meeting_time = int(self._clock["time"]), int(self._clock["meeting_time"])
            self.meeting_time = None if meeting_time == driver.UNMET else meeting_time
            filled += rows
            if draws is None and rows:
                pieces.append(kept[:rows].copy())
            growth = min(32.0, _SLICE_SECONDS / max(time.perf_counter() - began, 1e-9))
            self._slice = max(1, int(length * growth))
        return np.concatenate(pieces)

    def _most_kept(self, length: int) -> int:
        return length // self._thin + length // self._period + 2 if self._thin else 0

    @property
    def x(self) -> Floats:
        return self._positions[0].copy()

    @property
    def y(self) -> Floats:
        together = self._one_target and self.meeting_time is not None
        return self._positions[0 if together else 1].copy()

    @property
    def squared_distance(self) -> float:
        return float(np.square(self._positions[0] - self.y).sum())

    @property
    def sums(self) -> Floats:
        """The sum over the window, and the weighted sum of differences between the chains."""
        return self._tally.sums[[driver.AVERAGE, driver.CORRECTION], : self._clock["outputs"]]

    @property
    def acceptance_rates(self) -> dict[str, float]:
        accepted, tried = self._status["accepted"].tolist(), self._status["proposed"].tolist()
        moves = enumerate(self._kernel._moves)
        return {name: accepted[move] / tried[move] if tried[move] else math.nan for move, name in moves}

    @property
    def cost(self) -> Cost:
        return Cost(int(self._status["density_evaluations"]), int(self._status["gradient_evaluations"]))
