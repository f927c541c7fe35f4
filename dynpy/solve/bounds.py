"""The bounds that `mcp` tags put on variables."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import ModelError, ParseError
from dynpy.model.auxiliaries import Auxiliaries
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.structure import Equation, Structure
from dynpy.model.symbols import Kind
from dynpy.syntax import tree
from dynpy.syntax.parser import parse_statement
from dynpy.syntax.text import MappedText, Piece


@dataclass(frozen=True)
class Bound:
    """The equation holds while `sign * (variable - limit)` is positive. At the limit, `sign * residual` may be."""

    equation: int
    variable: int
    sign: float
    limit: float

    def slack(self, variables: Floats) -> Floats:
        """In each row but the first and the last."""
        return self.sign * (variables[1:-1, self.variable] - self.limit)


def read_bounds(structure: Structure, parameters: Floats) -> list[Bound]:
    """A limit may hold parameters."""
    return [_bound(structure, equation, parameters) for equation in structure.equations if "mcp" in equation.tags]


def _bound(structure: Structure, equation: Equation, parameters: Floats) -> Bound:
    graph, tag = structure.graph, equation.tags["mcp"]
    try:
        parsed = parse_statement(MappedText.join([Piece(tag, equation.at, copied=False)]), "equation")
    except ParseError:
        parsed = None
    match parsed:
        case tree.Equation(tree.Binary(sign, tree.Name(name), expression), None) if sign[0] in "<>":
            variable = structure.symbols.require(name, equation.at, Kind.VARIABLE)
        case _:
            raise ModelError(f"the mcp tag '{tag}' is not of the form 'r > 0' or 'r < 1'", equation.at)
    scope = ModelScope(graph, structure.functions, Auxiliaries(graph, len(structure.variables)), set(), strict=True)
    (limit,) = graph.substitute(
        [scope.lower(expression)],
        lambda op, index, _: graph.constant(float(parameters[index])) if op == Op.PARAMETER else None,
    )
    if not np.isfinite(graph.values.get(limit, np.nan)):
        hint = "it may hold numbers, and parameters that have a value"
        raise ModelError(f"the limit in the mcp tag '{tag}' is not a finite number", equation.at, hint=hint)
    return Bound(equation.number - 1, variable.index, 1.0 if sign[0] == ">" else -1.0, graph.values[limit])
