"""`perfect_foresight_setup`, `perfect_foresight_solver`, `simul` and `periods`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.evaluation import evaluate
from dynpy.commands.local_options import given
from dynpy.commands.options import text
from dynpy.commands.paths.conditions import history_of
from dynpy.commands.paths.files import load_series, reach_of
from dynpy.commands.paths.options import path_options, warn_of_broken_bounds
from dynpy.commands.paths.results import report_path, store_path, stored_path
from dynpy.commands.paths.scenario import Scenario, shock_paths
from dynpy.commands.steady import solve_steady_state
from dynpy.commands.workspace import Workspace
from dynpy.errors import DataError, ModelError, SteadyStateError, warn
from dynpy.model.series import with_auxiliaries
from dynpy.solve.foresight import Foresight
from dynpy.solve.homotopy import steady_state_under
from dynpy.solve.statics import Point, all_levels, static_residuals
from dynpy.solve.steady_from_block import through_block
from dynpy.syntax import tree


def periods(command: tree.Command, workspace: Workspace) -> None:
    assert command.value
    count = evaluate(command.value, workspace)
    if not (0 <= count < 2**31 and count.is_integer()):
        raise ModelError("the number of periods must be a whole number", command.value.at)
    workspace.settings.periods = int(count)


def setup(command: tree.Command, workspace: Workspace) -> None:
    scenario, count = workspace.state(Scenario), horizon(workspace)
    if late := [news for news in scenario.news if news.learnt_in > 1]:
        hint = "use perfect_foresight_with_expectation_errors_setup and its solver"
        raise ModelError("under perfect foresight nothing is learnt after period 1", late[0].at, hint=hint)
    if options := given(command.options, {"datafile": text}):
        load_series(options, workspace)
    settle_terminal(workspace, is_steady=workspace.settings.endval_steady)
    if scenario.series:
        variables, base = _from_series(workspace, *scenario.series, count)
        if (history := history_of(workspace)) is not None:
            variables[0] = history
    else:
        variables, base = np.tile(all_levels(workspace.model, workspace.point), (count + 2, 1)), None
        variables[0] = initial_condition(workspace)
        _warn_of_missing_steady(workspace)
    store_path(workspace, variables, shock_paths(workspace, count, base))
    scenario.unread = None


def solver(command: tree.Command, workspace: Workspace) -> None:
    guess, shocks = stored_path(workspace, horizon(workspace, "write perfect_foresight_setup(periods=N); first"))
    warn_if_outdated(workspace)
    point = workspace.point
    found = Foresight(workspace.model, point, path_options(command, workspace, point.parameters))(guess, shocks)
    warn_of_broken_bounds(workspace, point.parameters, found.variables)
    store_path(workspace, found.variables, shocks)
    report_path(workspace, found.variables[1:-1])
    workspace.oo["deterministic_simulation"] = {"status": True, "error": found.error, "iterations": found.iterations}
    workspace.say(f"\nPerfect foresight solution found. The largest residual is {found.error:.1e}.")


def simul(command: tree.Command, workspace: Workspace) -> None:
    setup(command, workspace)
    solver(command, workspace)


def horizon(workspace: Workspace, hint: str = "add the option periods=N") -> int:
    if not workspace.settings.periods:
        raise ModelError("the number of periods has not been given", hint=hint)
    return workspace.settings.periods


def settle_terminal(workspace: Workspace, *, is_steady: bool) -> None:
    """As in Dynare, a steady-state block gives the terminal condition whether or not `steady` has run."""
    model, point, initial = workspace.model, workspace.point, workspace.state(Scenario).initial
    if is_steady and initial:
        start = Point(initial.variables, initial.shocks, point.parameters)
        point = steady_state_under(model, start, point, workspace.settings.steady_options())
    elif is_steady or (workspace.structure.targets and "last_steady_state" not in workspace.oo):
        point = solve_steady_state(workspace)
    else:
        point = through_block(model, point)
    if not np.array_equal(point.variables, workspace.point.variables):
        workspace.oo.pop("steady_state", None)
    workspace.update(variables=point.variables, parameters=point.parameters)
    if initial:
        warn_of_moved_parameters(workspace, initial, point)


def warn_of_moved_parameters(workspace: Workspace, before: Point, after: Point, when: str = "the whole path") -> None:
    """A steady-state block or a calibration target also sets its parameters at a terminal steady state."""
    for name in workspace.structure.computed_parameters:
        old, new = (point.parameters[workspace.structure.parameters.index(name)] for point in (before, after))
        if abs(new - old) > 1e-8 * abs(old):
            warn(f"the terminal steady state has moved {name} from {old:.6g} to {new:.6g}, for {when}")


def warn_if_outdated(workspace: Workspace) -> None:
    if at := workspace.state(Scenario).unread:
        warn("this block comes after the setup command, so the solver does not see it, as in Dynare", at)


def initial_condition(workspace: Workspace) -> Floats:
    initial, history = workspace.state(Scenario).initial, history_of(workspace)
    if initial and history is not None:
        hint = "with histval, initval gives the terminal condition"
        raise ModelError("histval and endval cannot be used together", hint=hint)
    if history is not None:
        return history
    return all_levels(workspace.model, replace(initial or workspace.point, parameters=workspace.point.parameters))


def _warn_of_missing_steady(workspace: Workspace) -> None:
    """Two conditions that Dynare also leaves at zero, though a file seldom means them to be."""
    model, structure, point = workspace.model, workspace.structure, workspace.point
    initial, states = workspace.state(Scenario).initial, structure.incidence[0, : len(structure.variables)]
    conditions = static_residuals(model, point)[structure.planner.equations :] if structure.planner else np.zeros(1)
    if np.abs(conditions).max() > workspace.settings.dynatol_f and not point.variables[structure.written_count :].any():
        warn("the planner's multipliers are zero in the terminal condition, which is no steady state; call steady")
    if initial and structure.steady_state_block and not initial.variables.any():
        with suppress(SteadyStateError):
            if through_block(model, replace(initial, parameters=point.parameters)).variables[states].any():
                warn("the path starts from zero, not from the steady-state block; call steady before endval")


def _from_series(workspace: Workspace, variables: Floats, shocks: Floats, count: int) -> tuple[Floats, Floats]:
    (lags, leads), point = reach_of(workspace), workspace.point
    if len(variables) < (needed := lags + count + leads):
        parts = f"{lags} before, {count} simulated and {leads} after"
        raise DataError(f"initval_file has {len(variables)} observations, but {needed} are needed: {parts}")
    steady = all_levels(workspace.model, point)
    variables = with_auxiliaries(workspace.structure, variables[:needed], shocks[:needed], point.parameters, steady)
    rows = np.arange(lags - 1, lags + count + 1).clip(0, needed - 1)
    return variables[rows], shocks[rows]
