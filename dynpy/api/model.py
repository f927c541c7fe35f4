"""A compiled model with its calibration."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from dynpy.api.displayed import Displayed
from dynpy.api.labels import finite, frame, place_of, series, whole
from dynpy.api.solution import Solution
from dynpy.commands.modfile import ModFile
from dynpy.commands.perturbation.solving import solve_around
from dynpy.commands.prelude import Prelude, read_prelude, with_own_procedure
from dynpy.commands.workspace import Calibration
from dynpy.errors import DynpyWarning, ModelError
from dynpy.estimate.workers import on_cluster
from dynpy.solve.covariance import Covariance
from dynpy.solve.kinks import warn_of_kinks
from dynpy.solve.statics import Point
from dynpy.solve.steady_from_block import through_block
from dynpy.solve.steady_state import find_steady_state

if TYPE_CHECKING:
    import pandas as pd

    from dynpy.api.density import Posterior
    from dynpy.api.filters import Filter
    from dynpy.api.fit import Fit
    from dynpy.api.history import History
    from dynpy.api.identification import Identification
    from dynpy.api.paths import PiecewisePath, ShockValues
    from dynpy.api.plots import Plot, Target
    from dynpy.api.prior_checks import PriorPredictive
    from dynpy.api.sweep import Sweep


class Model(Displayed):
    """A model and its calibration. `dynpy.load` makes one. It never changes: the `with_` methods return another."""

    __slots__ = ("_as_read", "_calibration", "_file", "_pinned", "_prelude")

    def __init__(self, file: ModFile, prelude: Prelude, calibration: Calibration, pinned: Mapping[str, float]) -> None:
        self._file, self._prelude, self._calibration, self._pinned = file, prelude, calibration, pinned
        self._as_read: Calibration | None = None  # what the file gives under `pinned`, once that is needed

    def __repr__(self) -> str:
        return f"<dynpy.Model {self.name}: {len(self.variables)} variables, {len(self.shocks)} shocks>"

    @property
    def name(self) -> str:
        return self._file.name

    @property
    def variables(self) -> tuple[str, ...]:
        """The declared endogenous variables, followed under `ramsey_model` by the multipliers."""
        return self._file.model.structure.variables

    @property
    def shocks(self) -> tuple[str, ...]:
        return self._file.model.structure.shocks

    @property
    def observed(self) -> tuple[str, ...]:
        """The variables in `varobs`."""
        return self._file.observed

    @property
    def parameters(self) -> pd.Series:
        """Their values, with those that the steady state sets. NaN marks one that has none."""
        model = self._file.model
        point = self._steady_state() if model.structure.targets else through_block(model, self._calibration.point)
        return series(point.parameters, self._file.model.structure.parameters, "value")

    @property
    def shock_covariance(self) -> pd.DataFrame:
        return frame(self._calibration.shocks.matrix, list(self.shocks), self.shocks)

    @property
    def equations(self) -> tuple[Any, ...]:
        """A `sympy.Eq` for each equation, with locals written out and symbols named as in `k(-1)`."""
        from dynpy.model.symbolic import equations

        return equations(self._file.model.structure)

    def with_parameters(self, /, **values: float) -> Model:
        """The model with other parameter values. What the file computes from them is computed again."""
        structure = self._file.model.structure
        for name, value in values.items():
            place_of(name, structure.parameters, "a parameter")
            finite(value, name)
            if at := structure.computed_parameters.get(name):
                raise ModelError(f"the steady state sets {name}, so a value for it would have no effect", at)
        pinned = {**self._pinned, **{name: float(value) for name, value in values.items()}}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DynpyWarning)  # `load` has given them once
            if self._as_read is None:
                self._as_read = read_prelude(with_own_procedure(self._file), self._pinned, self._prelude).calibration
            after = read_prelude(file := with_own_procedure(self._file), pinned, self._prelude)
        calibration = _merged(self._calibration, self._as_read, after.calibration)
        for name in values:
            calibration.point.parameters[structure.parameters.index(name)] = pinned[name]
        prelude = replace(self._prelude, estimated=after.estimated, filter_blocks=after.filter_blocks)
        return Model(file, prelude, calibration, pinned)

    def with_shocks(self, /, **deviations: float) -> Model:
        """The model with other standard deviations for its shocks. Their correlations stay as they are."""
        old = self._calibration.shocks.matrix
        sizes = np.sqrt(np.diag(old))
        correlation = old / np.outer(*[np.where(sizes > 0, sizes, 1.0)] * 2)
        np.fill_diagonal(correlation, 1.0)
        for name, value in deviations.items():
            if finite(value, name) < 0:
                raise ValueError(f"the standard deviation of {name} cannot be negative")
            sizes[place_of(name, self.shocks, "a shock")] = value
        shocks = Covariance(correlation * np.outer(sizes, sizes), correlation, np.zeros(old.shape, dtype=bool))
        return Model(self._file, self._prelude, replace(self._calibration, shocks=shocks), self._pinned)

    def steady_state(self) -> pd.Series:
        return series(self._steady_state().variables, self.variables, "steady state")

    def solve(self, *, order: int = 1, pruning: bool = False, loglinear: bool = False) -> Solution:
        """The solution at `order` 1, 2 or 3. `pruning` keeps the paths of orders 2 and 3 from exploding.

        `loglinear` solves in the logs of all variables, at order 1.
        """
        model, covariance = self._file.model, self._calibration.shocks.matrix
        settings = replace(
            self._prelude.settings(), order=whole(order, "order", 1), pruning=bool(pruning), loglinear=loglinear
        )
        warn_of_kinks(model.structure)
        return Solution(model.structure, solve_around(model, self._steady_state(), covariance, settings))

    def plot(
        self,
        path: Target = None,
        *,
        variables: Iterable[str] | None = None,
        shocks: Iterable[str] | None = None,
        periods: int = 40,
    ) -> Plot:
        """Solve at first order and draw the responses, as `Solution.plot` does."""
        return self.solve().plot(path, variables=variables, shocks=shocks, periods=periods)

    def sweep(
        self,
        values: Mapping[str, Iterable[float]],
        *,
        variables: Iterable[str] | None = None,
        shocks: Iterable[str] | None = None,
        periods: int = 40,
        jobs: int | None = None,
        scheduler: Any = None,
        progress: bool = False,
    ) -> Sweep:
        """Determinacy, the steady state and first-order responses at each combination of the parameters' `values`.

        `scheduler` is the address of a Dask scheduler, or a client, whose workers then do the solving.
        """
        from dynpy.api.sweep import sweep

        return sweep(self, values, variables, shocks, periods, jobs, scheduler, progress)

    def perfect_foresight(
        self,
        periods: int,
        shocks: ShockValues | None = None,
        *,
        permanent: Mapping[str, float] | None = None,
        initial: Mapping[str, float] | None = None,
    ) -> pd.DataFrame:
        """The nonlinear path, in levels, from the steady state, when all that follows is learnt in period 1.

        `shocks` gives each shock's values from period 1 on, and `permanent` the value that it keeps afterwards.
        `initial` changes variables in period 0. `mcp` tags are obeyed; the file's own scenario is not used.
        """
        from dynpy.api import paths

        return paths.perfect_foresight(self, periods, shocks, permanent, initial)

    def extended_path(self, periods: int, *, horizon: int = 200, seed: int | None = 0) -> pd.DataFrame:
        """A nonlinear path under normal shocks. Agents expect no more, and the steady state after `horizon`."""
        from dynpy.api import paths

        return paths.extended_path(self, periods, horizon, seed)

    def occbin(self, periods: int, shocks: ShockValues) -> PiecewisePath:
        """The path under `occbin_constraints`. `shocks` gives each shock's surprises from period 1 on."""
        from dynpy.api import paths

        return paths.occbin(self, periods, shocks)

    def welfare(self) -> pd.Series:
        """The discounted sum of the planner's objective, to second order.

        `unconditional` is its mean. The others start from the steady state, with the planner's past promises kept
        (`steady_multipliers`) or dropped (`zero_multipliers`).
        """
        from dynpy.api import policy

        return policy.welfare(self)

    def with_optimal_rule(
        self,
        weights: Mapping[str | tuple[str, str], float],
        parameters: Iterable[str] | Mapping[str, tuple[float, float]],
    ) -> Model:
        """The model with the values of `parameters` that minimise a weighted sum of variances, as `osr` finds them.

        A pair of names in `weights` stands for a covariance. A mapping gives each parameter its two bounds.
        """
        from dynpy.api import policy

        return self.with_parameters(**policy.optimal_values(self, weights, parameters))

    def estimate(
        self,
        data: pd.DataFrame,
        *,
        draws: int = 20_000,
        chains: int = 2,
        drop: float = 0.5,
        jump_scale: float | None = None,
        sampler: str = "random_walk_metropolis_hastings",
        sampler_options: Mapping[str, float | str] | None = None,
        store: str | os.PathLike[str] | None = None,
        resume: bool = False,
        seed: int | None = 0,
        jobs: int | None = None,
        presample: int = 0,
        prefilter: bool = False,
        loglinear: bool = False,
        lik_init: int = 1,
        periods_per_row: int = 1,
        progress: bool = False,
        scheduler: Any = None,
        filter: Filter = None,
    ) -> Fit:
        """Estimate what `estimated_params` lists, on `data`: a column for each observed variable, NaN for a gap.

        It finds the mode, and then runs `chains` chains of `draws` draws each, of which the first share `drop` is
        discarded. With `draws=0`, or with no priors, it stops at the mode. With no `jump_scale`, a pilot chain
        finds one. `jobs` limits the cores, and does not change the draws. The next five arguments are the options
        of the `estimation` command; the options written in the file's own commands are not used. `scheduler` is
        the address of a Dask scheduler, or a client, whose workers then do the heavy work.

        `sampler` and `sampler_options` are `posterior_sampling_method` and `posterior_sampler_options`. With a `store`
        the draws stream to a new run in that folder, and `resume` carries on its last run as `load_mh_file` does.
        """
        from dynpy.api import fit
        from dynpy.api.draws import with_sampler
        from dynpy.estimate.sampling import Sampling

        if not 0 <= finite(drop, "drop") < 1 or (jump_scale is not None and finite(jump_scale, "jump_scale") <= 0):
            raise ValueError("drop must be at least 0 and below 1, and jump_scale positive")
        sampling = Sampling(whole(draws, "draws", 0), whole(chains, "chains", 1), drop, jump_scale)
        sampling = with_sampler(sampling, sampler, sampler_options, store, resume)
        options = fit.FilterOptions(presample, prefilter, loglinear, lik_init, periods_per_row, filter)
        jobs = None if jobs is None else whole(jobs, "jobs", 1)
        with on_cluster(scheduler):
            return fit.estimate(self, data, options, sampling, seed, jobs, progress)

    def posterior(
        self,
        data: pd.DataFrame,
        *,
        presample: int = 0,
        prefilter: bool = False,
        loglinear: bool = False,
        lik_init: int = 1,
        periods_per_row: int = 1,
        filter: Filter = None,
    ) -> Posterior:
        """The log posterior and its gradient as plain functions, for another sampler or optimiser."""
        from dynpy.api import density, fit

        options = fit.FilterOptions(presample, prefilter, loglinear, lik_init, periods_per_row, filter)
        return density.posterior(self, data, options)

    def log_likelihood(
        self,
        data: pd.DataFrame,
        *,
        presample: int = 0,
        prefilter: bool = False,
        loglinear: bool = False,
        lik_init: int = 1,
        periods_per_row: int = 1,
        filter: Filter = None,
    ) -> float:
        """The log likelihood of `data` at this calibration.

        The filter is Kalman's, piecewise under `occbin_constraints`, unless `filter` is "inversion" or a
        `ParticleFilter`. `estimate` and `smooth` take the same.
        """
        from dynpy.api import fit

        options = fit.FilterOptions(presample, prefilter, loglinear, lik_init, periods_per_row, filter)
        return fit.log_likelihood(self, data, options)

    def smooth(
        self,
        data: pd.DataFrame,
        *,
        prefilter: bool = False,
        loglinear: bool = False,
        lik_init: int = 1,
        periods_per_row: int = 1,
        filter: Filter = None,
    ) -> History:
        """The history that this calibration reads into `data`."""
        from dynpy.api import fit

        return fit.smooth(self, data, fit.FilterOptions(0, prefilter, loglinear, lik_init, periods_per_row, filter))

    def prior_predictive(
        self,
        data: pd.DataFrame | None = None,
        *,
        draws: int = 1000,
        coverage: float = 0.9,
        seed: int | None = 0,
        prefilter: bool = False,
        loglinear: bool = False,
        lik_init: int = 1,
        periods_per_row: int = 1,
    ) -> PriorPredictive:
        """Solve the model at `draws` draws from its priors. With `data`, compare them with simulated samples."""
        from dynpy.api import fit, prior_checks

        options = fit.FilterOptions(0, prefilter, loglinear, lik_init, periods_per_row)
        return prior_checks.prior_predictive(self, data, options, draws, coverage, seed)

    def identification(
        self, values: Iterable[str] | None = None, *, order: int = 1, periods: int = 300
    ) -> Identification:
        """Whether the observed variables can reveal `values` near this calibration, and how well in `periods` periods.

        A value is a parameter, or a label such as `stderr e`. The default is what `estimated_params` lists, or
        else every parameter and every shock's standard deviation.
        """
        from dynpy.api.identification import identify

        return identify(self, values, order, periods)

    def compile(self) -> Path:
        """Build the native kernels unless they are cached, use them from now on, and return their file."""
        library = self._file.model.library
        library.build()
        assert library.path
        return library.path

    def kernel_source(self) -> str:
        """The Cython from which the native kernels are built."""
        return self._file.model.library.source()

    def _steady_state(self) -> Point:
        options = replace(self._prelude.settings().steady_options(), tell=lambda method: None)
        return find_steady_state(self._file.model, self._calibration.point, options)


def _merged(current: Calibration, before: Calibration, after: Calibration) -> Calibration:
    """`current`, with every value that differs between two readings of the file taken from the second."""

    def merge(now: Any, old: Any, new: Any) -> Any:
        return np.where((old == new) | ((old != old) & (new != new)), now, new)

    def covariance(now: Covariance, old: Covariance, new: Covariance) -> Covariance:
        if np.array_equal(now.matrix, old.matrix):
            return new
        merged = Covariance(*map(merge, vars(now).values(), vars(old).values(), vars(new).values()))
        return now if np.array_equal(old.matrix, new.matrix) else merged.rescaled()

    point = Point(*map(merge, *(vars(c.point).values() for c in (current, before, after))))
    shocks = covariance(current.shocks, before.shocks, after.shocks)
    return Calibration(point, shocks, covariance(current.errors, before.errors, after.errors))
