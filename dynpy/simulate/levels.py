"""Responses in levels, with the stochastic trends put back."""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.kernel import Kernel
from dynpy.codegen.program import make_program
from dynpy.errors import ModelError
from dynpy.model.derivatives import gradient
from dynpy.model.operations import Op
from dynpy.model.structure import Structure
from dynpy.simulate.paths import propagate
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.statics import Point


def level_responses(structure: Structure, steady: Point, solution: FirstOrder, impulse: Floats, periods: int) -> Floats:
    """The first-order change in the log of each level, periods x variables with a trend, after the shocks `impulse`."""
    if not structure.trends:
        raise ModelError("the model has no trends to restore", hint="list them in a trends block")
    graph, logged = structure.graph, structure.loggable & solution.in_logs
    levels = solution.mean.copy()
    levels[logged] = np.exp(levels[logged])
    path = propagate(solution, solution.impact @ impulse, periods) * np.where(logged, levels, 1.0)
    lagged, arrival = np.vstack([np.zeros(len(levels)), path[:-1]]), np.arange(periods) == 0

    def change(leaf: int) -> Floats:
        if graph.op[leaf] == Op.EXOGENOUS:
            return np.asarray(arrival * impulse[graph.first[leaf]])
        return (lagged if graph.second[leaf] else path)[:, graph.first[leaf]]

    columns = []
    for index, trend in structure.trends.items():
        slopes = gradient(graph, trend.growth)
        program = make_program(structure, "growth", "", [trend.growth, *slopes.values()], str, dynamic=True)
        values = Kernel(program)(np.tile(levels, 3), steady.shocks, steady.parameters, levels)
        own, growth = (1.0, 1.0) if trend.is_log else (levels[index], values[0])
        if not (np.isfinite(values).all() and own and growth > 0):
            name = structure.variables[index]
            message = f"at the steady state {name} is {levels[index]:g}, and grows by a factor of {values[0]:g}"
            raise ModelError(message, trend.at, hint="for a variable that is a log, start the line with 'log'")
        faster = sum((slope * change(leaf) for leaf, slope in zip(slopes, values[1:], strict=True)), np.zeros(periods))
        columns.append(path[:, index] / own + np.cumsum(faster) / growth)
    return np.column_stack(columns)
