"""Roots inside the steady-state block, and calibration targets."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import dynpy
from dynpy.commands.estimation.posing import pose_problem
from dynpy.estimate.posterior import open_posterior
from dynpy.estimate.sample import make_sample


@pytest.fixture
def root(write_mod):
    """The value that a block leaves in `x`."""

    def find(block, **options):
        text = (
            f"var y; varexo e; parameters x a; a = 2; model; y = x + e; end; steady_state_model;\n{block} y = x; end;"
        )
        return dynpy.load(write_mod(text), **options).steady_state()["y"]

    return find


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ("solve x in [0, 5]; such_that x^2 = a; end;", math.sqrt(2)),
        ("solve x in [0.5, 20]; such_that sin(x) = 0; end;", math.pi),
        ("solve x in [1, 4]; such_that tan(x) = 0; end;", math.pi),
        ("solve x in [0, 4]; such_that (x > 1.01) - 0.5 = (x - 2)*(x > 2); end;", 2.5),
        ("solve x in [-10, 10]; such_that log(x - 0.1) = -4; end;", 0.1 + math.exp(-4)),
        ("solve x in [1e-12, 1]; such_that log(x) = -20; end;", math.exp(-20)),
        ("solve x in [0, 1]; such_that x = 0; end;", 0),
        ("solve x from 10; such_that atan(x - 1) = 0; end;", 1),
        ("solve x from 3; such_that sin(x) = 0; end;", math.pi),
        ("solve x from 0 in [-1, 5]; such_that x^3 = 8; end;", 2),
        ("solve u from 1, v from 2 in [0, 9]; such_that 1e9*u*v = 6e9; such_that v - u = 1; end; x = u;", 2),
        ("solve x from 1, q from 0.5 in [0, 10]; such_that x = 0.1; such_that q = x^2; end;", 0.1),
    ],
    ids="plain lowest pole jump edge tiny end damped near flat system bound".split(),
)
def test_roots(root, block, expected):
    assert root(block) == pytest.approx(expected, rel=1e-13, abs=1e-300)


NESTED = """
solve x in [0.1, 3];
    solve u from 1, v from 1; such_that u + v = 3*x; such_that u = exp(-v); end;
    solve w in [0, u + 5]; cube = w^3; such_that cube = u + v; end;
    such_that w + u = a;
end;
x = x + cube;
"""


def test_nested_searches_agree_with_scipy_and_leave_their_names_at_the_root(root):
    def miss(x):
        v = optimize.brentq(lambda v: math.exp(-v) + v - 3 * x, 0, 20, xtol=1e-15)
        return (3 * x) ** (1 / 3) + math.exp(-v) - 2

    assert root(NESTED.replace("[0.1, 3]", "[0.6, 3]")) == pytest.approx(4 * optimize.brentq(miss, 0.6, 3), rel=1e-10)


def test_random_cubics_give_their_lowest_root(write_mod):
    model = dynpy.load(
        write_mod("""
        var y; varexo e; parameters a b c x; a = 1; b = 2; c = 3; model; y = x + e; end;
        steady_state_model; solve x in [0, 10]; such_that (x - a)*(x - b)*(x - c) = 0; end; y = x; end;
        """)
    )
    for a, b, c in np.cumsum(np.random.default_rng(0).uniform(0.4, 3, (20, 3)), axis=1):
        assert model.with_parameters(a=c, b=a, c=b).steady_state()["y"] == pytest.approx(a, rel=1e-14)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("solve x in [0, 1]; such_that x^2 = a; end;", r"no value of x .* anywhere in \[0, 1\]"),
        ("solve x in [1, 2]; such_that 1/(x - 1.51) = 0; end;", "no value of x"),
        ("solve x from 1; such_that x^2 = -1; end;", "no value of x"),
        ("solve x from 1; such_that 1/x = 0; end;", "no value of x"),
        ("solve x in [0, 1]; such_that log(x - a) = 0; end;", "cannot be evaluated"),
        ("solve x in [0, 1]; solve u in [0, 1]; such_that u = 5 + x; end; such_that u = x; end;", "no value of u"),
        ("solve x in [a, 1]; such_that x = 0; end;", "is not a bracket"),
        ("solve x; such_that x = 0; end;", "needs a bracket or a start"),
        ("solve x from 1; end;", r"0 such_that condition\(s\) for 1"),
        ("solve x from 1; such_that a = 2; end;", "no condition depends on 'x'"),
        ("solve x from 1; x = 2; such_that x = 2; end;", "cannot be set here"),
        ("such_that a = 2;", "belongs inside a solve block"),
    ],
)
def test_failures_name_the_search(root, block, message):
    with pytest.raises(dynpy.DynpyError, match=message) as raised:
        root(block)
    assert raised.value.line == 2


ECONOMY = """
var y h a; varexo e; parameters psi theta rho level;
psi = 1; theta = 0.6; rho = 0.5; level = 1;
model; y = exp(a)*level*h^theta; psi/(1 - h) = theta/h; a = rho*a(-1) + e; end;
initval; y = 1; h = 0.5; end;
shocks; var e; stderr 0.1; end;
varobs y;
estimated_params; theta, 0.6; rho, 0.5; end;
"""
BLOCK = (
    "steady_state_model; a = 0; solve h in [0.01, 0.99]; such_that psi*h = theta*(1 - h); end; y = level*h^theta; end;"
)


@pytest.mark.parametrize("block", ["", BLOCK], ids=["solver", "block"])
@pytest.mark.parametrize("how", ["", "from 3", "in [0.1, 10]"])
def test_targets_are_met_and_redone(write_mod, block, how):
    model = dynpy.load(write_mod(f"{ECONOMY}{block} calibrate psi {how} such_that h = 1/3;"))
    assert model.parameters["psi"] == pytest.approx(1.2, rel=1e-12)
    assert model.with_parameters(theta=0.7).solve().parameters["psi"] == pytest.approx(1.4, rel=1e-12)
    with pytest.raises(dynpy.DynpyError, match="the steady state sets psi"):
        model.with_parameters(psi=2)


@pytest.mark.parametrize("block", ["", BLOCK], ids=["solver", "block"])
@pytest.mark.parametrize("moving", [1, 2], ids=["moved", "kept"])
def test_each_draw_meets_the_targets_or_is_rejected(write_mod, block, moving):
    targets = "calibrate psi in [0.5, 1.6] such_that h = 1/3; calibrate level such_that y = 2*psi;"
    model = dynpy.load(write_mod(ECONOMY + block + targets), kernels="tape")
    data = 2.4 + 0.2 * np.random.default_rng(0).standard_normal(30)
    estimated = model._prelude.estimated[moving - 1 :]
    sample = make_sample(("y",), data[:, None])
    problem = pose_problem(model._file, model._calibration, model._prelude.settings(), sample, estimated)

    def exact(theta, rho):
        lags = np.abs(np.subtract.outer(np.arange(30), np.arange(30)))
        return stats.multivariate_normal(np.full(30, 4 * theta), (0.4 * theta) ** 2 * rho**lags / (1 - rho**2)).logpdf(
            data
        )

    points = np.array([[0.6, 0.5], [0.65, 0.2], [0.9, 0.2], [0.55, 0.7]])
    if moving == 2:
        points[:, 0] = 0.6
    expected = [exact(*point) if point[0] < 0.8 else -np.inf for point in points]
    with open_posterior(problem, points[0, moving - 1 :], 1) as posterior:
        assert_allclose(posterior.many(points[:, moving - 1 :]), expected, rtol=1e-9)
    assert model.log_likelihood(pd.DataFrame({"y": data})) == pytest.approx(expected[0])


@pytest.mark.parametrize("block", ["", BLOCK], ids=["solver", "block"])
@pytest.mark.parametrize(
    "target", ["psi such_that h = -1 - psi^2", "psi in [2, 3] such_that h = 1/3", "rho such_that h = 1/3"]
)
def test_a_target_out_of_reach_is_an_error(write_mod, block, target):
    with pytest.raises(dynpy.DynpyError, match=target.split()[0]):
        dynpy.load(write_mod(f"{ECONOMY}{block} calibrate {target};")).steady_state()
