"""Nonlinear paths of a model: perfect foresight, the extended path and OccBin."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from dynpy._arrays import Floats
from dynpy.api.labels import finite, frame, period_index, place_of, whole
from dynpy.commands.paths.logs import fill_logs, levels_of_logs
from dynpy.commands.paths.options import refuse_regimes
from dynpy.errors import ModelError, warn
from dynpy.model.regimes import read_constraints
from dynpy.simulate import surprises
from dynpy.simulate.occbin import Occbin, Piecewise, RegimeOptions
from dynpy.simulate.paths import draw_shocks
from dynpy.solve.bounds import read_bounds
from dynpy.solve.first_order import SolveOptions, solve_first_order
from dynpy.solve.foresight import Foresight, PathOptions, require_paths
from dynpy.solve.homotopy import steady_state_under
from dynpy.solve.statics import Point, all_levels

if TYPE_CHECKING:
    import pandas as pd

    from dynpy.api.model import Model

ShockValues: TypeAlias = Mapping[str, float | Sequence[float] | Floats]
"""For each shock, its values from period 1 on."""


class PiecewisePath:
    """A simulation with occasionally binding constraints. `Model.occbin` makes one, and it never changes."""

    __slots__ = ("_constraints", "_found", "_variables")

    def __init__(self, found: Piecewise, variables: Sequence[str], constraints: Sequence[str]) -> None:
        self._found, self._variables, self._constraints = found, variables, constraints

    def __repr__(self) -> str:
        return f"<dynpy.PiecewisePath: {len(self._found.linear)} periods, with {' and '.join(self._constraints)}>"

    @property
    def piecewise(self) -> pd.DataFrame:
        """Levels, with the constraints."""
        return frame(self._found.piecewise, period_index(len(self._found.linear)), self._variables)

    @property
    def linear(self) -> pd.DataFrame:
        """Levels under the first-order solution, which ignores them."""
        return frame(self._found.linear, period_index(len(self._found.linear)), self._variables)

    @property
    def binding(self) -> pd.DataFrame:
        """Whether each constraint binds."""
        binding = self._found.binding.astype(float)
        return frame(binding, period_index(len(binding)), self._constraints).astype(bool)


def perfect_foresight(
    model: Model,
    periods: int,
    shocks: ShockValues | None,
    permanent: Mapping[str, float] | None,
    initial: Mapping[str, float] | None,
) -> pd.DataFrame:
    compiled, periods = model._file.model, whole(periods, "periods", 1)
    end = start = model._steady_state()
    if permanent:
        goal = Point(start.variables, _changed(start.shocks, permanent, model.shocks, "a shock"), start.parameters)
        end = steady_state_under(compiled, start, goal, model._prelude.settings().steady_options())
        if not np.allclose(end.parameters, start.parameters, rtol=1e-8, atol=0, equal_nan=True):
            hint = "give the parameters that the steady state sets their values, and solve for the variables instead"
            raise ModelError("the permanent shocks would change parameters of the model", hint=hint)
    guess = np.tile(all_levels(compiled, end), (periods + 2, 1))
    guess[0] = _initial_state(model, all_levels(compiled, start), initial or {})
    paths = np.vstack([start.shocks, _paths(model, shocks or {}, end.shocks, periods), end.shocks])
    found = Foresight(compiled, end, _options(model, end))(guess, paths)
    return frame(found.variables[1:], period_index(periods), model.variables)


def extended_path(model: Model, periods: int, horizon: int, seed: int | None) -> pd.DataFrame:
    compiled, steady, periods = model._file.model, model._steady_state(), whole(periods, "periods", 1)
    if not model._calibration.shocks.matrix.any():
        warn("no shock has a variance, so none is drawn; use Model.with_shocks")
    shocks = steady.shocks + draw_shocks(model._calibration.shocks.matrix, periods, np.random.default_rng(seed))
    start, options = all_levels(compiled, steady), _options(model, steady)
    path = surprises.extended_path(compiled, steady, start, shocks, whole(horizon, "horizon", 1), options)
    return frame(path[1:], period_index(periods), model.variables)


def occbin(model: Model, periods: int, shocks: ShockValues) -> PiecewisePath:
    compiled, constraints = model._file.model, read_constraints(model._file.items)
    if not constraints:
        raise ModelError("OccBin needs an occbin_constraints block")
    require_paths(compiled.structure)
    paths = _paths(model, shocks, np.zeros(len(model.shocks)), whole(periods, "periods", 1))
    steady = model._steady_state()
    _, reference = solve_first_order(compiled, steady, SolveOptions())
    found = Occbin(compiled, steady, reference, constraints, RegimeOptions()).simulate(paths)
    return PiecewisePath(found, model.variables, [constraint.name for constraint in constraints])


def _initial_state(model: Model, steady: Floats, changes: Mapping[str, float]) -> Floats:
    structure, state = model._file.model.structure, _changed(steady, changes, model.variables, "a variable")
    fill_logs(structure, state, changes)
    lagged = [structure.all_variables[index] for index in structure.states]
    lagged += [name for log, name in levels_of_logs(structure).items() if log in lagged]
    if idle := [name for name in changes if name not in lagged]:
        warn(f"the initial value of {', '.join(idle)} has no effect, since no equation looks back to it")
    return state


def _options(model: Model, steady: Point) -> PathOptions:
    refuse_regimes(model._file.items)
    return PathOptions(bounds=read_bounds(model._file.model.structure, steady.parameters))


def _changed(values: Floats, changes: Mapping[str, float], names: Sequence[str], kind: str) -> Floats:
    values = values.copy()
    for name, value in changes.items():
        values[place_of(name, names, kind)] = finite(value, name)
    return values


def _paths(model: Model, shocks: ShockValues, otherwise: Floats, periods: int) -> Floats:
    paths = np.tile(otherwise, (periods, 1))
    for name, given in shocks.items():
        values = [finite(value, f"each value of {name}") for value in np.atleast_1d(given).tolist()]
        if len(values) > periods:
            raise ValueError(f"{name} has {len(values)} values, for {periods} periods")
        paths[: len(values), place_of(name, model.shocks, "a shock")] = values
    return paths
