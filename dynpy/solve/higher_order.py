"""Second- and third-order solutions, by differentiating the equations with the rule put in.

The terms are those of Schmitt-Grohe and Uribe (2004) and Andreasen (2012), for shocks with no skewness.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.codegen.higher import Sparse
from dynpy.errors import UnsupportedError
from dynpy.linalg.tensors import fold, folded_columns, sorted_tuples, times_power, unfold
from dynpy.solve.expansion import Expansion
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.statics import Point

HIGHEST_ORDER = 3
_MOST_BYTES = 2**32  # all that one variable of a .mat file can hold


@dataclass(frozen=True, eq=False)
class HigherOrder:
    """y[t] - mean = risk/2 + (G + risk_slopes/2) z + second(z, z)/2 + third(z, z, z)/6.

    z holds the lagged states' deviations and then the shocks, and G is the first-order rule. `second` and `third`
    are folded derivatives. At order 2, `third` and `risk_slopes` are None. A `pruned` rule is simulated with each
    term fed only by the parts of the states that keep it within the order.
    """

    first: FirstOrder
    risk: Floats
    second: Floats
    risk_slopes: Floats | None = None
    third: Floats | None = None
    pruned: bool = False

    @property
    def order(self) -> int:
        return 2 if self.third is None else 3

    def at_order(self, order: int) -> Rule:
        """Without the terms above `order`, which do not change those below."""
        return self.first if order == 1 else replace(self, risk_slopes=None, third=None) if order == 2 else self


Rule: TypeAlias = FirstOrder | HigherOrder


def first_order_of(rule: Rule) -> FirstOrder:
    return rule.first if isinstance(rule, HigherOrder) else rule


def slopes_of(rule: Rule) -> Floats:
    """The first-order derivatives by z."""
    first = first_order_of(rule)
    return np.hstack([first.transition, first.impact])


def solve_higher_order(
    model: CompiledModel, steady: Point, first: FirstOrder, covariance: Floats, order: int, *, pruned: bool = False
) -> HigherOrder:
    """`covariance` is that of the shocks, and `first` is in levels."""
    return _solve(Expansion(model, steady, first), first, covariance, order, pruned)


def with_foresight(model: CompiledModel, steady: Point, rule: Rule, covariance: Floats, horizon: int) -> Rule:
    """The same solution when the deterministic shocks are known for `horizon` periods, today included.

    Those of the later periods follow today's shocks in z, period by period, as deviations from their steady state.
    """
    first = first_order_of(rule)
    expansion = Expansion(model, steady, first, horizon)
    longer = replace(first, impact=expansion.slopes[:, len(first.states) :])
    return _solve(expansion, longer, covariance, rule.order, rule.pruned) if isinstance(rule, HigherOrder) else longer


def _solve(expansion: Expansion, first: FirstOrder, covariance: Floats, order: int, pruned: bool) -> HigherOrder:
    size, width = expansion.slopes.shape
    if (needed := 8 * size * width**order) > _MOST_BYTES:
        message = (
            f"a rule of order {order} for {size} variables in {width} states and shocks takes {needed / 1e9:.0f} GB"
        )
        raise UnsupportedError(message, hint="lower the order, or leave out shocks and variables that are not needed")
    hessian, arguments = expansion.derivatives(2), expansion.arguments
    known = np.zeros((size, width * (width + 1) // 2))
    for row, entries in _groups(hessian.rows):
        known[row] = _quadratic_form(hessian, entries, arguments)
    second = expansion.solve(known, 2)
    risk = _Risk(expansion, hessian, second, covariance)
    if order == 2:
        return HigherOrder(first, risk.constant, second, pruned=pruned)
    cubic = expansion.derivatives(3)
    third = expansion.solve(_known_third(expansion, hessian, cubic, second), 3)
    return HigherOrder(first, risk.constant, second, risk.slopes(cubic, third), third, pruned)


def _groups(keys: Ints, offset: int = 0) -> Iterator[tuple[int, slice]]:
    """Each value in the sorted `keys`, with where it stands."""
    values, starts, counts = np.unique(keys, return_index=True, return_counts=True)
    for value, start, count in zip(values, starts + offset, counts, strict=True):
        yield value, slice(start, start + count)


def _quadratic_form(derivatives: Sparse, entries: slice, arguments: Floats) -> Floats:
    """The sum over some entries of value x dv_a/dz x dv_b/dz, folded, where a and b are their last two columns."""
    a, b = derivatives.columns[-2:, entries]
    product = (arguments[a].T * derivatives.values[entries]) @ arguments[b]
    return np.asarray(product[tuple(sorted_tuples(len(product), 2))])


def _known_third(expansion: Expansion, hessian: Sparse, cubic: Sparse, second: Floats) -> Floats:
    """The third derivatives of f by z, but for those of g.

    Each term is a vector times a symmetric matrix, summed over the three places that the vector's index can take:
    dv_a (f_abc dv_b dv_c / 3 + f_ab d2v_b) for each argument a, and the like for the curvature of next period's rule.
    """
    (size, width), forward, states = expansion.slopes.shape, expansion.forward, expansion.states
    ahead = unfold(second[forward], width, expansion.carried, expansion.carried)
    curvature = np.zeros((len(expansion.arguments), second.shape[1]))
    curvature[size : 2 * size] = second
    curvature[2 * size + forward] = fold(times_power(ahead, expansion.motion))
    curvature[2 * size + forward] += expansion.slopes[forward, : len(states)] @ second[states]

    (i, j, k), pair = sorted_tuples(width, 3), folded_columns(width, 2)
    places = [one * second.shape[1] + pair[others] for one, others in ((i, (j, k)), (j, (i, k)), (k, (i, j)))]
    known, of_hessian, of_cubic = np.zeros((size, len(i))), dict(_groups(hessian.rows)), dict(_groups(cubic.rows))
    for row in range(size):
        matrices: dict[int, Floats] = {}
        if entries := of_hessian.get(row):
            for a, own in _groups(hessian.columns[0, entries], entries.start):
                matrices[a] = hessian.values[own] @ curvature[hessian.columns[1, own]]
        if entries := of_cubic.get(row):
            for a, own in _groups(cubic.columns[0, entries], entries.start):
                matrices[a] = matrices.get(a, 0.0) + _quadratic_form(cubic, own, expansion.arguments) / 3
        vectors, stacked = list(expansion.arguments[list(matrices)]), list(matrices.values())
        if expansion.lead[row].any():
            vectors += list(np.tensordot(expansion.lead[row], ahead, 1)[: len(states)] @ expansion.motion)
            stacked += list(second[states])
        if vectors:
            product = (np.transpose(vectors) @ np.array(stacked)).ravel()
            known[row] = product[places[0]] + product[places[1]] + product[places[2]]
    return known


class _Risk:
    """The derivatives of g that are of second order in the scale of next period's shocks."""

    def __init__(self, expansion: Expansion, hessian: Sparse, second: Floats, covariance: Floats) -> None:
        self._expansion, self._hessian, self._second, self._covariance = expansion, hessian, second, covariance
        size, self._shocks = len(second), len(expansion.states) + np.arange(len(covariance))
        self._surprise = np.zeros((len(expansion.arguments), len(covariance)))  # dv by next period's shocks
        self._surprise[2 * size : 3 * size] = expansion.slopes[:, self._shocks]
        self._convexity = self._expected(second)
        known = expansion.lead @ self._convexity[expansion.forward]
        np.add.at(known, hessian.rows, hessian.values * self._surprise_covariance(hessian))
        self.constant = expansion.solve(known, 0)

    def slopes(self, cubic: Sparse, third: Floats) -> Floats:
        expansion, hessian, size = self._expansion, self._hessian, len(third)
        forward, carried, lagged = expansion.forward, expansion.carried, np.arange(len(expansion.states))
        moved, (a, b) = self.constant[expansion.states], hessian.columns
        shift = np.zeros(len(expansion.arguments))  # the expected second derivative of v by the scale
        shift[size : 2 * size] = self.constant
        shift[2 * size : 3 * size] = self.constant + expansion.slopes[:, lagged] @ moved + self._convexity

        ahead = unfold(self._second[forward], expansion.width, carried, lagged) @ moved
        by_carried = expansion.lead @ (ahead + self._expected(third[forward], carried))
        # The states also change how next period's variables respond to its shocks.
        response, led = (
            unfold(self._second, expansion.width, carried, self._shocks),
            (a // size == 2) & (b // size == 2),
        )
        changes = np.einsum("ecs,es->ec", response[a[led] % size], self._surprise[b[led]] @ self._covariance)
        np.add.at(by_carried, hessian.rows[led], 2 * hessian.values[led, None] * changes)

        by_argument = np.zeros((size, len(shift)))
        np.add.at(by_argument, (hessian.rows, a), hessian.values * shift[b])
        np.add.at(by_argument, (cubic.rows, cubic.columns[0]), cubic.values * self._surprise_covariance(cubic))
        return expansion.solve(by_carried @ expansion.motion + by_argument @ expansion.arguments, 1)

    def _expected(self, folded: Floats, *axes: Ints) -> Floats:
        """The expectation of derivatives whose last two arguments are next period's shocks."""
        block = unfold(folded, self._expansion.width, *axes, self._shocks, self._shocks)
        return np.tensordot(block, self._covariance, 2)

    def _surprise_covariance(self, derivatives: Sparse) -> Floats:
        a, b = derivatives.columns[-2:]
        return np.asarray(np.sum((self._surprise @ self._covariance)[a] * self._surprise[b], axis=1))
