"""Extra variables that leave a model with one lead, one lag, and shocks dated today."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from dynpy.errors import Position
from dynpy.model.graph import Graph, Node
from dynpy.model.operations import Op


@dataclass(frozen=True)
class Auxiliary:
    """A variable that equals `definition`.

    One of kind `lag` or `shock` holds the variable or shock numbered `origin`, `delay` periods ago.
    """

    kind: Literal["lead", "lag", "shock", "expectation"]
    definition: Node
    origin: int = -1
    delay: int = 0
    at: Position | None = None


class Auxiliaries:
    """Collects auxiliary variables, which are numbered after the `declared` ones."""

    def __init__(self, graph: Graph, declared: int) -> None:
        self.graph = graph
        self.declared = declared
        self.found: list[Auxiliary] = []
        self._indices: dict[Node, int] = {}
        self._leads: dict[Node, int] = {}

    def expectation(self, operand: Node, date: int, at: Position) -> Node:
        """The expectation of `operand` on the information of period t + `date`."""
        index = self._index(Auxiliary("expectation", self.graph.shift(operand, -date), at=at))
        return self.graph.leaf(Op.ENDOGENOUS, index, date)

    def shorten(self, equations: Sequence[Node]) -> list[Node]:
        """The equations with no long lead or lag, followed by one equation for each auxiliary variable."""
        done = self._shorten(equations)
        count = 0
        while count < len(self.found):
            new = self.found[count:]
            for index, definition in enumerate(self._shorten([a.definition for a in new]), self.declared + count):
                done.append(self.graph.subtract(self.graph.leaf(Op.ENDOGENOUS, index), definition))
            count += len(new)
        return done

    def static(self, roots: Sequence[Node]) -> list[Node]:
        """The expressions with every date dropped, in terms of declared variables alone."""
        values: list[Node] = []

        def undated(op: int, index: int, lead: int) -> Node | None:
            if op == Op.ENDOGENOUS or op == Op.STEADY:
                return self.graph.leaf(Op.ENDOGENOUS, index) if index < self.declared else values[index - self.declared]
            return self.graph.leaf(op, index)

        for auxiliary in self.found:
            values += self.graph.substitute([auxiliary.definition], undated)
        return self.graph.substitute(roots, undated)

    def _index(self, auxiliary: Auxiliary) -> int:
        if auxiliary.definition not in self._indices:
            self._indices[auxiliary.definition] = self.declared + len(self.found)
            self.found.append(auxiliary)
        return self._indices[auxiliary.definition]

    def _shorten(self, roots: Sequence[Node]) -> list[Node]:
        roots = self.graph.substitute(roots, self._without_dated_shock)
        self._measure_leads(roots)
        roots = [self._without_long_leads(root) if self._leads[root] > 1 else root for root in roots]
        return self.graph.substitute(roots, self._without_long_lag)

    def _without_dated_shock(self, op: int, index: int, lead: int) -> Node | None:
        if op != Op.EXOGENOUS or lead == 0:
            return None
        copy = self._index(Auxiliary("shock", self.graph.leaf(op, index), origin=index))
        return self.graph.leaf(Op.ENDOGENOUS, copy, lead)

    def _without_long_lag(self, op: int, index: int, lead: int) -> Node | None:
        if op != Op.ENDOGENOUS or lead >= -1:
            return None
        link = index
        for delay in range(1, -lead):
            link = self._index(Auxiliary("lag", self.graph.leaf(op, link, -1), origin=index, delay=delay))
        return self.graph.leaf(op, link, -1)

    def _measure_leads(self, roots: Sequence[Node]) -> None:
        graph, leads = self.graph, self._leads
        for node in graph.below(roots):
            own = graph.second[node] if graph.op[node] == Op.ENDOGENOUS else 0
            leads[node] = max([own, *(leads[operand] for operand in graph.operands(node))])

    def _without_long_leads(self, root: Node) -> Node:
        """Replace each far-dated term by next period's expectation of it.

        The law of iterated expectations allows that only where the equation is linear in the term, with a
        coefficient that is known next period. Any other term is replaced whole, which keeps risk terms exact.
        """
        graph = self.graph
        linear, stack = set(), [root]
        while stack:
            node = stack.pop()
            if node not in linear and self._leads[node] > 1:
                linear.add(node)
                stack += graph.operands(node) if self._passes_expectation(node) else ()
        new: dict[Node, Node] = {}
        for node in sorted(linear):
            if self._passes_expectation(node):
                new[node] = graph.rebuild(node, [new.get(operand, operand) for operand in graph.operands(node)])
            else:
                new[node] = graph.leaf(Op.ENDOGENOUS, self._index(Auxiliary("lead", graph.shift(node, -1))), 1)
        return new[root]

    def _passes_expectation(self, node: Node) -> bool:
        op, far = self.graph.op[node], [self._leads[operand] > 1 for operand in self.graph.operands(node)]
        if op == Op.MULTIPLY:
            return not all(far)
        return not far[1] if op == Op.DIVIDE else op in (Op.ADD, Op.SUBTRACT, Op.NEGATE)
