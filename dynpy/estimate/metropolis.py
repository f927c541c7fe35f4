"""Random-walk Metropolis-Hastings, one thread to a chain.

Each chain draws from streams of its own, so the draws depend on the seed and not on the number of cores.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import EstimationError
from dynpy.estimate.evaluator import Evaluator
from dynpy.estimate.posterior import Posterior
from dynpy.estimate.random_walk import walk

_BLOCK = 100


@dataclass(frozen=True, eq=False)
class Chains:
    """`draws` is chains x draws x values, after the burn-in. `acceptance` covers the burn-in too."""

    draws: Floats
    log_posterior: Floats
    acceptance: Floats

    @property
    def pooled(self) -> Floats:
        return self.draws.reshape(-1, self.draws.shape[2])


@dataclass(frozen=True, eq=False)
class Proposal:
    """A jump is `jump` times a standard normal vector. A chain starts at `centre` plus `scatter` times another."""

    centre: Floats
    jump: Floats
    scatter: Floats


class _Chain:
    def __init__(self, evaluator: Evaluator, start: Floats, seed: np.random.SeedSequence) -> None:
        self.evaluator, self.point, self.density = evaluator, start, float(evaluator(start[None])[0])
        self.normals, self.uniforms = (np.random.default_rng(child) for child in seed.spawn(2))
        self.steps = self.accepted = 0

    def scatter(self, spread: Floats) -> None:
        """Move to a random point near this one, nearer each time that the model rejects it."""
        for attempt in range(1000):
            trial = self.point + 0.99**attempt * spread @ self.normals.standard_normal(len(spread))
            if np.isfinite(density := float(self.evaluator(trial[None])[0])):
                self.point, self.density = trial, density
                return
        raise EstimationError("the model rejects every point near the mode, so no chain can start")

    def advance(self, jump: Floats, count: int) -> tuple[Floats, Floats]:
        jumps = self.normals.standard_normal((count, len(jump))) @ jump.T
        draws, densities = np.empty_like(jumps), np.empty(count)
        log_uniforms = -self.uniforms.standard_exponential(count)
        self.accepted += walk(self.evaluator, self.point, self.density, jumps, log_uniforms, draws, densities)
        self.point, self.density, self.steps = draws[-1], densities[-1], self.steps + count
        return draws, densities


def run_chains(
    posterior: Posterior,
    proposal: Proposal,
    *,
    chains: int,
    draws: int,
    burn_in: int,
    seed: np.random.SeedSequence,
    on_progress: Callable[[int, float], None],
) -> Chains:
    """`on_progress` is told the draws made so far, in all chains, and the share of them that were accepted."""
    walkers = [_Chain(posterior.new_evaluator(), proposal.centre, child) for child in seed.spawn(chains)]
    kept = np.empty((chains, draws - burn_in, len(proposal.centre)))
    densities = np.empty(kept.shape[:2])
    stop = threading.Event()

    def run(index: int) -> None:
        chain = walkers[index]
        if chains > 1:
            chain.scatter(proposal.scatter)
        while chain.steps < draws and not stop.is_set():
            done = chain.steps - burn_in
            block = chain.advance(proposal.jump, min(_BLOCK, -done if done < 0 else draws - chain.steps))
            if done >= 0:
                kept[index, done : done + _BLOCK], densities[index, done : done + _BLOCK] = block

    running = [posterior.pool.submit(run, index) for index in range(chains)]
    try:
        while running:
            finished, _ = wait(running, timeout=0.25)
            for future in finished:
                future.result()
                running.remove(future)
            steps = sum(chain.steps for chain in walkers)
            on_progress(steps, sum(chain.accepted for chain in walkers) / max(steps, 1))
    finally:
        stop.set()
    return Chains(kept, densities, np.array([chain.accepted / draws for chain in walkers]))


def tune_scale(
    posterior: Posterior, centre: Floats, factor: Floats, target: float, seed: np.random.SeedSequence
) -> float:
    """The multiple of `factor` whose jumps are accepted at the `target` rate, from a pilot chain of 6,000 draws."""
    chain, scale = _Chain(posterior.new_evaluator(), centre, seed), 2.38 / np.sqrt(len(centre))
    for round_ in range(60):
        before = chain.accepted
        chain.advance(scale * factor, _BLOCK)
        scale *= np.exp(((chain.accepted - before) / _BLOCK - target) * 2 / (1 + round_ / 8))
    return float(scale)
