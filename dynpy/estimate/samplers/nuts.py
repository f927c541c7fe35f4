"""The No-U-Turn sampler (Hoffman and Gelman 2014), with the multinomial choice of Betancourt (2017).

It moves in unbounded coordinates. `factor` whitens them, so momenta are standard normal.
"""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.peak import Mode
from dynpy.estimate.problem import Problem
from dynpy.estimate.samplers import adaptation
from dynpy.estimate.samplers.options import Sampling
from dynpy.estimate.samplers.state import State
from dynpy.estimate.samplers.trajectory import Trajectory
from dynpy.estimate.samplers.unbounded import Unbounded

STATISTICS = ("acceptance_rate", "diverging", "at_edge", "tree_depth", "n_steps", "energy")

_WARMUP = 300
_TARGET = 0.9
"""On Smets and Wouters (2007), 0.8 gives no more effective draws for each gradient, and some divergences."""
_DIVERGENCE = 1000.0


def begin(problem: Problem, mode: Mode, factor: Floats, sampling: Sampling, point: Floats) -> State:
    """The first metric is the Hessian in the new coordinates, taken a little inside any bound."""
    lower, upper = problem.prior_bounds
    space, margin = Unbounded(lower, upper), np.minimum(np.linalg.norm(factor, axis=1) / 2, (upper - lower) / 20)
    slopes = space.at(space.coordinates(mode.point.clip(lower + margin, upper - margin)))[1]
    root = np.linalg.solve(factor, np.diag(slopes))
    precision = root.T @ root + np.diag(0.5 * space.is_bounded)
    warmup = _WARMUP if sampling.warmup is None else sampling.warmup
    return {
        "step": -warmup,
        "lower": lower,
        "upper": upper,
        "z": space.coordinates(point),
        "factor": np.ascontiguousarray(np.linalg.inv(np.linalg.cholesky(precision)).T),
        "depth": sampling.tree_depth,
        **adaptation.begin(len(point), warmup, sampling.acceptance_target or _TARGET),
    }


def advance(evaluator: Evaluator, state: State, generator: np.random.Generator, most: int) -> Floats:
    """One trajectory."""
    space, momentum = Unbounded(state["lower"], state["upper"]), generator.standard_normal(len(state["z"]))
    path = Trajectory(evaluator.gradient, space, state["factor"], state["scale"], _DIVERGENCE, generator)
    if "gradient" in state:
        path.resume(state["z"], momentum, state["density"], state["gradient"])
    elif not path.begin(state["z"], momentum):
        hint = "use another posterior_sampling_method"
        raise EstimationError("the log posterior has no gradient where a chain starts", hint=hint)
    depth = path.run(state["depth"])
    state["z"], state["point"], state["density"], state["gradient"], energy = path.chosen()
    # The edge of the model's domain is met at any step size, so it must not shrink the step.
    acceptance = path.acceptance / max(path.steps - path.at_edge, 1)
    if state["step"] < 0:
        adaptation.learn(state, acceptance)
    else:
        state["accepted"] += acceptance
    state["step"] += 1
    state["evaluations"] += path.steps
    statistics = [state["density"], acceptance, path.diverged, path.at_edge, depth, path.steps, energy]
    return np.append(state["point"], statistics)[None]
