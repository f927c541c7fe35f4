"""The particle filter: sequential importance sampling, with shocks drawn in the light of each period's data.

Its likelihood is an unbiased estimate. The random numbers depend on the seed and on the point alone. So the value is a
pure function, while every new point has an independent error, which is what a pseudo-marginal sampler needs (Andrieu
and Roberts 2009).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.errors import EstimationError, SolutionError
from dynpy.estimate.evaluators import filtered_rows
from dynpy.estimate.nonlinear.choices import Particles
from dynpy.estimate.nonlinear.piecewise import period_name
from dynpy.estimate.nonlinear.swarm import guide, survivors
from dynpy.estimate.nonlinear.terms import Motion
from dynpy.estimate.problem import Problem
from dynpy.simulate.simulator import Simulator
from dynpy.solve.covariance import lower_factor
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.higher_order import HigherOrder, solve_higher_order
from dynpy.solve.statics import Point

_SIMULATED, _DISCARDED = 5000, 500


class _Proposal:
    """Draws standard normal u given residuals = loading u + noise, as if that held exactly."""

    def __init__(self, loading: Floats, noise: Floats) -> None:
        self.whiten = np.linalg.inv(np.linalg.cholesky(noise))
        self.constant = float(np.log(np.diag(self.whiten) / np.sqrt(2 * np.pi)).sum())
        white = self.whiten @ loading
        precision = np.eye(loading.shape[1]) + white.T @ white
        self._sharp: Floats = np.array(np.linalg.cholesky(precision).T, dtype=float, order="C")
        self._gain: Floats = np.asarray(np.linalg.solve(precision, white.T @ self.whiten), dtype=float)

    def draw(self, residuals: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        """A column for each particle, and the log of its density as a standard normal over that as drawn."""
        centre = self._gain @ residuals
        count: int = residuals.shape[1]
        u = random.standard_normal((len(self._gain), count))
        return u, guide(u, centre, self._sharp, random.random(count))


@dataclass(frozen=True, eq=False)
class Run:
    """Each period's log density, and its effective number of particles. Both stop where none survives."""

    densities: Floats
    effective: Floats


class ParticleLikelihood:
    """While `common` is set, all points share their random numbers, so that near points have near errors."""

    def __init__(self, problem: Problem, choice: Particles) -> None:
        structure = problem.model.structure
        self.problem, self.choice, self.common = problem, choice, False
        problem.model.derivatives(choice.order)  # made now, before threads ask for them
        self._motion = Motion(choice.order, choice.pruned, structure.states, problem.observed, len(structure.shocks))
        self._rows = filtered_rows(problem)
        self._first = problem.first_variance(self._rows)

    def __call__(self, point: Floats, mean: Floats, rule: Floats, noise: Floats, parameters: Floats) -> float:
        key = () if self.common else (0, *np.frombuffer((point + 0.0).astype("<f8").tobytes(), "<u4").tolist())
        try:
            return self.total(self.run(key, mean, rule, noise, parameters))
        except (SolutionError, np.linalg.LinAlgError):
            return -np.inf

    def total(self, run: Run) -> float:
        return float(run.densities[self.problem.filtering.presample :].sum())

    def check(self, point: Floats, mean: Floats, rule: Floats, noise: Floats, parameters: Floats) -> None:
        """Say why there is no likelihood, if there is none."""
        names = self.problem.sample.names
        own = np.diag(lower_factor(noise[-len(names) :, -len(names) :]))
        if bare := [name for name, size in zip(names, own, strict=True) if not size]:
            raise EstimationError(
                f"the particle filter of order={self.choice.order} needs a measurement error of its own on every "
                f"observed series, and there is none on {', '.join(bare)}: no particle could match the data exactly",
                hint=f"write `var {bare[0]}; stderr SIZE;` in a shocks block, or estimate `stderr {bare[0]}`",
            )
        for t in np.flatnonzero(self.run((), mean, rule, noise, parameters).effective == 0)[:1]:
            hint = "try particle_filter_options=('pruning', true), or other initial values"
            raise EstimationError(f"every particle has exploded by {period_name(self.problem, t)}", hint=hint)

    def run(self, key: tuple[int, ...], mean: Floats, rule: Floats, noise: Floats, parameters: Floats) -> Run:
        """`key` picks one of the seed's streams."""
        problem, choice, structure = self.problem, self.choice, self.problem.model.structure
        ns, ne, values = len(structure.states), len(structure.shocks), problem.sample.values
        first = FirstOrder(mean, structure.states, rule[:, :ns], rule[:, ns:])
        steady = Point(mean[: len(structure.variables)], problem.calibration.shocks, parameters)
        solved = solve_higher_order(problem.model, steady, first, noise[:ne, :ne], choice.order, pruned=choice.pruned)
        self._motion.load(solved)
        slopes, initial = problem.filtering.offsets(parameters, mean[structure.states])
        data = values - mean[problem.observed] - slopes * problem.sample.clock(len(values))[:, None]
        factor, errors = lower_factor(noise[:ne, :ne]), noise[ne:, ne:]
        factor = factor[:, factor.any(axis=0)]
        random = np.random.default_rng(np.random.SeedSequence(choice.seed, spawn_key=(0, 0, *key)))
        with np.errstate(all="ignore"):
            centre, root = self._start(solved, factor)
            centre = np.where(problem.filtering.offsets.given, initial, centre)
            # The first data also say much about where the states began.
            present = ~np.isnan(data[0])
            carried, pushed = first.transition[problem.observed], first.impact[problem.observed] @ factor
            proposal = _Proposal(carried[present] @ root, (pushed @ pushed.T + errors)[np.ix_(present, present)])
            u, logs = proposal.draw(np.tile((data[0] - carried @ centre)[present, None], choice.count), random)
            states = np.zeros((self._motion.parts * ns, choice.count))
            states[:ns] = centre[:, None] + root @ u
            ranking = np.tile((carried / np.sqrt(np.diag(errors))[:, None]).sum(axis=0), self._motion.parts)
            return self._filter(data, states, logs - np.log(choice.count), factor, pushed, errors, ranking, random)

    def _start(self, rule: HigherOrder, factor: Floats) -> tuple[Floats, Floats]:
        """The mean of the states in period 0, and a square root of their variance."""
        first, choice, ns = rule.first, self.choice, len(rule.first.states)
        centre = rule.risk[first.states] / 2
        if choice.start == 3 or not ns:
            return centre, choice.spread * np.eye(ns)
        if choice.start == 1:
            pushed, series = first.impact[self._rows] @ factor, len(self.problem.observed)
            if not (found := self._first(first.transition[self._rows], pushed @ pushed.T, np.zeros((series, series)))):
                raise self.problem.lacks_a_start()
            variance = found[0][:ns, :ns]
        else:
            normals = np.random.default_rng(choice.seed).standard_normal((_DISCARDED + _SIMULATED, 1, factor.shape[1]))
            simulator = Simulator(rule, first.states, np.arange(len(factor)))
            path = simulator(simulator.start(np.zeros((1, ns))), normals @ factor.T)[0][_DISCARDED:, 0]
            centre, variance = path.mean(axis=0), np.atleast_2d(np.cov(path.T))
            if not np.isfinite(variance).all():
                hint = "try particle_filter_options=('pruning', true), or nonlinear_filter_initialization=1"
                raise SolutionError("the simulation that starts the particle filter explodes", hint=hint)
        sizes, axes = np.linalg.eigh(variance)
        return centre, axes * np.sqrt(sizes.clip(0)) @ axes.T

    def _filter(
        self,
        data: Floats,
        states: Floats,
        logs: Floats,
        factor: Floats,
        pushed: Floats,
        errors: Floats,
        ranking: Floats,
        random: np.random.Generator,
    ) -> Run:
        """`logs` are the particles' log weights. Shocks are `factor` u, and move the series by about `pushed` u."""
        choice, count = self.choice, self.choice.count
        calm, proposals = np.zeros((len(factor), count)), dict[bytes, _Proposal]()
        run = Run(np.full(len(data), -np.inf), np.zeros(len(data)))
        for t, (row, present) in enumerate(zip(data[:, :, None], ~np.isnan(data), strict=True)):
            if not (proposal := proposals.get(pattern := present.tobytes())):
                proposal = proposals[pattern] = _Proposal(pushed[present], errors[np.ix_(present, present)])
            u, ratios = proposal.draw((row - self._motion(states, calm)[1])[present], random)
            states, series = self._motion(states, factor @ u)
            logs = np.fmax(logs + ratios - _squares(proposal.whiten @ (row - series)[present]) / 2, -np.inf)
            if not np.isfinite(top := logs.max()):
                break
            weights = np.exp(logs - top)
            weights /= (total := weights.sum())
            run.densities[t], run.effective[t] = proposal.constant + top + np.log(total), 1 / (weights @ weights)
            offsets = random.random(count if choice.stratified else 1)
            if choice.threshold < 1 and run.effective[t] > choice.threshold * count:
                logs -= top + np.log(total)
                continue
            if self.common:  # in order, a slightly different weight picks a slightly different parent
                order = np.argsort(ranking @ states)
                parents: Ints = order[survivors(weights[order], offsets)].astype(int)
            else:
                parents = survivors(weights, offsets)
            states, logs = states.take(parents, axis=1), np.full(count, -np.log(count))
        return run


def _squares(columns: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", columns, columns))
