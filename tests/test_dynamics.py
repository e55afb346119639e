from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hamlib as hl
from hamlib import dynamics, mutation
from support import assert_promise

Space = hl.HammingSpace


def test_a_hitting_time_that_defeats_a_linear_solve():
    times = dynamics.hitting_times(mutation.matrix(Space(30, 4), rate=1 / 30))
    assert times[30] == pytest.approx(1.81339622276339e18, rel=1e-12)


def test_return_time_is_the_size_of_the_space():
    """Kac's lemma, for a chain that spans many blocks of the elimination."""
    matrix = mutation.matrix(Space(400, 4), rate=0.01)
    assert 1 + matrix[:, 0] @ dynamics.hitting_times(matrix) == pytest.approx(4.0**400, rel=1e-10)


def test_times_beyond_floats_are_infinite_and_never_nan():
    times = dynamics.hitting_times(mutation.matrix(Space(1000, 4), rate=0.001))
    assert times.tolist() == [0] + [np.inf] * 1000


@pytest.mark.parametrize(
    ("length", "alphabet", "rate"), [(30, 4, 1e-14), (1000, 22, 1e-3), (1000, 4, 0.5)]
)
def test_mutation_settles_at_the_uniform_law(length, alphabet, rate):
    space = Space(length, alphabet)
    assert_promise(dynamics.stationary(mutation.matrix(space, rate=rate)), hl.exact.uniform(space))


def test_unreachable_optima_take_forever():
    assert (
        dynamics.hitting_times(mutation.matrix(Space(3, 4), rate=0)).tolist() == [0] + [np.inf] * 3
    )
    times = dynamics.hitting_times(mutation.matrix(Space(6, 2), radius=2))
    assert np.isinf(times).tolist() == [False, True, False, True, False, True, False]
    risky = [[1, 0.5, 0], [0, 0, 0], [0, 0.5, 1]]  # from 1 the optimum is possible, but not sure
    assert dynamics.hitting_times(risky).tolist() == [0, np.inf, np.inf]


def test_a_trap_counts_however_unlikely():
    e = 1e-200
    matrix = [[1, 1, 0, 1], [0, 0, 0, 0], [0, 0, 1, e], [0, e, 0, 0]]
    assert dynamics.hitting_times(matrix).tolist() == [0, np.inf, np.inf, np.inf]


def test_single_precision_input():
    space = Space(40, 4)
    matrix, p = mutation.matrix(space, rate=0.1), space.uniform()
    after = dynamics.evolve(np.float32(p), [np.float32(matrix)], 1)[1]
    np.testing.assert_allclose(after, p, rtol=1e-5)


def test_stationary_with_transient_and_periodic_states():
    space = Space(5, 2)
    flips = mutation.matrix(space, radius=1)
    np.testing.assert_allclose(dynamics.stationary(flips), space.uniform())
    assert dynamics.stationary(hl.selection.elitist(flips)).tolist() == [1, 0, 0, 0, 0, 0]
    with pytest.raises(ValueError, match="several stationary laws"):
        dynamics.stationary(mutation.matrix(space, radius=2))


@given(st.integers(2, 220), st.integers(0, 1000))
def test_well_conditioned_chains_agree_with_linear_algebra(size, seed):
    matrix = np.random.default_rng(seed).dirichlet(np.ones(size), size).T
    before = matrix.copy()
    solved = np.linalg.solve(np.eye(size - 1) - matrix[1:, 1:].T, np.ones(size - 1))
    np.testing.assert_allclose(dynamics.hitting_times(matrix)[1:], solved, rtol=1e-10)
    law = dynamics.stationary(matrix)
    np.testing.assert_allclose(matrix @ law, law, rtol=1e-12)
    np.testing.assert_array_equal(matrix, before)


def test_the_law_of_the_time_has_the_expected_mean():
    space = Space(8, 3)
    step, p0 = hl.selection.elitist(mutation.matrix(space, rate=0.2)), space.uniform()
    law = dynamics.hitting_time_pmf(step, p0, 3000)
    assert law.sum() == pytest.approx(1, abs=1e-12)
    assert law @ np.arange(3001) == pytest.approx(p0 @ dynamics.hitting_times(step), rel=1e-10)
    np.testing.assert_array_equal(p0, space.uniform())


def test_ten_thousand_generations_keep_their_mass():
    space = Space(30, 4)
    steps = [
        hl.selection.tournament,
        partial(hl.crossover.random_mating, space, rate=0.5),
        mutation.matrix(space, rate=1 / 30),
    ]
    history = dynamics.evolve(space.uniform(), steps, 10_000)
    assert history.shape == (10_001, 31)
    assert history.min() >= 0
    np.testing.assert_allclose(history.sum(axis=1), 1, atol=1e-14, rtol=0)
    np.testing.assert_allclose(history[-1], history[-5000], rtol=1e-10)


def test_steps_apply_in_the_order_listed():
    to_last, reverse = np.array([[0, 0], [1, 1]]), np.flip
    assert dynamics.evolve([1, 0], [to_last, reverse], 1)[1].tolist() == [1, 0]
    assert dynamics.evolve([1, 0], [reverse, to_last], 1)[1].tolist() == [0, 1]
