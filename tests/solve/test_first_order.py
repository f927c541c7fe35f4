"""First-order solutions against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dynpy

ALPHA, BETA, RHO = 0.33, 0.96, 0.8
CAPITAL = (ALPHA * BETA) ** (1 / (1 - ALPHA))
CONSUMPTION = (1 - ALPHA * BETA) * CAPITAL**ALPHA

BROCK_MIRMAN = """
var c k z; varexo e; parameters alpha beta rho;
alpha = 0.33; beta = 0.96; rho = 0.8;
model;
1/c = beta*alpha*exp(z(+1))*k^(alpha - 1)/c(+1);
c + k = exp(z)*k(-1)^alpha;
z = rho*z(-1) + e;
end;
initval; {guess} end;
shocks; var e; stderr 0.01; end;
"""
NEW_KEYNESIAN = """
var x p i v; varexo e; parameters beta sigma kappa phi rho;
beta = 0.99; sigma = 2; kappa = 0.15; phi = 1.5; rho = 0.6;
model(linear);
x = x(+1) - (i - p(+1))/sigma;
p = beta*p(+1) + kappa*x;
i = phi*p + v;
v = rho*v(-1) + e;
end;
shocks; var e; stderr 0.25; end;
"""
AR1 = """
var y; varexo e; parameters rho; rho = 0.9;
model; y = 0.3 + rho*y(-1) + e; end;
shocks; var e; stderr 0.5; end;
"""


@pytest.mark.parametrize("loglinear", [False, True])
def test_brock_mirman_saves_a_fixed_share_of_output(write_mod, loglinear):
    text = BROCK_MIRMAN.format(guess="c = 0.4; k = 0.2; z = 1;").replace("exp(z(+1))", "z(+1)").replace("exp(z)", "z")
    text = text.replace("z = rho*z(-1)", "log(z) = rho*log(z(-1))")
    rule = dynpy.load(write_mod(text)).solve(loglinear=loglinear).decision_rule
    expected = np.outer([ALPHA, RHO, 1], [1, 1])
    if not loglinear:
        expected = np.outer([ALPHA / CAPITAL, RHO, 1], [CONSUMPTION, CAPITAL])
    assert_allclose(rule.loc[["k(-1)", "z(-1)", "e"], ["c", "k"]], expected, rtol=1e-7)


@pytest.mark.parametrize("guess", ["c = 0.4; k = 0.2;", "c = 10; k = 30; z = 1;", "c = 0.01; k = 0.001;"])
def test_the_steady_state_is_found_from_near_and_far(write_mod, guess):
    steady = dynpy.load(write_mod(BROCK_MIRMAN.format(guess=guess))).steady_state()
    assert_allclose(steady[["c", "k", "z"]], [CONSUMPTION, CAPITAL, 0], atol=1e-8)


def test_new_keynesian_responses_match_undetermined_coefficients(write_mod):
    beta, sigma, kappa, phi, rho = 0.99, 2, 0.15, 1.5, 0.6
    scale = 1 / ((1 - beta * rho) * sigma * (1 - rho) + kappa * (phi - rho))
    loadings = [-(1 - beta * rho) * scale, -kappa * scale, 1 - phi * kappa * scale, 1]
    responses = dynpy.load(write_mod(NEW_KEYNESIAN)).solve().irf("e", 12)
    assert_allclose(responses[["x", "p", "i", "v"]], np.outer(0.25 * rho ** np.arange(12), loadings), rtol=1e-9)


def test_long_leads_and_lags(write_mod):
    path = write_mod("""
        var z ahead behind news; varexo e;
        model(linear);
        z = 0.7*z(-1) + e;
        ahead = 0.5*ahead(+3) + z;
        behind = 0.4*behind(-4) + e;
        news = e(-2);
        end;
        shocks; var e = 1; end;
    """)
    responses, t = dynpy.load(path).solve().irf("e", 13), np.arange(13)
    assert list(responses.columns) == ["z", "ahead", "behind", "news"]
    assert_allclose(responses["ahead"], 0.7**t / (1 - 0.5 * 0.7**3), rtol=1e-9)
    assert_allclose(responses["behind"], np.where(t % 4 == 0, 0.4 ** (t // 4), 0), atol=1e-12)
    assert_allclose(responses["news"], 1.0 * (t == 2), atol=1e-12)


def test_a_passive_policy_rule_is_indeterminate(write_mod):
    model = dynpy.load(write_mod(NEW_KEYNESIAN))
    model.with_parameters(phi=1.01).solve()
    with pytest.raises(dynpy.DynpyError, match=r"(?i)indetermina"):
        model.with_parameters(phi=0.99).solve()


def test_an_explosive_process_has_no_solution(write_mod):
    with pytest.raises(dynpy.DynpyError, match=r"(?i)no stable"):
        dynpy.load(write_mod(AR1)).with_parameters(rho=1.1).solve()


def test_moments_of_an_autoregression(write_mod):
    solution, variance = dynpy.load(write_mod(AR1)).solve(), 0.25 / (1 - 0.81)
    assert_allclose(solution.moments().loc["y", ["mean", "std", "variance"]], [3, variance**0.5, variance])
    assert_allclose([solution.correlations(lag).loc["y", "y"] for lag in range(4)], 0.9 ** np.arange(4))
