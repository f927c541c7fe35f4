"""The values to be examined, and the point at which to examine them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.estimation.filter_blocks import FilterBlocks
from dynpy.commands.estimation.observations import require_observed
from dynpy.commands.estimation.posing import without_data
from dynpy.commands.modfile import ModFile
from dynpy.commands.perturbation.solving import order_needed
from dynpy.commands.settings import Settings
from dynpy.commands.workspace import Calibration
from dynpy.errors import EstimationError
from dynpy.estimate.estimated import Estimated, Role
from dynpy.estimate.implied import Solver
from dynpy.estimate.priors import Prior
from dynpy.estimate.problem import Problem
from dynpy.solve.kinks import warn_of_kinks


def solver_for(
    file: ModFile,
    calibration: Calibration,
    settings: Settings,
    estimated: Iterable[Estimated],
    blocks: FilterBlocks | None = None,
) -> Solver:
    """For a problem with no data. A unit root counts as stable. Of `blocks`, only the observation trends count."""
    require_observed(file)
    trends = FilterBlocks(slopes=blocks.slopes) if blocks else None
    problem = without_data(file, calibration, replace(settings, order=1), estimated, trends)
    warn_of_kinks(file.model.structure)
    return Solver(problem, order_needed(file.model.structure, settings), settings.pruning)


def everything(file: ModFile, calibration: Calibration) -> list[Estimated]:
    """The standard deviation of each random shock, and each parameter that has a value."""
    structure = file.model.structure
    valued = np.array(structure.parameters, dtype=str)[~np.isnan(calibration.point.parameters)].tolist()
    named = [(Role.DEVIATION, name) for name in structure.shocks if name not in structure.deterministic]
    named += [(Role.PARAMETER, name) for name in valued]
    symbols = [(role, symbol) for role, name in named if (symbol := structure.symbols.get(name))]
    if not symbols:
        raise EstimationError("the model has neither parameters nor shocks to identify")
    return [Estimated(role, (symbol.name,), False, Prior(), symbol.at) for role, symbol in symbols]


def calibrated_values(problem: Problem) -> Floats:
    values = problem.calibrated
    for item, value in zip(problem.estimated, values, strict=True):
        if not np.isfinite(value):
            raise EstimationError(f"{item.label} has no calibrated value", item.at)
    return values


def prior_values(problem: Problem, chosen: str) -> Floats:
    """`chosen` is prior_mean, prior_median or prior_mode."""
    centre = {"prior_mean": lambda p: p.mean, "prior_median": lambda p: p.quantile(0.5), "prior_mode": _mode}[chosen]
    values = np.array([centre(item.prior) for item in problem.estimated])
    for item in np.array(problem.estimated)[~np.isfinite(values)]:
        hint = "choose another parameter_set"
        raise EstimationError(f"{item.label} has no {chosen.replace('_', ' ')}", item.at, hint=hint)
    return values


def _mode(prior: Prior) -> float:
    from scipy.optimize import minimize_scalar

    low, high = prior.quantile(1e-6), prior.quantile(1 - 1e-6)
    if prior.log_density(low) == prior.log_density(middle := prior.quantile(0.5)):
        return middle
    options = {"xatol": 1e-9 * (middle - low)}
    return float(minimize_scalar(lambda x: -prior.log_density(x), bounds=(low, high), options=options).x)
