"""The filter's variances and the simulation smoother, against Dynare's numbers and the joint normal law."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag

import dynpy

ASKED = "datafile='d.csv', filter_step_ahead=[1 3], filter_covariance, smoothed_state_uncertainty, filter_decomposition"
TREND = """
var y w c; varexo e u;
model(linear); w = w(-1) + u; c = 0.6*c(-1) + e; y = w + c; end;
shocks; var e = 1; var u = 0.25; var y = 0.1; end;
varobs y;
heteroskedastic_shocks; var e; periods 3; scales 3; end;
"""
DATA = pd.DataFrame({"y": [np.nan, 0.2, -0.9, np.nan, 2.2, 3.1]})


def trend_given(seen):
    """The mean and variance of (w, c) stacked over the periods, with a flat prior on the level of w."""
    w = np.diff(np.eye(6), axis=0) / 0.5
    c = (np.eye(6) - 0.6 * np.eye(6, k=-1)) / np.array([1 / 0.8, 1, 3, 1, 1, 1])[:, None]
    rows = np.hstack([np.eye(6), np.eye(6)])[seen]
    variance = np.linalg.inv(block_diag(w.T @ w, c.T @ c) + rows.T @ rows / 0.1)
    return variance @ rows.T @ DATA["y"].to_numpy()[seen] / 0.1, variance


def test_variances_are_dynares(run):
    oo = run(f"calib_smoother({ASKED});").oo_
    ahead, smoothed = oo["Smoother"]["Variance"], oo["Smoother"]["State_uncertainty"]
    assert (ahead.shape, smoothed.shape) == ((3, 3, 9), (3, 3, 8))
    assert ahead[0, :, 0] == pytest.approx([5.4368, 3.0362, 2.4006], abs=1e-4)
    assert ahead[1, :, 1] == pytest.approx([1.27435, 1.13602, 0.13833], abs=1e-5)
    assert smoothed[1, :, 0] == pytest.approx([0.01887, 0.2582, -0.23933], abs=1e-5)
    assert smoothed[2, :, 1] == pytest.approx([0.01125, -0.15106, 0.16232], abs=1e-5)
    steps = oo["FilteredVariablesKStepAheadVariances"]
    assert steps[1, 0, 0, :5] == pytest.approx([0, 0, 0, 4.13975, 4.1027], abs=1e-4)
    assert steps[0, 0, 0, -3:] == pytest.approx([1.64228, 0, 0], abs=1e-5)


def test_the_filter_decomposition_is_that_of_a_shorter_sample(run):
    parts = run(f"calib_smoother({ASKED});").oo_["FilteredVariablesShockDecomposition"]
    short = run("shock_decomposition(datafile='d.csv', nobs=5);").oo_["shock_decomposition"][1:, :2, -1]
    states = np.linalg.matrix_power([[0.7, 0], [0.4, 0.5]], 3) @ short
    assert parts[1, :, :, 7] == pytest.approx(np.vstack([states.sum(axis=0), states]))


def test_a_diffuse_start_is_a_flat_prior_on_the_level(run, tmp_path):
    DATA.to_csv(tmp_path / "d.csv", index=False, na_rep="NaN")
    found = run(f"calib_smoother({ASKED}, diffuse_filter, heteroskedastic_filter);", TREND).oo_["Smoother"]
    everything, early = trend_given([1, 2, 4, 5])[1], trend_given([1])[1]
    for t in range(6):
        assert found["State_uncertainty"][1:, 1:, t] == pytest.approx(everything[t::6, t::6])
    assert found["Variance"][1:, 1:, 2] == pytest.approx(early[2::6, 2::6])
    assert np.diag(found["Variance"][..., 1]) == pytest.approx([np.inf, np.inf, 1 / 0.64])


def test_drawn_histories_have_the_joint_law_given_the_data(write_mod):
    history = dynpy.load(write_mod(TREND)).smooth(DATA, lik_init=3)
    drawn = history.simulate(3000)
    stacked = np.hstack([drawn[name].unstack().to_numpy() for name in "wc"])
    mean, variance = trend_given([1, 2, 4, 5])
    sizes = np.sqrt(np.diag(variance))
    assert np.abs((stacked.mean(axis=0) - mean) / sizes).max() < 0.07
    assert np.abs((np.cov(stacked.T) - variance) / np.outer(sizes, sizes)).max() < 0.1
    assert history.std[["w", "c"]].to_numpy().T.ravel() == pytest.approx(sizes)
    one = drawn.loc[7]
    assert (one["c"] - 0.6 * one["c"].shift())[1:].to_numpy() == pytest.approx(one["e"][1:].to_numpy())


def test_the_first_shock_is_drawn_given_the_first_state(run):
    model = "var y; varexo e; model(linear); y = 0.8*y(-1) + e; end; shocks; var e = 1; end; varobs y;\n"
    found = run("calib_smoother(datafile='d.csv', simulation_smoother, sub_draws=3000);", model).oo_
    shocks = found["SimulationSmoother"]["Shocks"]
    assert shocks["Mean"]["e"][0] == pytest.approx(1.3 * 0.36, abs=0.05)
    assert shocks["Var"]["e"] == pytest.approx([0.64, *[0] * 7], rel=0.08, abs=1e-12)


def test_code_may_fill_the_volatility_in_place_of_the_block(run):
    command = "calib_smoother(datafile='d.csv', heteroskedastic_filter);"
    block = run("heteroskedastic_shocks; var u; periods 3 5; scales 4 4; end;" + command).oo_
    fields = {"periods": "[3; 5]", "exo_id": 2, "scale": 4}
    code = "".join(f"M_.heteroskedastic_shocks.Qscale_orig.{name} = {value};\n" for name, value in fields.items())
    assert run(code + command).oo_["SmoothedShocks"]["u"] == pytest.approx(block["SmoothedShocks"]["u"])
    with pytest.raises(dynpy.DynpyError, match="exo_id"):
        run(code.replace("= 2", "= 3") + command)


def test_identification_after_a_heteroskedastic_filter_takes_the_usual_shocks(run):
    model = "var y; varexo e; parameters rho; rho = 0.8; model(linear); y = rho*y(-1) + e; end; varobs y;\n"
    model += "shocks; var e = 1; end; heteroskedastic_shocks; var e; periods 3; scales 3; end;\n"
    after = run("calib_smoother(datafile='d.csv', heteroskedastic_filter); identification;", model).oo_
    assert list(after["identification"]["params"]) == [1, 0.8]


def test_the_conditional_likelihood_starts_from_the_steady_state(run):
    model = "var y; varexo e; model(linear); y = 0.8*y(-1) + e; end; shocks; var e = 4; end; varobs y;\n"
    oo = run("estimation(datafile='d.csv', conditional_likelihood, smoother);", model).oo_
    y = np.array([0, 1.3, 0.2, -0.9, 0.4, 2.2, 3.1, 1.7, 0.8])
    shocks = y[1:] - 0.8 * y[:-1]
    assert oo["likelihood_at_initial_parameters"] == pytest.approx(4 * np.log(8 * np.pi) + shocks @ shocks / 8)
    assert oo["SmoothedShocks"]["e"] == pytest.approx(shocks)
