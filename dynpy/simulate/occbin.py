"""Simulation with occasionally binding constraints: guess when they bind, solve, and correct the guess."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Flags, Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.codegen.kernel import Kernel
from dynpy.codegen.program import make_program
from dynpy.errors import ModelError, SolutionError, warn
from dynpy.model.auxiliaries import Auxiliaries
from dynpy.model.graph import ONE, Node
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.regimes import Constraint
from dynpy.model.structure import Structure
from dynpy.simulate.paths import simulate
from dynpy.solve.first_order import FirstOrder
from dynpy.solve.periods import over_periods
from dynpy.solve.piecewise import PiecewiseRules
from dynpy.solve.statics import Point, require_parameters
from dynpy.syntax import tree

_LONGEST_LOOK = 10_000


@dataclass(frozen=True)
class RegimeOptions:
    """The look ahead grows while a constraint binds at its end, up to `most_ahead`, past which agents see none.

    With `one_at_a_time`, an iteration relaxes a constraint in one period only. With `accept_cycles`, guesses that
    repeat end in the one that misses its conditions least.
    """

    iterations: int = 30
    ahead: int = 200
    most_ahead: int | None = None
    one_at_a_time: bool = False
    accept_cycles: bool = False


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Levels, with a row for each period. `expected` has, for each period, the regimes that were then foreseen."""

    piecewise: Floats
    linear: Floats
    expected: list[Flags]

    @property
    def binding(self) -> Flags:
        return np.array([regimes[0] for regimes in self.expected])


class Occbin:
    """`reference` is the first-order solution at `steady`, where no constraint binds."""

    def __init__(
        self,
        model: CompiledModel,
        steady: Point,
        reference: FirstOrder,
        constraints: Sequence[Constraint],
        options: RegimeOptions,
    ) -> None:
        structure = model.structure
        self.steady, self.reference, self.constraints, self.options = steady, reference, constraints, options
        self._rules = PiecewiseRules(model, steady, reference, switches_of(structure, constraints, steady.parameters))
        self._tests = conditions(structure, constraints, steady.parameters)[0]

    def simulate(self, shocks: Floats) -> Piecewise:
        """From the steady state. Each row of `shocks`, in deviations, is a surprise."""
        mean, options = self.reference.mean, self.options
        ahead = min(options.ahead, options.most_ahead or options.ahead)
        path, expected = np.zeros((len(shocks) + 1, len(mean))), []
        binds = np.zeros((ahead, len(self.constraints)), dtype=bool)
        for period, surprise in enumerate(shocks, 1):
            with np.errstate(all="ignore"):
                binds, plan = self._settle(binds, path[period - 1], surprise, period)
            path[period] = plan[0]
            expected.append(binds[: np.flatnonzero(binds.any(axis=1)).max(initial=-1) + 2].copy())
            binds = np.vstack([binds[1:], np.zeros_like(binds[:1])])
        return Piecewise(mean + path[1:], simulate(self.reference, shocks), expected)

    def _settle(self, binds: Flags, before: Floats, shocks: Floats, period: int) -> tuple[Flags, Floats]:
        """The regimes that bear themselves out, and the deviations that agents then expect."""
        options = self.options
        tried: list[tuple[float, Flags, Floats]] = []
        for _ in range(options.iterations):
            plan = self._rules.path(binds @ (1 << np.arange(binds.shape[1])), before, shocks)
            wrong, miss = self._verify(binds, plan, period)
            if not wrong.any() and not (binds[-1].any() and self._may_look_further(binds, period)):
                return binds, plan
            tried.append((miss, binds, plan))
            for k in range(binds.shape[1]) if options.one_at_a_time else ():
                wrong[np.flatnonzero(wrong[:, k] & binds[:, k])[:-1], k] = False
            binds = binds ^ wrong
            if binds[-1].any() and self._may_look_further(binds, period):
                more = min(len(binds), (options.most_ahead or _LONGEST_LOOK) - len(binds))
                binds = np.vstack([binds, np.zeros_like(binds[:more])])
            cycle = [k for k, (_, old, _) in enumerate(tried) if np.array_equal(old, binds)]
            if cycle and options.accept_cycles:
                miss, binds, plan = min(tried[cycle[0] :], key=lambda guess: guess[0])
                warn(f"in period {period} the regimes go round in a cycle; those taken miss a condition by {miss:.3g}")
                return binds, plan
            if cycle:
                hint = (
                    "leave a small gap between bind and relax, or try simul_curb_retrench; or there may be no solution"
                )
                raise self._failure("go round in a cycle", wrong, period, hint)
        hint = "raise simul_maxit; or there may be no solution for shocks this large"
        raise self._failure(f"have not settled after {options.iterations} guesses", wrong, period, hint)

    def _may_look_further(self, binds: Flags, period: int) -> bool:
        if self.options.most_ahead is None and len(binds) >= _LONGEST_LOOK:
            hint = "the steady state must be one where no bind condition holds"
            raise self._failure(f"do not end within {len(binds)} periods", binds, period, hint)
        return len(binds) < (self.options.most_ahead or _LONGEST_LOOK)

    def _verify(self, binds: Flags, plan: Floats, period: int) -> tuple[Flags, float]:
        """Where the guess is wrong, and by how much at most."""
        mean = self.reference.mean
        if not np.isfinite(plan).all():
            raise self._failure("give a path that explodes", binds, period, "there may be no solution for these shocks")
        levels, shocks = np.vstack([mean, mean + plan, mean]), np.zeros((len(plan) + 2, len(self.steady.shocks)))
        tests = over_periods(self._tests, levels, shocks, self.steady.parameters, mean).reshape(*binds.shape, 2, 2)
        leaves, miss = np.moveaxis(np.where(binds[..., None], tests[..., 1], tests[..., 0]), -1, 0)
        if np.isnan(miss).any():
            raise self._failure(
                "cannot be tested", np.isnan(miss), period, "a condition has no real value on this path"
            )
        return leaves != 0, float(miss[leaves != 0].max(initial=0.0))

    def _failure(self, what: str, suspects: Flags, period: int, hint: str) -> SolutionError:
        ahead, k = divmod(int(np.argmax(suspects)), suspects.shape[1])
        constraint = self.constraints[k]
        message = f"OccBin's regimes {what} in period {period}: see '{constraint.name}' from period {period + ahead}"
        return SolutionError(message, constraint.at, hint=hint)


def switches_of(structure: Structure, constraints: Sequence[Constraint], parameters: Floats) -> list[int]:
    """The parameter that says whether each constraint binds."""
    switches = [structure.parameters.index(constraint.switch) for constraint in constraints]
    if parameters[switches].any():
        raise ModelError(f"{' and '.join(c.switch for c in constraints)} must be 0 when OccBin starts")
    return switches


def conditions(structure: Structure, constraints: Sequence[Constraint], parameters: Floats) -> tuple[Kernel, list[int]]:
    """A kernel with the four `_tests` of each constraint, and the variables that it reads."""
    tests = [node for constraint in constraints for node in _tests(structure, constraint)]
    require_parameters(structure, tests, parameters)
    program = make_program(structure, "constraints", "OccBin's conditions.", tests, str, dynamic=True)
    return Kernel(program), sorted(structure.graph.first[leaf] for leaf in structure.graph.leaves(tests, Op.ENDOGENOUS))


def _tests(structure: Structure, constraint: Constraint) -> list[Node]:
    """Whether to bind, whether to relax, and the size of each violation."""
    graph, clauses = structure.graph, constraint.clauses
    scope = ModelScope(graph, structure.functions, Auxiliaries(graph, len(structure.variables)), set(), strict=True)

    def lowered(expression: tree.Expression) -> Node:
        node = scope.lower(expression)
        dated = any(graph.second[leaf] for leaf in graph.leaves([node], Op.ENDOGENOUS))
        if dated or graph.leaves([node], Op.EXOGENOUS) or scope.auxiliaries.found:
            hint = "define a variable in the model for each lag, lead or shock in it"
            raise ModelError("a constraint can hold only today's endogenous variables", expression.at, hint=hint)
        return node

    def violation(word: str) -> Node:
        if f"error_{word}" in clauses:
            return lowered(clauses[f"error_{word}"])
        condition = clauses.get(word, clauses["bind"])
        if not (isinstance(condition, tree.Binary) and condition.operator[0] in "<>"):
            raise ModelError("this condition must be an inequality", condition.at, hint=f"or give error_{word} too")
        return graph.unary(Op.ABS, lowered(condition._replace(operator="-")))

    bind = lowered(clauses["bind"])
    relax = lowered(clauses["relax"]) if "relax" in clauses else graph.subtract(ONE, bind)
    return [bind, relax, violation("bind"), violation("relax")]
