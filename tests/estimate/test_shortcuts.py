"""Each faster route to the likelihood gives the number of the plain one."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dynpy
from dynpy.commands.estimation.posing import pose_problem
from dynpy.estimate.posterior import open_posterior
from dynpy.estimate.sample import make_sample
from dynpy.linalg.quadratic import QuadraticSolver, Verdict

POINTS = np.array([[0.5], [-0.3], [0.9]])


@pytest.fixture
def compare(write_mod):
    """Two series, of which y is a moving average of the first shock with the given root."""

    def compare(root, noises="", periods=61, gap=None, **options):
        text = f"""
        var a b c d y w; varexo e u v; parameters rho;
        model(linear);
        a = rho*a(-1) + 0.1*b(-1) + e; b = 0.4*b(-1) + u; c = 0.7*c(-1) + 0.1*u + v; d = 0.2*d(-1) + 0.3*w(+1);
        y = 1 + a - {root}*a(-1); w = b + c + 0.1*d;
        end;
        varobs y w; shocks; var e = 1; var u = 0.5; corr e, u = 0.2; {noises} end;
        estimated_params; rho, 0.5; end;
        """
        model, values = dynpy.load(write_mod(text), kernels="tape"), np.random.default_rng(0).normal(size=(periods, 2))
        if gap is not None:
            values[gap, 0] = np.nan
        settings, sample = replace(model._prelude.settings(), **options), make_sample(("y", "w"), values)
        problem = pose_problem(model._file, model._calibration, settings, sample, model._prelude.estimated)
        with open_posterior(problem, POINTS[0], 1) as posterior:
            fast, plain = posterior.new_evaluator(), posterior.new_evaluator(shortcuts=False)
        found = fast(POINTS)
        assert np.isfinite(found).all()
        assert_allclose(found, plain(POINTS), rtol=1e-10)
        assert found.tolist() == fast(POINTS[::-1])[::-1].tolist()  # no evaluation depends on an earlier one
        assert plain.filter.finished_by == "plain"
        return fast.filter.finished_by

    return compare


@pytest.mark.parametrize("periods", [5, 6, 36, 61])
@pytest.mark.parametrize("root", [0.5, 1])
def test_inversion_serves_as_many_noises_as_series(compare, root, periods):
    assert compare(root, periods=periods) == "inversion"


@pytest.mark.parametrize("options", [{"presample": 9}, {"gap": 20}, {"lik_init": 2}, {"lik_init": 3}])
def test_inversion_takes_over_from_any_start(compare, options):
    assert compare(1, **options) == "inversion"


def test_a_measurement_error_counts_as_a_noise(compare):
    assert compare(0.5, "end; shocks(overwrite); var e = 1; var w = 0.3;") == "inversion"


@pytest.mark.parametrize("root", [1.3, 4, 1e7])
def test_inversion_gives_way_when_the_data_do_not_reveal_the_shocks(compare, root):
    assert compare(root) != "inversion"


@pytest.mark.parametrize("presample", [0, 3])
@pytest.mark.parametrize("noises", ["var v = 0.2;", "var y = 0.1; var w = 0.2; corr y, w = 0.5;"])
def test_the_chandrasekhar_recursions_serve_more_noises(compare, noises, presample):
    assert compare(1, noises, presample=presample) == "chandrasekhar"


def test_the_gain_is_fixed_only_after_the_last_gap(compare):
    assert compare(0.5, "var v = 0.2;", gap=3) == "fixed gain"
    assert compare(0.5, "var v = 0.2;", gap=60) == "plain"


@pytest.mark.parametrize("size", [1, 2, 7, 16, 17, 40, 96, 97])
@pytest.mark.parametrize("density", [0.1, 1])
def test_small_and_large_systems_are_solved_as_numpy_solves_them(size, density):
    """With no leads the rule is -inverse(B) [A D], which takes the hand-written LU up to 96 rows."""
    random = np.random.default_rng(size)
    sparse = random.normal(size=(size, size)) * (random.random((size, size)) < density)
    today, shocks = random.permutation(sparse + 3 * np.eye(size)), random.normal(size=(size, size + 3))
    none = np.zeros(0, dtype=int)
    verdict, rule = QuadraticSolver(size, none, none, size + 3, 1.0)(np.hstack([today, shocks]), True)
    assert verdict == Verdict.SOLVED
    assert_allclose(rule, -np.linalg.solve(today, shocks), atol=1e-9)
