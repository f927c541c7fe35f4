"""An estimation problem: a model, a sample, and what is to be estimated."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import EstimationError
from dynpy.estimate.estimated import Estimated, Role
from dynpy.estimate.prior_density import Shape
from dynpy.estimate.sample import Sample
from dynpy.solve.covariance import Covariance
from dynpy.solve.first_order import SolveOptions
from dynpy.solve.steady_state import Point, SteadyOptions


@dataclass(frozen=True, eq=False)
class Problem:
    """`calibration` holds the fixed parameters and a guess of the steady state.

    `noise` is the covariance of the shocks followed by the measurement errors of the observed series.
    `stationary` starts the filter at the unconditional variance (`lik_init=1`), and otherwise at a wide one.
    """

    model: CompiledModel
    calibration: Point
    noise: Covariance
    sample: Sample
    estimated: tuple[Estimated, ...]
    steady_options: SteadyOptions
    solve_options: SolveOptions
    stationary: bool = True
    presample: int = 0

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

    @cached_property
    def search_bounds(self) -> tuple[Floats, Floats]:
        """Where the mode is looked for: inside both the user's bounds and the prior's."""
        lower = np.array([max(item.lower, item.prior.bounds[0]) for item in self.estimated])
        upper = np.array([min(item.upper, item.prior.bounds[1]) for item in self.estimated])
        roles = np.array([item.role for item in self.estimated])
        lower = np.where(roles == Role.DEVIATION, np.maximum(lower, 0), lower)
        lower = np.where(roles == Role.CORRELATION, np.maximum(lower, -1), lower)
        return lower, np.where(roles == Role.CORRELATION, np.minimum(upper, 1), upper)

    def with_data_means(self, levels: Floats) -> Floats:
        """Levels of all variables (along the last axis), with what `prefilter` took from the data put back."""
        restored = levels.copy()
        restored[..., self.observed] += self.sample.removed
        return restored

    def at(self, values: Floats) -> tuple[Point, Covariance]:
        """The calibration and the noises with the estimated values put in."""
        parameters, noise = self.calibration.parameters.copy(), self.noise
        for (role, i, j), value in zip(self.targets, values, strict=True):
            if role == Role.PARAMETER:
                parameters[i] = value
            else:
                noise = (
                    noise.with_variance(i, value**2) if role == Role.DEVIATION else noise.with_correlation(i, j, value)
                )
        return replace(self.calibration, parameters=parameters), noise.rescaled() if self.estimated else noise
