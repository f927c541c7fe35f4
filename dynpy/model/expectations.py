"""`var_expectation` and `pac_expectation`, written out as weighted sums.

The weights are new parameters, which `var_expectation.update` and `pac.update.expectation` compute.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TYPE_CHECKING, TypeVar

from dynpy.errors import ModelError, ParseError, Position, UnsupportedError, did_you_mean, notice, warn
from dynpy.model.expectation_options import Options
from dynpy.model.forecasters import Forecaster, read_forecaster
from dynpy.model.graph import ONE, ZERO, Node
from dynpy.model.linear_forms import change_in, linear_form
from dynpy.model.model_scope import MAX_LEAD, ModelScope
from dynpy.model.operations import Op
from dynpy.model.pac import PacEquation, read_pac_equation
from dynpy.model.symbols import Kind
from dynpy.syntax import tree

if TYPE_CHECKING:
    from dynpy.model.structure import Equation

_T = TypeVar("_T")
_HORIZON = re.compile(r"(\d{1,9})(?::(\d{1,9}|inf))?", re.IGNORECASE)


@dataclass(frozen=True)
class VarExpectation:
    """The discounted sum of `selection` @ state from `first` to `last` periods ahead, as seen `delay` periods ago."""

    forecaster: Forecaster
    selection: tuple[Node, ...]
    discount: Node
    first: int
    last: float
    delay: int
    weights: tuple[int, ...]


@dataclass(frozen=True)
class Pac:
    """`row` is the equation's, from 0. `place` is that of the target, or of its change, in the forecaster's state.

    With no forecaster expectations are model consistent, and `weights` are those of the recursion.
    """

    equation: PacEquation
    row: int
    has_variable: bool
    discount: Node
    weights: tuple[int, ...]
    growth: int | None
    forecaster: Forecaster | None = None
    place: int = 0
    kind: str = "dd"


@dataclass
class Expectations:
    forecasters: dict[str, Forecaster] = field(default_factory=dict)
    var: dict[str, VarExpectation] = field(default_factory=dict)
    pac: dict[str, Pac] = field(default_factory=dict)


def with_expectations(
    commands: Sequence[tree.Command], scope: ModelScope, equations: Sequence[Equation], static: Sequence[Equation]
) -> tuple[Expectations, list[Equation], list[Equation]]:
    """What the commands declare, and both lists of equations with the operators written out."""
    writer = _Writer(scope, equations)
    for command in commands:
        if command.keyword in ("var_model", "trend_component_model"):
            forecaster = read_forecaster(command, scope.graph, equations)
            _enter(writer.found.forecasters, forecaster.name, forecaster, command.at)
    for command in commands:
        if command.keyword == "var_expectation_model":
            writer.var_expectation(command)
        elif command.keyword == "pac_model":
            writer.pac(command)
    for (operator, name), (leaf, at) in scope.awaited.items():
        if leaf not in writer.meanings:
            hint = did_you_mean(name, [*writer.found.var, *writer.found.pac])
            raise ModelError(f"no model is declared for {operator}({name})", at, hint=hint)
    for auxiliary in scope.auxiliaries.found:
        shocks = scope.graph.leaves([auxiliary.definition], Op.EXOGENOUS)
        if any(scope.graph.leaf(Op.EXOGENOUS, scope.graph.first[leaf]) in writer.meanings for leaf in shocks):
            hint = "give the inner expectation a variable and an equation of its own"
            raise UnsupportedError("an EXPECTATION cannot hold a VAR or PAC expectation", auxiliary.at, hint=hint)
    return writer.found, writer.written(equations), writer.written(static)


def _enter(table: dict[str, _T], name: str, entry: _T, at: Position) -> None:
    if name in table:
        raise ModelError(f"the model '{name}' is declared twice", at)
    table[name] = entry


class _Writer:
    def __init__(self, scope: ModelScope, equations: Sequence[Equation]) -> None:
        self.scope, self.graph, self.equations = scope, scope.graph, equations
        self.found = Expectations()
        self.meanings: dict[Node, Node] = {}

    def written(self, equations: Sequence[Equation]) -> list[Equation]:
        graph = self.graph

        def meaning(op: int, index: int, lead: int) -> Node | None:
            found = self.meanings.get(graph.leaf(op, index)) if op == Op.EXOGENOUS and index < 0 else None
            return None if found is None else graph.shift(found, lead)

        sides = graph.substitute([side for e in equations for side in (e.left, e.right)], meaning)
        return [replace(e, left=a, right=b) for e, a, b in zip(equations, sides[::2], sides[1::2], strict=True)]

    def var_expectation(self, command: tree.Command) -> None:
        options = Options(command)
        graph, name, forecaster = self.graph, options.word("model_name"), self._forecaster(options)
        state = forecaster.state(graph)
        if "variable" in options:
            wanted = self.scope.name(options.word("variable"), options["variable"].at)
        else:
            wanted = self.scope.lower(options.formula("expression"))
        terms = linear_form(graph, wanted, state)
        if not terms.keys() <= set(state):
            raise ModelError(
                f"what '{name}' forecasts is not linear in the variables of '{forecaster.name}'", command.at
            )
        horizon = _HORIZON.fullmatch(options.word("horizon"))
        if not horizon or int(horizon[1]) > float(horizon[2] or math.inf):
            raise ParseError("horizon is a whole number, or a range such as 1:8 or 0:Inf", options["horizon"].at)
        shift = options.word("time_shift") if "time_shift" in options else "0"
        if not re.fullmatch(r"0|-\d{1,9}", shift) or (delay := -int(shift)) > MAX_LEAD:
            raise ParseError(f"time_shift is a whole number from -{MAX_LEAD} to 0", options["time_shift"].at)
        labels = self._labels(forecaster, "{}_{}", 0)
        weights = self._parameters((f"var_expectation_model_{name}_{label}" for label in labels), command.at)
        selection, discount = tuple(terms.get(node, ZERO) for node in state), self._discount(options, ONE)
        first, last = int(horizon[1]), float(horizon[2] or horizon[1])
        _enter(
            self.found.var,
            name,
            VarExpectation(forecaster, selection, discount, first, last, delay, weights),
            command.at,
        )
        self._define("var_expectation", name, graph.shift(self._sum(weights, state), -delay))

    def pac(self, command: tree.Command) -> None:
        options = Options(command)
        graph, name = self.graph, options.word("model_name")
        leaf, _ = self.scope.awaited.get(("pac_expectation", name), (None, None))
        users = [e for e in self.equations if leaf in graph.leaves([e.right], Op.EXOGENOUS)]
        if leaf is None or len(users) != 1:
            raise ModelError(f"exactly one equation must hold pac_expectation({name})", command.at)
        equation, growth, correction = read_pac_equation(graph, users[0], leaf), None, ZERO
        if "growth" in options:
            (growth,) = self._parameters([f"{name}_pac_growth_neutrality_correction"], command.at)
            correction = self._sum([growth], [self.scope.lower(options.formula("growth"))])
        variable = own_variable(options)
        pac = Pac(equation, users[0].number - 1, bool(variable), self._discount(options, None), (), growth)
        own = self.scope.name(variable, command.at) if variable else None
        if "auxiliary_model" in options:
            pac = self._forecast(name, pac, options)
            assert pac.forecaster
            definition = graph.shift(self._sum(pac.weights, pac.forecaster.state(graph)), -1)
            definition, correction = graph.add(definition, correction), ZERO
        else:
            assert own is not None
            count, change = len(equation.coefficients), change_in(graph, equation.target)
            names = [f"mce_{kind}_{name}_{k}" for kind in ("lead", "target") for k in range(1, count + 1)]
            pac = replace(pac, weights=self._parameters(names, command.at))
            leads = [graph.shift(own, k + 1) for k in range(count)] + [graph.shift(change, k) for k in range(count)]
            definition = self._sum(pac.weights, leads)
        _enter(self.found.pac, name, pac, command.at)
        self._define(tree.PAC_DEFINITION, name, definition)
        self._define("pac_expectation", name, graph.add(definition if own is None else own, correction))

    def _forecast(self, name: str, pac: Pac, options: Options) -> Pac:
        forecaster, target, at = self._forecaster(options), pac.equation.target, options.command.at
        state, change = forecaster.state(self.graph), change_in(self.graph, target)
        if change in forecaster.variables:
            place, kinds = state.index(change), ["dd"]
        elif target in forecaster.variables:
            place, kinds = state.index(target), ["dd", "dl", "ll"] if forecaster.trends else ["ll", "dl", "dd"]
        else:
            raise ModelError(f"neither the target of '{name}' nor its change is a variable of '{forecaster.name}'", at)
        kind = options.word("kind") if "kind" in options else kinds[0]
        if kind not in kinds:
            message = f"as the target stands in '{forecaster.name}', kind must be {' or '.join(kinds)}"
            raise UnsupportedError(message, options["kind"].at)
        if state[place] == target and kind == "dd":
            message = (
                f"the target of '{name}' is a level in '{forecaster.name}', but Dynare's kind=dd takes it for a change"
            )
            warn(f"{message}; these are Dynare's numbers, and kind=dl gives the expected changes of the target", at)
        elif kind == "ll" and "kind" not in options:
            notice(f"as in Dynare, the target of '{name}' is taken as stationary; add kind=dl if it is not", at)
        weights = self._parameters((f"h_{name}_{x}" for x in self._labels(forecaster, "var_{}_lag_{}", 1)), at)
        return replace(pac, weights=weights, forecaster=forecaster, place=place, kind=kind)

    def _define(self, operator: str, name: str, meaning: Node) -> None:
        if (operator, name) in self.scope.awaited:
            self.meanings[self.scope.awaited[operator, name][0]] = meaning

    def _forecaster(self, options: Options) -> Forecaster:
        name, known = options.word("auxiliary_model"), self.found.forecasters
        if name not in known:
            message = f"no var_model or trend_component_model is named '{name}'"
            raise ModelError(message, options["auxiliary_model"].at, hint=did_you_mean(name, known))
        return known[name]

    def _discount(self, options: Options, default: Node | None) -> Node:
        if default is not None and "discount" not in options:
            return default
        word, at = options.word("discount"), options["discount"].at
        if re.fullmatch(r"(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", word):
            return self.graph.constant(float(word))
        return self.graph.leaf(Op.PARAMETER, self.scope.symbols.require(word, at, Kind.PARAMETER).index)

    def _labels(self, forecaster: Forecaster, pattern: str, first: int) -> list[str]:
        graph, declared = self.graph, self.scope.symbols.of(Kind.VARIABLE)
        names = [declared[graph.first[graph.leaves([v], Op.ENDOGENOUS)[0]]].name for v in forecaster.variables]
        names = [name if names.count(name) == 1 else f"{name}_{row}" for row, name in enumerate(names, 1)]
        labels = [pattern.format(name, first + lag) for lag in range(forecaster.order) for name in names]
        return labels if forecaster.trends else ["constant", *labels]

    def _parameters(self, names: Iterable[str], at: Position) -> tuple[int, ...]:
        symbols = [self.scope.symbols.declare(tree.Symbol(name, None, (), at), Kind.PARAMETER) for name in names]
        if taken := [symbol for symbol in symbols if symbol.at != at]:
            raise ModelError(f"this needs the name '{taken[0].name}', which is declared at {taken[0].at}", at)
        return tuple(symbol.index for symbol in symbols)

    def _sum(self, parameters: Sequence[int], terms: Sequence[Node]) -> Node:
        weights = (self.graph.leaf(Op.PARAMETER, index) for index in parameters)
        return reduce(self.graph.add, map(self.graph.multiply, weights, terms), ZERO)


def own_variable(options: Options) -> str | None:
    """The variable that holds a PAC expectation, if it has one."""
    if "auxname" in options:
        return options.word("auxname")
    return None if "auxiliary_model" in options else f"mce_Z1_{options.word('model_name')}"


def pac_variables(command: tree.Command) -> list[tree.Item]:
    """The declaration of that variable, and its equation."""
    options = Options(command)
    if not (name := own_variable(options)):
        return []
    at = command.at
    definition = tree.Call(tree.PAC_DEFINITION, (tree.Name(options.word("model_name"), at),), at)
    equation = tree.Equation(tree.Name(name, at), definition, (tree.Option("name", tree.Text(name), at),), at)
    return [tree.Declaration("var", (tree.Symbol(name, None, (), at),), at), tree.Block("model", (), (equation,), at)]
