"""The same files in dynpy and in Dynare on Octave: whole processes, one after the other, whose results must agree."""

from __future__ import annotations

import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from measuring import COUNTRIES, DYNPY, MODELS, Cost, Row, duration, folder_with, measure, median
from scipy.io import loadmat

import dynpy

DYNARE = ("octave-cli", "-q", "--eval", "dynare m.mod nograph nointeractive console")
_ESTIMATE = "estimation(order=1, datafile='us_data.csv', presample=4, plot_priors=0, nodiagnostic, {});"
_CHAIN = "mode_compute=0, mode_file=found, mh_jscale=0.4, mh_nblocks=1, mh_replic={}"
_MODE_ONLY = _ESTIMATE.format("mode_compute=4, mh_replic=0")
_SOLVE = "stoch_simul(order={}, irf=0, noprint, nomoments) y1;"
_PATH = """steady; shocks; var e1; periods 1:4; values 0.01; end;
perfect_foresight_setup(periods=400); perfect_foresight_solver;"""
_AGREEMENT = 1e-3
_LOG_POINTS = 0.05


class Race(NamedTuple):
    """`compared` is a field of `oo_`. With `draws`, the time is that of one more draw, from two lengths of chain
    that start at dynpy's mode, and the field only shows that a chain ran.

    With `simulated`, `d.csv` holds a simulation of the model. A `steady_file` replaces the steady-state block.
    """

    task: str
    model: Path
    command: str
    compared: str
    countries: int = 0
    draws: dict[Sequence[str], tuple[int, int]] | None = None
    simulated: bool = False
    steady_file: Path | None = None


_RBC = MODELS / "rbc.mod"
_RBC_PRIORS = (
    "estimated_params; alpha, beta_pdf, 0.33, 0.02; rho, beta_pdf, 0.9, 0.05; stderr e, gamma_pdf, 0.01, 0.005; end;"
)
_MODE = "estimation(order=1, datafile='d.csv', mode_compute=4, mh_replic=0, plot_priors=0{});"
_LAPLACE = "MarginalDensity.LaplaceApproximation"
_SOLVES = """stoch_simul(order=1, irf=0, noprint);
for step = 1:500
    set_param_value('rho', 0.4 + step/1000);
    stoch_simul(order=1, irf=0, noprint);
end"""
_ARITHMETIC = """stoch_simul(order=1, irf=0, noprint);
level = zeros(200000, 1);
for t = 2:200000
    level(t) = 0.9*level(t - 1) + max(sin(t), 0);
end
oo_.total = sum(level);"""
_MOMENTS = """varobs y c;
estimated_params; rho, 0.9, 0, 0.999; stderr e, 0.01, 0, 1; delta, 0.025, 0.001, 0.2; end;
matched_moments; y; c; y^2; c*y; y*y(-1); end;
method_of_moments(mom_method=GMM, datafile='d.csv', order=2, pruning,
    weighting_matrix=['DIAGONAL'], mode_compute=13);"""
_DISCRETION = """discretionary_policy(instruments=(i), planner_discount=bet, irf=0, noprint, nomoments);
varobs infl;
estimated_params; kappa, gamma_pdf, 0.1, 0.02; rho, beta_pdf, 0.5, 0.2; stderr e, gamma_pdf, 1, 0.5; end;
"""

RACES = {
    "small": Race("An RBC model", _RBC, "stoch_simul(order=1, irf=40, hp_filter=1600);", "var"),
    "large": Race("Order 1, 281 variables", COUNTRIES, "stoch_simul(order=1, irf=40, noprint);", "var", 28),
    "order2": Race("Order 2, 221 variables", COUNTRIES, _SOLVE.format(2), "dr.ghxx", 22),
    "order3": Race("Order 3, 81 variables", COUNTRIES, _SOLVE.format(3), "dr.ghxxx", 8),
    "foresight": Race("Perfect foresight, 221 variables, 400 periods", COUNTRIES, _PATH, "endo_simul", 22),
    "draw": Race(
        "One more Metropolis-Hastings draw",
        MODELS / "us_economy.mod",
        _ESTIMATE.format(_CHAIN),
        "MarginalDensity.ModifiedHarmonicMean",
        draws={DYNARE: (400, 1200), DYNPY: (10_000, 50_000)},
    ),
    "mode": Race(
        "The posterior mode and Hessian",
        MODELS / "us_economy.mod",
        _MODE_ONLY,
        _LAPLACE,
    ),
    "solves": Race("A loop that solves the RBC model 500 times", _RBC, _SOLVES, "var"),
    "loop": Race("A MATLAB loop of 200,000 steps", _RBC, _ARITHMETIC, "total"),
    "moments": Race("GMM at order 2", _RBC, _MOMENTS, "mom.Q", simulated=True),
    "discretion": Race(
        "The mode under discretion",
        MODELS / "discretion.mod",
        _DISCRETION + _MODE.format(", diffuse_filter"),
        _LAPLACE,
        simulated=True,
    ),
    "file": Race(
        "The mode, with a steady-state file that is not compiled",
        _RBC,
        f"varobs y; {_RBC_PRIORS} {_MODE.format('')}",
        _LAPLACE,
        simulated=True,
        steady_file=COUNTRIES.with_name("rbc_by_iteration.m"),
    ),
}


def compare(names: Sequence[str], runs: int) -> Iterator[Row]:
    has_rival = _has_dynare()
    for name in names:
        race = RACES[name]
        ours, found = _cost(DYNPY, race, runs)
        row = {"Case": f"`{name}`", "Task": race.task}
        row |= {"dynpy": duration(ours.seconds), "Its memory": f"{ours.megabytes:.0f} MB"}
        if has_rival:
            theirs, wanted = _cost(DYNARE, race, runs)
            row |= {"Dynare": duration(theirs.seconds), "Dynare's memory": f"{theirs.megabytes:.0f} MB"}
            row["Times faster"] = f"{theirs.seconds / ours.seconds:.3g}"
            row["Results differ by"] = _gap(found, wanted, race.compared)
        yield row


def _has_dynare() -> bool:
    probe = [*DYNARE[:-1], "exit(~exist('dynare'))"]
    return bool(shutil.which(DYNARE[0])) and not subprocess.run(probe, capture_output=True, check=False).returncode


def _cost(program: Sequence[str], race: Race, runs: int) -> tuple[Cost, Any]:
    def repeat(command: str) -> tuple[Cost, Any]:
        costs, results = zip(*(_once(program, race, command) for _ in range(runs)), strict=True)
        return median(costs), results[0]

    if not race.draws:
        return repeat(race.command)
    few, many = race.draws[program]
    short, long = (repeat(race.command.format(count))[0] for count in (few, many))
    return Cost((long.seconds - short.seconds) / (many - few), long.megabytes), None


def _once(program: Sequence[str], race: Race, command: str) -> tuple[Cost, Any]:
    with folder_with(race.model, command, race.countries) as folder:
        if race.simulated:
            dynpy.load(race.model).solve().simulate(200).to_csv(folder / "d.csv", index=False)
        if race.steady_file:
            shutil.copy(race.steady_file, folder / "m_steadystate.m")
            _remove_block(folder, "steady_state_model")
        if race.draws:
            _remove_block(folder, "estimated_params_init")  # Dynare refuses it beside a mode file
            with folder_with(race.model, _MODE_ONLY) as earlier:
                measure(DYNPY, earlier)
                shutil.copy(earlier / "m/Output/m_mode.mat", folder / "found.mat")
        cost = measure(program, folder)
        results = loadmat(folder / "m/Output/m_results.mat", simplify_cells=True, variable_names=["oo_"])
    return cost, reduce(getitem, race.compared.split("."), results["oo_"])


def _remove_block(folder: Path, keyword: str) -> None:
    text = (folder / "m.mod").read_text(encoding="utf-8")
    (folder / "m.mod").write_text(re.sub(rf"(?ms)^{keyword}\b.*?\bend;", "", text), encoding="utf-8")


def _gap(ours: Any, theirs: Any, compared: str) -> str:
    """The largest difference, relative to the largest value. That of a log density is in log points."""
    if ours is None:
        return "(random)"
    scale, limit = (1.0, _LOG_POINTS) if compared == _LAPLACE else (np.max(np.abs(theirs)), _AGREEMENT)
    gap = np.max(np.abs(ours - theirs)) / scale
    return f"{gap:.0e}" if gap <= limit else f"**{gap:.0e}: they disagree**"
