"""The initial and the terminal condition: `endval` and `histval`."""

from __future__ import annotations

import math

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.calibration import require_all_values, set_values
from dynpy.commands.evaluation import evaluate
from dynpy.commands.local_options import given
from dynpy.commands.options import Reader, flag, whole
from dynpy.commands.paths.logs import levels_of_logs
from dynpy.commands.paths.scenario import News, Scenario
from dynpy.commands.workspace import Workspace
from dynpy.errors import ModelError, notice, warn
from dynpy.model.series import state_after, written_reach
from dynpy.model.symbols import Kind
from dynpy.solve.expansion import random_shocks
from dynpy.solve.statics import all_levels
from dynpy.syntax import tree

ENDVAL_OPTIONS: dict[str, Reader] = {"all_values_required": flag, "learnt_in": whole(1)}

_REVISIONS = {"=": "values", "+=": "add", "*=": "multiply"}


def endval(block: tree.Block, workspace: Workspace) -> None:
    """The values in force become the initial condition."""
    scenario, learnt_in = workspace.state(Scenario), given(block.options, ENDVAL_OPTIONS).get("learnt_in", 1)
    scenario.unread = block.at
    if learnt_in == 1:
        initial = workspace.point
        set_values(block, workspace)
        scenario.initial = initial
        workspace.oo["initial_steady_state"] = all_levels(workspace.model, initial)
        workspace.oo["initial_exo_steady_state"] = initial.shocks[random_shocks(workspace.structure)]
        return
    for entry in block.entries:
        assert isinstance(entry, tree.Assignment)
        shock, value = (
            workspace.structure.symbols.require(entry.name, entry.at, Kind.SHOCK),
            _finite(entry.value, workspace),
        )
        how = _REVISIONS[entry.operator]
        scenario.news.append(News(shock.index, learnt_in, None, np.array([value]), how, learnt_in, entry.at))


def histval(block: tree.Block, workspace: Workspace) -> None:
    """What the block leaves out is zero."""
    structure, reach = workspace.structure, written_reach(workspace.structure)
    depth = max(1, *(lag for lag, _ in reach.values()))
    past = {
        Kind.VARIABLE: np.zeros((depth, len(structure.variables))),
        Kind.SHOCK: np.zeros((depth, len(structure.shocks))),
    }
    seen: set[tuple[str, int]] = set()
    logs = levels_of_logs(structure)
    for row in block.entries:
        assert isinstance(row, tree.Row)
        name, date = row.names[0].name, evaluate(row.values[0], workspace)
        if name not in structure.symbols and not workspace.file.invocation.strict:
            notice(f"'{name}' is not in the model, and is passed over as nostrict asks", row.at)
            continue
        symbol = structure.symbols.require(name, row.at, Kind.VARIABLE, Kind.SHOCK)
        if not (date <= 0 and date.is_integer()):
            raise ModelError("a date in histval is 0, -1, -2 and so on", row.at, hint="period 1 is the first simulated")
        if (name, int(date)) in seen:
            raise ModelError("this block has already set that value", row.at)
        seen.add((name, int(date)))
        if -date < depth:
            past[symbol.kind][int(date) - 1, symbol.index] = _finite(row.values[1], workspace)
        if name in logs.values():
            continue  # a row for its log follows
        if -date >= reach[name][0]:
            notice(f"{name}({date:.0f}) has no effect, since no equation looks back to it", row.at)
        elif symbol.kind == Kind.VARIABLE and not structure.incidence[0, symbol.index]:
            warn(f"{name}({date:.0f}) has no effect: as in Dynare, a variable set to a number always has it", row.at)
    require_all_values(block, {name for name, _ in seen}, workspace)
    set_history(workspace, past[Kind.VARIABLE], past[Kind.SHOCK])


def set_history(workspace: Workspace, variables: Floats, shocks: Floats) -> None:
    """Both have a row for each past period, and the last is period 0."""
    state = state_after(workspace.structure, variables, shocks)
    workspace.model_extras |= {"endo_histval": state, "exo_histval": shocks[-1].copy()}


def history_of(workspace: Workspace) -> Floats | None:
    """The levels of all variables in period 0, if `histval` or its like has given them."""
    state = np.ravel(workspace.model_extras.get("endo_histval", ())).astype(float)
    if state.size not in (0, count := len(workspace.structure.all_variables)):
        raise ModelError(f"M_.endo_histval must hold {count} numbers, one for each of M_.endo_names")
    return state if state.size else None


def _finite(expression: tree.Expression, workspace: Workspace) -> float:
    if not math.isfinite(value := evaluate(expression, workspace)):
        raise ModelError(f"this value is {value}", expression.at, hint="a parameter in it may have no value yet")
    return value
