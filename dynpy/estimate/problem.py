"""An estimation problem: a model, a sample, and what is to be estimated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import EstimationError, SolutionError, UnsupportedError
from dynpy.estimate.estimated import Estimated, Role
from dynpy.estimate.filtering import Filtering
from dynpy.estimate.nonlinear.choices import Particles, RegimeFilter
from dynpy.estimate.prior_density import Shape
from dynpy.estimate.sample import Sample
from dynpy.estimate.start import FirstVariance, Start
from dynpy.solve.covariance import Covariance
from dynpy.solve.first_order import SolveOptions
from dynpy.solve.statics import Point, SteadyOptions

_UNIT_ROOT_MARGIN = 1e-6


@dataclass(frozen=True, eq=False)
class Problem:
    """`calibration` holds the fixed parameters and a guess of the steady state.

    `noise` is the covariance of the shocks followed by the measurement errors of the observed series.
    """

    model: CompiledModel
    calibration: Point
    noise: Covariance
    sample: Sample
    estimated: tuple[Estimated, ...]
    steady_options: SteadyOptions
    solve_options: SolveOptions
    filtering: Filtering
    nonlinear: RegimeFilter | Particles | None = None
    """What gives the likelihood, if the Kalman filter does not."""
    regime_smoother: RegimeFilter | None = None
    """What smooths, if the Kalman smoother does not."""

    @property
    def has_particles(self) -> bool:
        """If so the likelihood is a noisy estimate with no gradient, and there is no smoother."""
        return isinstance(self.nonlinear, Particles)

    @property
    def filter_key(self) -> str:
        """A text that differs between nonlinear filters whose likelihoods differ. It is empty for Kalman's."""
        return self.nonlinear.key if self.nonlinear else ""

    def require_linear(self, what: str) -> None:
        """Refuse `what`, which rests on one linear rule for all periods, if the history was not filtered with one."""
        if self.has_particles:
            hint = "the particle filter has no smoother; at the estimate, calib_smoother gives the first-order one"
            raise UnsupportedError(f"{what} needs an estimation at order 1", hint=hint)
        if self.regime_smoother:
            hint = "options_.occbin.smoother.status = 0 smooths as if no constraint ever bound"
            raise UnsupportedError(f"{what} would ignore occbin_constraints", hint=hint)

    @property
    def is_bayesian(self) -> bool:
        return any(item.prior.shape != Shape.FLAT for item in self.estimated)

    @cached_property
    def observed(self) -> Ints:
        return np.array([self.model.structure.variables.index(name) for name in self.sample.names], dtype=int)

    @cached_property
    def targets(self) -> list[tuple[int, int, int]]:
        """Each value's role, with its index among the parameters, or its row and column in `noise`."""
        structure = self.model.structure
        noises = (*structure.shocks, *self.sample.names)
        found = []
        for item in self.estimated:
            among = structure.parameters if item.role == Role.PARAMETER else noises
            if unobserved := [name for name in item.names if name not in among]:
                message = f"'{unobserved[0]}' is not in varobs, so it cannot have a measurement error"
                raise EstimationError(message, item.at)
            found.append((int(item.role), among.index(item.names[0]), among.index(item.names[-1])))
        return found

    @property
    def prior_bounds(self) -> tuple[Floats, Floats]:
        """Where the samplers may go."""
        lower, upper = (np.array([item.prior.bounds[side] for item in self.estimated]) for side in (0, 1))
        return lower, upper

    @cached_property
    def search_bounds(self) -> tuple[Floats, Floats]:
        """Where the mode is looked for: inside both the user's bounds and the prior's."""
        lower = np.array([max(item.lower, item.prior.bounds[0]) for item in self.estimated])
        upper = np.array([min(item.upper, item.prior.bounds[1]) for item in self.estimated])
        roles = np.array([item.role for item in self.estimated])
        lower = np.where(roles == Role.DEVIATION, np.maximum(lower, 0), lower)
        lower = np.where(roles == Role.CORRELATION, np.maximum(lower, -1), lower)
        return lower, np.where(roles == Role.CORRELATION, np.minimum(upper, 1), upper)

    @property
    def calibrated(self) -> Floats:
        """What the calibration gives each estimated value: NaN for a parameter that it leaves without one."""
        noise, values = self.noise.matrix, []
        deviations = np.sqrt(np.diag(noise))
        for role, i, j in self.targets:
            if role == Role.PARAMETER:
                values.append(self.calibration.parameters[i])
            else:
                scale = deviations[i] * deviations[j]
                values.append(deviations[i] if i == j else noise[i, j] / scale if scale else 0.0)
        return np.array(values)

    @cached_property
    def starting_noise(self) -> Covariance:
        """An estimated correlation overrides a stated covariance.

        As in Dynare, the shocks keep all their covariances unless one of their deviations or correlations is
        estimated, and so do the measurement errors.
        """
        fixed, split = self.noise.fixed.copy(), len(self.model.structure.shocks)
        moved = [i for role, i, _ in self.targets if role != Role.PARAMETER]
        fixed[:split, :split] |= all(i >= split for i in moved)
        fixed[split:, split:] |= all(i < split for i in moved)
        for role, i, j in self.targets:
            if role == Role.CORRELATION:
                fixed[i, j] = fixed[j, i] = False
        return replace(self.noise, fixed=fixed)

    def require_start(self, start: Floats, *, by_least_squares: bool = False) -> None:
        """Refuse one outside the search's bounds. Least squares needs room between them, but no prior density."""
        for item, value, lower, upper in zip(self.estimated, start, *self.search_bounds, strict=True):
            is_stuck = lower == upper if by_least_squares else not np.isfinite(item.prior.log_density(value))
            if not lower <= value <= upper or is_stuck:
                message = f"{item.label} starts at {value:g}, outside its bounds and prior: ({lower:g}, {upper:g})"
                hint = "start it inside them" + ", or give no start, to begin at the prior mean" * self.is_bayesian
                raise EstimationError(message, item.at, hint=hint, code="E502")

    def first_variance(self, rows: Sequence[int]) -> FirstVariance:
        """For a filter on the variables in `rows`, the states first. Unit roots lie as far below one as above."""
        observed = np.array([rows.index(variable) for variable in self.observed])
        if self.filtering.knows_start:
            from dynpy.estimate.known_start import KnownStart

            return KnownStart(len(rows), len(self.model.structure.states), observed)
        margin = max(self.solve_options.qz_criterium - 1, _UNIT_ROOT_MARGIN)
        return FirstVariance(self.filtering.start, len(rows), len(self.model.structure.states), observed, 1 - margin)

    def lacks_a_start(self) -> SolutionError:
        if self.has_particles:
            return SolutionError("the model has a unit root", hint="use nonlinear_filter_initialization=3")
        if self.filtering.start == Start.STATIONARY:
            hint = "the stationary start of the filter, lik_init=1, does not exist; use diffuse_filter or lik_init=3"
            return SolutionError("the model has a unit root", hint=hint)
        if self.filtering.start == Start.RICCATI:
            hint = "the series are tied together, or do not reveal a unit root; use diffuse_filter or lik_init=3"
            return SolutionError(
                "the filter's variance has no fixed point to start from, as lik_init=4 asks", hint=hint
            )
        return SolutionError("the unit roots cannot be told from the stable ones", hint="try a wider qz_criterium")

    def beyond_model(self, slopes: Floats, count: int) -> Floats:
        """What the data have and the model's variables lack: the trends, and the means that `prefilter` removed.

        It is periods x variables for `count` periods, which may run past the sample, after any axes of draws.
        """
        added = np.zeros((*slopes.shape[:-1], count, len(self.model.structure.all_variables)))
        added[..., self.observed] = self.sample.removed + slopes[..., None, :] * self.sample.clock(count)[:, None]
        return added

    def at(self, values: Floats) -> tuple[Point, Covariance]:
        """The calibration and the noises with the estimated values put in."""
        parameters, noise = self.calibration.parameters.copy(), self.starting_noise
        for (role, i, j), value in zip(self.targets, values, strict=True):
            if role == Role.PARAMETER:
                parameters[i] = value
            else:
                noise = (
                    noise.with_variance(i, value**2) if role == Role.DEVIATION else noise.with_correlation(i, j, value)
                )
        return replace(self.calibration, parameters=parameters), noise.rescaled()
