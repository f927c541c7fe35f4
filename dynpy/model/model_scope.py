"""What names, leads and operators on dates mean inside a `model` block."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING

from dynpy.errors import ModelError, Position, UnsupportedError, did_you_mean, warn
from dynpy.model.auxiliaries import Auxiliaries
from dynpy.model.graph import ZERO, Graph, Node
from dynpy.model.lowering import LEAF_OF_KIND, Scope, check_arity
from dynpy.model.operations import FUNCTIONS, Op
from dynpy.model.symbols import Kind
from dynpy.syntax import tree

if TYPE_CHECKING:
    from dynpy.model.expectations import Expectations
    from dynpy.model.functions import Functions
    from dynpy.model.structure import Equation

MAX_LEAD = 1000
_EXPECTATION_MODELS = ("var_model", "trend_component_model", "var_expectation_model", "pac_model")


class ModelScope(Scope):
    """The inside of a `model` block."""

    def __init__(
        self, graph: Graph, functions: Functions, auxiliaries: Auxiliaries, predetermined: set[str], *, strict: bool
    ) -> None:
        super().__init__(graph, functions)
        self.symbols = functions.symbols
        self.auxiliaries = auxiliaries
        self.predetermined = predetermined
        self.strict = strict
        self.locals: dict[str, Node] = {}
        self.trends: dict[str, int] = {}
        """The number of the shock leaf that stands for each `trend_var`."""
        self.mentioned: set[str] = set()
        self.awaited: dict[tuple[str, str], tuple[Node, Position]] = {}
        """A shock leaf with a negative number stands for each `var_expectation` or the like until it is written out."""
        self._awaits = True

    def define(self, local: tree.Assignment) -> None:
        if symbol := self.symbols.get(local.name):
            raise ModelError(f"'{local.name}' is {symbol.kind.value}, so it cannot also be a # local", local.at)
        if local.name in self.locals or local.name in self.functions:
            raise ModelError(f"the local '{local.name}' is defined twice", local.at)
        self.locals[local.name] = self.lower(local.value)

    def written_out(
        self, items: Sequence[tree.Item], equations: list[Equation], static: list[Equation]
    ) -> tuple[Expectations | None, list[Equation], list[Equation]]:
        """The models of expectations that the file declares, and the equations with their operators written out."""
        self._awaits = False
        commands = [item for item in items if isinstance(item, tree.Command) and item.keyword in _EXPECTATION_MODELS]
        if not (commands or self.awaited):
            return None, equations, static
        from dynpy.model.expectations import with_expectations

        return with_expectations(commands, self, equations, static)

    def declares(self, name: str) -> bool:
        return name in self.symbols or name in self.locals or name in self.trends

    def name(self, name: str, at: Position) -> Node:
        return self.locals[name] if name in self.locals else self._dated(name, 0, at)

    def call(self, call: tree.Call) -> Node:
        name, graph = call.name, self.graph
        if self.declares(name):
            if len(call.arguments) != 1:
                raise ModelError(f"'{name}' is not a function", call.at)
            lead = _whole_number(call.arguments[0], f"the lead or lag of '{name}'")
            if name in self.locals:
                raise ModelError(f"the local '{name}' cannot take a lead or a lag", call.at)
            return self._dated(name, lead, call.at)
        if name.lower() in ("steady_state", "diff"):
            check_arity(call)
            operand = self._lower(call.arguments[0])
            if name.lower() == "diff":
                return graph.subtract(operand, graph.shift(operand, -1))
            return self._at_steady_state(operand, call.at)
        if name.lower() in ("sum_over", "mean_over"):
            return self._aggregate(call)
        if name == tree.ADL:
            operand, *rest = map(self._lower, call.arguments)
            lagged = (graph.shift(operand, -int(graph.values[lag])) for lag in rest[::2])
            return reduce(graph.add, map(graph.multiply, rest[1::2], lagged), ZERO)
        if name in self.functions.external:
            if len(call.arguments) != self.functions.external[name]:
                raise ModelError(f"'{name}' is declared with nargs={self.functions.external[name]}", call.at)
            return self.functions.inline(call, [self._lower(argument) for argument in call.arguments], self)[0]
        if name.lower() in ("var_expectation", "pac_expectation", tree.PAC_DEFINITION):
            if len(call.arguments) != 1 or not isinstance(model := call.arguments[0], tree.Name):
                raise ModelError(f"{name} takes the name of a model", call.at)
            if not self._awaits:
                raise ModelError(f"{name} is allowed only in the model block", call.at)
            leaf = graph.leaf(Op.EXOGENOUS, -1 - len(self.awaited))
            return self.awaited.setdefault((name.lower(), model.name), (leaf, call.at))[0]
        if name.lower() == "pac_target_nonstationary":
            raise UnsupportedError(f"the operator '{name}' is not supported", call.at)
        hint = did_you_mean(name, [*FUNCTIONS, *self.functions.defined, *(symbol.name for symbol in self.symbols)])
        if name in ("E", "Et", "E_t"):
            hint = "write no expectation: x(+1) already stands for what is expected today"
        hint = hint or "a MATLAB function needs an external_function statement"
        raise ModelError(f"'{name}' is neither declared nor a known function", call.at, hint=hint, code="E201")

    def expectation(self, expectation: tree.Expectation) -> Node:
        date = _whole_number(expectation.date, "the date of an expectation")
        operand = self._lower(expectation.operand)
        return self.auxiliaries.expectation(operand, date, expectation.at)

    def steady_value(self, variable: tree.Name) -> Node:
        return self._at_steady_state(self.name(variable.name, variable.at), variable.at)

    def _aggregate(self, call: tree.Call) -> Node:
        """The sum or the mean over this period and those just before it."""
        check_arity(call)
        graph, operand = self.graph, self._lower(call.arguments[0])
        count = _whole_number(call.arguments[1], "the number of periods")
        if count < 1:
            raise ModelError("the number of periods must be at least 1", call.arguments[1].at)
        total = reduce(graph.add, (graph.shift(operand, -lag) for lag in range(count)))
        return total if call.name.lower() == "sum_over" else graph.divide(total, graph.constant(float(count)))

    def _dated(self, name: str, lead: int, at: Position) -> Node:
        if name in self.trends:
            return self.graph.leaf(Op.EXOGENOUS, self.trends[name], lead)
        symbol = self.symbols.get(name)
        if symbol is None:
            hint = did_you_mean(name, [*self.locals, *(known.name for known in self.symbols)])
            if self.strict or "." in name:
                raise ModelError(f"'{name}' is not declared", at, hint=hint, code="E201")
            warn(f"'{name}' is not declared; nostrict makes it an exogenous variable", at)
            symbol = self.symbols.declare(tree.Symbol(name, None, (), at), Kind.SHOCK)
        self.mentioned.add(name)
        if symbol.kind == Kind.PARAMETER:
            lead = 0
        return self.graph.leaf(LEAF_OF_KIND[symbol.kind], symbol.index, lead - (name in self.predetermined))

    def _at_steady_state(self, operand: Node, at: Position) -> Node:
        def steady(op: int, index: int, lead: int) -> Node | None:
            if op == Op.EXOGENOUS:
                raise ModelError("steady_state() cannot hold an exogenous variable", at)
            return self.graph.leaf(Op.STEADY, index) if op == Op.ENDOGENOUS else None

        return self.graph.substitute([operand], steady)[0]


def _whole_number(expression: tree.Expression, what: str) -> int:
    sign, digits = (-1, expression.operand) if isinstance(expression, tree.Negation) else (1, expression)
    if not isinstance(digits, tree.Number) or not digits.value.is_integer():
        hint = "a '*' may be missing before the '('"
        if [node.name for node in tree.names_in(expression)] == ["t"]:
            hint = "leave out the t: write x(-1), x and x(+1)"
        raise ModelError(f"{what} must be a whole number", expression.at, hint=hint)
    if digits.value > MAX_LEAD:
        raise ModelError(f"{what} is over the limit of {MAX_LEAD} periods", expression.at)
    return sign * int(digits.value)
