"""Advance a run in stretches, to see whether its chains have stopped moving."""

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.run import Run

WATCH, _LONGEST_STILL = 10_000, 200_000  # iterations without a move: where MALA overshoots, and elsewhere
STALL, MOST_STRETCHES = 1000, 50


def meet(run: Run, cap: int, watchful: bool) -> Floats:
    """Advance a pair to its meeting or to `cap`; return what it kept. If watchful, stop once stuck."""
    pieces, still = [np.empty((0, 2))], np.zeros(2, dtype=int)
    while run.time < cap and run.meeting_time is None and not run.abandoned and run.stuck is None:
        before, since = np.array([run.x, run.y]), run.time
        pieces.append(
            run.advance(min(cap, since + WATCH) if watchful else cap, to_meeting=True, most_draws=cap)
        )
        if watchful and run.meeting_time is None:
            still += run.time - since, max(0, run.time) - max(0, since)  # Y waits until time 0
            still *= (before == [run.x, run.y]).all(axis=1)
            for chain in range(2):
                if still[chain] >= (WATCH if run.overshoots(chain) else _LONGEST_STILL):
                    run.stuck = chain, int(still[chain])
    return np.concatenate(pieces)


def go_on(run: Run, stop: int) -> None:
    """Advance a pair that has met, and count its stalls."""
    for _ in range(min(MOST_STRETCHES, (stop - run.time) // STALL)):
        accepted = run.moves[0]
        run.advance(run.time + STALL)
        run.stalls += run.moves[0] == accepted
    run.advance(stop)
