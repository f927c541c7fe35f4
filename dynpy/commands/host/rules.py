"""From a `dr` struct back to a decision rule, and `simult_`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.host.arguments import matrix_in, number_in, struct_in
from dynpy.commands.rule_fields import decision_order
from dynpy.commands.workspace import Solved, Workspace
from dynpy.errors import MatlabError, UnsupportedError
from dynpy.linalg.quadratic import Verdict
from dynpy.linalg.tensors import folded_columns, sorted_tuples
from dynpy.matlab.registry import Call
from dynpy.model.structure import Structure
from dynpy.simulate.paths import simulate
from dynpy.solve.expansion import random_shocks
from dynpy.solve.first_order import FirstOrder, Stability
from dynpy.solve.higher_order import HIGHEST_ORDER, HigherOrder, Rule, first_order_of
from dynpy.solve.statics import Point


def simult_(workspace: Workspace, call: Call, *arguments: Any) -> Floats:
    """`simult_(M_, options_, y0, dr, shocks, order)`; up to Dynare 4.5, without the first two."""
    structure, settings = workspace.structure, workspace.settings
    if len(arguments) not in (4, 6):
        raise MatlabError("write simult_(M_, options_, y0, dr, shocks, order)")
    options = struct_in(arguments[1], "options_") if len(arguments) == 6 else vars(settings)
    start, rule_fields, given, order = arguments[-4:]
    if number_in(order, "the order") not in range(1, HIGHEST_ORDER + 1):
        raise UnsupportedError(f"simult_ works at orders 1 to {HIGHEST_ORDER}, not {order:g}")
    order = 1 if structure.is_linear else int(order)
    rule = rule_from(structure, struct_in(rule_fields, "dr"), order, pruned=bool(options.get("pruning")))
    start, given, random = matrix_in(start, "y0"), matrix_in(given, "the shocks"), random_shocks(structure)
    if start.size != (count := len(structure.all_variables)):
        raise MatlabError(f"y0 must hold {count} numbers, one for each of M_.endo_names")
    if given.shape[1] != len(random):
        raise MatlabError(f"the shocks must have a row for each period and {len(random)} column(s)")
    shocks = np.zeros((len(given), len(structure.shocks)))
    shocks[:, random] = given
    path = simulate(rule, shocks, start.ravel())
    return (np.vstack([start.ravel(), path]) if len(structure.states) else path).T


def kalman_transition_matrix(
    workspace: Workspace, call: Call, dr: Any, variables: Any, states: Any, shocks: Any = None
) -> tuple[Floats, Floats]:
    """`[A, B]` for these rows of the rule. `A` is square, and has `ghx` in the columns `states`."""
    fields = struct_in(dr, "dr")
    ghx, ghu = (matrix_in(fields.get(name), f"dr.{name}") for name in ("ghx", "ghu"))
    rows, columns = (matrix_in(value, "an index").ravel() - 1 for value in (variables, states))
    if not (np.isin(rows, np.arange(len(ghx))).all() and np.isin(columns, np.arange(len(ghx))).all()):
        raise MatlabError(f"the indices must be whole numbers from 1 to {len(ghx)}")
    if len(columns) != ghx.shape[1]:
        raise MatlabError(f"the third argument must give the places of the {ghx.shape[1]} state(s)")
    transition = np.zeros((len(rows), max(len(rows), int(columns.max(initial=-1)) + 1)))
    transition[:, columns.astype(int)] = ghx[rows.astype(int)]
    return transition, ghu[rows.astype(int)]


def solved_from(workspace: Workspace, rule_fields: Any) -> Solved | None:
    """The solution that later commands are to use, now that `oo_.dr` has been written. None if it holds none."""
    if not isinstance(rule_fields, Mapping):
        return None
    structure, settings = workspace.structure, workspace.settings
    order = 1 + ("ghxx" in rule_fields) + ("ghxxx" in rule_fields)
    try:
        rule = rule_from(structure, rule_fields, order, pruned=settings.pruning, in_logs=settings.loglinear)
    except MatlabError:
        return None
    first, point, forward = first_order_of(rule), workspace.point, len(structure.forward)
    levels = np.where(structure.loggable & first.in_logs, np.exp(first.mean), first.mean)
    return Solved(
        Point(levels[: len(structure.variables)], point.shocks, point.parameters),
        first,
        Stability(Verdict.SOLVED, np.ravel(rule_fields.get("eigval", ())).astype(complex), forward, forward),
        workspace.calibration.shocks.matrix,
        rule if isinstance(rule, HigherOrder) else None,
    )


def rule_from(
    structure: Structure, fields: Mapping[str, Any], order: int, *, pruned: bool, in_logs: bool = False
) -> Rule:
    """The inverse of `decision_rule_fields`. Deterministic shocks get no coefficients."""
    count, states = len(structure.all_variables), structure.states
    rows, width = np.argsort(decision_order(structure)), len(states) + len(structure.shocks)
    axes = {"x": np.arange(len(states)), "u": len(states) + random_shocks(structure)}

    def read(name: str, columns: int) -> Floats:
        if name not in fields:
            raise MatlabError(f"dr has no field {name}", hint=f"solve the model at order {order} first")
        array = np.asarray(fields[name])
        fits = array.size == count * columns and (not columns or array.ndim == 0 or len(array) == count or columns == 1)
        if array.dtype.kind != "f" or not fits:
            raise MatlabError(f"dr.{name} must be {count} by {columns} real numbers for this model")
        return array.reshape(count, columns)

    def folded(names: str, suffix: str = "") -> Floats:
        degree = len(names.split()[0])
        terms = np.zeros((count, sorted_tuples(width, degree).shape[1]))
        for name in names.split():
            columns = folded_columns(width, degree)[np.ix_(*(axes[letter] for letter in name))].ravel()
            terms[:, columns] = read(f"gh{name}{suffix}", len(columns))[rows]
        return terms

    slopes = folded("x u")
    first = FirstOrder(read("ys", 1).ravel(), states, slopes[:, : len(states)], slopes[:, len(states) :], in_logs)
    if order == 1:
        return first
    risk_slopes, third = (folded("x u", "ss"), folded("xxx xxu xuu uuu")) if order == 3 else (None, None)
    return HigherOrder(first, read("ghs2", 1).ravel()[rows], folded("xx xu uu"), risk_slopes, third, pruned)
