"""The adjoint gradient against differences of the log posterior, for each stage and each route through the filter."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dynpy
from dynpy.commands.estimation.estimated_params import starting_values
from dynpy.commands.estimation.posing import pose_problem
from dynpy.estimate.posterior import open_posterior
from dynpy.estimate.sample import make_sample

LINEAR = """
var a b c d y w; varexo e u v; parameters rho root lead mu g;
model(linear);
a = rho*a(-1) + 0.1*b(-1) + e; b = 0.4*b(-1) + rho^2*u; c = 0.7*c(-1) + 0.1*u + v;
[name='d'] d = 0.2*d(-1) + lead*w(+1) + 0.2*a(+2); y = mu + a - root*a(-1); w = b + c/rho + 0.1*d + lead*y(+1);
end;
varobs y w; shocks; var e = 1; var u = 0.5; end;
estimated_params; rho, 0.5; root, 0.5; lead, 0.3; mu, 1; stderr e, 0.9; stderr u, 0.7; corr e, u, 0.2; MORE end;
"""
THIRD_SHOCK = "stderr v, 0.4; corr u, v, -0.3;"
ERRORS = "stderr y, 0.3; stderr w, 0.4; corr y, w, 0.5;"
TRENDS = "observation_trends; y (g*mu); w (g^2); end; filter_initial_state; a(0) = 3*g; d(0) = mu; end;"
VOLATILITY = "heteroskedastic_shocks; var e; periods 8:10; scales 2; var u; periods 9:12; values 0.9; end;"

GROWTH = """
var y c k h z; varexo e u; parameters alpha beta delta psi rho hours;
alpha = 0.33; beta = 0.98; delta = 0.03; psi = 1.7; rho = 0.9; hours = 0.3;
model;
1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta); psi*c/(1 - h) = (1 - alpha)*y/h*exp(u);
y = z*k(-1)^alpha*h^(1 - alpha); k = y - c + (1 - delta)*k(-1);
log(z) = rho*log(z(-1)) + 0.01*log(y(-2)/steady_state(y)) + e;
end;
initval; y = 1; c = 0.7; k = 6; h = 0.3; z = 1; end;
STEADY
varobs y c;
estimated_params; alpha, 0.33; beta, 0.98; delta, 0.03; rho, 0.9; stderr e, 0.1; stderr u, 0.2; MORE end;
"""
RATIOS = "z = 1; ky = alpha/(1/beta - 1 + delta); cy = 1 - delta*ky;"
LEVELS = "y = ky^(alpha/(1 - alpha))*h; k = ky*y; c = cy*y;"
CLOSED = f"steady_state_model; {RATIOS} h = 1/(1 + psi*cy/(1 - alpha)); {LEVELS} end;"
SETS_PSI = f"steady_state_model; {RATIOS} h = hours; psi = (1 - alpha)*(1 - h)/h/cy; {LEVELS} end;"
NESTED = f"""
steady_state_model; z = 1;
solve h in [0.05, 0.9];
    solve ky from 5, cy from 0.7; such_that beta*(alpha/ky + 1 - delta) = 1; such_that cy + delta*ky = 1; end;
    solve odds from 1; such_that odds*(1 - h) = h; end;
    such_that psi*cy*odds = 1 - alpha;
end;
{LEVELS} end;
"""
TARGET = "calibrate psi such_that h*y^0.1 = hours;"
FILE = f"""
function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
params = M_.params; check = 0; alpha = params(1); beta = params(2); delta = params(3); psi = params(4);
{RATIOS} h = 1/(1 + psi*cy/(1 - alpha)); {LEVELS}
ys(1:5) = [y; c; k; h; z];
end
"""


def differences(evaluator, point):
    """Of fourth order."""
    steps = np.diag(1e-4 * np.maximum(np.abs(point), 0.01))
    near, far = (evaluator(point + k * steps) - evaluator(point - k * steps) for k in (1, 2))
    return (8 * near - far) / (12 * np.diag(steps))


@pytest.fixture
def check(write_mod):
    """Compare with and without the filter's shortcuts, at the start and beside it, and give the route taken."""

    def check(text, more="", *, periods=45, gaps=(), periods_per_row=1, is_exact=True, **options):
        model = dynpy.load(write_mod(text.replace("MORE", more)), kernels="tape")
        prelude, names = model._prelude, tuple(text.split("varobs ")[1].split(";")[0].split())
        values = 0.7 + 0.2 * np.random.default_rng(0).normal(size=(periods, len(names)))
        for gap in gaps:
            values[gap] = np.nan
        settings = replace(prelude.settings(), heteroskedastic_filter=VOLATILITY in text, **options)
        sample = make_sample(names, values, periods_per_row=periods_per_row)
        problem = pose_problem(
            model._file, model._calibration, settings, sample, prelude.estimated, prelude.filter_blocks
        )
        start = starting_values(problem, use_calibration=False)
        with open_posterior(problem, start, 1) as posterior:
            fast, plain = posterior.new_evaluator(), posterior.new_evaluator(shortcuts=False)
        for point in (start, start * (1 - 0.01 * np.cos(np.arange(len(start))) ** 2)):
            expected = differences(plain, point)
            for evaluator in (fast, plain):
                value, slopes = evaluator.gradient(point)
                assert value == evaluator(point[None])[0] == pytest.approx(plain(point[None])[0], rel=1e-9)
                assert_allclose(slopes, expected, rtol=2e-6, atol=1e-8 * np.abs(expected).max())
                assert (evaluator.differenced == 0) == is_exact
        return fast.filter.finished_by

    return check


@pytest.mark.parametrize("periods", [5, 6, 11, 36, 45])
def test_through_inversion(check, periods):
    assert check(LINEAR, periods=periods) == "inversion"


@pytest.mark.parametrize("presample", [0, 3])
@pytest.mark.parametrize("more", [THIRD_SHOCK, ERRORS])
def test_through_the_chandrasekhar_recursions(check, more, presample):
    assert check(LINEAR, more, presample=presample) == "chandrasekhar"


@pytest.mark.parametrize(
    ("more", "options", "route"),
    [
        ("", {"presample": 9}, "inversion"),
        ("", {"lik_init": 2}, "inversion"),
        ("", {"gaps": [(0, 0), (7, 1), 12]}, "inversion"),
        (ERRORS, {"lik_init": 2, "periods": 120}, "fixed gain"),
        (THIRD_SHOCK, {"gaps": [(2, 0)], "presample": 50, "periods": 90}, "fixed gain"),
        (ERRORS, {"gaps": [0, (9, 1), (44, 0)], "presample": 2}, "plain"),
        (THIRD_SHOCK, {"periods_per_row": 3, "periods": 12}, "plain"),
        (THIRD_SHOCK, {"periods": 1}, "chandrasekhar"),
    ],
)
def test_gaps_starts_and_presamples(check, more, options, route):
    assert check(LINEAR, more, **options) == route


@pytest.mark.parametrize("more", ["", ERRORS])
@pytest.mark.parametrize("block", [TRENDS, VOLATILITY])
def test_trends_initial_states_and_changing_variances(check, block, more):
    check(LINEAR + block, more + "g, 0.02;" * (block == TRENDS))


def test_a_covariance_that_the_file_fixes(check):
    check(LINEAR.replace("var u = 0.5;", "var u = 0.5; var v = 1; var e, v = 0.1;"), "stderr v, 0.6;")


def test_a_model_with_no_states_and_no_leads(check):
    check(
        "var y; varexo e; parameters m; model; y = m^2 + m*e; end; varobs y; estimated_params; m, 2; stderr e, 1; end;"
    )


def test_information_sets(check):
    sets = "information_set(name=early, unseen=(e)) d; model(linear);"
    check(
        LINEAR.replace("model(linear);", sets).replace("name='d'", "information='early'").replace("corr e, u, 0.2;", "")
    )


def test_each_prior(check):
    priors = """
    rho, beta_pdf, 0.5, 0.1, 0.1, 1.2; root, gamma_pdf, 0.5, 0.2, 0.1; lead, uniform_pdf, 0.3, 0.1;
    mu, normal_pdf, 1, 0.3; stderr e, inv_gamma_pdf, 1, 2; stderr u, inv_gamma2_pdf, 0.7, 1;
    stderr v, weibull_pdf, 0.4, 0.2;
    """
    check(LINEAR.split("estimated_params")[0] + f"estimated_params; {priors} end;")


@pytest.mark.parametrize("loglinear", [False, True])
@pytest.mark.parametrize(
    ("steady", "more"),
    [
        (CLOSED, "psi, 1.7;"),
        ("", "psi, 1.7;"),
        (SETS_PSI, "hours, 0.3;"),
        (NESTED, "psi, 1.7;"),
        (TARGET, "hours, 0.3;"),
        (NESTED + TARGET, "hours, 0.3;"),
    ],
    ids=["closed", "newton", "sets", "nested", "target", "nested target"],
)
def test_each_kind_of_steady_state(check, steady, more, loglinear):
    text = GROWTH.replace("STEADY", steady) + "filter_initial_state; k(0) = 20*alpha; end;"
    check(text, more, loglinear=loglinear, periods=12)


def test_a_steady_state_file_that_has_formulas(check, tmp_path):
    (tmp_path / "m_steadystate.m").write_text(FILE)
    check(GROWTH.replace("STEADY", ""), "psi, 1.7;", periods=12)


def test_a_unit_root_leaves_the_steady_state_alone(check):
    text = "var y x; varexo e u; parameters r; model; y = y(-1) + x + u; x = r*x(-1) + e; end; varobs y;"
    check(text + "estimated_params; r, 0.5; stderr e, 0.3; stderr u, 0.2; end;", lik_init=2)


@pytest.mark.parametrize(
    ("more", "options"),
    [("", {}), (ERRORS, {"presample": 1}), ("stderr v, 0.4;", {"gaps": [0, (1, 0), (2, 1)], "presample": 6})],
)
def test_the_diffuse_start(check, more, options):
    """The parameters turn the space of the unit roots: a double one, one at -1, and one that no series reveals."""
    text = """
    var level slope season hidden x y w; varexo e u v; parameters r a b;
    model(linear);
    level = level(-1) + a*slope(-1) + b*x(-1); slope = slope(-1) + e; season = -season(-1) + r*u + v;
    hidden = hidden(-1) + a*x; x = r*x(-1) + b*(slope(-1) + season(-1)) + u; y = a*level + season; w = x + b*y(+1);
    end;
    varobs y w; estimated_params; r, 0.3; a, 0.8; b, 0.2; stderr e, 0.3; stderr u, 0.5; MORE end;
    """
    check(text, more, lik_init=3, periods=20, **options)


def test_the_diffuse_start_of_a_stationary_model(check):
    check(LINEAR, lik_init=3, periods=12)


@pytest.mark.parametrize("start", [4, 5])
def test_other_starts_take_differences(check, start):
    check(LINEAR, lik_init=start, is_exact=False, periods=12)


def test_a_redundant_series(check):
    text = "var y x; varexo e; parameters r; model; y = r*y(-1) + e; x = 2*y; end; varobs y x;"
    with pytest.warns(dynpy.DynpyWarning, match="tied"):
        check(text + "estimated_params; r, 0.5; stderr e, 0.3; end;", kalman_algo=2)


@pytest.mark.filterwarnings("ignore:.*not unique:dynpy.DynpyWarning")
def test_a_steady_state_that_is_left_open_has_no_exact_gradient(write_mod):
    """The data say nothing of m, so its standard error is that of its prior."""
    text = """
    var y x; varexo e; parameters r m; r = 0.5; m = 0.1; model; y = y(-1) + x - m; x = m + r*(x(-1) - m) + e; end;
    initval; x = 0.1; end; shocks; var e = 1; end; varobs y;
    estimated_params; r, beta_pdf, 0.5, 0.2; m, normal_pdf, 0, 3; end;
    """
    model = dynpy.load(write_mod(text), kernels="tape")
    data = pd.DataFrame({"y": np.random.default_rng(0).standard_normal(200).cumsum()})
    assert not model.posterior(data, lik_init=3).has_exact_gradient
    assert model.estimate(data, lik_init=3, draws=0).summary().loc["m", "mode_std"] == pytest.approx(3, rel=1e-4)
