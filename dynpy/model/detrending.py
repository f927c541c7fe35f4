"""`trend_var` and deflators: from a model written in growing levels to its stationary form."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from dynpy.errors import ModelError, Position, UnsupportedError
from dynpy.model.graph import Node
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.symbols import Kind
from dynpy.syntax import tree

_TREND_OPTION = {"trend_var": "growth_factor", "log_trend_var": "log_growth_factor"}
_FIRST_TREND = -(2**30)
"""Far below the numbers of the leaves in `ModelScope.awaited`."""


class Detrending:
    """Until it is removed, the trend numbered k is the shock leaf numbered `_FIRST_TREND` - k."""

    def __init__(self, items: Iterable[tree.Item], scope: ModelScope) -> None:
        self.graph, self.scope = scope.graph, scope
        self.trends: list[tuple[Node, bool]] = []
        """The growth of each, and whether it adds rather than multiplies."""
        self.deflators: dict[int, tuple[Node, bool]] = {}
        mentioned = set(scope.mentioned)
        for item in tree.declarations(items):
            if item.keyword in _TREND_OPTION:
                self._add_trends(item)
            else:
                self._add_deflators(item)
        scope.mentioned = mentioned

    def __bool__(self) -> bool:
        return bool(self.trends or self.deflators)

    def stationary(self, roots: Sequence[Node], scale: float = 1.0) -> list[Node]:
        """The expressions in detrended variables, on a day when each trend stands at `scale` (or its log)."""
        graph = self.graph
        for auxiliary in self.scope.auxiliaries.found:
            if self._grows(auxiliary.definition):
                raise UnsupportedError("an EXPECTATION cannot hold a variable with a trend", auxiliary.at)

        def level(op: int, index: int, lead: int) -> Node | None:
            if op != Op.EXOGENOUS or index >= 0:
                return None
            number = _FIRST_TREND - index
            (growth, adds), node = self.trends[number], graph.constant(scale ** (1 + (number + 1) / 7))
            node = graph.unary(Op.LOG, node) if adds else node
            step = (Op.ADD, Op.SUBTRACT)[lead < 0] if adds else (Op.MULTIPLY, Op.DIVIDE)[lead < 0]
            for date in range(1, lead + 1) if lead > 0 else range(0, lead, -1):
                node = graph.binary(step, node, graph.shift(growth, date))
            return node

        return graph.substitute(self._inflated(roots), level)

    def _inflated(self, roots: Sequence[Node]) -> list[Node]:
        graph = self.graph

        def level(op: int, index: int, lead: int) -> Node | None:
            if op != Op.ENDOGENOUS or index not in self.deflators:
                return None
            deflator, adds = self.deflators[index]
            return graph.binary(
                Op.ADD if adds else Op.MULTIPLY, graph.leaf(op, index, lead), graph.shift(deflator, lead)
            )

        return graph.substitute(roots, level)

    def _grows(self, node: Node) -> bool:
        inflated = self._inflated([node])[0]
        return inflated != node or any(self.graph.first[leaf] < 0 for leaf in self.graph.leaves([node], Op.EXOGENOUS))

    def _add_trends(self, declaration: tree.Declaration) -> None:
        name = _TREND_OPTION[declaration.keyword]
        if [option.name.lower() for option in declaration.options] != [name]:
            raise ModelError(f"write {declaration.keyword}({name}=EXPRESSION) NAME;", declaration.at)
        growth = self._formula(declaration.options[0])
        if self._grows(growth):
            raise ModelError("a growth factor must be stationary", declaration.options[0].at)
        for symbol in declaration.symbols:
            if self.scope.declares(symbol.name):
                raise ModelError(f"'{symbol.name}' is already declared", symbol.at)
            self.scope.trends[symbol.name] = _FIRST_TREND - len(self.trends)
            self.trends.append((growth, name.startswith("log")))

    def _add_deflators(self, declaration: tree.Declaration) -> None:
        names = [option.name.lower() for option in declaration.options]
        allowed: tuple[list[str], ...] = (["log"], ["deflator"], ["log", "deflator"], ["log_deflator"])
        if names and (declaration.keyword != "var" or names not in allowed):
            raise ModelError(
                "the options of var are log, deflator=..., both of those, or log_deflator=...", declaration.at
            )
        if names and names[-1] != "log":
            deflator = self._inflated([self._formula(declaration.options[-1])])[0]
            for symbol in (symbol for symbol in declaration.symbols if symbol.name in self.scope.symbols):
                index = self.scope.symbols.require(symbol.name, symbol.at, Kind.VARIABLE).index
                self._refuse_own(deflator, index, symbol.at)
                self.deflators[index] = deflator, names[-1].startswith("log")

    def _refuse_own(self, deflator: Node, index: int, at: Position) -> None:
        earlier = [deflator, *(node for node, _ in (*self.trends, *self.deflators.values()))]
        if any(self.graph.first[leaf] == index for leaf in self.graph.leaves(earlier, Op.ENDOGENOUS)):
            raise ModelError("a variable must get its deflator before another deflator or a growth factor uses it", at)

    def _formula(self, option: tree.Option) -> Node:
        if not isinstance(option.value, tree.Formula):
            raise ModelError(f"{option.name} needs a value", option.at)
        return self.scope.lower(option.value.expression)
