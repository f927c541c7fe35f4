"""The linear equations that every term of a decision rule beyond the first-order ones obeys."""

from __future__ import annotations

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.codegen.higher import Sparse
from dynpy.codegen.program import column_name
from dynpy.errors import SolutionError
from dynpy.linalg.routines import lapack
from dynpy.linalg.tensors import fold, solve_sylvester, times_power, unfold
from dynpy.model.structure import Structure
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.statics import Point, all_levels


class Expansion:
    """The model f(v) = 0 with its first-order rule y = g(z) put in, where z is the lagged states and the shocks.

    v holds the variables at t-1, t and t+1 and the shocks, as the dynamic Jacobian's columns do. With a `horizon`
    above 1, z ends with the deterministic shocks of the next `horizon - 1` periods, period by period.
    """

    def __init__(self, model: CompiledModel, steady: Point, first: FirstOrder, horizon: int = 1) -> None:
        structure, levels = model.structure, all_levels(model, steady)
        self._model, self._at = model, (np.tile(levels, 3), steady.shocks, steady.parameters, levels)
        self.states, self.forward, size = first.states, structure.forward, len(levels)
        jacobian = model.dynamic_pattern.dense(model.dynamic_jacobian(*self._at))
        units = np.where(structure.loggable & first.in_logs, levels, 1.0)
        self.lead: Floats = (jacobian[:, 2 * size : 3 * size] * units)[:, self.forward]
        """The derivatives by next period's forward-looking variables."""
        today = jacobian[:, size : 2 * size] * units
        today[:, self.states] += self.lead @ first.transition[self.forward]
        self._today = lapack().dgetrf(today)[:2]
        # What next period's variables do to today's is `_feedback @ _expected`, with as few inner columns as may be.
        looking = np.flatnonzero(self.lead.any(axis=1))
        factors = (np.eye(size)[:, looking], self.lead[looking])
        outer, self._expected = factors if len(looking) < len(self.forward) else (self.lead, np.eye(len(self.forward)))
        self._feedback = self._solve_today(outer)

        lagged, deterministic = len(self.states), deterministic_shocks(structure)
        news = [first.impact[:, deterministic]]
        for _ in range(horizon - 1):
            news.append(-self._feedback @ (self._expected @ news[-1][self.forward]))
        self.slopes = np.hstack([first.transition, first.impact, *news[1:]])
        """The derivatives of g by z."""
        self.width, shocks = self.slopes.shape[1], lagged + np.arange(len(structure.shocks))
        later = np.arange(lagged + len(shocks), self.width)
        self.carried: Ints = np.concatenate([np.arange(lagged), np.append(lagged + deterministic, later)[: len(later)]])
        """The entries of next period's z that are known today."""
        self.motion = np.vstack([self.slopes[self.states], np.eye(self.width)[later]])
        """Their derivatives by today's z."""
        self.arguments = np.zeros((jacobian.shape[1], self.width))
        """The derivatives of v by z."""
        self.arguments[self.states, np.arange(lagged)] = self.arguments[3 * size + shocks - lagged, shocks] = 1
        self.arguments[size : 3 * size] = np.vstack([self.slopes, self.slopes[:, self.carried] @ self.motion])

    def derivatives(self, order: int) -> Sparse:
        """Those of f by v, at the steady state."""
        found, structure = self._model.derivatives(order)(*self._at), self._model.structure
        for k in np.flatnonzero(~np.isfinite(found.values)):
            row, names = found.rows[k], dict.fromkeys(column_name(structure, column) for column in found.columns[:, k])
            equation = structure.equations[row] if row < len(structure.equations) else None
            raise SolutionError(
                f"at the steady state, a derivative of order {order} of "
                f"{equation.label if equation else 'a term with a long lead'} "
                f"with respect to {' and '.join(names)} is {found.values[k]}",
                equation.at if equation else None,
                hint=f"look for a power of a variable whose steady state is zero, or use order={order - 1}",
            )
        return found

    def solve(self, known: Floats, degree: int) -> Floats:
        """The derivatives X of g, of this degree in z and folded, that make those of f vanish.

        today X + lead X[forward] (motion x ... x motion) + known = 0, where the second X is by the carried entries.
        """
        direct = self._solve_today(known)
        direct *= -1
        expected = self._expected @ direct[self.forward]
        block = unfold(expected, self.width, *[self.carried] * degree) if degree else expected
        solved = solve_sylvester(self._expected @ self._feedback[self.forward], self.motion[:, self.carried], block)
        direct -= self._feedback @ (fold(times_power(solved, self.motion)) if degree else solved)
        if not np.isfinite(direct).all():
            hint = "an explosive root may equal a product of stable ones; use order=1"
            raise SolutionError("the equations do not determine the higher-order terms of the solution", hint=hint)
        return direct

    def _solve_today(self, known: Floats) -> Floats:
        return np.ascontiguousarray(lapack().dgetrs(*self._today, known)[0] if known.size else known.copy())


def deterministic_shocks(structure: Structure) -> Ints:
    return np.flatnonzero([name in structure.deterministic for name in structure.shocks])


def random_shocks(structure: Structure) -> Ints:
    return np.flatnonzero([name not in structure.deterministic for name in structure.shocks])
