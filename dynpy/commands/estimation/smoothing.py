"""`calib_smoother`, and the smoothed history that `estimation` reports too."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.commands.estimation.dated import keep_dated_sample
from dynpy.commands.estimation.posing import problem_in_force
from dynpy.commands.fields import by_name
from dynpy.commands.history.forecasts import report_forecast
from dynpy.commands.history.record import Record
from dynpy.commands.nonlinear.reports import report_particles, report_regimes
from dynpy.commands.posterior.histories import report_simulated_histories
from dynpy.commands.rule_fields import decision_order, decision_rule_fields
from dynpy.commands.workspace import Workspace
from dynpy.errors import EstimationError
from dynpy.estimate import stages, uncertainty
from dynpy.estimate.problem import Problem
from dynpy.estimate.systems import Systems
from dynpy.output.figures import Figure, Line, Panel
from dynpy.output.tables import Table
from dynpy.solve.expansion import random_shocks
from dynpy.solve.kinks import warn_of_kinks
from dynpy.solve.statics import all_levels
from dynpy.syntax import tree

_FIELDS = ("Smoothed", "Updated", "Filtered", "SimulationSmoother")


@dataclass
class LastSmoothed:
    """The last run of the smoother, kept with `workspace.state`. Both are None before the first."""

    problem: Problem | None = None
    evaluated: stages.Evaluated | None = None


def calib_smoother(command: tree.Command, workspace: Workspace) -> None:
    settings = workspace.settings
    settings.order, settings.smoother = 1, True
    warn_of_kinks(workspace.structure, has_regimes=True)
    rows = workspace.chosen_variables(command.names)
    keep_dated_sample(command, workspace)
    chosen, settings.parameter_set = settings.parameter_set, "calibration"  # the one option that does not persist
    problem, values = posed(workspace, chosen)
    evaluated = stages.evaluate(problem, values)
    if chosen == "calibration":
        workspace.update(parameters=evaluated.steady.parameters, variables=evaluated.steady.variables)
    report_history(workspace, problem, evaluated, rows, forecasts=False)
    if settings.simulation_smoother:
        report_simulated_histories(workspace, problem, evaluated, rows)
    workspace.say(
        "\n" + textwrap.fill(f"Smoothed {len(problem.sample.values)} periods of {', '.join(problem.sample.names)}.", 80)
    )


def report_history(
    workspace: Workspace, problem: Problem, evaluated: stages.Evaluated, rows: Ints, *, forecasts: bool = True
) -> None:
    """An earlier forecast goes, so that it cannot pass for one from this history."""
    workspace.oo.pop("forecast", None)
    workspace.folder.withdraw("forecast", "Forecast")
    report_smoother(workspace, problem, evaluated, rows, forecasts=forecasts)


def report_smoother(
    workspace: Workspace, problem: Problem, evaluated: stages.Evaluated, rows: Ints, *, forecasts: bool
) -> None:
    oo, structure, settings, solution = workspace.oo, workspace.structure, workspace.settings, evaluated.solution
    last = workspace.state(LastSmoothed)
    last.problem, last.evaluated = problem, evaluated
    for field in [field for field in oo if field.startswith(_FIELDS)]:
        del oo[field]
    workspace.folder.withdraw("smoothed", "Smoothed", "drawn", "Drawn")
    oo["steady_state"] = all_levels(workspace.model, evaluated.steady)
    oo["last_steady_state"] = evaluated.steady.variables
    oo.get("occbin", {}).pop("smoother", None)
    if problem.has_particles:
        last.problem = last.evaluated = None
        report_particles(workspace, problem, evaluated)
        return
    oo["dr"] = decision_rule_fields(structure, solution)
    filtered = np.argsort(decision_order(structure))[np.union1d(structure.states, problem.observed)]
    oo["dr"]["restrict_var_list"] = np.sort(filtered) + 1.0
    oo["Smoother"] = {"SteadyState": solution.mean, "loglinear": settings.loglinear}
    oo |= _series(workspace, record := Record.of(problem, evaluated))
    if not problem.regime_smoother:
        _report_uncertainty(workspace, evaluated.systems(problem))
    if steps := settings.filter_step_ahead:
        oo["FilteredVariablesKStepAhead"] = _steps_ahead(problem, evaluated, steps)
    if problem.regime_smoother:
        report_regimes(workspace, problem, evaluated)
    elif forecasts and settings.forecast:
        report_forecast(workspace, *record.forecast(settings.forecast), rows, record)
    names = [structure.variables[row] for row in rows]
    _show(workspace, problem, "variables", names, record.levels[:, rows])
    _show(workspace, problem, "shocks", structure.shocks, evaluated.smoothed.shocks[0])


def _series(workspace: Workspace, record: Record) -> dict[str, dict[str, Floats]]:
    """Fields of `oo_`."""
    names, solution, smoothed = workspace.structure.all_variables, record.evaluated.solution, record.evaluated.smoothed
    centre = smoothed.mean[0] + record.beyond_model(record.calendar.periods + 1)
    series = {
        "SmoothedVariables": by_name(names, smoothed.variables[0] + centre[:-1]),
        "UpdatedVariables": by_name(names, smoothed.updated[0] + centre[:-1]),
        "SmoothedShocks": by_name(workspace.structure.shocks, smoothed.shocks[0]),
    }
    if smoothed.errors.any():
        series["SmoothedMeasurementErrors"] = by_name(record.problem.sample.names, smoothed.errors[0])
    if workspace.settings.filtered_vars or workspace.settings.filter_step_ahead:
        series["FilteredVariables"] = by_name(names, smoothed.expected(solution, 0, 1) + centre[1:])
    return series


def _report_uncertainty(workspace: Workspace, systems: Systems) -> None:
    oo, settings, steps = workspace.oo, workspace.settings, workspace.settings.filter_step_ahead
    if settings.filter_covariance:
        oo["Smoother"]["Variance"] = uncertainty.predicted_variances(systems)
        if steps:
            oo["FilteredVariablesKStepAheadVariances"] = uncertainty.variances_ahead(systems, steps)
    if settings.smoothed_state_uncertainty:
        oo["Smoother"]["State_uncertainty"] = uncertainty.smoothed_variances(systems)
    if settings.filter_decomposition:
        parts = uncertainty.contributions_ahead(systems, steps or (1,))
        oo["FilteredVariablesShockDecomposition"] = parts[:, :, random_shocks(workspace.structure)]


def _steps_ahead(problem: Problem, evaluated: stages.Evaluated, steps: Sequence[int]) -> Floats:
    """Steps x variables x periods: what was expected of each period, that many steps before it."""
    updated, solution = evaluated.smoothed.updated[0], evaluated.solution
    table = np.zeros((len(steps), len(updated) + max(steps), updated.shape[1]))
    added = problem.beyond_model(evaluated.smoothed.slopes[0], table.shape[1])
    for index, step in enumerate(steps):
        reached = slice(step, step + len(updated))
        table[index, reached] = evaluated.smoothed.expected(solution, 0, step) + added[reached]
    return np.asarray(table + solution.mean).transpose(0, 2, 1)


def _show(workspace: Workspace, problem: Problem, kind: str, names: Sequence[str], values: Floats) -> None:
    sample = problem.sample
    labels = sample.dates or [str(sample.first + t + 1) for t in range(len(values))]
    workspace.report(f"smoothed_{kind}", Table("", names, labels, values, corner="period"), show=False)
    if workspace.draws_plots:
        x = np.arange(1.0, len(labels) + 1)
        panels = [
            Panel(workspace.title_of(name), [Line(x, values[:, k])], zero_line=kind == "shocks")
            for k, name in enumerate(names)
            if np.ptp(values[:, k]) > 1e-10
        ]
        workspace.plot(f"Smoothed{kind.title()}", Figure(f"Smoothed {kind}", panels, dates=labels))


def posed(workspace: Workspace, chosen: str) -> tuple[Problem, Floats]:
    """The sample in force, and the estimated values of the `chosen` parameter set."""
    estimated = () if chosen == "calibration" else workspace.estimated.values()
    problem = problem_in_force(workspace, estimated)
    return problem, np.zeros(0) if chosen == "calibration" else parameter_set(workspace, problem, chosen)


def parameter_set(workspace: Workspace, problem: Problem, chosen: str) -> Floats:
    """The estimated values that the option `parameter_set` names, for any choice but `calibration`."""
    if chosen == "prior_mean" and problem.is_bayesian:
        return np.array([item.prior.mean for item in problem.estimated])
    try:
        found = workspace.oo[chosen]
        return np.array([found[item.group]["_".join(item.names)] for item in problem.estimated])
    except KeyError:
        raise EstimationError(f"no earlier estimation has found the {chosen.replace('_', ' ')}") from None
