"""`estimation`: the mode, the chains, and the smoother at the estimate."""

from __future__ import annotations

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.commands.estimation import plots, recursive, results, smoothing
from dynpy.commands.estimation.dated import keep_dated_sample
from dynpy.commands.estimation.estimated_params import starting_values
from dynpy.commands.estimation.posing import problem_in_force, warn_of_stale_values
from dynpy.commands.posterior.comparison import data_digest
from dynpy.commands.posterior.histories import report_simulated_histories
from dynpy.commands.posterior.reports import forget_draws, report_outlook
from dynpy.commands.sampling import results as chains
from dynpy.commands.sampling.plan import sampling_in_force, windows_ahead
from dynpy.commands.settings import Settings
from dynpy.commands.workspace import Calibration, Workspace
from dynpy.errors import DataError, EstimationError, notice
from dynpy.estimate import stages
from dynpy.estimate.mode_file import mode_contents, read_mode
from dynpy.estimate.peak import Mode
from dynpy.estimate.posterior import Posterior, open_posterior
from dynpy.estimate.problem import Problem
from dynpy.estimate.samplers.options import Method
from dynpy.estimate.sampling import Draws
from dynpy.estimate.sequence import Listener, Plan, run_estimation
from dynpy.solve.kinks import warn_of_kinks
from dynpy.syntax import tree
from dynpy.syntax.files import find_file


def estimation(command: tree.Command, workspace: Workspace) -> None:
    settings = workspace.settings
    if not any(option.name.lower() == "order" for option in command.options):
        settings.order = 1
    warn_of_kinks(workspace.structure, has_regimes=True)
    rows = workspace.chosen_variables(command.names)
    if not keep_dated_sample(command, workspace) and (windows := recursive.windows_of(command)):
        ahead = windows_ahead(workspace, windows.names)
        recursive.estimate_each(workspace, windows, partial(_estimate, workspace, rows, ahead=ahead))
    else:
        _estimate(workspace, rows)


def _estimate(
    workspace: Workspace, rows: Ints, window: str = "", earlier: Floats | None = None, ahead: Container[str] = ()
) -> stages.Estimate | None:
    """One sample. If it is one of several, it has the name `window`, and may start from the `earlier` mode."""
    settings = workspace.settings
    forget_draws(workspace)
    problem = problem_in_force(workspace, workspace.estimated.values(), at_order=True)
    if settings.simulation_smoother:
        problem.require_linear("the simulation smoother")
    if settings.consider_only_observed:
        rows = problem.observed
    if not problem.estimated:
        if not settings.smoother:
            raise EstimationError("there is nothing to estimate", hint="add an estimated_params block")
        if problem.has_particles:
            problem.require_linear("the smoother")
        evaluated = stages.evaluate(problem, np.zeros(0))
        workspace.update(parameters=evaluated.steady.parameters, variables=evaluated.steady.variables)
        # The smoother copes with too few shocks, for which there is no likelihood.
        with suppress(EstimationError), open_posterior(problem, np.zeros(0), 1) as likelihood:
            results.report_start(workspace, likelihood)
        smoothing.report_history(workspace, problem, evaluated, rows)
        if settings.simulation_smoother:
            report_simulated_histories(workspace, problem, evaluated, rows)
        return None
    warn_of_stale_values(problem, workspace.lineage.origins)
    start, hessian = first_values(workspace, problem) if earlier is None else (earlier, None)
    sampling = sampling_in_force(workspace, window, is_ahead=window in ahead) if problem.is_bayesian else None
    is_chosen = settings.load_mh_file or settings.posterior_sampling_method != Method.RANDOM_WALK.value
    if is_chosen and not problem.is_bayesian:
        notice("estimated_params gives no priors, so the likelihood is maximised and no sampler runs")
    plan = Plan(
        start,
        sampling,
        workspace.next_seed() if sampling else None,
        searches=bool(settings.mode_compute),
        iterations=settings.mode_iterations,
        restarts=settings.mode_restarts,
        hessian=hessian,
        measures=_seeks_a_mode(settings) and settings.cova_compute,
    )
    estimate = run_estimation(problem, plan, workspace.jobs, _Reporter(workspace, rows))
    if sampling and sampling.draws:
        workspace.say(f"\nKernels: {'native' if workspace.model.library.path else 'tape'}")
    return estimate


def calibration_at(estimate: stages.Estimate) -> Calibration:
    return Calibration.of(estimate.evaluated.steady, estimate.problem.at(estimate.point)[1])


def first_values(workspace: Workspace, problem: Problem) -> tuple[Floats, Floats | None]:
    """The first values, and the Hessian there if a mode file has it."""
    name, folder = workspace.settings.mode_file, workspace.file.folder
    if not name:
        return starting_values(problem, use_calibration=workspace.starts_at_calibration), None
    path = find_file(name, [folder, workspace.folder.path("mode").parent], (".mat", ""))
    if not path:
        raise DataError(f"the mode file '{name}' was not found in {folder}")
    stored, hessian = read_mode(path, problem.estimated)
    if missing := [item.label for item, value in zip(problem.estimated, stored, strict=True) if np.isnan(value)]:
        if not workspace.settings.mode_compute:
            raise DataError(
                f"{path.name} has no value for {', '.join(missing)}", hint="search again with mode_compute=4"
            )
        notice(f"{path.name} has no value for {', '.join(missing)}, so the initial value is used")
    started = (
        replace(item, start=item.start if np.isnan(v) else v) for item, v in zip(problem.estimated, stored, strict=True)
    )
    return starting_values(
        replace(problem, estimated=tuple(started)), use_calibration=workspace.starts_at_calibration
    ), hessian


def _seeks_a_mode(settings: Settings) -> bool:
    return bool(settings.mode_compute or settings.mode_file)


class _Reporter(Listener):
    """Prints and stores each stage's results, for the variables in `rows`."""

    def __init__(self, workspace: Workspace, rows: Ints) -> None:
        super().__init__(workspace.console.progress)
        self.workspace, self.rows = workspace, rows

    def started(self, posterior: Posterior) -> None:
        results.report_start(self.workspace, posterior)
        self.workspace.oo["data_digest"] = data_digest(posterior.problem)

    def found_mode(self, posterior: Posterior, mode: Mode) -> None:
        workspace, settings = self.workspace, self.workspace.settings
        if settings.mode_compute and workspace.saves:
            workspace.folder.save_mat("mode", mode_contents(posterior.problem.estimated, mode))
        if _seeks_a_mode(settings):
            results.report_mode(workspace, posterior.problem, mode)
        if settings.mode_check and workspace.draws_plots:
            plots.plot_mode_check(workspace, posterior, mode)

    def drew(self, posterior: Posterior, draws: Draws) -> None:
        chains.report_draws(self.workspace, posterior.problem, draws)
        if not self.workspace.settings.nodiagnostic:
            chains.report_convergence(self.workspace, posterior.problem, draws)

    def concluded(self, posterior: Posterior, estimate: stages.Estimate) -> None:
        """Leave the model at the estimate, as later commands expect."""
        workspace, settings, problem, draws = self.workspace, self.workspace.settings, estimate.problem, estimate.draws
        workspace.estimate, workspace.calibration = estimate, calibration_at(estimate)
        smoothing.report_history(workspace, problem, estimate.evaluated, self.rows, forecasts=not draws)
        if not problem.has_particles:
            report_outlook(workspace, estimate, self.rows)
        if workspace.draws_plots and problem.is_bayesian:
            if draws:
                plots.plot_draws(workspace, problem, estimate.mode, draws)
            elif settings.plot_priors:
                plots.plot_priors(workspace, problem)
