"""Runs Markov chains as series of short tasks. A task carries its chain's whole state, random stream included."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from types import ModuleType
from typing import NamedTuple

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError, warn
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.peak import Mode
from dynpy.estimate.posterior import Posterior
from dynpy.estimate.problem import Problem
from dynpy.estimate.samplers import metropolis, nuts, slicing
from dynpy.estimate.samplers.options import Method, Sampling
from dynpy.estimate.samplers.record import Record
from dynpy.estimate.samplers.state import State, random_stream, seeded

WALKERS: Mapping[Method, ModuleType] = {
    Method.RANDOM_WALK: metropolis,
    Method.INDEPENDENT: metropolis,
    Method.SLICE: slicing,
    Method.NUTS: nuts,
}
"""Each has `STATISTICS`, `begin` and `advance`. A state's `step` is negative during the warm-up."""

_SECONDS_A_TASK = 1.0
_FIRST_BUDGET = 8
_MOST_NUMBERS = 2**18


def start_chains(posterior: Posterior, mode: Mode, sampling: Sampling, seed: np.random.SeedSequence) -> list[State]:
    problem, walker = posterior.problem, WALKERS[sampling.method]
    factor = np.ascontiguousarray(_factor(problem, mode, sampling))
    scale = sampling.scatter_factor * metropolis.first_scale(sampling, len(factor)) if walker is metropolis else 1.0
    scatter = (sampling.scatter_scale or scale) * factor
    states = []
    for index, child in enumerate(seed.spawn(sampling.chains)):
        state, point = seeded(child), _given_start(posterior, mode, sampling, index)
        if point is None and walker is metropolis and sampling.chains == 1:
            point = mode.point
        elif point is None:
            with random_stream(state) as generator:
                point = _scattered(posterior, mode.point, scatter, generator)
        state |= {"point": np.array(point), "density": posterior(point), "accepted": 0.0, "evaluations": 0}
        states.append(state | walker.begin(problem, mode, factor, sampling, point))
    return states


class _Stretch(NamedTuple):
    """A task: work on a chain until it has `target` draws, or `budget` evaluations are spent."""

    chain: int
    method: Method
    state: State
    target: int
    budget: int
    most_budget: int


def run_chains(posterior: Posterior, method: Method, record: Record, advance: Callable[[int, str], None]) -> None:
    """Until each chain has `record.target` draws."""
    most = max(_MOST_NUMBERS // record.width, 1)
    tasks = [
        _Stretch(chain, method, state, record.target, _FIRST_BUDGET, most)
        for chain, state in enumerate(record.states)
        if state["step"] < record.target
    ]
    with closing(posterior.relay(_advance, tasks)) as results:
        for chain, state, rows in results:
            record.append(chain, state, rows)
            record.save_if_due()
            done, accepted = sum(record.counts), sum(state["accepted"] for state in record.states)
            advance(done, f"{accepted / done:.0%} accepted" if done else "tuning")


def _advance(evaluator: Evaluator, task: _Stretch) -> tuple[tuple[int, State, Floats], _Stretch | None]:
    """The chain's new state and rows, and its next task. The clock sizes that, which changes no draw."""
    began, state, walker = time.monotonic(), dict(task.state), WALKERS[task.method]
    limit = state["evaluations"] + task.budget
    blocks = [np.zeros((0, len(state["point"]) + 1 + len(walker.STATISTICS)))]
    with random_stream(state) as generator:
        while (most := min(task.target - state["step"], limit - state["evaluations"])) > 0:
            counts = state["step"] >= 0
            rows = walker.advance(evaluator, state, generator, most)
            if counts:
                blocks.append(rows)
    growth = min(_SECONDS_A_TASK / max(time.monotonic() - began, 1e-6), 8)
    following = task._replace(state=state, budget=int(np.clip(growth * task.budget, 1, task.most_budget)))
    return (task.chain, state, np.vstack(blocks)), following if state["step"] < task.target else None


def _factor(problem: Problem, mode: Mode, sampling: Sampling) -> Floats:
    """A square root of the covariance that the first moves follow."""
    priors = [item.prior for item in problem.estimated]
    if not isinstance(sampling.jumps, str):
        return np.asarray(np.linalg.cholesky(sampling.jumps), dtype=float)
    if sampling.jumps == "identity_matrix":
        return np.eye(len(priors))
    if sampling.jumps == "prior_variance":
        for item in problem.estimated:
            if np.isinf(item.prior.deviation):
                raise EstimationError(f"the prior of {item.label} has no finite variance to jump by", item.at)
        return np.diag([prior.deviation for prior in priors])
    if mode.curvature:
        return mode.curvature.factor()
    return np.diag([(prior.quantile(0.84) - prior.quantile(0.16)) / 2 for prior in priors])


def _given_start(posterior: Posterior, mode: Mode, sampling: Sampling, index: int) -> Floats | None:
    if not sampling.starts:
        return None
    given, estimated = sampling.starts[index % len(sampling.starts)], posterior.problem.estimated
    point = np.array([given.get(item.label, value) for item, value in zip(estimated, mode.point, strict=True)])
    if np.isfinite(posterior(point)):
        return point
    warn(f"the model or its priors reject the earlier run's last draw, so chain {index + 1} starts near the mode")
    return None


def _scattered(posterior: Posterior, centre: Floats, spread: Floats, generator: np.random.Generator) -> Floats:
    """A random point near `centre`, reflected at the priors' bounds, and nearer each time that the model rejects it."""
    lower, upper = posterior.problem.prior_bounds
    for attempt in range(1000):
        move = 0.99**attempt * spread @ generator.standard_normal(len(spread))
        trial: Floats = centre + np.where((centre + move < lower) | (centre + move > upper), -move, move)
        if np.isfinite(posterior(trial)):
            return trial
    raise EstimationError("the model rejects every point near the mode, so no chain can start")
