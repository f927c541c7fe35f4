"""The decision rules of a model that is linear in each regime (Guerrieri and Iacoviello, 2015)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import SolutionError
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.path_equations import Exact, Linearised
from dynpy.solve.statics import Point

_MOST_NUMBERS_KEPT = 20_000_000


@dataclass(frozen=True, eq=False)
class Rule:
    """y[t] = constant + transition y[t-1][states] + impact e[t], in deviations from the steady state."""

    constant: Floats
    transition: Floats
    impact: Floats


class PiecewiseRules:
    """Every regime is linearised at the steady state of regime 0, in which nothing binds and `reference` holds.

    Bit k of a regime says whether the parameter numbered `switches[k]` is 1.
    """

    def __init__(self, model: CompiledModel, steady: Point, reference: FirstOrder, switches: Sequence[int]) -> None:
        self.model, self.steady, self.reference, self.switches = model, steady, reference, list(switches)
        self._last = Rule(np.zeros(len(reference.mean)), reference.transition, reference.impact)
        self._systems: dict[int, tuple[Floats, Floats]] = {}
        self._known: dict[tuple[int, Rule], Rule] = {}
        self._powers = [reference.transition[reference.states].T]

    def path(self, regimes: Ints, before: Floats, shocks: Floats) -> Floats:
        """Deviations in each period of `regimes`, after the deviations `before`. `shocks` hit in the first."""
        rules, states = [self._last], self.reference.states
        for regime in np.trim_zeros(regimes, "b")[::-1].tolist():
            rules.append(self._rule_before(regime, rules[-1]))
        rules = rules[:0:-1] or rules
        path, pushed = np.empty((len(regimes), len(before))), rules[0].impact @ shocks
        for t, rule in enumerate(rules):
            before = path[t] = rule.constant + rule.transition @ before[states] + (0 if t else pushed)
        path[len(rules) :] = self._unconstrained(before[states], len(path) - len(rules))
        return path

    def _unconstrained(self, state: Floats, periods: int) -> Floats:
        """Each power of the transition doubles the number of periods that are known."""
        known = state[None]
        for k in range(max(periods - 1, 0).bit_length()):
            if k == len(self._powers):
                self._powers.append(self._powers[-1] @ self._powers[-1])
            known = np.vstack([known, known @ self._powers[k]])
        return known[:periods] @ self.reference.transition.T

    def _rule_before(self, regime: int, following: Rule) -> Rule:
        """Put the next period's rule in A y[t-1] + B y[t] + C y[t+1] + D e[t] + c = 0, and solve for y[t]."""
        if (regime, following) not in self._known:
            if len(self._known) * (following.transition.size + following.impact.size + 100) > _MOST_NUMBERS_KEPT:
                self._known.clear()
            (jacobian, c), states = self._system(regime), self.reference.states
            lag, today, lead, by_shock = np.split(jacobian, len(c) * np.arange(1, 4), axis=1)
            today = today.copy()
            today[:, states] += lead @ following.transition
            try:
                rule = -np.linalg.solve(
                    today, np.column_stack([c + lead @ following.constant, lag[:, states], by_shock])
                )
            except np.linalg.LinAlgError:
                raise SolutionError(f"the equations do not determine every variable {self._when(regime)}") from None
            self._known[regime, following] = Rule(rule[:, 0], rule[:, 1 : 1 + len(states)], rule[:, 1 + len(states) :])
        return self._known[regime, following]

    def _system(self, regime: int) -> tuple[Floats, Floats]:
        if regime not in self._systems:
            parameters = self.steady.parameters.copy()
            parameters[self.switches] = regime >> np.arange(len(self.switches)) & 1
            linear = Linearised(Exact(self.model, parameters, self.reference.mean), self.steady.shocks)
            self._systems[regime] = linear.pattern.dense(linear.values), linear.constant * (regime > 0)
        return self._systems[regime]

    def _when(self, regime: int) -> str:
        names = self.model.structure.parameters
        return "with " + " and ".join(f"{names[index]} = {regime >> k & 1}" for k, index in enumerate(self.switches))
