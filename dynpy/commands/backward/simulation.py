"""`simul_backward_model`, `backward_model_irf` and `backward_model_forecast`."""

from __future__ import annotations

from typing import Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.host.arguments import names_in, number_in
from dynpy.commands.host.structs import is_empty
from dynpy.commands.paths.conditions import history_of
from dynpy.commands.paths.logs import fill_logs, levels_of_logs
from dynpy.commands.workspace import Workspace
from dynpy.errors import DataError, MatlabError, ModelError, UnsupportedError, did_you_mean
from dynpy.matlab.dates import Dates, common_frequency
from dynpy.matlab.dseries import Series
from dynpy.matlab.registry import Call
from dynpy.matlab.values import check_size
from dynpy.model.operations import Op
from dynpy.model.series import state_after, written_reach
from dynpy.simulate.paths import draw_shocks
from dynpy.solve.backward import backward_path
from dynpy.solve.covariance import lower_factor
from dynpy.solve.path_equations import Exact
from dynpy.solve.statics import all_levels


def simul_backward_model(workspace: Workspace, call: Call, initial: Any, periods: Any, given: Any = None) -> Series:
    """The initial rows, and then the simulated ones. Without shocks in `given`, they are drawn."""
    simulator, count = _Simulator(workspace, initial), _count(periods, workspace)
    if _is_absent(given):
        random = np.random.default_rng(workspace.next_seed())
        return simulator.run(draw_shocks(workspace.calibration.shocks.matrix, count, random))
    return simulator.run(simulator.shocks_in(given, count))


def backward_model_irf(
    workspace: Workspace, call: Call, initial: Any, base: Any, shocks: Any, variables: Any, periods: Any = 40.0
) -> tuple[dict[str, Series], Series, dict[str, Series]]:
    """The deviations from the baseline, the baseline, and the paths. An impulse is a column of the Cholesky factor."""
    simulator, count, structure = _Simulator(workspace, initial), _count(periods, workspace), workspace.structure
    if isinstance(shocks, list | tuple) and any(isinstance(shock, Series) for shock in shocks):
        raise UnsupportedError(
            "backward_model_irf takes the names of shocks", hint="for paths, use simul_backward_model"
        )
    plain = np.zeros((count, len(structure.shocks))) if _is_absent(base) else simulator.shocks_in(base, count)
    baseline, factor = simulator.run(plain), lower_factor(workspace.calibration.shocks.matrix)
    listed = baseline.only(names_in(variables)).names
    deviations, paths = {}, {}
    for name in names_in(shocks):
        if name not in structure.shocks:
            raise MatlabError(f"'{name}' is not a shock", hint=did_you_mean(name, structure.shocks))
        moved = plain.copy()
        moved[0] += factor[:, structure.shocks.index(name)]
        paths[name] = simulator.run(moved).only([*listed, *structure.shocks])
        deviations[name] = paths[name].like(paths[name].data.copy())
        deviations[name].data[:, : len(listed)] -= baseline.only(listed).data
    return deviations, baseline.only(sorted({*listed, *structure.shocks})), paths


def backward_model_forecast(
    workspace: Workspace, call: Call, initial: Any, variables: Any = None, periods: Any = 8.0, bands: Any = False
) -> dict[str, Any]:
    if bands:
        raise UnsupportedError("backward_model_forecast is supported only without uncertainty")
    simulator, structure = _Simulator(workspace, initial), workspace.structure
    path = simulator.run(np.zeros((_count(periods, workspace), len(structure.shocks))))
    listed = structure.variables if variables is None else names_in(variables)
    return {"pointforecast": path.only(listed), "start": simulator.start}


def _is_absent(value: Any) -> bool:
    return not value.data.size if isinstance(value, Series) else value is None or is_empty(value)


def _count(periods: Any, workspace: Workspace) -> int:
    count = number_in(periods, "the number of periods")
    if not (count >= 1 and float(count).is_integer()):
        raise MatlabError("the number of periods must be a whole number above zero")
    check_size([count, len(workspace.structure.all_variables) + len(workspace.structure.shocks)])
    return int(count)


class _Simulator:
    """`past` has the declared variables and the shocks up to the period before `start`."""

    def __init__(self, workspace: Workspace, initial: Any) -> None:
        self.workspace, self.structure = workspace, (structure := workspace.structure)
        if len(structure.forward):
            name = structure.dated_name(int(structure.forward[0]), 1)
            raise ModelError(f"the model is not backward looking: it has {name}", hint="use perfect_foresight_solver")
        if any(auxiliary.kind == "expectation" for auxiliary in structure.auxiliaries):
            raise ModelError("the model is not backward looking: it has EXPECTATION")
        graph, parameters = structure.graph, workspace.point.parameters
        for leaf in graph.leaves(structure.dynamic, Op.PARAMETER):
            if np.isnan(parameters[graph.first[leaf]]):
                hint = "var_expectation.update and pac.update.expectation set the weights of an expectation"
                message = f"the parameter '{structure.parameters[graph.first[leaf]]}' has no value"
                raise ModelError(message, hint=hint if structure.expectations else None)
        self.equations = Exact(workspace.model, parameters, all_levels(workspace.model, workspace.point))
        self.names, self.reach = (*structure.variables, *structure.shocks), written_reach(structure)
        self.is_dated = not _is_absent(initial)
        self.past = self._given(initial) if self.is_dated else self._from_histval()
        self.start = self.past.first.like(self.past.first.serial + len(self.past.data))

    def run(self, shocks: Floats) -> Series:
        declared, past = len(self.structure.variables), self.past.data
        state = state_after(self.structure, past[:, :declared], past[:, declared:])
        path = backward_path(self.equations, state, shocks, self.workspace.settings.tolf)
        return self.past.like(np.vstack([past, np.hstack([path[:, :declared], shocks])]))

    def shocks_in(self, given: Any, count: int) -> Floats:
        """As in Dynare, their dates count only if the initial conditions have any."""
        if not isinstance(given, Series):
            raise MatlabError("the shocks must be given as a dseries")
        if self.is_dated:
            common_frequency(given.first.frequency, self.start.frequency)
            if given.first.serial != self.start.serial:
                raise DataError(f"the shocks must start in {self.start.labels()[0]}, just after the initial conditions")
        shocks = given.only(self.structure.shocks).data[:count]
        if len(shocks) < count or not np.isfinite(shocks).all():
            raise DataError(f"every shock needs a value in each of the {count} periods")
        return shocks

    def _given(self, initial: Any) -> Series:
        if not isinstance(initial, Series):
            raise MatlabError("the initial conditions must be a dseries, or [] for those of histval")
        past, logs = np.full((len(initial.data), len(self.names)), np.nan), levels_of_logs(self.structure)
        known = [name for name in self.names if name in initial.names and name not in logs]
        past[:, [self.names.index(name) for name in known]] = initial.only(known).data
        fill_logs(self.structure, past, known)
        for name, values in zip(self.names, past.T, strict=True):
            lag = self.reach[name][0]
            if lag > len(values) or not np.isfinite(values[len(values) - lag :]).all():
                raise DataError(f"the initial conditions need '{logs.get(name, name)}' in their last {lag} period(s)")
        return Series(past, initial.first, self.names)

    def _from_histval(self) -> Series:
        structure, state = self.structure, history_of(self.workspace)
        if state is None:
            raise ModelError("there are no initial conditions", hint="give them as a dseries, or in a histval block")
        declared, depth = len(structure.variables), max(1, *(lag for lag, _ in self.reach.values()))
        past, columns = np.zeros((depth, len(self.names))), list(range(declared))
        past[-1, :declared] = state[:declared]
        for auxiliary, value in zip(structure.auxiliaries, state[declared:], strict=True):
            is_copy = auxiliary.kind == "shock"
            columns.append(declared + auxiliary.origin if is_copy else columns[auxiliary.origin])
            past[-1 - auxiliary.delay, columns[-1]] = value
        return Series(past, Dates(1, 1), self.names)
