"""`resid` and `steady`."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from dynpy.commands.handler import Handler
from dynpy.commands.options import Fate, OptionTable, fated, flag, number, one_of, whole
from dynpy.commands.paths.homotopy import follow_homotopy, homotopy_setup
from dynpy.commands.workspace import Workspace
from dynpy.errors import UnsupportedError, notice
from dynpy.output.tables import Table
from dynpy.solve.bounds import read_bounds
from dynpy.solve.statics import Point, all_levels, static_residuals
from dynpy.solve.steady_from_block import through_block
from dynpy.solve.steady_state import find_steady_state
from dynpy.syntax import tree

RESID_OPTIONS: OptionTable = fated(Fate.ALREADY_SO, "non_zero") | {"": Fate.ALREADY_SO}

STEADY_OPTIONS: OptionTable = {
    "tolf": number(),
    "nocheck": flag,
    "homotopy_mode": lambda value: int(one_of("0", "1", "2", "3")(value)),
    "homotopy_steps": whole(1),
    "homotopy_force_continue": flag,
    "solve_algo": whole(),
    **fated(Fate.ALGORITHM, "fsolve_options markowitz maxit tolx"),
}


def resid(command: tree.Command, workspace: Workspace) -> None:
    structure = workspace.structure
    residuals = static_residuals(workspace.model, through_block(workspace.model, workspace.point))
    residuals = np.where(np.abs(residuals) < 1e-12, 0.0, residuals)
    skip_zeros = any(option.name.lower() == "non_zero" for option in command.options)
    shown = [e for e in structure.static_equations if not (skip_zeros and residuals[e.number - 1] == 0)]
    labels = [f"Equation {e.number}" + (f": {e.tags['name']}" if "name" in e.tags else "") for e in shown]
    rows = [[residuals[e.number - 1]] for e in shown]
    workspace.report("residuals", Table("Residuals of the static equations:", ["residual"], labels, rows, ".6g"))


def steady(command: tree.Command, workspace: Workspace) -> None:
    for option in (option for option in command.options if option.name.lower() == "solve_algo"):
        notice(f"the option solve_algo {Fate.ALGORITHM.value}", option.at)
    follow_homotopy(workspace)
    found = solve_steady_state(workspace)
    if workspace.settings.solve_algo in (10, 11):
        _require_bounds(workspace, found)
    workspace.update(variables=found.variables)
    workspace.oo["steady_state"] = all_levels(workspace.model, found)
    values = np.where(np.abs(found.variables) < 1e-14, 0.0, found.variables)[:, None]
    workspace.report(
        "steady_state", Table("STEADY-STATE RESULTS:", ["value"], workspace.structure.variables, values, ".6g")
    )


def solve_steady_state(workspace: Workspace) -> Point:
    """Also takes over the parameters that the steady-state block sets."""
    options = workspace.settings.steady_options()
    if not expects_failures(workspace):
        options = replace(options, tell=workspace.say)
    found = find_steady_state(workspace.model, workspace.point, options)
    workspace.update(parameters=found.parameters)
    workspace.oo["last_steady_state"] = found.variables
    return found


def expects_failures(workspace: Workspace) -> bool:
    """Whether the file's MATLAB code may go on after a failure, as a loop over parameters does."""
    return bool(re.search(r"\b(try|for|while|info|resol|steady_)\b", workspace.file.matlab_text))


def _require_bounds(workspace: Workspace, found: Point) -> None:
    """Dynare's solvers 10 and 11 obey `mcp` tags. A steady state inside the bounds is one that they could find."""
    for bound in read_bounds(workspace.structure, found.parameters):
        if bound.slack(np.tile(found.variables, (3, 1))) < -1e-10:
            at = workspace.structure.equations[bound.equation].at
            raise UnsupportedError("a steady state at which an mcp tag binds is not supported", at)


HANDLERS = {
    "resid": Handler(resid, RESID_OPTIONS),
    "steady": Handler(steady, STEADY_OPTIONS),
    "homotopy_setup": Handler(homotopy_setup, {"from_initval_to_endval": Fate.ALREADY_SO}),
}
