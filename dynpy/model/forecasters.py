"""`var_model` and `trend_component_model`: equations of the model from which agents forecast."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import ModelError, Position, did_you_mean
from dynpy.model.expectation_options import Options
from dynpy.model.graph import ONE, Graph, Node
from dynpy.model.linear_forms import change_in, level_of, linear_form, longest_lag, values_of
from dynpy.model.operations import Op
from dynpy.syntax import tree

if TYPE_CHECKING:
    from dynpy.model.structure import Equation


class Slope(NamedTuple):
    """The weight in an equation of a variable, or of its change, `lag` periods ago."""

    row: int
    column: int
    lag: int
    is_change: bool
    weight: Node


class Matrices(NamedTuple):
    """Y = constant + sum of lags[k] Y(-k-1). Of a trend component model, `changes` weighs the lags of diff(Y).

    `corrections` is then the weight of Y(-1) in diff(Y).
    """

    constant: Floats
    lags: Floats
    changes: Floats
    corrections: Floats


@dataclass(frozen=True, eq=False)
class Forecaster:
    """A VAR in `variables`, which may be such expressions as diff(log(x)). `trends` is empty for a `var_model`."""

    name: str
    tags: tuple[str, ...]
    variables: tuple[Node, ...]
    trends: tuple[int, ...]
    slopes: tuple[Slope, ...]
    constants: Mapping[int, Node]
    at: Position
    strays: tuple[tuple[Node, Position], ...] = ()
    """The weights of terms that do not belong, with their equations. A file may switch these off by a parameter."""

    @property
    def order(self) -> int:
        return max([1, *(slope.lag + slope.is_change for slope in self.slopes)])

    def state(self, graph: Graph) -> list[Node]:
        """What the companion matrix acts on. That of a `var_model` starts with a constant."""
        lagged = [graph.shift(variable, -lag) for lag in range(self.order) for variable in self.variables]
        return lagged if self.trends else [ONE, *lagged]

    def as_written(self, graph: Graph, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        """The constant, and the weights of the levels and of the changes at each lag from zero."""
        for weight, at in self.strays:
            if values_of(graph, [weight], parameters)[0] != 0:
                raise _not_linear(self.name, at)
        count = len(self.variables)
        weights = values_of(graph, [*(slope.weight for slope in self.slopes), *self.constants.values()], parameters)
        if not np.isfinite(weights).all():
            raise ModelError(f"a coefficient of '{self.name}' is not finite", hint="a parameter may have no value yet")
        levels, changes = np.zeros((2, self.order + 1, count, count))
        for slope, weight in zip(self.slopes, weights, strict=False):
            (changes if slope.is_change else levels)[slope.lag, slope.row, slope.column] += weight
        constant = np.zeros(count)
        constant[list(self.constants)] = weights[len(self.slopes) :]
        return constant, levels, changes

    def matrices(self, graph: Graph, parameters: Floats) -> Matrices:
        count, (constant, levels, changes) = len(self.variables), self.as_written(graph, parameters)
        lags = levels[1:] + np.diff(changes, axis=0)
        if self.trends:
            lags[0] += np.eye(count)
        elif levels[0].any():
            if np.linalg.cond(today := np.eye(count) - levels[0]) > 1e14:
                raise ModelError(f"the structural VAR '{self.name}' does not determine its variables")
            constant, lags = np.linalg.solve(today, constant), np.linalg.solve(today, lags)
        return Matrices(constant, lags, changes[1:-1], levels[1])

    def companion(self, graph: Graph, parameters: Floats) -> Floats:
        found, count = self.matrices(graph, parameters), len(self.variables)
        matrix = np.eye(1 + count * self.order, k=-count)
        matrix[:, 0], matrix[0, 0] = 0, 1
        matrix[1 : 1 + count] = np.column_stack([found.constant, *found.lags])
        return matrix[1:, 1:] if self.trends else matrix


def read_forecaster(command: tree.Command, graph: Graph, equations: Sequence[Equation]) -> Forecaster:
    has_trends = command.keyword == "trend_component_model"
    options = Options(command)
    name, tags = options.word("model_name"), options.words("eqtags")
    chosen = [named_equation(tag, equations, options["eqtags"].at) for tag in tags]
    targets = options.words("targets") if has_trends else []
    if strays := [tag for tag in targets if tag not in tags]:
        raise ModelError(f"the target '{strays[0]}' is not among eqtags", options["targets"].at)
    variables = [_level(graph, e, e.tags["name"] in targets) if has_trends else e.left for e in chosen]
    for row, (equation, variable) in enumerate(zip(chosen, variables, strict=True)):
        leaves = graph.leaves([variable], Op.ENDOGENOUS)
        is_single = len({graph.first[leaf] for leaf in leaves}) == 1 and max(graph.second[x] for x in leaves) == 0
        if not is_single or variable in variables[:row]:
            raise ModelError(f"each equation of '{name}' needs a variable of its own on the left", equation.at)

    places: dict[Node, tuple[int, int, bool]] = {}
    for lag in range("structural" not in options, 1 + longest_lag(graph, [e.right for e in chosen])):
        for column, variable in enumerate(variables):
            places[dated := graph.shift(variable, -lag)] = column, lag, False
            if has_trends:
                places[change_in(graph, dated)] = column, lag, True
    slopes, constants = list[Slope](), {}
    strays_by_weight: list[tuple[Node, Position]] = []
    for row, (equation, variable) in enumerate(zip(chosen, variables, strict=True)):
        terms = dict(_systematic(graph, equation, places))
        for term in [term for term in terms if term != ONE and term not in places]:
            if not graph.leaves([terms[term]], Op.PARAMETER):
                raise _not_linear(name, equation.at)
            strays_by_weight.append((terms.pop(term), equation.at))
        if has_trends:
            if variable == equation.left:
                own = graph.shift(variable, -1)
                terms[own] = graph.subtract(terms.get(own, graph.constant(0.0)), ONE)
            terms = {term: weight for term, weight in terms.items() if graph.values.get(weight) != 0}
            if tags[row] in targets and terms:
                raise ModelError(f"a target of '{name}' must be a random walk, as in x = x(-1) + e", equation.at)
            if not all(term in places and (places[term][2] or places[term][1] == 1) for term in terms):
                hint = "it may hold the first lags of the levels, any lags of the changes, and no constant"
                raise ModelError(f"this is not an error correction equation of '{name}'", equation.at, hint=hint)
        if ONE in terms:
            constants[row] = terms.pop(ONE)
        slopes += (Slope(row, *places[term], weight) for term, weight in terms.items())
    trends = tuple(map(tags.index, targets))
    return Forecaster(
        name, tuple(tags), tuple(variables), trends, tuple(slopes), constants, command.at, tuple(strays_by_weight)
    )


def _level(graph: Graph, equation: Equation, is_target: bool) -> Node:
    """What the left side is the change in. A target that is a change may itself be the random walk."""
    before = graph.shift(equation.left, -1)
    if is_target and before in linear_form(graph, equation.right, {before}):
        return equation.left
    return level_of(graph, equation.left) or equation.left


def named_equation(tag: str, equations: Sequence[Equation], at: Position) -> Equation:
    found = [equation for equation in equations if equation.tags.get("name") == tag]
    if len(found) != 1:
        hint = did_you_mean(tag, (equation.tags.get("name", "") for equation in equations))
        raise ModelError(f"{len(found) or 'no'} equations are named '{tag}'", at, hint=hint)
    return found[0]


def _systematic(graph: Graph, equation: Equation, places: Mapping[Node, object]) -> Iterator[tuple[Node, Node]]:
    """The terms on the right, but for today's shocks."""
    for term, weight in linear_form(graph, equation.right, places).items():
        if graph.op[term] != Op.EXOGENOUS or graph.second[term] or graph.first[term] < 0:
            yield term, weight


def _not_linear(name: str, at: Position) -> ModelError:
    hint = "add the equation of any other variable to eqtags; only a structural VAR may hold today's values"
    message = f"this equation is not linear in today's shocks and the lags of the variables of '{name}'"
    return ModelError(message, at, hint=hint)
