"""Paths under perfect foresight, between a given initial and a given terminal condition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import SolutionError, UnsupportedError, warn
from dynpy.model.structure import Structure
from dynpy.solve.bounds import Bound
from dynpy.solve.homotopy import Pace, follow
from dynpy.solve.nonlinear import System, find_root
from dynpy.solve.path_equations import Complementary, Equations, Exact, Linearised
from dynpy.solve.path_newton import PathAttempt, PathNewton
from dynpy.solve.statics import Point, all_levels, require_parameters


@dataclass(frozen=True)
class PathOptions:
    """`homotopy=None` tries none. The shocks numbered in `unscaled` keep their full size during one."""

    tolerance: float = 1e-5
    iterations: int = 50
    homotopy: Pace | None = field(default_factory=Pace)
    unscaled: tuple[int, ...] = ()
    linear: bool = False
    bounds: Sequence[Bound] = ()


class Foresight:
    """Solves paths of one model. `steady` gives the parameters, and what `steady_state()` means."""

    def __init__(self, model: CompiledModel, steady: Point, options: PathOptions) -> None:
        self.structure, self.options = model.structure, options
        require_paths(self.structure)
        require_parameters(self.structure, self.structure.dynamic, steady.parameters)
        exact = Exact(model, steady.parameters, all_levels(model, steady))
        forms: list[Equations] = [self._linearised(exact, steady.shocks) if options.linear else exact]
        if options.bounds:
            forms = [Complementary(forms[0], options.bounds, rounded=rounded) for rounded in (False, True)]
        self._newtons = [PathNewton(form, options.tolerance, options.iterations) for form in forms]
        self._has_warned = False

    def __call__(self, guess: Floats, shocks: Floats, first: int = 1) -> PathAttempt:
        """The first and the last row of `guess` are the two conditions. Messages call the next row period `first`."""
        lagged, _, led = self.structure.incidence
        with np.errstate(all="ignore"):
            if lagged.any() and led.any():
                found = self._at_once(guess, shocks, first)
            else:
                found = self._in_turn(guess, shocks, first, backwards=bool(led.any()))
        for bound in self.options.bounds:
            found.variables[1:-1, bound.variable][bound.slack(found.variables) < 0] = bound.limit
        if found.undetermined and not self._has_warned:
            self._has_warned, (period, index) = True, found.undetermined
            name = self.structure.dated_name(index, 0)
            warn(f"the path is not unique: the equations do not determine {name} in period {first + period}")
        return found

    def _directly(self, guess: Floats, shocks: Floats) -> PathAttempt:
        failures = []
        for newton in self._newtons:
            for damped in (False, True):
                if (attempt := newton(guess, shocks, damped=damped)).solved:
                    return attempt
                failures.append(attempt)
        return min(failures, key=lambda attempt: attempt.error)

    def _at_once(self, guess: Floats, shocks: Floats, first: int) -> PathAttempt:
        attempt, share = self._directly(guess, shocks), 0.0
        if not attempt.solved:
            attempt, share = self._by_homotopy(guess, shocks, attempt)
        if not attempt.solved:
            raise _failure(self.structure, attempt, first, share)
        return attempt

    def _by_homotopy(self, guess: Floats, shocks: Floats, failure: PathAttempt) -> tuple[PathAttempt, float]:
        """Start from rest at the terminal condition, and move the shocks and the initial condition to their values.

        If rest is not a steady state, its residuals are taken off at first, and fade in the same way.
        """
        if self.options.homotopy is None:
            return failure, 0.0
        rest, calm = np.tile(guess[-1], (len(guess), 1)), np.tile(shocks[-1], (len(shocks), 1))
        calm[:, list(self.options.unscaled)] = shocks[:, list(self.options.unscaled)]
        offsets = [newton.equations.residuals(rest, calm) for newton in self._newtons]
        path, last = rest, failure

        def advance(share: float) -> bool:
            nonlocal path, last
            start = np.vstack([guess[0] + (1 - share) * (rest[0] - guess[0]), path[1:]])
            for newton, offset in zip(self._newtons, offsets, strict=True):
                last = newton(start, shocks + (1 - share) * (calm - shocks), (1 - share) * offset, damped=False)
                if last.solved:
                    path = last.variables
                    break
            return last.solved

        share = follow(advance, replace(self.options.homotopy, first=min(self.options.homotopy.first, 0.5)))
        return (last if share else failure), share

    def _in_turn(self, guess: Floats, shocks: Floats, first: int, *, backwards: bool) -> PathAttempt:
        """With no lead, or no lag, each period is a problem of its own, which starts from its neighbour's answer."""
        is_linear = self.options.linear or self.structure.is_linear
        if is_linear and (attempt := self._newtons[0](guess, shocks, damped=False)).solved:
            return attempt
        path, residuals = guess.copy(), np.zeros_like(guess[1:-1])
        iterations, undetermined, periods = 0, None, range(len(residuals))
        for t in reversed(periods) if backwards else periods:
            own, nearby = path[t : t + 3], shocks[t : t + 3]
            attempt = self._directly(own[[0, 2 if backwards else 0, 2]], nearby)
            if not attempt.solved and not (attempt := self._directly(own, nearby)).solved:
                attempt = self._at_once(self._searched(own, nearby), nearby, first + t)
            path[t + 1], residuals[t] = attempt.variables[1], attempt.residuals[0]
            iterations = max(iterations, attempt.iterations)
            undetermined = (t, attempt.undetermined[1]) if attempt.undetermined else undetermined
        return PathAttempt(path, residuals, True, iterations, undetermined)

    def _searched(self, guess: Floats, shocks: Floats) -> Floats:
        """One period's root by the methods of the steady state, which need no good start; or else `guess`."""
        equations = self._newtons[0].equations
        size = equations.pattern.shape[0]
        today = equations.pattern.columns // size == 1
        rows, columns = equations.pattern.rows[today], equations.pattern.columns[today] - size

        def around(values: Floats) -> Floats:
            return np.vstack([guess[0], values, guess[2]])

        def jacobian(values: Floats) -> Floats:
            matrix = np.zeros((size, size))
            np.add.at(matrix, (rows, columns), equations.jacobian(around(values), shocks)[0, today])
            return matrix

        system = System(lambda values: equations.residuals(around(values), shocks)[0], jacobian, self.options.tolerance)
        root = find_root(system, guess[1], rows, columns)
        return around(root.point) if root.solved else guess

    def _linearised(self, exact: Exact, shocks: Floats) -> Linearised:
        linear = Linearised(exact, shocks)
        row = int(np.argmax(np.nan_to_num(np.abs(linear.constant), nan=np.inf)))
        if not abs(linear.constant[row]) <= max(self.options.tolerance, 1e-5):
            message = f"a linear approximation needs a steady state, but {_label(self.structure, row)}"
            raise SolutionError(f"{message} has a residual of {linear.constant[row]:.6g}", hint="call steady first")
        return linear


def require_paths(structure: Structure) -> None:
    """Refuse the models that have only a first-order solution."""
    if structure.planner and not structure.planner.commits:
        raise UnsupportedError("a model under discretion has no nonlinear path")
    if structure.information:
        hint = "only a first-order solution can keep a shock from some decisions"
        raise UnsupportedError("a model with an information_set has no nonlinear path", hint=hint)


def _label(structure: Structure, row: int) -> str:
    if row < len(structure.equations):
        return structure.equations[row].label
    return f"the definition of {structure.dated_name(row, 0)}"


def _failure(structure: Structure, attempt: PathAttempt, first: int, share: float) -> SolutionError:
    sizes = np.where(np.isfinite(attempt.residuals), np.abs(attempt.residuals), np.inf)
    period, row = divmod(int(np.argmax(sizes)), sizes.shape[1])
    if np.isinf(sizes[period, row]):
        fault = "cannot be evaluated"
        hint = "look for a log, a fractional power or a division; a variable with no initval, or no histval, is zero"
    else:
        fault = f"has a residual of {attempt.residuals[period, row]:.6g}"
        hint = "there may be no path for shocks this large; check the initial and terminal conditions, or add periods"
    if attempt.undetermined:
        name = structure.dated_name(attempt.undetermined[1], 0)
        hint = f"the equations do not determine {name} in period {first + attempt.undetermined[0]}"
    message = f"the path has not converged: {_label(structure, row)} {fault} in period {first + period}"
    if share:
        message += f"\n    homotopy solved {share:.1%} of the shocks and of the distance to the initial condition"
    return SolutionError(message, structure.equations[row].at if row < len(structure.equations) else None, hint=hint)
