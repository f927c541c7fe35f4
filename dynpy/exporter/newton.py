"""One step of Newton's method for a search and all those inside it, as expressions."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import reduce

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.codegen.kernel import Kernel
from dynpy.codegen.program import make_program
from dynpy.model.derivatives import gradient
from dynpy.model.graph import ZERO, Graph, Node
from dynpy.model.operations import Op
from dynpy.model.steady_block import Search, Unknown
from dynpy.solve.searches import BlockRunner
from dynpy.solve.statics import Point
from dynpy.solve.steady_from_block import through_block

_SMALLEST_PIVOT = 1e-14


@dataclass(frozen=True)
class NewtonStep:
    """`changes` are to be subtracted from the unknowns. There are none if the Jacobian is singular at the root."""

    unknowns: Sequence[Unknown]
    conditions: Sequence[Node]
    changes: Sequence[Node]


def find_roots(model: CompiledModel, point: Point) -> Floats:
    """The value of every unknown of the steady-state block, by its slot."""
    through_block(model, point)  # explains a failure
    structure, count = model.structure, model.structure.unknown_count
    leaves = [structure.graph.leaf(Op.UNKNOWN, slot) for slot in range(count)]
    program = make_program(structure, "roots", "", leaves, str, unknowns=count)
    probe = copy(model)
    probe.steady_state, probe.programs = Kernel(program), (*model.programs, program)
    roots = BlockRunner(probe)(point.variables, point.shocks, point.parameters)
    assert roots is not None
    return roots


def newton_step(graph: Graph, search: Search, point: Point, roots: Floats) -> NewtonStep:
    """Nested searches become one system: from a start so near the root, nothing is gained by nesting."""
    unknowns = [unknown for found in search.flattened() for unknown in found.unknowns]
    conditions = [node for found in search.flattened() for node in found.conditions]
    inputs: dict[int, Floats] = {
        Op.ENDOGENOUS: point.variables,
        Op.EXOGENOUS: point.shocks,
        Op.PARAMETER: point.parameters,
        Op.UNKNOWN: roots,
    }
    jacobian = [_slopes(graph, condition, [unknown.slot for unknown in unknowns]) for condition in conditions]

    def at_root(nodes: Sequence[Node]) -> list[float]:
        folded = graph.substitute(nodes, lambda op, index, _: graph.constant(float(inputs[op][index])))
        return [graph.values[node] for node in folded]

    return NewtonStep(unknowns, conditions, _solution(graph, jacobian, conditions, at_root))


def inside_bracket(graph: Graph, unknown: Unknown, change: Node) -> Node:
    """The next value, which goes at most half way to either bound."""
    value = graph.leaf(Op.UNKNOWN, unknown.slot)
    moved = graph.subtract(value, change)
    for op, bound in ((Op.MAX, unknown.low), (Op.MIN, unknown.high)):
        if math.isfinite(graph.values.get(bound, 0.0)):
            moved = graph.binary(op, moved, graph.divide(graph.add(value, bound), graph.constant(2.0)))
    return moved


def _slopes(graph: Graph, condition: Node, slots: Sequence[int]) -> list[Node]:
    """Only variables can be differentiated by, so the unknowns pose as variables with negative numbers."""

    def posed(op: int, index: int, lead: int) -> Node | None:
        return graph.leaf(Op.ENDOGENOUS, -1 - index) if op == Op.UNKNOWN and index in slots else None

    def restored(op: int, index: int, lead: int) -> Node | None:
        return graph.leaf(Op.UNKNOWN, -1 - index) if index < 0 else None

    slopes = gradient(graph, graph.substitute([condition], posed)[0])
    return graph.substitute([slopes.get(graph.leaf(Op.ENDOGENOUS, -1 - slot), ZERO) for slot in slots], restored)


def _solution(
    graph: Graph,
    matrix: Sequence[Sequence[Node]],
    right: Sequence[Node],
    at_root: Callable[[Sequence[Node]], list[float]],
) -> list[Node]:
    """Gaussian elimination on expressions, with the pivots that are largest at the root."""
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    numbers = np.array([at_root(row) for row in matrix])
    with np.errstate(all="ignore"):
        for axis in (1, 0):
            numbers /= np.abs(numbers).max(axis=axis, keepdims=True)
    pivots: dict[int, int] = {}
    for _ in rows:
        top, column = map(int, np.unravel_index(np.abs(numbers).argmax(), numbers.shape))
        if not abs(numbers[top, column]) > _SMALLEST_PIVOT:
            return []
        numbers -= np.outer(numbers[:, column] / numbers[top, column], numbers[top])
        numbers[top] = numbers[:, column] = 0
        pivots[top] = column
        for index in (index for index in range(len(rows)) if index not in pivots):
            factor = graph.divide(rows[index][column], rows[top][column])
            pairs = zip(rows[index], rows[top], strict=True)
            rows[index] = [graph.subtract(own, graph.multiply(factor, above)) for own, above in pairs]
    found: dict[int, Node] = {}
    for top, column in reversed(pivots.items()):
        known = (graph.multiply(rows[top][other], value) for other, value in found.items())
        found[column] = graph.divide(reduce(graph.subtract, known, rows[top][-1]), rows[top][column])
    return [found[column] for column in range(len(rows))]
