"""The compiled trajectory of NUTS, on densities whose answers are known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from dynpy.estimate.samplers.trajectory import Trajectory
from dynpy.estimate.samplers.unbounded import Unbounded

FREE = Unbounded(np.full(2, -np.inf), np.full(2, np.inf))
PRECISION, FACTOR = np.array([[2, 0.9], [0.9, 1]]), np.array([[0.8, -0.5], [0, 1.1]])


def normal(x):
    return -x @ PRECISION @ x / 2, -PRECISION @ x


class Forwards:
    """Always goes forwards, and always takes the new point."""

    def random(self):
        return 0.0

    def standard_exponential(self):
        return np.inf


def test_one_step_is_a_leapfrog():
    z, momentum, step = np.array([0.3, -1.0]), np.array([0.5, 0.2]), 0.4
    path = Trajectory(normal, FREE, FACTOR, step, 1000, Forwards())
    assert path.begin(z, momentum)
    assert path.run(1) == path.steps == 1
    half = momentum + step / 2 * FACTOR.T @ normal(z)[1]
    end = z + step * FACTOR @ half
    energy = np.sum((half + step / 2 * FACTOR.T @ normal(end)[1]) ** 2) / 2 - normal(end)[0]
    assert_allclose(np.hstack(path.chosen()), np.hstack([end, end, *normal(end), energy]))
    assert path.acceptance == pytest.approx(min(1, np.exp(momentum @ momentum / 2 - normal(z)[0] - energy)))


def test_a_trajectory_leaves_bounded_densities_invariant():
    laws, space = (stats.beta(2, 5), stats.gamma(3)), Unbounded(np.zeros(2), np.array([1, np.inf]))

    def density(x):
        slopes = np.array([1 / x[0] - 4 / (1 - x[0]), 2 / x[1] - 1])
        return np.log(x[0]) + 4 * np.log1p(-x[0]) + 2 * np.log(x[1]) - x[1], slopes

    random, ends = np.random.default_rng(0), []
    starts = np.column_stack([law.rvs(4000, random_state=random) for law in laws])
    for z in space.coordinates(starts):
        path = Trajectory(density, space, FACTOR, 0.7, 1000, random)
        path.begin(z, random.standard_normal(2))
        path.run(6)
        ends.append(path.chosen()[1])
    for law, before, after in zip(laws, starts.T, np.transpose(ends), strict=True):
        assert stats.kstest(after, law.cdf).pvalue > 0.01
        assert np.corrcoef(before, after)[0, 1] < 0.6


def test_the_edge_of_the_domain_is_told_from_a_divergence():
    def run(density, step):
        path = Trajectory(density, FREE, FACTOR, step, 1000, Forwards())
        path.begin(np.zeros(2), np.ones(2))
        return path.run(5), path.at_edge, path.diverged, path.chosen()[0].tolist()

    assert run(lambda x: (-np.inf if x.any() else 0.0, np.zeros(2)), 0.1) == (0, True, False, [0, 0])
    assert run(normal, 100) == (0, False, True, [0, 0])
    assert not Trajectory(lambda x: (0.0, x * np.nan), FREE, FACTOR, 1, 1000, Forwards()).begin(np.ones(2), np.ones(2))
