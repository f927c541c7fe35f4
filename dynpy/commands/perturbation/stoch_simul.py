"""`stoch_simul`: the decision rules, impulse responses and simulation."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from dynpy.commands import options
from dynpy.commands.diagnostics import tell_of_forgotten_shocks
from dynpy.commands.options import Fate, OptionTable, Sets, fated, flag, number, pair, whole
from dynpy.commands.paths.scenario import Scenario
from dynpy.commands.perturbation.moments import TABLES, report_moments
from dynpy.commands.perturbation.responses import report_responses, report_simulation
from dynpy.commands.perturbation.rules import report_rules
from dynpy.commands.perturbation.solving import order_needed, solve_around
from dynpy.commands.perturbation.spectrum import report_spectrum
from dynpy.commands.steady import solve_steady_state
from dynpy.commands.workspace import Solved, Workspace
from dynpy.errors import ModelError, warn
from dynpy.solve.higher_order import slopes_of
from dynpy.solve.kinks import warn_of_kinks
from dynpy.solve.statics import Point
from dynpy.syntax import tree

_VAST = 1e11


def _band_pass(value: tree.OptionValue) -> dict[str, Any]:
    return {"bandpass_filter": True} | ({} if value is None else {"passband": pair(2, math.inf)(value)})


OPTIONS: OptionTable = {
    **options.OUTPUT,
    **options.SOLUTION,
    **options.RESPONSES,
    "periods": whole(),
    "drop": whole(),
    "hp_filter": number(ends=True),
    "one_sided_hp_filter": number(ends=True),
    "bandpass_filter": Sets(_band_pass),
    "filtered_theoretical_moments_grid": whole(2),
    "hp_ngrid": Sets(lambda value: {"filtered_theoretical_moments_grid": whole(2)(value)}),
    "nocorr": flag,
    "nofunctions": flag,
    "nomoments": flag,
    "nomodelsummary": flag,
    "dr_display_tol": number(ends=True),
    "pruning": flag,
    "spectral_density": flag,
    "replic": whole(1),
    "simul_replic": whole(1),
    **fated(Fate.ALREADY_SO, "linear simul"),
    **fated(Fate.ALGORITHM, "simul_algo"),
    **fated(Fate.REFUSED, "simul_seed"),
}


def stoch_simul(command: tree.Command, workspace: Workspace) -> None:
    report_solution(command, workspace, solve_model(workspace))


def solve_model(workspace: Workspace, steady: Point | None = None) -> Solved:
    """The solution at the order in force, around `steady` or else around the steady state that is found now."""
    order_needed(workspace.structure, workspace.settings)  # refuse before the steady state is sought
    if not workspace.solved:
        warn_of_kinks(workspace.structure)
    steady = steady or solve_steady_state(workspace)
    return solve_around(workspace.model, steady, workspace.calibration.shocks.matrix, workspace.settings)


def report_solution(command: tree.Command, workspace: Workspace, solved: Solved) -> None:
    """Make `solved` the solution in force, and give its rules, moments and responses for the command's variables."""
    settings, structure, solution = workspace.settings, workspace.structure, solved.solution
    rows = workspace.chosen_variables(command.names)
    if not solved.shock_covariance.any() and (settings.irf or not settings.nomoments):
        warn("no shock has a variance, so nothing moves; give them one in a shocks block", command.at, code="W206")
    elif settings.irf or not settings.nomoments:
        tell_of_forgotten_shocks(workspace)
    _warn_of_vast_slopes(command, workspace, solved)
    workspace.folder.withdraw("simulation", "accuracy", "spectral_density")
    if workspace.solved and not _is_same(workspace.solved, solved):
        workspace.folder.withdraw("irf_", *TABLES, *(["IRF_"] if settings.irf else []))
    workspace.solved, workspace.state(Scenario).path_is_latest = solved, False
    if settings.loglinear:  # otherwise, as in Dynare, only `steady` changes this field
        workspace.oo["steady_state"] = solution.mean
    workspace.oo["var_list"] = [structure.variables[row] for row in rows]
    report_rules(workspace, solved, rows)
    if 0 < settings.periods <= settings.drop:
        _pass_over_simulation(command, workspace)
    else:
        report_moments(
            workspace, solved, rows, report_simulation(workspace, solved, rows) if settings.periods else None
        )
    if settings.spectral_density:
        report_spectrum(workspace, solved, rows)
    if settings.irf:
        report_responses(workspace, solved, rows)


def _warn_of_vast_slopes(command: tree.Command, workspace: Workspace, solved: Solved) -> None:
    """Rounding can hide a failure of the rank condition. Sizes are relative to the steady state."""
    first, structure = solved.solution, workspace.structure
    levels = np.maximum(np.abs(first.mean), 1)
    sizes = np.abs(first.transition) / levels[:, None]
    if sizes.max(initial=0) > _VAST:
        state = structure.dated_name(int(first.states[sizes.max(axis=0).argmax()]), -1)
        message = (
            f"the coefficients on {state} reach {np.abs(first.transition).max():.0e}, which looks like rounding error"
        )
        warn(f"{message}: the model may have no stable solution once that variable moves", command.at)


def _pass_over_simulation(command: tree.Command, workspace: Workspace) -> None:
    """As in Dynare the run goes on, but not if earlier results could be taken for this command's."""
    settings = workspace.settings
    message = f"periods={settings.periods} leaves nothing after the first {settings.drop} are dropped"
    if {"mean", "var", "endo_simul"} & workspace.oo.keys():
        raise ModelError(message, hint="raise periods, or lower drop")
    warn(f"{message}, so there is no simulation and there are no moments; raise periods, or lower drop", command.at)


def _is_same(one: Solved, other: Solved) -> bool:
    """Whether the tables of one still describe the other. A first-order rule does not depend on the shocks' sizes."""

    def parts(solved: Solved) -> list[Any]:
        higher = solved.higher
        extra = [higher.order, higher.pruned, higher.risk] if higher else [1, False, 0]
        return [solved.steady.parameters, solved.solution.mean, slopes_of(solved.solution), *extra]

    pairs = zip(parts(one), parts(other), strict=True)
    return all(np.allclose(a, b, rtol=1e-9, atol=1e-12, equal_nan=True) for a, b in pairs)
