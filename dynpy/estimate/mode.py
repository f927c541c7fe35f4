"""The search for the posterior mode: BFGS on values that are transformed so that no bound is ever met."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from dynpy._arrays import Floats
from dynpy.estimate.posterior import Posterior

_ROUNDS = 8
_SMALL_GAIN = 1e-7
_STEP = 1e-4
_EDGE = 1e-9


@dataclass(frozen=True, eq=False)
class Search:
    point: Floats
    value: float
    converged: bool


class _Unbounded:
    """Maps the real line onto each value's interval: by a logistic, an exponential, or a change of units."""

    def __init__(self, lower: Floats, upper: Floats, units: Floats) -> None:
        self.has_lower, self.has_upper, self.units = np.isfinite(lower), np.isfinite(upper), units
        self.lower, self.upper = np.where(self.has_lower, lower, 0.0), np.where(self.has_upper, upper, 0.0)

    def _choose(self, both: Floats, above: Floats, below: Floats, free: Floats) -> Floats:
        return np.where(self.has_lower, np.where(self.has_upper, both, above), np.where(self.has_upper, below, free))

    def values(self, z: Floats) -> Floats:
        distance = self.units * np.exp(np.minimum(z, 300))
        between = self.lower + (self.upper - self.lower) * expit(z)
        return self._choose(between, self.lower + distance, self.upper - distance, self.units * z)

    def coordinates(self, x: Floats, edge: float) -> Floats:
        """A value nearer to a bound than `edge` of its units is first moved in that far."""
        width = np.where(self.has_lower & self.has_upper, self.upper - self.lower, np.inf)
        margin = edge * np.minimum(self.units, width)
        above, below = np.maximum(x - self.lower, margin), np.maximum(self.upper - x, margin)
        with np.errstate(all="ignore"):
            between = logit(above / (above + below))
            return self._choose(between, np.log(above / self.units), np.log(below / self.units), x / self.units)


def find_mode(posterior: Posterior, start: Floats, iterations: int, on_step: Callable[[float], None]) -> Search:
    """Runs of BFGS, each of at most `iterations` steps, until a fresh one gains nothing.

    Close to a bound the transformation is flat and would hold a value there. So each run starts a little inside.
    """
    deviations = np.array([item.prior.deviation for item in posterior.problem.estimated])
    units = np.where(np.isfinite(deviations), deviations, np.where(start == 0, 0.1, np.abs(start)))
    space = _Unbounded(*posterior.problem.search_bounds, units)

    def many(z: Floats) -> Floats:
        return -posterior.many(space.values(z))

    def one(z: Floats) -> float:
        return -posterior(space.values(z))

    best = Search(start, posterior(start), False)
    for _ in range(_ROUNDS):
        starts = (space.coordinates(best.point, edge) for edge in (1e-2, 1e-5, _EDGE))
        z = next((z for z in starts if np.isfinite(one(z))), None)
        if z is None:
            break
        z, value, settled = _bfgs(one, many, z, iterations, on_step)
        gain = -value - best.value
        if gain > 0:
            best = Search(space.values(z), -value, False)
        if gain < 1e-4 and settled:
            return Search(best.point, best.value, True)
    return best


def _slopes(many: Callable[[Floats], Floats], z: Floats, value: float, step: float) -> tuple[Floats, Floats]:
    """The gradient and the Hessian's diagonal. Beside a point that the model rejects, the slope is one-sided."""
    moves = step * np.eye(len(z))
    up, down = many(np.vstack([z + moves, z - moves])).reshape(2, -1)
    sides = np.isfinite(up).astype(int) + np.isfinite(down)
    rise, fall = np.where(np.isfinite(up), up - value, 0.0), np.where(np.isfinite(down), value - down, 0.0)
    gradient = (rise + fall) / (step * np.maximum(sides, 1))
    into_the_wall = np.where(np.isfinite(up), gradient > 0, gradient < 0) & (sides == 1)
    return np.where(into_the_wall, 0.0, gradient), np.where(sides == 2, (rise - fall) / step**2, 1.0)


def _bfgs(
    one: Callable[[Floats], float],
    many: Callable[[Floats], Floats],
    z: Floats,
    iterations: int,
    on_step: Callable[[float], None],
) -> tuple[Floats, float, bool]:
    """Minimise, where infinity marks a rejected point. The flag is False if the iterations ran out."""
    value = one(z)
    gradient, curvature = _slopes(many, z, value, _STEP)
    inverse = np.diag(1 / np.maximum(np.abs(curvature), 1.0))
    quiet = 0
    for _ in range(iterations):
        direction = -inverse @ gradient
        direction /= max(1.0, np.abs(direction).max())
        length, new_value = _line_search(one, z, value, direction, float(gradient @ direction))
        if length == 0:
            return z, value, True
        step = length * direction
        quiet = quiet + 1 if value - new_value < _SMALL_GAIN else 0
        z, value = z + step, new_value
        on_step(-value)
        if quiet == 3:
            return z, value, True
        new_gradient = _slopes(many, z, value, _STEP)[0]
        change, gradient = new_gradient - gradient, new_gradient
        if (product := step @ change) > 1e-10 * np.linalg.norm(step) * np.linalg.norm(change):
            turn = np.eye(len(z)) - np.outer(step, change) / product
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / product
    return z, value, False


def _line_search(
    one: Callable[[Floats], float], z: Floats, value: float, direction: Floats, slope: float
) -> tuple[float, float]:
    """Halve the step until it gains enough; or, if a whole step does, double it while that gains more."""
    length = 1.0
    while not (found := one(z + length * direction)) < value + 1e-4 * length * slope:
        length /= 2
        if length < 1e-9:
            return 0.0, value
    while length >= 1 and length * np.abs(direction).max() < 1:
        if not (further := one(z + 2 * length * direction)) < found:
            break
        length, found = 2 * length, further
    return length, found
