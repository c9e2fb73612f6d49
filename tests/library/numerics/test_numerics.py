import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from monte_carlo import assert_mean, assert_standard_normal
from plain import Replay
from scipy import stats

from coupled_mcmc.numerics import elementary, random
from coupled_mcmc.numerics.lanes import LANES, load, padded, store
from coupled_mcmc.numerics.linear import DENSE, LOWER, UPPER, blocked, multiply, pack


@numba.njit
def _elementary(x):
    out = np.empty((4, x.size))
    for i in range(0, x.size, LANES):
        store(out[0], i, elementary.exp(load(x, i)))
        store(out[1], i, elementary.log(load(x, i)))
        sine, cosine = elementary.sin_cos(load(x, i))
        store(out[2], i, sine)
        store(out[3], i, cosine)
    return out


def apply(name, x):
    return _elementary(pack(x))[["exp", "log", "sin", "cos"].index(name), : len(x)]


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("exp", np.linspace(-708, 709.78, 200_001)),
        ("exp", np.linspace(-1, 1, 200_001)),
        ("log", np.geomspace(5e-324, 1e308, 200_001)),
        ("log", np.linspace(0.5, 2, 200_001)),
        ("sin", np.linspace(-np.pi / 4, np.pi / 4, 200_001)),
        ("cos", np.linspace(-np.pi / 4, np.pi / 4, 200_001)),
    ],
)
def test_within_four_units_in_the_last_place(name, x):
    np.testing.assert_array_max_ulp(apply(name, x), getattr(np, name)(x), 4)


def test_special_values_come_through():
    np.testing.assert_array_equal(
        apply("exp", [np.nan, np.inf, -np.inf, 709.79, 1e300, -709, -1e300, 0]),
        [np.nan, np.inf, 0, np.inf, np.inf, 0, 0, 1],
    )
    np.testing.assert_array_equal(
        apply("log", [np.nan, np.inf, -np.inf, -1, 0, -0.0, 1]),
        [np.nan, np.inf, np.nan, np.nan, -np.inf, -np.inf, 0],
    )


def test_hot_loops_use_packed_instructions():
    apply("exp", [0.0])
    code = _elementary.inspect_llvm(_elementary.signatures[0])
    assert "fmul contract <16 x double>" in code
    assert "@llvm.exp" not in code


@numba.njit
def _words(stream, rounds):
    out, state = np.empty((rounds, LANES), np.uint64), random.read_state(stream)
    for row in out:
        words, state = random.next_words(state)
        store(row, 0, words)
    return out


@numba.njit
def _normals(stream, out, length):
    random.fill_normal(stream, out, length)
    return out


def test_each_lane_is_numpys_sfc64():
    words = _words(random.new_stream(7), 100)
    # The first lane takes the first words of the seed sequence, as numpy's generator does.
    np.testing.assert_array_equal(words[:, 0], np.random.SFC64(7).random_raw(100))
    np.testing.assert_array_equal(words.T, [lane.random_raw(100) for lane in Replay(7).lanes])


@given(st.integers(1, 100), st.integers(0, 2**64))
def test_normals_are_box_muller_and_padding_is_zero(length, seed):
    out = _normals(random.new_stream(seed), np.ones(padded(length)), length)
    np.testing.assert_allclose(out[:length], Replay(seed).normals(length), atol=1e-13)
    assert not out[length:].any()


def test_normals_are_independent_and_have_the_right_tails():
    draws = _normals(random.new_stream(1), np.empty(3_200_000), 3_200_000)
    assert_standard_normal(draws[:320_000].reshape(-1, 32))
    assert_mean(np.abs(draws) > 3.5, 2 * stats.norm.sf(3.5))
    assert stats.kstest(draws, "norm").pvalue > 1e-6


@numba.njit
def _multiply(matrix, columns, shape, vectors, out):
    multiply(matrix, columns, shape, vectors, out)
    return out


@given(st.integers(1, 40), st.integers(1, 40), st.sampled_from([DENSE, LOWER, UPPER]), st.integers(1, 2))
def test_matrix_products(rows, columns, shape, count):
    generator = np.random.default_rng(rows)
    matrix = generator.normal(size=(rows, columns if shape == DENSE else rows))
    matrix = {DENSE: matrix, LOWER: np.tril(matrix), UPPER: np.triu(matrix)}[shape]
    vectors = generator.normal(size=(count, matrix.shape[1]))
    out = _multiply(blocked(matrix), matrix.shape[1], shape, vectors, np.ones((count, padded(rows))))
    np.testing.assert_allclose(out[:, :rows], vectors @ matrix.T, atol=1e-12)
    assert not out[:, rows:].any()
