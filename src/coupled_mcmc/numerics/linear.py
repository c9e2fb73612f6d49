"""Linear algebra on padded vectors. At these sizes a call into BLAS costs more than the arithmetic."""

import numpy as np
from numba import types
from numpy.typing import ArrayLike

from coupled_mcmc.checks import Floats
from coupled_mcmc.numerics.jit import inline, subroutine
from coupled_mcmc.numerics.lanes import (
    LANES,
    Lanes,
    aligned_zeros,
    load,
    padded,
    reinterpret,
    repeat,
    store,
    total,
)

VECTOR = types.float64[::1]
ROWS = types.float64[:, ::1]
DENSE, LOWER, UPPER = range(3)
_KEEP_THEN_CLEAR = np.repeat(np.array([2**64 - 1, 0], np.uint64), LANES)


def pack(*parts: ArrayLike) -> Floats:
    """Join vectors into one aligned array, padding each."""
    vectors = [np.ravel(part) for part in parts]
    starts = np.cumsum([0] + [padded(vector.size) for vector in vectors])
    packed = aligned_zeros(starts[-1])
    for start, vector in zip(starts, vectors, strict=False):
        packed[start : start + vector.size] = vector
    return packed


def blocked(matrix: Floats) -> Floats:
    """Lay a matrix out in the order that `multiply` reads it: sixteen rows at a time, by column."""
    rows, columns = matrix.shape
    grown = np.zeros((padded(rows), columns))
    grown[:rows] = matrix
    return grown.reshape(-1, LANES, columns).transpose(0, 2, 1).ravel()


@inline
def dot(left: Floats, right: Floats) -> float:
    sums = repeat(0.0)
    for i in range(0, left.size, LANES):
        sums += load(left, i) * load(right, i)
    return total(sums)


@inline
def three_dots(vector: Floats, first: Floats, second: Floats, third: Floats) -> tuple[float, float, float]:
    """Inner products with `vector` in one pass; the compiler drops any that the caller ignores."""
    firsts, seconds, thirds = repeat(0.0), repeat(0.0), repeat(0.0)
    for i in range(0, vector.size, LANES):
        lanes = load(vector, i)
        firsts += lanes * load(first, i)
        seconds += lanes * load(second, i)
        thirds += lanes * load(third, i)
    return total(firsts), total(seconds), total(thirds)


@inline
def copy(source: Floats, out: Floats) -> None:
    for i in range(0, out.size, LANES):
        store(out, i, load(source, i))


@inline
def add_multiple(base: Floats, factor: float, direction: Floats, out: Floats) -> None:
    for i in range(0, out.size, LANES):
        store(out, i, load(base, i) + factor * load(direction, i))


@inline
def clear_padding(vector: Floats, length: int) -> None:
    last = vector.size - LANES
    mask = load(_KEEP_THEN_CLEAR, vector.size - length)  # a comparison would compile to slow masked stores
    store(vector, last, reinterpret(reinterpret(load(vector, last)) & mask))


@inline
def _term(block: Floats, column: int, x: Floats) -> Lanes:
    return load(block, column * LANES) * x[np.uintp(column)]  # unsigned skips the test for a negative index


@inline
def _one_product(block: Floats, first: int, last: int, x: Floats) -> Lanes:
    # The two halves of the columns advance together: one running sum would leave the multipliers idle.
    early, late, half = repeat(0.0), repeat(0.0), (last - first) // 2
    for j in range(first, first + half):
        early += _term(block, j, x)
        late += _term(block, j + half, x)
    if (last - first) % 2:
        late += _term(block, last - 1, x)
    return early + late


@inline
def _two_sums(block: Floats, first: int, last: int, x: Floats, y: Floats) -> tuple[Lanes, Lanes]:
    for_x, for_y = repeat(0.0), repeat(0.0)
    for j in range(first, last):
        for_x += _term(block, j, x)
        for_y += _term(block, j, y)
    return for_x, for_y


@subroutine
def multiply(matrix: Floats, columns: int, shape: int, vectors: Floats, out: Floats) -> None:
    """Multiply one or two rows of `vectors` by a `blocked` matrix, in a single pass over it."""
    for row in range(0, out.shape[1], LANES):
        first = row if shape == UPPER else 0
        last = min(row + LANES, columns) if shape == LOWER else columns
        block = matrix[row * columns :]
        if len(vectors) == 1:
            store(out[0], row, _one_product(block, first, last, vectors[0]))
            continue
        # The same halves, so that a chain rounds alike alone and in a pair. The early sums wait in `out`.
        # With a count of 2, LLVM would unroll this and hold them, and on AVX2 spill the running ones instead.
        middle = first + (last - first) // 2
        for late in range(len(vectors)):
            start, stop = (middle, last) if late else (first, middle)
            for_x, for_y = _two_sums(block, start, stop, vectors[0], vectors[1])
            if late:
                for_x, for_y = load(out[0], row) + for_x, load(out[1], row) + for_y
            store(out[0], row, for_x)
            store(out[1], row, for_y)
