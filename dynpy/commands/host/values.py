"""Dynare's functions that get and set single values and series."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.fields import by_name, result_fields
from dynpy.commands.host.arguments import matrix_in, name_in, number_in, shocks_in
from dynpy.commands.host.model_view import set_parameter, set_shocks
from dynpy.commands.steady import solve_steady_state
from dynpy.commands.workspace import Workspace
from dynpy.errors import MatlabError, ModelError, did_you_mean
from dynpy.matlab.registry import Call
from dynpy.model.symbols import Kind
from dynpy.solve.expansion import random_shocks
from dynpy.solve.statics import Point, all_levels


def set_param_value(workspace: Workspace, call: Call, name: Any, value: Any) -> None:
    set_parameter(workspace, _declared(workspace, name, Kind.PARAMETER), number_in(value, "the value"), None)


def get_param_by_name(workspace: Workspace, call: Call, name: Any) -> float:
    return workspace.parameter(_declared(workspace, name, Kind.PARAMETER))


def set_shock_stderr_value(workspace: Workspace, call: Call, name: Any, value: Any) -> None:
    """As in Dynare, covariances keep their values."""
    index = workspace.structure.shocks.index(_declared(workspace, name, Kind.SHOCK))
    if not math.isfinite(number_in(value, "the standard deviation")):
        raise MatlabError(f"a standard deviation cannot be {value}")
    set_shocks(workspace, workspace.calibration.shocks.with_variance(index, value * value))


def get_shock_stderr_by_name(workspace: Workspace, call: Call, name: Any) -> float:
    index = workspace.structure.shocks.index(_declared(workspace, name, Kind.SHOCK))
    return math.sqrt(workspace.calibration.shocks.matrix[index, index])


def set_dynare_seed(workspace: Workspace, call: Call, first: Any, second: Any = None) -> None:
    seed = first if second is None else second
    if isinstance(seed, float) and seed >= 0 and seed.is_integer():
        workspace.reseed(int(seed))
    elif isinstance(seed, str) and seed in ("default", "reset", "clock"):
        workspace.reseed({"default": 0, "reset": workspace.seed, "clock": None}[seed])
    else:
        raise MatlabError("set_dynare_seed takes a whole number, 'default', 'reset' or 'clock'")


def get_mean(workspace: Workspace, call: Call, *names: Any) -> Floats:
    """The steady state, which is found now if `steady` has not found it."""
    found = workspace.oo.get("steady_state")
    levels = np.ravel(solve_steady_state(workspace).variables if found is None else found)
    return levels[[workspace.structure.variables.index(_declared(workspace, name, Kind.VARIABLE)) for name in names]]


def add_auxiliary_variables_to_steadystate(workspace: Workspace, call: Call, levels: Any, *arguments: Any) -> Floats:
    """Its other arguments are `aux_vars`, the model's name, the steady states of the shocks, and the parameters."""
    structure, given = workspace.structure, matrix_in(levels, "the steady state").ravel()
    parameters = matrix_in(arguments[4], "the parameters").ravel()
    shocks = shocks_in(arguments[2:4], structure)
    variables = np.pad(given, (0, len(structure.variables)))[: len(structure.variables)]
    return all_levels(workspace.model, Point(variables, shocks, parameters))


def get_irf(workspace: Workspace, call: Call, shock: Any, *names: Any) -> Floats:
    """Levels, with the steady state in the first row."""
    shock, responses = _declared(workspace, shock, Kind.SHOCK), workspace.oo.get("irfs", {})
    variables, levels = workspace.structure.variables, np.ravel(result_fields(workspace)["steady_state"])
    chosen = [name_in(name) for name in names] or [name for name in variables if f"{name}_{shock}" in responses]
    if not chosen:
        raise MatlabError(f"oo_.irfs has no responses to {shock}")
    paths = [np.append(0.0, _field(responses, f"{name}_{shock}", "irfs")) for name in chosen]
    return np.asarray(np.column_stack(paths) + levels[[variables.index(name) for name in chosen]])


def get_smooth(workspace: Workspace, call: Call, *names: Any) -> Floats:
    series = {**workspace.oo.get("SmoothedShocks", {}), **workspace.oo.get("SmoothedVariables", {})}
    return np.column_stack([_field(series, name_in(name), "SmoothedVariables") for name in names])


def get_update(workspace: Workspace, call: Call, *names: Any) -> Floats:
    series = workspace.oo.get("UpdatedVariables", {})
    return np.column_stack([_field(series, name_in(name), "UpdatedVariables") for name in names])


def send_endogenous_variables_to_workspace(workspace: Workspace, call: Call) -> None:
    names = workspace.structure.variables[: workspace.structure.written_count]
    workspace.export(by_name(names, np.atleast_2d(_field(workspace.oo, "endo_simul", "")).T))


def send_exogenous_variables_to_workspace(workspace: Workspace, call: Call) -> None:
    names = [workspace.structure.shocks[index] for index in random_shocks(workspace.structure)]
    workspace.export(by_name(names, np.atleast_2d(_field(workspace.oo, "exo_simul", ""))))


def send_irfs_to_workspace(workspace: Workspace, call: Call) -> None:
    workspace.export({name: np.ravel(path) for name, path in workspace.oo.get("irfs", {}).items()})


def _declared(workspace: Workspace, value: Any, kind: Kind) -> str:
    """Dynare's error here is one that `try` catches."""
    try:
        return workspace.structure.symbols.require(name_in(value), None, kind).name
    except ModelError as error:
        hint = did_you_mean(name_in(value), (symbol.name for symbol in workspace.structure.symbols.of(kind)))
        raise MatlabError(error.message, hint=hint) from None


def _field(fields: dict[str, Any], name: str, owner: str) -> Any:
    if name not in fields:
        raise MatlabError(
            f"{'.'.join(filter(None, ('oo_', owner)))} has no field {name}", hint=did_you_mean(name, fields)
        )
    return fields[name]
