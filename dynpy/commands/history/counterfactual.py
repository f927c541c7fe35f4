"""The `counterfactual` block."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands import options
from dynpy.commands.estimation.posing import used_parameters
from dynpy.commands.evaluation import evaluate, names_in
from dynpy.commands.history import display, scenario
from dynpy.commands.history.groups import Groupings, named_block
from dynpy.commands.history.other import Economy, Others, other_economy
from dynpy.commands.history.record import Record
from dynpy.commands.history.scenario import Change, Regime, Scenario
from dynpy.commands.history.smoothed import require_record
from dynpy.commands.history.spans import path_values
from dynpy.commands.local_options import DEFAULT, given, only_checked
from dynpy.commands.options import OptionTable, Reader, one_of, text
from dynpy.commands.workspace import Workspace
from dynpy.errors import ModelError, ParseError, Position, did_you_mean, warn
from dynpy.model.structure import Structure
from dynpy.model.symbols import Kind
from dynpy.output.figures import Figure, Line, Panel
from dynpy.output.tables import Table
from dynpy.solve.statics import Point
from dynpy.solve.steady_state import find_steady_state
from dynpy.syntax import tree

_WORDS = ("take", "zero", "adjust", "show")


def _identifier(value: tree.OptionValue) -> str:
    if not (text(value).isascii() and text(value).isidentifier() and text(value)[0] != "_"):
        raise ValueError("a name of letters, digits and underscores")
    return text(value)


_OWN: Mapping[str, Reader] = {
    **display.GRAPH,
    **display.GROUPS,
    **dict.fromkeys(("first_period", "last_period", "other"), text),
    "name": _identifier,
    "other_options": options.names,
    "start": one_of(*scenario.STARTS),
    "move": one_of(*scenario.MOVES),
}
OPTIONS: OptionTable = {**options.OUTPUT, **only_checked(_OWN)}


@dataclass
class _Entries:
    """`listed` has the names after each of `_WORDS`."""

    listed: dict[str, list[tree.Name]] = field(default_factory=lambda: {word: [] for word in _WORDS})
    assignments: list[tree.Assignment] = field(default_factory=list)
    paths: list[tree.Path] = field(default_factory=list)


def counterfactual(block: tree.Block, workspace: Workspace) -> None:
    if workspace.state(Others).is_other:
        return
    asked, entries, record = given(block.options, _OWN), _read_entries(block), require_record(workspace)
    first = record.calendar.place(asked.get("first_period", "1"))
    last = record.calendar.place(asked.get("last_period", str(record.calendar.periods)))
    periods, groups = scenario.replayed_periods(first, last), _groups(workspace, asked)
    other = _other(workspace, asked, entries.listed["take"])
    regime = _regime(workspace, record, other, entries)
    structure = regime.structure
    borrowed = [name for name in entries.listed["take"] if name.name not in ("model", *structure.parameters)]
    take = _shocks(borrowed, groups, structure)
    if take and other and not other.donor:
        hint = "it needs estimation or calib_smoother"
        raise ModelError(f"{other.name} has no smoothed shocks to take", borrowed[0].at, hint=hint)
    plan = Scenario(
        periods,
        regime,
        other.donor if other else None,
        take,
        _shocks(entries.listed["zero"], groups, structure, record.structure.shocks),
        _changes(workspace, structure, entries.paths, len(periods)),
        _shocks(entries.listed["adjust"], {}, structure),
        **{name: asked[name] for name in ("start", "move") if name in asked},
    )
    shown = [structure.symbols.require(n.name, n.at, Kind.VARIABLE, Kind.SHOCK).name for n in entries.listed["show"]]
    shown = shown or [name for name in workspace.file.observed if name in structure.variables]
    _report(workspace, record, plan, list(dict.fromkeys(shown)), asked)


def _read_entries(block: tree.Block) -> _Entries:
    entries = _Entries()
    for entry in block.entries:
        if isinstance(entry, tree.Assignment) and entry.operator == "=":
            entries.assignments.append(entry)
        elif isinstance(entry, tree.Path) and entry.how != "scales":
            entries.paths.append(entry)
        elif isinstance(entry, tree.Command) and entry.keyword.lower() in _WORDS and entry.names and not entry.options:
            entries.listed[entry.keyword.lower()] += entry.names
        else:
            hint = f"write PARAMETER = VALUE; or var NAME; with periods and values; or {', '.join(_WORDS)} with names"
            raise ParseError("this is not an entry of a counterfactual block", entry.at, hint=hint)
    return entries


def _groups(workspace: Workspace, asked: Mapping[str, Any]) -> Mapping[str, Sequence[str]]:
    blocks = workspace.state(Groupings).groups
    if "use_shock_groups" in asked:
        return named_block(blocks, asked["use_shock_groups"], "shock_groups")
    return blocks.get(DEFAULT, {})


def _other(workspace: Workspace, asked: Mapping[str, Any], taken: Sequence[tree.Name]) -> Economy | None:
    if not taken:
        if idle := [name for name in ("other", "other_options", "move") if name in asked]:
            warn(f"this counterfactual takes nothing from another economy, so its option {idle[0]} has no effect")
        return None
    if "other" not in asked:
        raise ModelError("there is no other economy to take from", taken[0].at, hint="add the option other='FILE.mod'")
    return other_economy(workspace, asked["other"], asked.get("other_options", ()))


def _shocks(
    names: Sequence[tree.Name], groups: Mapping[str, Sequence[str]], structure: Structure, more: Sequence[str] = ()
) -> list[str]:
    found: list[str] = []
    for name, at in names:
        is_shock = name in structure.shocks or name in more
        if not (is_shock or name in groups):
            hint = did_you_mean(name, [*structure.shocks, *groups, *structure.parameters])
            raise ModelError(f"'{name}' is neither a shock nor a group of shocks", at, hint=hint)
        found += [name] if is_shock else groups[name]
    return found


def _regime(workspace: Workspace, record: Record, other: Economy | None, entries: _Entries) -> Regime:
    model, point = record.problem.model, record.evaluated.steady
    for name in entries.listed["take"]:
        if other and name.name == "model":
            if not other.model:
                raise ModelError("take model needs the other economy's .mod file, and not its saved results", name.at)
            own, (model, point) = dict(zip(record.structure.parameters, point.parameters, strict=True)), other.model
            shared = [own.get(key, other.parameters[key]) for key in model.structure.parameters]
            point = Point(point.variables, point.shocks, np.array(shared))
    structure, values = model.structure, dict[str, tuple[float, Position]]()
    for name in entries.listed["take"]:
        if other and name.name in structure.parameters:
            values[name.name] = other.parameters.get(name.name, np.nan), name.at
    for entry in entries.assignments:
        values[entry.name] = _evaluate_after(values, entry.value, workspace), entry.at
    if not values and model is record.problem.model:
        return Regime(structure, record.past.solution)
    parameters, used = point.parameters.copy(), used_parameters(structure, record.problem)
    for key, (value, at) in values.items():
        index = structure.symbols.require(key, at, Kind.PARAMETER).index
        parameters[index] = value
        if not np.isfinite(value):
            raise ModelError(f"this gives {key} no finite value", at)
        if key in structure.computed_parameters:
            raise ModelError(f"the steady state sets {key}, so a value for it would have no effect", at)
        if key not in used and value != point.parameters[index] and not _is_read(key, entries, workspace):
            warn(f"the model does not use {key}, so this value has no effect; to scale a shock, use multiply", at)
    for key, origin in workspace.lineage.origins.items():
        is_fixed = key in structure.parameters and key not in (*values, *structure.computed_parameters)
        if is_fixed and (sources := ", ".join(sorted(origin.parameters & values.keys()))):
            warn(f"{key} was computed once from {sources}, and does not follow it in the counterfactual", origin.at)
    steady = find_steady_state(model, Point(point.variables, point.shocks, parameters), record.problem.steady_options)
    return scenario.solve_regime(record, model, steady)


def _evaluate_after(
    values: Mapping[str, tuple[float, Position]], expression: tree.Expression, workspace: Workspace
) -> float:
    """With the `values` that the block has given so far in place of the file's."""
    calibration, current = (
        workspace.calibration,
        zip(workspace.structure.parameters, workspace.point.parameters, strict=True),
    )
    workspace.update(parameters=np.array([values[key][0] if key in values else value for key, value in current]))
    try:
        return evaluate(expression, workspace)
    finally:
        workspace.calibration = calibration


def _is_read(name: str, entries: _Entries, workspace: Workspace) -> bool:
    return any(entry.name != name and name in names_in(entry.value, workspace) for entry in entries.assignments)


def _changes(workspace: Workspace, structure: Structure, paths: Sequence[tree.Path], periods: int) -> dict[str, Change]:
    changes: dict[str, Change] = {}
    for entry in paths:
        name = structure.symbols.require(entry.name.name, entry.at, Kind.VARIABLE, Kind.SHOCK).name
        change = changes.setdefault(name, Change(*np.full((2, periods), np.nan)))
        values = path_values(entry, workspace, periods)
        where = ~np.isnan(values)
        if not np.isnan(change.scale[where]).all():
            raise ModelError(f"a period of {name} is given twice", entry.at)
        is_factor = entry.how == "multiply"
        change.scale[where] = values[where] if is_factor else float(entry.how == "add")
        change.shift[where] = 0.0 if is_factor else values[where]
    return changes


def _report(
    workspace: Workspace, record: Record, plan: Scenario, shown: Sequence[str], asked: Mapping[str, Any]
) -> None:
    name, structure = asked.get("name", DEFAULT), plan.regime.structure
    actual, replayed = scenario.actual_series(record, plan.periods), scenario.replay(record, plan)
    workspace.oo.setdefault("counterfactual", {})[name] = {
        "first_period": plan.periods[0] + 1.0,
        "variables": {key: replayed[key] for key in structure.variables},
        "shocks": {key: replayed[key] for key in structure.shocks},
        "actual_variables": {key: actual[key] for key in record.structure.variables},
        "actual_shocks": {key: actual[key] for key in record.structure.shocks},
    }
    labels, unknown = [record.calendar.label(place) for place in plan.periods], np.full(len(plan.periods), np.nan)
    pairs: dict[str, tuple[Floats, Floats]] = {
        key: (actual.get(key, unknown), replayed[key]) for key in (*shown, *plan.adjust)
    }
    columns = [f"{key} {side}" for key in pairs for side in ("actual", "counterfactual")]
    body = np.reshape(list(pairs.values()), (len(columns), len(labels))).T
    workspace.report(f"counterfactual_{name}", Table("", columns, labels, body, corner="period"), show=False)
    rows = [[old.mean(), new.mean(), old.std(), new.std(), np.abs(new - old).max()] for old, new in pairs.values()]
    columns = ["actual mean", "mean", "actual std", "std", "largest gap"]
    workspace.show(Table(f"COUNTERFACTUAL {name}, {labels[0]} to {labels[-1]}", columns, list(pairs), rows))
    if workspace.draws_plots and not asked.get("nograph"):
        x = np.arange(1.0, len(labels) + 1)
        panels = [
            Panel(workspace.title_of(key), [Line(x, old, "actual", faint=True), Line(x, new, "counterfactual")])
            for key, (old, new) in pairs.items()
        ]
        workspace.plot(f"Counterfactual_{name}", Figure(f"Counterfactual: {name}", panels, dates=labels))
