"""One chain or one pair, from its start to wherever an estimator stops it."""

import math
import threading
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine import driver
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.sums import Sums
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.preconditioning import multiply_address
from coupled_mcmc.kernels.state import POSITION, SPELLS_KEPT, STATUS_FIELDS, VECTOR_ROWS, Chains
from coupled_mcmc.numerics.handles import Handle
from coupled_mcmc.numerics.lanes import aligned_zeros, padded
from coupled_mcmc.numerics.random import Pool, Seed, child_seed, new_stream
from coupled_mcmc.targets.base import NEVER, BaseTarget

SLICE_SECONDS = 0.1  # compiled code returns this often, so that Ctrl-C works
_MOST_GROWTH = 32  # of one slice over the last, whose timing may have been mostly noise
_FIRST_SLICE_IN_PYTHON = 4  # iterations; a user's step may take any time
_UNDEFINED_KEPT = 64  # points of each chain, which is as many as the diagnostics examine
_NO_SUMS = Sums(None, outputs=0, k=0, m=0, lag=1)
_FEWEST_DRAWS = 100_000  # of a step's rejection loop, however low the cap, before the pair is abandoned
# Worker threads never see Ctrl-C, so their pool hands them an event as `interruption.event`.
interruption = threading.local()


def resized(size: int, seconds: float, wanted_seconds: float, most_growth: float) -> int:
    """Scale a piece of work that took `seconds`, so that the next takes about the time that is wanted."""
    return max(1, int(size * wanted_seconds / max(seconds, wanted_seconds / most_growth)))


def heed_interruption() -> None:
    """Stop a worker thread if the main one has had Ctrl-C, or needs no more results."""
    if (event := getattr(interruption, "event", None)) and event.is_set():
        raise KeyboardInterrupt


class Undefined(NamedTuple):
    """Where a chain found its target's log density NaN or +inf, or the gradient not finite."""

    chain: int
    total: int
    points: Floats  # a few of them
    position: Floats  # where the chain ended


class Divergences(NamedTuple):
    """X's divergent trajectories under HMC: those whose energy rose by over 1,000."""

    total: int
    starts: Floats  # where a few of them began


class Run:
    """One chain X, or a coupled pair X and Y, in progress. `starts` are keyed by their name in errors."""

    MEMORY_PARTS = 6  # the arrays that `memory` lends

    def __init__(
        self,
        target: BaseTarget,
        kernel: Kernel,
        starts: Mapping[str, ArrayLike],
        seed: Seed | Pool,
        *,
        y_target: BaseTarget | None = None,
        lag: int = 0,
        sums: Sums | None = None,
    ) -> None:
        if y_target is not None and not kernel.needs_target:
            raise TypeError(f"{kernel} samples one target, so it cannot take a second one")
        self.kernel = kernel
        self.time = -lag
        self.meeting_time: int | None = None
        self.abandoned = False  # in the middle of a step
        self.stuck: tuple[int, int] | None = None  # which chain, and for how many iterations
        self.stalls = 0  # stretches after the meeting in which X never moved

        self._targets, self._sums = (target, y_target or target), sums  # these keep their code alive
        self._dimension = target.dimension
        self._paired, self._one_target = len(starts) == 2, y_target is None
        self._parameters = np.array(kernel.parameters_on(target), dtype=np.float64)
        self._slice = _FIRST_SLICE_IN_PYTHON if kernel.interpreted else target.first_slice
        self._thin = self._period = 0  # nothing is kept
        pool = seed if isinstance(seed, Pool) else Pool(child_seed(seed).pool)
        self._make_chains(pool)
        self._make_tally(pool)
        self._begin(starts)
        if self._paired and lag == 0 and not np.count_nonzero(self._positions[0] != self._positions[1]):
            self._status["met"] = True
            self.meeting_time = self._clock["meeting_time"] = 0

    def _make_chains(self, seed: Pool) -> None:
        kernel, dimension, (x_target, y_target) = self.kernel, self._dimension, self._targets
        self._status = status = np.zeros(1, STATUS_FIELDS)[0]
        status["dimension"], status["one_target"] = dimension, self._one_target
        structure, preconditioner = kernel.preconditioning(dimension)
        status["preconditioning"], status["multiply"] = structure, multiply_address(structure)
        for field, address in kernel.addresses().items():
            status[field] = address
        models, surrogate = (x_target.compiled_model(), y_target.compiled_model()), kernel.surrogate
        cache_size = max(x_target.cache_size, y_target.cache_size, surrogate.cache_size if surrogate else 0)
        if surrogate:  # early rejection needs the target's own gradient
            status["has_surrogate"] = True
            models = models[0]._replace(early_rejection=NEVER), models[1]._replace(early_rejection=NEVER)
        self._first_status = status.copy()
        self._chains = Chains(
            vectors=aligned_zeros(VECTOR_ROWS, 2, padded(dimension)),
            caches=aligned_zeros(4 if surrogate else 2, cache_size),
            undefined=np.empty((2, _UNDEFINED_KEPT, dimension)),
            preconditioner=preconditioner,
            workspace=np.zeros(kernel.workspace_size(dimension)),
            models=models,
            surrogate=surrogate.compiled_model() if surrogate else models[0],
            status=status,
            stream=new_stream(seed),
        )
        self._handle = Handle(self._chains)
        self._positions = self._chains.vectors[POSITION, :, :dimension]

    def _make_tally(self, seed: Pool) -> None:
        sums = self._sums or _NO_SUMS
        grid = 1, 1, driver.NEVER_KEPT  # these follow the order of driver.CLOCK_FIELDS
        window, subsample = (sums.k, sums.m, sums.lag, sums.outputs), (sums.kept_states, 0, 0, 0, 0)
        self._first_clock = self.time, driver.UNMET, *grid, *window, *subsample
        self._clock = np.array([self._first_clock], driver.CLOCK_FIELDS)[0]
        self._tally = driver.Tally(
            clock=self._clock,
            accumulate=sums.accumulate.compiled.address if self._sums else 0,
            context=sums.statistic.context if sums.statistic else 0,
            sums=aligned_zeros(sums.rows, padded(sums.outputs)),
            sample_stats=np.zeros((sums.kept_states, 2)),
            stream=new_stream(Pool(~seed.pool)) if sums.kept_states else self._chains.stream,
        )

    def _begin(self, starts: Mapping[str, ArrayLike]) -> None:
        targets = self._targets
        self.starts = points = [checks.vector(name, start, self._dimension) for name, start in starts.items()]
        for chain, point in enumerate(points):
            self._positions[chain] = point
            targets[chain].check_near(point)
        driver.begin.compiled.call(self._handle.address, len(points), self.kernel.needs_gradient)
        log_densities, squared_gradients = self.log_densities, self._status["squared_gradient"].tolist()
        for chain, name in enumerate(starts):
            if not math.isfinite(log_densities[chain]):
                targets[chain].log_density(points[chain])  # raises the exception behind a NaN
                why = targets[chain].why_not_finite(points[chain])
                raise ValueError(
                    f"the log density is {log_densities[chain]} at {name}; start where it is finite{why}"
                )
        for chain, name in enumerate(starts):
            if math.isnan(squared_gradients[chain]):
                targets[chain].gradient(points[chain])
            self.kernel.check_start(name, squared_gradients[chain])
        if self._paired:
            self.kernel.check_first_use(targets[0], *points)

    def set_step_size(self, step_size: float) -> None:
        """Change the step size of a single chain of RWM, MALA or HMC, which is its first parameter."""
        self._parameters[0] = step_size

    def keep_every(self, thin: int, period: int | None = None) -> None:
        """Keep the state on the driver's grid of times: from 0 if that lies ahead, and otherwise after it."""
        self._thin, self._period = thin, period or thin
        grid = thin, self._period, 0 if self.time < 0 else min(thin, self._period)
        self._clock["thin"], self._clock["period"], self._clock["next_kept"] = grid
        self._first_clock = *self._first_clock[:2], *grid, *self._first_clock[5:]

    def memory(self) -> tuple[Any, ...]:
        """Lend this run's memory to compiled code, which overwrites it to run pair after pair.

        The last two are all the memory that changes, and what it holds before a pair begins.
        """
        chains = self._chains
        records = (record.base.view(np.float64) for record in (self._status, self._clock, chains.stream))
        memory = *records, chains.vectors.ravel(), chains.caches.ravel(), self._tally.sums.ravel()
        first = self._first_status.tobytes() + np.array([self._first_clock], driver.CLOCK_FIELDS).tobytes()
        blank = np.zeros(sum(part.size for part in memory))
        blank[: len(first) // blank.itemsize] = np.frombuffer(first)
        return self._parameters, self._handle.address, self._tally, memory, blank

    def advance(
        self, stop: int, *, to_meeting: bool = False, draws: Floats | None = None, most_draws: int = 0
    ) -> Floats:
        """Run until time `stop`. A single chain fills `draws`; a pair returns the rows that it kept."""
        step = self.kernel.compiled_step.compiled.address
        pieces, filled = [np.empty((0, 2))], 0
        while self.time < stop and not (to_meeting and self.meeting_time is not None):
            heed_interruption()
            length, began = min(self._slice, stop - self.time), time.perf_counter()
            kept = draws[filled:] if draws is not None else np.empty((self.most_kept(length), 2))
            arguments = self._parameters, self._handle.address, self._tally, self._paired
            rows = driver.advance.compiled.call(step, *arguments, self.time + length, kept)
            since = self.time
            self.time, meeting_time = int(self._clock["time"]), int(self._clock["meeting_time"])
            self.meeting_time = None if meeting_time == driver.UNMET else meeting_time
            filled += rows
            if draws is None and rows:
                pieces.append(kept[:rows].copy())
            if self.time < since + length and self._status["unfinished_draws"]:
                self.abandoned = self._status["unfinished_draws"] > max(stop, most_draws, _FEWEST_DRAWS)
                if self.abandoned:
                    break
                continue
            self._slice = resized(length, time.perf_counter() - began, SLICE_SECONDS, _MOST_GROWTH)
        return np.concatenate(pieces)

    def most_kept(self, length: int) -> int:
        """A bound on the rows kept in so many iterations. Each of the grid's two spacings may round up."""
        return length // self._thin + length // self._period + 2 if self._thin else 0

    @property
    def target(self) -> BaseTarget:
        return self._targets[0]

    @property
    def x(self) -> Floats:
        return self._positions[0].copy()

    @property
    def y(self) -> Floats:
        together = self._one_target and self.meeting_time is not None
        return self._positions[0 if together else 1].copy()

    @property
    def log_densities(self) -> list[float]:
        return self._status["log_density"].tolist()

    def undefined(self, most: int = _UNDEFINED_KEPT) -> tuple[Undefined, ...]:
        """Where each chain found its target undefined, with at most `most` of the points."""
        totals, points = enumerate(self._status["undefined"].tolist()), self._chains.undefined
        return tuple(
            Undefined(chain, total, points[chain, : min(total, most)].copy(), self.y if chain else self.x)
            for chain, total in totals
            if total
        )

    def divergences(self, most: int = SPELLS_KEPT) -> Divergences | None:
        if not (total := int(self._status["divergences"])):
            return None
        rows = self._chains.workspace[: SPELLS_KEPT * padded(self._dimension)]
        starts = rows.reshape(SPELLS_KEPT, -1)[:, : self._dimension]
        return Divergences(total, starts[: min(self._status["spells"], most)].copy())

    @property
    def y_divergences(self) -> int:
        """How many of Y's trajectories diverged, if it has a target of its own."""
        return int(self._status["y_divergences"])

    @property
    def acceptance_probabilities(self) -> float:
        """The sum of the acceptance probabilities of X's trajectories, under HMC."""
        return float(self._status["acceptance_probabilities"])

    def overshoots(self, chain: int) -> bool:
        return self.kernel.overshoots(float(self._status["squared_gradient"][chain]), self._dimension)

    @property
    def moves(self) -> tuple[int, int]:
        """How many proposals of all kinds X has accepted, and how many it has made."""
        return sum(self._status["accepted"].tolist()), sum(self._status["proposed"].tolist())

    @property
    def squared_distance(self) -> float:
        return float(np.square(self._positions[0] - self.y).sum())

    @property
    def sums(self) -> Any:
        return (self._sums or _NO_SUMS).read(self._tally)

    @property
    def acceptance_rates(self) -> dict[str, float]:
        accepted, tried = self._status["accepted"].tolist(), self._status["proposed"].tolist()
        moves = enumerate(self.kernel.moves)
        return {name: accepted[move] / tried[move] if tried[move] else math.nan for move, name in moves}

    @property
    def cost(self) -> Cost:
        return Cost(int(self._status["density_evaluations"]), int(self._status["gradient_evaluations"]))
