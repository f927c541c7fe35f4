"""The filter, the priors and the estimator against statsmodels, SciPy and known values."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from statsmodels.tsa.statespace.mlemodel import MLEModel

import dynpy
from dynpy.estimate.priors import SHAPES, inverse_gamma, make_prior

TWO_STATES = """
var a b y w; varexo ea eb;
model;
a = 0.8*a(-1) + 0.1*b(-1) + ea;
b = -0.2*a(-1) + 0.5*b(-1) + eb;
y = 2 + a + b;
w = a - 0.5*b;
end;
varobs y w;
shocks; var ea = 0.25; var eb = 0.09; var ea, eb = 0.03; var y; stderr 0.2; end;
"""
AR1 = """
var y; varexo e; parameters rho; rho = 0.4;
model(linear); y = rho*y(-1) + e; end;
shocks; var e; stderr 1; end;
varobs y;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, 2; end;
"""


@pytest.fixture(params=["whole", "gaps"])
def data(request):
    values = np.random.default_rng(1).normal([2, 0], 0.8, size=(80, 2))
    if request.param == "gaps":
        values[5, 0] = values[50, 1] = values[60:62] = np.nan
    return pd.DataFrame(values, columns=["y", "w"])


@pytest.fixture
def reference(data):
    model = MLEModel(data.to_numpy(), k_states=2, initialization="stationary", tolerance=0)
    model["transition"], model["selection"] = np.array([[0.8, 0.1], [-0.2, 0.5]]), np.eye(2)
    model["state_cov"] = np.array([[0.25, 0.03], [0.03, 0.09]])
    model["design"], model["obs_intercept"] = np.array([[1, 1], [1, -0.5]]), np.array([2.0, 0])
    model["obs_cov"] = np.diag([0.04, 0])
    return model.ssm.smooth()


@pytest.fixture
def autoregression():
    """1,000 periods with persistence 0.7 and shocks of deviation 0.5."""
    values = np.random.default_rng(2).normal(0, 0.5, 1000)
    for t in range(1, len(values)):
        values[t] += 0.7 * values[t - 1]
    return pd.DataFrame({"y": values})


@pytest.mark.parametrize("presample", [0, 4])
def test_the_likelihood_matches_statsmodels(write_mod, data, reference, presample):
    found = dynpy.load(write_mod(TWO_STATES)).log_likelihood(data, presample=presample)
    assert found == pytest.approx(reference.llf_obs[presample:].sum(), rel=1e-7)


def test_the_smoother_matches_statsmodels(write_mod, data, reference):
    history = dynpy.load(write_mod(TWO_STATES)).smooth(data)
    assert_allclose(history.variables[["a", "b"]], reference.smoothed_state.T, atol=1e-7)
    assert_allclose(history.updated[["a", "b"]], reference.filtered_state.T, atol=1e-7)
    # statsmodels dates a shock one period before the state that it moves.
    assert_allclose(history.shocks.iloc[1:], reference.smoothed_state_disturbance.T[:-1], atol=1e-7)
    errors = (data["y"] - 2 - reference.smoothed_state.sum(axis=0)).fillna(0)
    assert_allclose(history.measurement_errors["y"], errors, atol=1e-7)


SCIPY_DENSITIES = {
    "beta_pdf": lambda p, x: stats.beta.pdf(x, p.a, p.b),
    "gamma_pdf": lambda p, x: stats.gamma.pdf(x, p.a, scale=p.b),
    "normal_pdf": lambda p, x: stats.norm.pdf(x, 0.6, 0.15),
    "uniform_pdf": lambda p, x: stats.uniform.pdf(x, 0.6 - 0.15 * 3**0.5, 0.3 * 3**0.5),
    "inv_gamma_pdf": lambda p, x: 2 * x * stats.invgamma.pdf(x**2, p.b / 2, scale=p.a / 2),
    "inv_gamma1_pdf": lambda p, x: 2 * x * stats.invgamma.pdf(x**2, p.b / 2, scale=p.a / 2),
    "inv_gamma2_pdf": lambda p, x: stats.invgamma.pdf(x, p.b / 2, scale=p.a / 2),
    "weibull_pdf": lambda p, x: stats.weibull_min.pdf(x, p.b, scale=p.a),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_prior_density_matches_scipy(name):
    prior, points = make_prior(SHAPES[name], 0.6, 0.15), np.linspace(0.1, 1.3, 12)
    assert_allclose(prior.density(points), SCIPY_DENSITIES[name](prior, points), rtol=1e-9)


@pytest.mark.parametrize("name", SHAPES)
def test_a_prior_has_its_stated_mean_and_deviation(name):
    prior = make_prior(SHAPES[name], 0.6, 0.15)

    def moment(power):
        return integrate.quad(lambda x: x**power * np.exp(prior.log_density(x)), prior.low, prior.high)[0]

    assert_allclose([moment(0), moment(1), moment(2)], [1, 0.6, 0.6**2 + 0.15**2], rtol=1e-6)


@pytest.mark.parametrize(("by_mode", "degrees"), [(True, 5), (True, 2.5), (False, 4), (False, 30)])
def test_an_inverse_gamma_prior_by_degrees_matches_scipy(by_mode, degrees):
    prior, points = inverse_gamma(0.3, degrees, by_mode=by_mode), np.linspace(0.1, 1.3, 121)
    square = stats.invgamma(degrees / 2, scale=(degrees + by_mode) * 0.3**2 / 2)
    density = 2 * points * square.pdf(points**2)
    assert_allclose(prior.density(points), density, rtol=1e-9)
    assert prior.quantile(0.2) == pytest.approx(square.ppf(0.2) ** 0.5)
    assert_allclose([prior.mean, prior.mean**2 + prior.deviation**2], [square.expect(np.sqrt), square.mean()], 1e-6)
    if by_mode:
        assert points[density.argmax()] == pytest.approx(0.3)
    else:
        assert square.expect(np.reciprocal) == pytest.approx(1 / 0.3**2)


def test_known_parameters_are_recovered(write_mod, autoregression):
    summary = dynpy.load(write_mod(AR1), kernels="tape").estimate(autoregression, draws=4000, jobs=1).summary()
    summary = summary.loc[["rho", "stderr e"]]
    standard_errors = np.array([(1 - 0.7**2) ** 0.5, 0.5 / 2**0.5]) / len(autoregression) ** 0.5
    for column in ("mode", "mean"):
        assert np.all(np.abs(summary[column] - [0.7, 0.5]) < 3 * standard_errors)
    for column in ("mode_std", "std"):
        assert_allclose(summary[column], standard_errors, rtol=0.2)


@pytest.mark.filterwarnings("ignore::dynpy.DynpyWarning")  # chains this short need not converge
def test_draws_depend_on_the_seed_and_not_on_the_cores(write_mod, autoregression):
    model = dynpy.load(write_mod(AR1), kernels="tape")
    one, two, reseeded = (
        model.estimate(autoregression[:100], draws=400, seed=seed, jobs=jobs).draws
        for seed, jobs in [(3, 1), (3, 2), (4, 1)]
    )
    pd.testing.assert_frame_equal(one, two, check_exact=True)
    assert not one.equals(reseeded)
    assert not one.loc[0].equals(one.loc[1])


NOISE = "var y w; varexo e u; model(linear); y = e; w = u + 0*y(-1); end; varobs y w;\n"


def test_an_estimated_correlation_overrides_a_stated_covariance(write_mod, data):
    text = "shocks; var e = 4; var u = 1; var e, u = 0.1; end; estimated_params; corr e, u, 0.3; end;"
    data = data.dropna()
    posterior = dynpy.load(write_mod(NOISE + text)).posterior(data)

    def known(r):
        return stats.multivariate_normal(cov=[[4, 2 * r], [2 * r, 1]]).logpdf(data).sum()

    assert posterior.log_density([0.8]) == pytest.approx(known(0.8))
    assert posterior.gradient([0.8]) == pytest.approx([(known(0.8 + 1e-6) - known(0.8 - 1e-6)) / 2e-6])


@pytest.mark.parametrize(
    ("estimated", "covariance"), [("", 0.5), ("r, 1", 0.5), ("stderr w, 0", 0.5), ("stderr u, 1", 1)]
)
def test_a_covariance_follows_a_later_variance_only_if_a_shock_is_estimated(write_mod, data, estimated, covariance):
    text = "parameters r; r = 1; shocks; var e = 1; var u = 1; corr e, u = 0.5; end; shocks; var e = 4; end;"
    model = dynpy.load(write_mod(NOISE + text + f"estimated_params; {estimated}; end;" * bool(estimated)))
    data = data.dropna()
    found = (at := model.posterior(data)).log_density(at.start) if estimated else model.log_likelihood(data)
    assert found == pytest.approx(stats.multivariate_normal(cov=[[4, covariance], [covariance, 1]]).logpdf(data).sum())
