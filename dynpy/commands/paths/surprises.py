"""Perfect foresight with expectation errors, and `extended_path`."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.local_options import given, only_checked
from dynpy.commands.options import Fate, OptionTable, Reader, fated, flag, text, whole
from dynpy.commands.paths.conditions import history_of
from dynpy.commands.paths.foresight import (
    horizon,
    initial_condition,
    settle_terminal,
    warn_if_outdated,
    warn_of_moved_parameters,
)
from dynpy.commands.paths.options import SOLVER, path_options, warn_of_broken_bounds
from dynpy.commands.paths.results import matrix_of, report_path, store_path, store_simulation, stored_path
from dynpy.commands.paths.scenario import Scenario, revised, shock_paths
from dynpy.commands.steady import solve_steady_state
from dynpy.commands.workspace import Workspace
from dynpy.errors import DataError, ModelError, UnsupportedError, warn
from dynpy.model.symbols import Kind
from dynpy.simulate import surprises
from dynpy.simulate.paths import draw_shocks
from dynpy.solve.homotopy import steady_state_under
from dynpy.solve.statics import all_levels
from dynpy.syntax import tree
from dynpy.syntax.decoding import read_source
from dynpy.syntax.files import find_file

ERRORS_SETUP: OptionTable = {"periods": whole(1), **only_checked({"datafile": text})}
ERRORS_SOLVER: OptionTable = {
    **SOLVER,
    "constant_simulation_length": flag,
    "terminal_steady_state_as_guess_value": Fate.ALGORITHM,
}

_FOR_ONE_PATH: dict[str, Reader] = {"periods": whole(1), "order": whole()}
EXTENDED: OptionTable = {
    **only_checked(_FOR_ONE_PATH),
    "solver_periods": whole(1),
    "lmmcp": flag,
    "use_first_order_solution": Fate.ALGORITHM,
    **fated(Fate.REFUSED, "hybrid"),
}


def errors_setup(command: tree.Command, workspace: Workspace) -> None:
    count, scenario = horizon(workspace), workspace.state(Scenario)
    if scenario.series:
        raise UnsupportedError("initval_file cannot be combined with expectation errors")
    settle_terminal(workspace, is_steady=False)
    first = shock_paths(workspace, count)
    if options := given(command.options, {"datafile": text}):
        if scenario.news:
            raise ModelError("the datafile gives the shocks, so no block may", scenario.news[0].at)
        expected = _from_file(options["datafile"], workspace, first)
    else:
        expected = np.stack(list(_from_blocks(workspace, first)))
    variables = np.tile(all_levels(workspace.model, workspace.point), (count + 2, 1))
    variables[0] = initial_condition(workspace)
    store_path(workspace, variables, expected[0])
    scenario.unread = None
    workspace.oo["pfwee"] = {"shocks_info": expected[:, 1:-1].T, "terminal_info": expected[:, -1].T}


def errors_solver(command: tree.Command, workspace: Workspace) -> None:
    if "pfwee" not in workspace.oo:
        raise ModelError("there are no expectations", hint="call perfect_foresight_with_expectation_errors_setup first")
    count = horizon(workspace)
    guess, earlier = stored_path(workspace, count)
    warn_if_outdated(workspace)
    outlooks = list(_outlooks(workspace, count))
    end = outlooks[-1].end
    options = path_options(command, workspace, end.parameters)
    variables, shocks = surprises.revised_path(workspace.model, guess[0], earlier[0], outlooks, options)
    warn_of_broken_bounds(workspace, end.parameters, variables)
    store_path(workspace, variables, shocks)
    report_path(workspace, variables[1:-1])
    workspace.update(variables=end.variables, shocks=end.shocks, parameters=end.parameters)
    workspace.oo |= {"steady_state": all_levels(workspace.model, end), "deterministic_simulation": {"status": True}}
    workspace.say(f"\nPerfect foresight solution found, for {len(outlooks)} set(s) of expectations.")


def extended_path(command: tree.Command, workspace: Workspace) -> None:
    chosen = given(command.options, _FOR_ONE_PATH)
    if "periods" not in chosen:
        raise ModelError("extended_path needs the option periods")
    if chosen.get("order"):
        raise UnsupportedError("the stochastic extended path is not supported", hint="write order=0")
    extend(command, workspace, chosen["periods"])


def extend(
    command: tree.Command, workspace: Workspace, periods: int, start: Floats | None = None, shocks: Floats | None = None
) -> None:
    """By default the path starts from the history or the steady state, and its shocks are drawn."""
    covariance = workspace.calibration.shocks.matrix
    if news := workspace.state(Scenario).news:
        warn("extended_path draws its own shocks, and does not use these", news[0].at)
    if shocks is None and not covariance.any():
        warn("no shock has a variance, so none is drawn; give them one in a shocks block", command.at)
    steady, start = solve_steady_state(workspace), history_of(workspace) if start is None else start
    start = all_levels(workspace.model, steady) if start is None else start
    if shocks is None:
        shocks = steady.shocks + draw_shocks(covariance, periods, np.random.default_rng(workspace.next_seed()))
    options = replace(path_options(command, workspace, steady.parameters), linear=False)
    with workspace.console.progress("Extended path", len(shocks)) as advance:
        path = surprises.extended_path(
            workspace.model,
            steady,
            start,
            shocks,
            workspace.settings.solver_periods,
            options,
            lambda period: advance(period, f"period {period}"),
        )
    warn_of_broken_bounds(workspace, steady.parameters, np.vstack([path, start]))
    store_simulation(workspace, path, shocks)
    report_path(workspace, path[1:])


def _from_blocks(workspace: Workspace, paths: Floats) -> Iterator[Floats]:
    """The paths of the shocks as they are expected in each period."""
    scenario, count = workspace.state(Scenario), len(paths) - 2
    if late := [news for news in scenario.news if news.learnt_in > count]:
        raise ModelError(f"period {late[0].learnt_in} is past the {count} that are simulated", late[0].at)
    yield paths
    for period in range(2, count + 1):
        learnt = (news for news in scenario.news if news.learnt_in == period)
        yield (paths := revised(paths, learnt, (scenario.initial or workspace.point).shocks))


def _from_file(name: str, workspace: Workspace, paths: Floats) -> Floats:
    """Each column is one shock as expected in one period. Where a period has none, expectations stay."""
    if not (path := find_file(name, [workspace.file.folder], ("", ".csv"))):
        raise DataError(f"cannot find the data file '{name}' in '{workspace.file.folder}'")
    rows = [[cell.strip() for cell in row] for row in csv.reader(read_source(path).text.splitlines()) if row]
    count = len(paths) - 2
    if len(rows) != count + 3 or len({len(row) for row in rows}) > 1:
        hint = "they hold the shocks' names, the periods of learning, each period's values, and the terminal values"
        raise DataError(f"'{path}' must have {count + 3} lines of equal length", hint=hint)
    if "terminal" in rows[2][0].lower() or (count > 1 and "" in rows[3][1:] and "" not in rows[2][1:]):
        rows.append(rows.pop(2))  # Dynare 5 has the terminal values first
    columns = []
    for number, (shock, learnt_in, *cells) in enumerate(zip(*(row[1:] for row in rows), strict=True), 2):
        index = workspace.structure.symbols.require(shock, None, Kind.SHOCK).index
        try:
            period = range(1, count + 1).index(int(learnt_in)) + 1
            columns.append((period, index, np.asarray_chkfinite(cells[period - 1 :], dtype=float)))
        except ValueError:
            message = f"column {number} of '{path}' needs a period from 1 to {count}, and numbers from that period on"
            raise DataError(message) from None
    expected = np.tile(paths, (count, 1, 1))
    for period, index, values in sorted(columns, key=lambda column: column[0]):
        expected[period - 1 :, period:, index] = values
    return expected


def _outlooks(workspace: Workspace, count: int) -> Iterator[surprises.Outlook]:
    """One for period 1, and one for each period that brings news."""
    stored, settings, size = workspace.oo["pfwee"], workspace.settings, len(workspace.structure.shocks)
    paths = matrix_of(stored.get("shocks_info"), "pfwee.shocks_info", (size, count, count)).T
    terminals = matrix_of(stored.get("terminal_info"), "pfwee.terminal_info", (size, count)).T
    end = workspace.point
    for t, (path, terminal) in enumerate(zip(paths, terminals, strict=True)):
        if t and np.array_equal(terminal, terminals[t - 1]) and np.array_equal(path[t:], paths[t - 1, t:]):
            continue
        before = end
        end = steady_state_under(workspace.model, end, replace(end, shocks=terminal), settings.steady_options())
        warn_of_moved_parameters(workspace, before, end, f"period {t + 1} on")
        longer = np.tile(terminal, (t * settings.constant_simulation_length, 1))
        yield surprises.Outlook(t + 1, np.vstack([path[t:], longer]), end)
