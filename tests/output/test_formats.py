"""Files that earlier versions saved must go on opening. Add samples for a new format; never make these again.

The samples come from `MODEL + FIRST_RUN` on `DATA`. The mean has a normal prior and enters linearly, so its
posterior has a closed form.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import io, linalg, stats

import dynpy
from dynpy.estimate.mode_file import read_mode

SAMPLES = Path(__file__).parent / "samples"
MODEL = """\
var y z; varexo e; parameters mu rho; mu = 0; rho = 0.5;
model; y = mu + z; z = rho*z(-1) + e; end;
shocks; var e; stderr 0.3; end;
varobs y;
estimated_params; mu, normal_pdf, 1, 0.5; end;
"""
FIRST_RUN = """\
estimation(datafile='data.csv', mode_compute=4, mh_replic=0);
stoch_simul(order=1, irf=5);
"""
DATA = np.array([2.1, 1.7, 1.9, 2.4, 2.2, 1.8, 2.0, 2.5])

COVARIANCE = linalg.toeplitz(0.09 / 0.75 * 0.5 ** np.arange(len(DATA)))
WEIGHTS = np.linalg.inv(COVARIANCE).sum(axis=0)
PRECISION = 4 + WEIGHTS.sum()
MODE = (4 + WEIGHTS @ DATA) / PRECISION


def test_version_1_results_open():
    results = dynpy.read_results(SAMPLES / "results_v1.mat")
    assert results.M_["endo_names"] == ("y", "z")
    assert results.parameters.to_dict() == pytest.approx({"mu": MODE, "rho": 0.5}, rel=1e-5)
    assert results.steady_state.to_dict() == pytest.approx({"y": MODE, "z": 0}, rel=1e-5)
    assert_allclose(results.irf("e")["y"], 0.3 * 0.5 ** np.arange(5))
    assert results.oo_["posterior_mode"]["parameters"]["mu"] == pytest.approx(MODE, rel=1e-5)
    marginal = stats.multivariate_normal.logpdf(DATA, np.ones(len(DATA)), COVARIANCE + 0.25)
    assert results.oo_["MarginalDensity"]["LaplaceApproximation"] == pytest.approx(marginal, abs=1e-4)


def test_a_version_1_mode_file_starts_a_run(write_mod, tmp_path):
    shutil.copy(SAMPLES / "mode_v1.mat", tmp_path)
    np.savetxt(tmp_path / "data.csv", DATA, header="y", comments="")
    path = write_mod(MODEL + "estimation(datafile='data.csv', mode_file=mode_v1, mode_compute=0, mh_replic=0);")
    summary = dynpy.run(path, kernels="tape", quiet=True, save=False).fit.summary()
    assert_allclose(summary.loc["mu", ["mode", "mode_std"]].astype(float), [MODE, PRECISION**-0.5], rtol=1e-4)


@pytest.mark.parametrize("read", [dynpy.read_results, lambda path: read_mode(path, [])], ids=["results", "mode"])
def test_a_later_format_is_refused(tmp_path, read):
    io.savemat(tmp_path / "later.mat", {"dynpy_format": 1000.0})
    with pytest.raises(dynpy.DynpyError, match="later version"):
        read(tmp_path / "later.mat")
