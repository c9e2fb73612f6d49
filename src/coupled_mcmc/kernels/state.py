"""The memory that a chain, or a coupled pair, works in."""

from typing import Any, NamedTuple

import numpy as np
from numba import from_dtype, types

from coupled_mcmc.checks import Floats
from coupled_mcmc.numerics.handles import HandleType
from coupled_mcmc.numerics.linear import ROWS, VECTOR
from coupled_mcmc.numerics.random import STREAM, Stream
from coupled_mcmc.targets.base import MODEL, Model

# Rows of `Chains.vectors`; each holds one padded vector for X and one for Y.
# "Scaled" gradients have been multiplied by the preconditioner's transpose.
(
    POSITION,
    PROPOSAL,
    NOISE,
    GRADIENT,
    GAP,
    DIRECTION,
    PROPOSED_GRADIENT,
    SCALED_GRADIENT,
    PROPOSED_SCALED_GRADIENT,
    SCRATCH,
    VECTOR_ROWS,
) = range(11)

SPELLS_KEPT = 16

STATUS_FIELDS = np.dtype(
    [
        ("dimension", np.int64),
        ("preconditioning", np.int64),
        ("multiply", np.int64),  # the address of the code that applies a triangular preconditioner
        ("coupling_code", np.int64),  # the address of a coupling that is compiled apart from its kernel
        ("coupling_context", np.int64),  # of a user's coupling or coupled step, as `evaluate` takes it
        ("step_context", np.int64),  # of a user's step
        ("inner_step", np.int64),  # the address of a kernel's step that another kernel calls
        ("one_target", np.bool_),
        ("has_surrogate", np.bool_),  # whose gradient the coupling reads in place of the target's
        ("met", np.bool_),  # set by couplings; never inferred from positions
        ("log_density", np.float64, 2),
        ("proposed_log_density", np.float64, 2),
        # What follows depends on the positions alone, so it is worked out again only after a move.
        ("cached", np.uint8, 2),
        ("gradient_known", np.uint8, 2),
        ("squared_gradient", np.float64, 2),
        ("gap_known", np.bool_),
        ("squared_gap", np.float64),
        ("alignment_known", np.bool_),
        ("alignment", np.float64, 2),
        # X's counts, for each of a kernel's (at most two) kinds of move.
        ("proposed", np.int64, 2),
        ("accepted", np.int64, 2),
        # Of X's trajectories, under HMC.
        ("acceptance_probabilities", np.float64),  # their sum
        ("divergences", np.int64),
        ("just_diverged", np.bool_),
        ("spells", np.int64),  # of divergences in a row; the workspace holds where the latest spells began
        ("y_divergences", np.int64),  # of Y's trajectories, counted only on a target of its own
        ("density_evaluations", np.int64),
        ("gradient_evaluations", np.int64),
        ("undefined", np.int64, 2),  # how many points each chain has put in `Chains.undefined`
        # A step may return unfinished, after this many draws of a rejection loop, and is then called again.
        ("unfinished_draws", np.int64),
        ("unfinished_log_u", np.float64),
    ],
    align=True,
)


class Chains(NamedTuple):
    vectors: Floats
    caches: Floats  # [chain], for the targets' own use; then the same for a surrogate
    undefined: Floats  # [chain]: the latest points at which the target was NaN or +inf
    preconditioner: Floats
    workspace: Floats  # the kernel's own, as for the arguments and results of a user's step
    models: tuple[Model, Model]
    surrogate: Model  # or X's own, if there is none
    status: Any  # one record of STATUS_FIELDS
    stream: Stream


_BLOCKS = types.float64[:, :, ::1]
_MODELS, _STATUS = types.UniTuple(MODEL, 2), from_dtype(STATUS_FIELDS)
_FIELDS = [_BLOCKS, ROWS, _BLOCKS, ROWS, VECTOR, _MODELS, MODEL, _STATUS, STREAM]
CHAINS = HandleType(types.NamedTuple(_FIELDS, Chains))
# (chains, the kernel's parameters, count): advance X alone if count is 1, and the coupled pair if 2.
STEP = types.void(CHAINS, VECTOR, types.int64)
# (chains, noise, needs_gradient): receives Z in `noise[0]`, and fills both rows.
OUTSIDE_COUPLING = types.void(CHAINS, ROWS, types.boolean)
