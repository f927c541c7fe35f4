"""The stochastic trends that the variables of a model were divided by."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from dynpy.errors import ModelError, Position
from dynpy.model.graph import Node
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.symbols import Kind
from dynpy.syntax import tree

_DATED = (Op.ENDOGENOUS, Op.EXOGENOUS)


@dataclass(frozen=True)
class Trend:
    """The level is the variable times the running product of `growth` or, if it `is_log`, plus the running sum."""

    growth: Node
    is_log: bool
    at: Position


def read_trends(items: Sequence[tree.Item], scope: ModelScope) -> dict[int, Trend]:
    """By the number of each variable."""
    trends: dict[int, Trend] = {}
    graph = scope.graph
    deflated = {
        scope.symbols.index(symbol.name)
        for item in items
        if isinstance(item, tree.Declaration) and any("deflator" in option.name.lower() for option in item.options)
        for symbol in item.symbols
        if symbol.name in scope.symbols
    }
    for block in tree.blocks(items, "trends"):
        for option in block.options:
            raise ModelError("the trends block takes no options", option.at)
        for row in block.entries:
            assert isinstance(row, tree.Row)
            before = len(scope.auxiliaries.found)
            growth = scope.lower(row.values[0])
            variables, shocks = ({graph.first[leaf] for leaf in graph.leaves([growth], op)} for op in _DATED)
            if variables & deflated or shocks & {*scope.trends.values()}:
                hint = "write the growth factor of its trend_var"
                raise ModelError(
                    "a growth rate cannot use a trend_var or a variable with a deflator", row.at, hint=hint
                )
            dates = [(graph.op[leaf], graph.second[leaf]) for leaf in graph.below([growth]) if not graph.operands(leaf)]
            is_far = any(lead and (op, lead) != (Op.ENDOGENOUS, -1) for op, lead in dates)
            if is_far or len(scope.auxiliaries.found) > before:
                raise ModelError("a growth rate can use today's shocks, and variables of today or a period ago", row.at)
            for name in row.names:
                index = scope.symbols.require(name.name, name.at, Kind.VARIABLE).index
                if index in trends:
                    raise ModelError(f"'{name.name}' already has a trend, at {trends[index].at}", name.at)
                trends[index] = Trend(growth, row.label == "log", name.at)
    return trends
