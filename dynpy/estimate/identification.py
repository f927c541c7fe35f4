"""Local identification: the ranks of the derivatives of what the data could reveal, by the estimated values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import DynpyError, EstimationError
from dynpy.estimate import strength
from dynpy.estimate.estimated import Estimated, Role
from dynpy.estimate.extrapolation import Slope, slope
from dynpy.estimate.implied import Implied, Solver
from dynpy.estimate.problem import Problem
from dynpy.estimate.ranks import Rank, find_rank
from dynpy.estimate.signatures import TESTS, TRENDS, Design, noise_factor, rotations, signatures, spread_frequencies
from dynpy.simulate.stationary import stable_at_every_order, stable_part
from dynpy.solve.higher_order import HigherOrder
from dynpy.solve.statics import static_residuals

_FIRST_STEP = 1e-2
_LEAST_STEP = 1e-5
_MOST_LAGS = 10
_TRIES_PER_DRAW = 50


@dataclass(frozen=True)
class Request:
    """`lags` and `correlations` choose the moments; there are more lags if these give too few.

    With no `periods`, the strength is not measured.
    """

    tests: tuple[str, ...] = TESTS
    lags: int = 1
    correlations: bool = False
    tolerance: float = 1e-10
    periods: int | None = 300
    replications: int = 100


@dataclass(frozen=True, eq=False)
class Strength:
    """Least standard errors, when the other values are unknown and when they are known. `source` is a test's name."""

    joint: Floats
    alone: Floats
    source: str


@dataclass(frozen=True, eq=False)
class Analysis:
    """`wandering` names the observed variables that have a unit root. `shocks` counts measurement errors too."""

    problem: Problem
    values: Floats
    ranks: Mapping[str, Rank]
    jacobians: Mapping[str, Floats]
    wandering: tuple[str, ...]
    shocks: int
    lags: int
    strength: Strength | None


def analyse(solver: Solver, values: Floats, request: Request, random: np.random.Generator) -> Analysis:
    return _analyse(solver, values, request, random, solver(values))


def _analyse(
    solver: Solver, values: Floats, request: Request, random: np.random.Generator, implied: Implied
) -> Analysis:
    problem = solver.problem
    solver = _strict(solver.near(implied), implied)
    rule, measures = implied.rule, request.periods is not None
    part = stable_at_every_order(rule) if isinstance(rule, HigherOrder) else stable_part(rule)
    tests = tuple(test for test in TESTS if test in request.tests or (measures and test in ("spectrum", "moments")))
    frequencies = spread_frequencies(len(problem.model.structure.states), len(values))
    active = np.flatnonzero(noise_factor(implied).any(axis=0))
    longest = max(request.lags, min(_MOST_LAGS, (request.periods or _MOST_LAGS + 1) - 1))
    design = Design((*tests, TRENDS), longest, request.correlations, frequencies, part.stationary, active)
    kept = part.stationary[problem.observed]

    parts = signatures(implied, design)
    ends = np.cumsum([sum(numbers.size for numbers, _ in parts[test]) for test in tests])
    sizes = np.concatenate([np.broadcast_to(size, n.shape).ravel() for part in parts.values() for n, size in part])
    sizes = np.where(sizes > 0, sizes, 1.0)
    if (centre := _flat(design, implied)) is None:
        raise EstimationError("the model's moments are not finite at these values")
    units = np.array([_unit(item, value) for item, value in zip(problem.estimated, values, strict=True)])
    slopes = [_slope(solver, design, values, k, units[k], centre, sizes) for k in range(len(values))]
    jacobians = dict(zip(design.tests, np.split(np.transpose([found.value for found in slopes]), ends), strict=True))
    errors = dict(zip(design.tests, np.split(np.transpose([found.error for found in slopes]), ends), strict=True))
    if "moments" in tests:
        lags, count = _lags_needed(jacobians["moments"], errors["moments"], int(kept.sum()), request.lags, longest)
        design, jacobians["moments"] = replace(design, lags=lags), jacobians["moments"][:count]
        errors["moments"] = errors["moments"][:count]
    trends = np.where(np.abs(jacobians[TRENDS]) > 10 * errors[TRENDS], jacobians[TRENDS], 0.0)
    moving, ranks = trends.any(axis=1), {}
    for test in tests:
        seen, doubt = (np.vstack([rows[test], rows[TRENDS][moving]]) * units for rows in (jacobians, errors))
        nuisance = np.pad(rotations(implied, design), ((0, moving.sum()), (0, 0))) if test == "minimal" else None
        ranks[test] = find_rank(seen, doubt, request.tolerance, nuisance)

    measured = None
    if request.periods is not None:
        root, source, drift = None, "spectrum", trends[kept] * (request.periods + 1) / 2
        if solver.order == 1:
            neighbours = [_neighbours(solver, values, k, found) for k, found in enumerate(slopes)]
            root = strength.likelihood_information(implied, neighbours, kept, drift, request.periods)
        if root is None and kept.any():
            source = "moments"
            clean = np.where(np.abs(jacobians[source]) > 10 * errors[source], jacobians[source], 0.0)
            clean[: len(drift)] += drift
            root = strength.moment_information(implied, clean, design, request.periods, request.replications, random)
        if root is not None and moving.any():
            root = np.vstack([root, strength.trend_information(implied, trends, request.periods)])
        measured = None if root is None else Strength(*strength.deviations(root, ranks[source]), source)
    wandering = tuple(name for name, stays in zip(problem.sample.names, kept, strict=True) if not stays)
    ranks = {test: rank for test, rank in ranks.items() if test in request.tests}
    return Analysis(problem, values, ranks, jacobians, wandering, len(active), design.lags, measured)


def over_prior(
    solver: Solver, count: int, request: Request, random: np.random.Generator, *, uniform: bool
) -> Iterator[Analysis | None]:
    """Until `count` draws have been analysed; None for each one that is out of bounds or has no solution.

    `uniform` draws evenly between the bounds.
    """
    problem, request, done = solver.problem, replace(request, periods=None), 0
    lower, upper = problem.search_bounds
    if uniform and not np.isfinite(upper - lower).all():
        raise EstimationError("prior_range needs finite bounds on every value", hint="give bounds, or a prior_trunc")
    for _ in range(tries := _TRIES_PER_DRAW * count):
        shares = random.random(len(lower))
        values = np.array([item.prior.quantile(share) for item, share in zip(problem.estimated, shares, strict=True)])
        values = lower + shares * (upper - lower) if uniform else values
        within = np.all((lower <= values) & (values <= upper))
        yield (found := solver.attempt(values, partial(_analyse, solver, values, request, random)) if within else None)
        if (done := done + bool(found)) == count:
            return
    raise EstimationError(f"the model has a solution at only {done} of {tries} draws from the prior")


def _lags_needed(jacobian: Floats, errors: Floats, series: int, least: int, most: int) -> tuple[int, int]:
    """The fewest lags, from `least` up, at which as many moments move as there are values; and their rows."""
    counts = {lags: series * (series + 3) // 2 + lags * series**2 for lags in range(least, most + 1)}
    moving = np.concatenate([[0], np.cumsum((np.abs(jacobian) > 10 * errors).any(axis=1))])
    enough = min(jacobian.shape[1], moving[-1])
    return next((lags, count) for lags, count in counts.items() if moving[count] >= enough)


def _strict(solver: Solver, implied: Implied) -> Solver:
    """A closed form that holds only at these values must not pass for a steady state a short step away."""
    problem, options = solver.problem, solver.problem.steady_options
    if not (options.check and problem.model.structure.steady_state_block):
        return solver
    scale = 1 + np.abs(implied.steady.variables).max()
    residual = np.abs(static_residuals(problem.model, implied.steady)).max()
    tolerance = min(options.tolerance, max(1e-9 * scale, 1e3 * residual))
    return replace(solver, problem=replace(problem, steady_options=replace(options, tolerance=tolerance)))


def _unit(item: Estimated, value: float) -> float:
    return abs(value) if item.role == Role.DEVIATION and value else max(abs(value), 0.1)


def _moved(values: Floats, k: int, move: float) -> Floats:
    return np.asarray(values + move * (np.arange(len(values)) == k))


def _flat(design: Design, implied: Implied) -> Floats | None:
    parts = signatures(implied, design)
    found = np.concatenate([numbers.ravel() for test in design.tests for numbers, _ in parts[test]])
    return found if np.isfinite(found).all() else None


def _slope(solver: Solver, design: Design, values: Floats, k: int, unit: float, centre: Floats, sizes: Floats) -> Slope:
    def function(move: float) -> Floats | None:
        return solver.attempt(_moved(values, k, move), partial(_flat, design))

    if found := slope(function, centre, sizes, _FIRST_STEP * unit, _LEAST_STEP * (abs(values[k]) or unit)):
        return found
    item, reason = solver.problem.estimated[k], "its moments are not finite"
    try:
        solver(_moved(values, k, _FIRST_STEP * unit))
    except DynpyError as error:
        reason = error.message
    message = f"the model has no solution on either side of {item.label} = {values[k]:g}: {reason}"
    raise EstimationError(message, item.at, hint="list the other values in estimated_params, and leave this one out")


def _neighbours(solver: Solver, values: Floats, k: int, found: Slope) -> tuple[Implied, Implied, float]:
    up, down = (move / 64 for move in found.steps)
    return solver(_moved(values, k, up)), solver(_moved(values, k, down)), up - down
