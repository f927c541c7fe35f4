"""`evaluate_planner_objective`."""

from __future__ import annotations

import numpy as np

from dynpy.commands.paths.conditions import history_of
from dynpy.commands.paths.results import stored_path
from dynpy.commands.paths.scenario import Scenario, last_shock_period, shock_paths
from dynpy.commands.workspace import Workspace
from dynpy.errors import ModelError, notice, warn
from dynpy.simulate.welfare import NO_FINITE_SUM, measure_welfare
from dynpy.solve.first_order import SolveOptions, solve_first_order
from dynpy.solve.objective import discount_of, objective_along
from dynpy.solve.statics import all_levels
from dynpy.syntax import tree


def evaluate_planner_objective(command: tree.Command, workspace: Workspace) -> None:
    if not workspace.structure.planner:
        raise ModelError("there is no planner", hint="add ramsey_model or discretionary_policy")
    if "deterministic_simulation" in workspace.oo and workspace.state(Scenario).path_is_latest:
        _report_path(workspace)
    else:
        report_welfare(workspace)


def _report_path(workspace: Workspace) -> None:
    """After the path, the objective is taken to stay where it ends."""
    structure, steady = workspace.structure, workspace.point
    path = stored_path(workspace, workspace.settings.periods)[0][1:]
    values, discount = (
        objective_along(structure, steady, all_levels(workspace.model, steady), path),
        discount_of(structure, steady),
    )
    if discount == 1:
        warn(NO_FINITE_SUM)
    forever = values[-1] / (1 - discount) if discount < 1 else np.nan
    total = float(np.append(values[:-1], forever) @ discount ** np.arange(len(values)))
    workspace.oo["planner_objective_value"] = {"unconditional": forever, "conditional": total}
    workspace.say(f"\nUnconditional welfare: {forever:.8f}\nConditional welfare:   {total:.8f}")


def report_welfare(workspace: Workspace) -> None:
    solved, settings, planner = workspace.solved, workspace.settings, workspace.structure.planner
    assert planner
    if not solved:
        raise ModelError("there is no solution to evaluate", hint="run stoch_simul or perfect_foresight_solver first")
    if settings.order > 2:
        notice("welfare is computed to second order")
    first = solve_first_order(workspace.model, solved.steady, SolveOptions(settings.solve_options().qz_criterium))[1]
    if (last := last_shock_period(workspace)) > 1:
        warn("welfare under a decision rule counts the shocks given for period 1, and leaves out the later ones")
    history, shocks = history_of(workspace), shock_paths(workspace, max(last, 1))[1] - solved.steady.shocks
    before = None if history is None else history - first.mean
    welfare = measure_welfare(
        workspace.model, solved.steady, first, solved.shock_covariance, settings.order, before, shocks
    )
    conditional = {
        "steady_initial_multiplier": welfare.steady_multipliers,
        "zero_initial_multiplier": welfare.zero_multipliers,
    }
    workspace.oo["planner_objective_value"] = {"unconditional": welfare.unconditional, "conditional": conditional}
    workspace.say(f"\nUnconditional welfare: {welfare.unconditional:.8f}")
    if not planner.commits:
        workspace.say(f"Conditional welfare:   {welfare.zero_multipliers:.8f}")
        return
    workspace.say(
        f"Conditional welfare:   {welfare.zero_multipliers:.8f} with the initial multipliers at zero\n"
        f"                       {welfare.steady_multipliers:.8f} with them at their steady state"
    )
    if settings.order == 1:
        workspace.say("At order 1 these leave out the cost of fluctuations; order=2 counts it.")
