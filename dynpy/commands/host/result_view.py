"""`oo_`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dynpy.commands import fields
from dynpy.commands.host.structs import ABSENT, Path, StructView, copied, is_same, put
from dynpy.commands.workspace import Solved, Workspace
from dynpy.errors import Position, UnsupportedError
from dynpy.solve.expansion import deterministic_shocks, random_shocks
from dynpy.solve.statics import Point

_READ_ONLY_BY_DYNARE = {
    **dict.fromkeys(("SmoothedVariables", "SmoothedShocks", "Smoother"), "forecast smoother2histval"),
    "shock_decomposition": "initial_condition_decomposition plot_shock_decomposition squeeze_shock_decomposition",
    "initval_decomposition": "plot_shock_decomposition",
}
"""Results that these commands take from `oo_` in Dynare, and in dynpy from the command that made them."""


@dataclass
class Edits:
    """`changed` holds fields as MATLAB code left them. `returned` is what a function last gave as its `oo_`."""

    changed: dict[str, Any] = field(default_factory=dict)
    returned: tuple[dict[str, Any], Point, dict[str, Any], Solved | None] | None = None


class ResultView(StructView):
    name = "oo_"

    def fields(self) -> dict[str, Any]:
        return fields.result_fields(self.workspace)

    def assign(self, path: Path, new: Any, at: Position) -> None:
        workspace, returned = self.workspace, self.workspace.state(Edits).returned
        if not path and returned and is_same(returned[0], new):
            workspace.update(variables=returned[1].variables, shocks=returned[1].shocks)
            workspace.oo, workspace.solved = copied(returned[2]), returned[3]
            return
        rule, point = workspace.oo.get("dr"), workspace.point
        super().assign(path, new, at)
        if workspace.oo.get("dr") is not rule:
            from dynpy.commands.host.rules import solved_from

            workspace.solved = solved_from(workspace, workspace.oo.get("dr"))
        solution = workspace.solved.solution if workspace.solved else None
        if not path and solution and solution.in_logs and is_same(solution.mean, new.get("steady_state")):
            workspace.update(variables=point.variables)
            workspace.oo["steady_state"] = solution.mean

    def change(self, path: Path, value: Any, at: Position) -> None:
        workspace, structure = self.workspace, self.workspace.structure
        if path == ("steady_state",):
            count = len(structure.variables)
            size = count if getattr(value, "size", 1) == count else len(structure.all_variables)
            if workspace.procedure and getattr(value, "size", 1) == structure.written_count:
                return  # an old steady-state file's own copy of its answer
            workspace.update(variables=self.reals(path, value, size)[:count])
            workspace.oo.pop("steady_state", None)
        elif path in (("exo_steady_state",), ("exo_det_steady_state",)):
            rows = (random_shocks if path[0] == "exo_steady_state" else deterministic_shocks)(structure)
            shocks = workspace.point.shocks.copy()
            shocks[rows] = self.reals(path, value, len(rows))
            workspace.update(shocks=shocks)
        elif path in (("initial_steady_state",), ("initial_exo_steady_state",)) and value is not ABSENT:
            set_initial(self, path, value)
        else:
            put(
                workspace.oo, path, np.ravel(value) if path == ("last_steady_state",) and value is not ABSENT else value
            )
            if path[0] in _READ_ONLY_BY_DYNARE:
                workspace.state(Edits).changed[path[0]] = workspace.oo.get(path[0])


def set_initial(view: StructView, path: Path, value: Any) -> None:
    """The initial condition, which `endval` has set apart from the terminal one."""
    from dynpy.commands.paths.scenario import Scenario

    workspace, structure = view.workspace, view.workspace.structure
    scenario = workspace.state(Scenario)
    initial = scenario.initial or workspace.point
    if path == ("initial_steady_state",):
        new = view.reals(path, value, len(structure.all_variables))
        scenario.initial = replace(initial, variables=new[: len(structure.variables)])
    else:
        shocks, rows = initial.shocks.copy(), random_shocks(structure)
        shocks[rows] = new = view.reals(path, value, len(rows))
        scenario.initial = replace(initial, shocks=shocks)
    workspace.oo[path[0]] = new


def refuse_unread_edits(workspace: Workspace, keyword: str) -> None:
    for name, value in workspace.state(Edits).changed.items():
        if keyword in _READ_ONLY_BY_DYNARE[name].split() and workspace.oo.get(name) is value:
            message = f"MATLAB code has changed oo_.{name}, and {keyword} cannot work from the changed values"
            raise UnsupportedError(message, hint="run the smoother or the decomposition again first")


def remember_returned(workspace: Workspace) -> Mapping[str, Any]:
    """`oo_` as a function's output. If it is assigned to `oo_`, the solution behind it comes back too."""
    shown = copied(fields.result_fields(workspace))
    workspace.state(Edits).returned = shown, workspace.point, copied(workspace.oo), workspace.solved
    return shown
