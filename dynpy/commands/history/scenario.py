"""Replaying a smoothed history with something changed. The block and the Python method both end here."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.commands.history.processes import driven_processes
from dynpy.commands.history.record import Calendar, Record
from dynpy.errors import DataError, ModelError, warn
from dynpy.model.structure import Structure
from dynpy.simulate.steering import Hold, steer
from dynpy.solve.first_order import FirstOrder, SolveOptions, solve_first_order
from dynpy.solve.statics import Point

STARTS = ("smoothed", "steady")
MOVES = ("innovations", "levels")
_LAGGED = re.compile(r"(\w+)\(-(\d+)\)")


@dataclass(frozen=True, eq=False)
class Regime:
    """The model in which history is replayed. `slopes` are those of the observation trends, if they may differ."""

    structure: Structure
    solution: FirstOrder
    slopes: Floats | None = None


@dataclass(frozen=True, eq=False)
class Donor:
    """The other economy's smoothed shocks. Saved results have no `record`."""

    shocks: Mapping[str, Floats]
    calendar: Calendar
    record: Record | None = None

    @staticmethod
    def of(record: Record) -> Donor:
        return Donor(dict(zip(record.structure.shocks, record.past.shocks.T, strict=True)), record.calendar, record)


@dataclass(frozen=True, eq=False)
class Change:
    """A shock's or a variable's path over the replayed periods becomes `scale` * path + `shift`, except at NaN."""

    scale: Floats
    shift: Floats

    def applied(self, path: Floats) -> Floats:
        return np.asarray(np.where(self.scale == 0, 0.0, self.scale * path) + self.shift)


@dataclass(frozen=True, eq=False)
class Scenario:
    """`periods` are places in the sample. `adjust` has a shock for each variable in `changes`, in order."""

    periods: range
    regime: Regime
    donor: Donor | None = None
    take: Sequence[str] = ()
    zero: Sequence[str] = ()
    changes: Mapping[str, Change] = field(default_factory=dict)
    adjust: Sequence[str] = ()
    start: str = STARTS[0]
    move: str = MOVES[0]


def solve_regime(record: Record, model: CompiledModel, steady: Point) -> Regime:
    """A replay needs no unconditional variance, so a unit root is allowed."""
    options = record.problem.solve_options
    options = replace(options, qz_criterium=max(options.qz_criterium, SolveOptions.qz_criterium))
    own = zip(record.structure.parameters, record.evaluated.steady.parameters, strict=True)
    values = dict(zip(model.structure.parameters, steady.parameters, strict=True))
    parameters = np.array([values.get(name, value) for name, value in own])
    slopes, _ = record.problem.filtering.offsets(parameters, np.zeros(len(record.structure.states)))
    if not np.isfinite(slopes).all():
        raise ModelError("these parameters leave an observation trend with no finite slope")
    return Regime(model.structure, solve_first_order(model, steady, options)[1], slopes)


def replayed_periods(first: int, last: int) -> range:
    if last < first:
        raise DataError("last_period comes before first_period")
    return range(first, last + 1)


def actual_series(record: Record, periods: range) -> dict[str, Floats]:
    """The smoothed variables and shocks, by name."""
    return _by_name(record.structure, record.levels[periods], record.past.shocks[periods])


def replay(record: Record, scenario: Scenario) -> dict[str, Floats]:
    """The counterfactual variables and shocks, by name."""
    structure, solution = scenario.regime.structure, scenario.regime.solution
    actual, nothing = actual_series(record, scenario.periods), np.zeros(len(scenario.periods))
    lost = [name for name in record.structure.shocks if name not in (*structure.shocks, *scenario.zero)]
    if lost := [name for name in lost if actual[name].any()]:
        raise ModelError(f"the model of the replay lacks the shocks {', '.join(lost)}", hint="set them to zero")
    shocks = {name: actual[name] if name in record.structure.shocks else nothing for name in structure.shocks}
    taken, holds = _from_donor(record, scenario)
    shocks |= taken | {name: nothing for name in scenario.zero if name in shocks}
    centre = solution.mean + _renumbered(_trends(record, scenario), record.structure, structure)
    held = [name for name in scenario.changes if name not in shocks]
    if len(held) != len(scenario.adjust):
        message = f"{len(held)} variable(s) are held on a path, but {len(scenario.adjust)} shock(s) adjust"
        raise ModelError(message, hint="name one shock in adjust for each held variable")
    for name, change in scenario.changes.items():
        if name in shocks:
            changed = change.applied(shocks[name])
            shocks[name] = np.where(np.isnan(changed), shocks[name], changed)
    for name, shock in zip(held, scenario.adjust, strict=True):
        if name not in actual and np.nansum(np.abs(scenario.changes[name].scale)):
            raise ModelError(f"{name} has no smoothed history to change", hint="give its values")
        row, path = structure.variables.index(name), scenario.changes[name].applied(actual.get(name, nothing))
        holds.append(Hold(row, structure.shocks.index(shock), path - centre[:, row], f"{name} with {shock}"))
    given = np.reshape(list(shocks.values()), (len(shocks), len(nothing))).T
    deviations, backed_out = steer(solution, _inherited(record, scenario), given, holds)
    return _by_name(structure, deviations + centre, backed_out)


def _trends(record: Record, scenario: Scenario) -> Floats:
    """What is added to the model's variables. A trend with another slope leaves the old one as the replay begins."""
    added = record.added[scenario.periods]
    if scenario.regime.slopes is not None:
        steeper = scenario.regime.slopes - record.evaluated.smoothed.slopes[0]
        added[:, record.problem.observed] += np.outer(np.arange(1, len(added) + 1), steeper)
    return added


def _by_name(structure: Structure, levels: Floats, shocks: Floats) -> dict[str, Floats]:
    return dict(zip(structure.variables, levels.T, strict=False)) | dict(zip(structure.shocks, shocks.T, strict=True))


def _from_donor(record: Record, scenario: Scenario) -> tuple[dict[str, Floats], list[Hold]]:
    """The innovations that are taken, and the processes that are held on the donor's paths."""
    donor, structure = scenario.donor, scenario.regime.structure
    names = [name for name in dict.fromkeys(scenario.take) if name not in scenario.zero]
    if not names:
        return {}, []
    assert donor
    if missing := [name for name in names if name not in donor.shocks or name not in structure.shocks]:
        raise ModelError(f"{', '.join(missing)} must be a shock in both economies to be taken")
    places = _matching(record.calendar, donor.calendar, scenario.periods)
    processes = driven_processes(structure) if scenario.move == "levels" else {}
    holds = []
    for shock in (name for name in names if name in processes):
        if shock in scenario.changes or shock in scenario.adjust:
            raise ModelError(f"{shock} keeps {processes[shock]} on the other economy's path, so it cannot be changed")
        holds.append(_level_hold(scenario.regime, donor, shock, processes[shock], places))
    return {name: donor.shocks[name][places] for name in names}, holds


def _level_hold(regime: Regime, donor: Donor, shock: str, process: str, places: list[int]) -> Hold:
    if not donor.record:
        raise ModelError("move=levels needs the other economy's .mod file, and not its saved results")
    theirs, past, ours = donor.record.structure, donor.record.past, regime.solution
    if driven_processes(theirs).get(shock) != process or past.solution.in_logs != ours.in_logs:
        raise ModelError(f"{shock} drives {process} here, but not the same variable in the other economy")
    here = regime.structure.variables.index(process), regime.structure.shocks.index(shock)
    there = theirs.variables.index(process), theirs.shocks.index(shock)
    path = past.deviations[places, there[0]]
    if not np.isclose(ours.mean[here[0]], past.solution.mean[there[0]], rtol=1e-9, atol=1e-12):
        if not past.solution.impact[there]:
            raise ModelError(f"{shock} does not move {process} in the other economy")
        path = path * ours.impact[here] / past.solution.impact[there]
    return Hold(*here, path, f"{process} with {shock}")


def _matching(ours: Calendar, theirs: Calendar, periods: range) -> list[int]:
    if not (ours.dates and theirs.dates):
        if ours.periods != theirs.periods:
            message = f"the samples have {ours.periods} and {theirs.periods} periods, and no dates to match them by"
            raise DataError(message)
        return list(periods)
    if missing := [ours.dates[place] for place in periods if ours.dates[place] not in theirs.dates]:
        hint = f"it runs from {theirs.dates[0]} to {theirs.dates[-1]}; set first_period and last_period"
        raise DataError(f"the other economy's sample lacks {missing[0]}", hint=hint)
    return [theirs.dates.index(ours.dates[place]) for place in periods]


def _inherited(record: Record, scenario: Scenario) -> Floats:
    """The first period before its shocks. The states keep their smoothed levels, even if the steady state moves."""
    structure, solution, first = scenario.regime.structure, scenario.regime.solution, scenario.periods[0]
    if scenario.start == "steady":
        return np.zeros(len(solution.mean))
    old, past = record.structure, record.past
    before = past.deviations[first - 1, past.solution.states] if first else past.initial_state
    levels = zip(past.solution.states, before + past.solution.mean[past.solution.states], strict=True)
    known = {old.dated_name(index, -1): level for index, level in levels}
    if old.all_variables != structure.all_variables:
        known = {name: level for name, level in known.items() if not name.startswith("AUX_")}
    state = np.zeros(len(solution.states))
    for k, index in enumerate(solution.states):
        name = structure.dated_name(index, -1)
        lagged = _LAGGED.fullmatch(name)
        source, t = (lagged[1], first - int(lagged[2])) if lagged else ("", -1)
        if name in known:
            state[k] = known[name] - solution.mean[index]
        elif t >= 0 and source in old.variables:
            state[k] = (past.deviations[t] + past.solution.mean)[old.variables.index(source)] - solution.mean[index]
        elif t >= 0 and source in old.shocks:
            state[k] = past.shocks[t, old.shocks.index(source)]
        else:
            warn(f"{name} has no smoothed value, so it starts at its steady state")
    # A wide or diffuse start of the filter lets the first period differ from what any earlier state would give.
    unexplained = np.zeros_like(past.inherited) if first else past.inherited - past.solution.transition @ before
    return np.asarray(solution.transition @ state + _renumbered(unexplained, old, structure))


def _renumbered(values: Floats, old: Structure, new: Structure) -> Floats:
    """From one model's variables, along the last axis, to another's. Those that only the second has are zero."""
    if old.all_variables == new.all_variables:
        return values
    moved = np.zeros((*values.shape[:-1], len(new.all_variables)))
    for index, name in enumerate(new.variables):
        if name in old.variables:
            moved[..., index] = values[..., old.variables.index(name)]
    return moved
