"""How far a solution is from satisfying the model's own equations."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.kernel import Kernel
from dynpy.codegen.program import make_program
from dynpy.errors import SolutionError
from dynpy.linalg.routines import block_diagonal
from dynpy.model.graph import ONE, Graph, Node
from dynpy.model.operations import Op
from dynpy.model.structure import Structure
from dynpy.simulate.paths import EXPLODES, PRUNE, draw_shocks, moving
from dynpy.simulate.simulator import Simulator
from dynpy.solve.covariance import lower_factor
from dynpy.solve.higher_order import Rule, first_order_of
from dynpy.solve.statics import Point

_POINTS_AT_ONCE = 2**13
_NO_SIZE = 1e-12


@dataclass(frozen=True, eq=False)
class Errors:
    """For each equation, the mean and the largest absolute error, as shares of its `scale`.

    The scale is the mean size of the equation's largest term. It is NaN where there is none, and the errors are then
    in the equation's own units. They are NaN if the path leaves the equation's domain.
    """

    labels: list[str]
    mean: Floats
    largest: Floats
    scale: Floats

    @property
    def columns(self) -> Floats:
        return np.column_stack([self.mean, self.largest, self.scale])


def equation_errors(
    structure: Structure,
    steady: Point,
    rule: Rule,
    covariance: Floats,
    periods: int,
    drop: int,
    random: np.random.Generator,
) -> Errors:
    """The expected residuals in each of `periods` simulated periods, after the first `drop`."""
    first, graph, labels = first_order_of(rule), structure.graph, _labels(structure)
    residuals = [structure.dynamic[row] for row in labels]
    outputs = [*residuals, *_sizes(graph, residuals)]
    kernel = Kernel(make_program(structure, "errors", "", outputs, str, dynamic=True))
    everyone, logged = np.arange(len(first.mean)), structure.loggable & first.in_logs
    simulator, shocks = Simulator(rule, everyone, moving(covariance)), draw_shocks(covariance, drop + periods, random)
    path, states = simulator(simulator.start(np.zeros((1, len(first.states)))), shocks[:, None])
    if not np.isfinite(path).all():
        raise SolutionError(f"the simulation {EXPLODES}", hint=PRUNE)
    path, states = np.vstack([np.zeros(len(everyone)), path[:, 0]]), states[:, :, 0].swapaxes(0, 1)
    ahead = Simulator(rule, structure.forward, moving(covariance))

    def levels(deviations: Floats) -> Floats:
        found: Floats = first.mean + deviations
        return np.exp(found, out=found, where=logged)

    def expected(unseen: list[int]) -> Floats:
        """Periods x outputs, averaged over next period's shocks and over those of today that are `unseen`."""
        nodes, weights = quadrature(block_diagonal(covariance[np.ix_(unseen, unseen)], covariance))
        step, found = max(1, _POINTS_AT_ONCE // len(weights)), []
        for begin in range(drop, drop + periods, step):
            dates = np.arange(begin, min(begin + step, drop + periods))
            at, draws = dates.repeat(len(weights)), np.tile(nodes, (len(dates), 1))
            now, today, state, tomorrow = (
                shocks[at],
                path[at + 1],
                states[:, at + 1],
                np.zeros((len(at), len(everyone))),
            )
            if unseen:
                now[:, unseen] = draws[:, : len(unseen)]
                (today,), (_, state) = simulator(states[:, at], now[None])
            tomorrow[:, structure.forward] = ahead(state, draws[None, :, len(unseen) :])[0][0]
            variables = np.hstack([levels(path[at]), levels(today), levels(tomorrow)])
            values = kernel.at_each(variables, steady.shocks + now, steady.parameters, levels(path[0]))
            found.append(weights @ values.reshape(len(dates), len(weights), -1))
        return np.vstack(found)

    with np.errstate(all="ignore"):
        errors, sizes = np.split(expected([]), 2, axis=1)
        for known in structure.information:
            tagged = [list(labels).index(row) for row in known.equations]
            errors[:, tagged] = expected(list(known.unseen))[:, tagged]
        scale = np.where(sizes.mean(axis=0) > _NO_SIZE, sizes.mean(axis=0), np.nan)
        relative = np.abs(errors) / np.where(np.isnan(scale), 1.0, scale)
    return Errors(list(labels.values()), relative.mean(axis=0), relative.max(axis=0), scale)


def quadrature(covariance: Floats) -> tuple[Floats, Floats]:
    """Nodes (rows) and weights for normal shocks, exact for polynomials of degree 5 or more.

    Gauss-Hermite for up to three shocks. Beyond that, the fully symmetric rule with 2 n^2 + 1 nodes.
    """
    factor = lower_factor(covariance)
    factor = factor[:, factor.any(axis=0)]
    count = factor.shape[1]
    if count <= 3:
        line, heights = np.polynomial.hermite_e.hermegauss(7 if count < 3 else 5)
        picks = np.array(list(product(range(len(line)), repeat=count)), dtype=int)
        return line[picks] @ factor.T, np.prod((heights / heights.sum())[picks], axis=1)
    axes = np.sqrt(3) * np.eye(count)
    half = np.array([*axes, *(a + sign * b for a, b in combinations(axes, 2) for sign in (1, -1))])
    weights = np.where(np.arange(len(half)) < count, (4 - count) / 18, 1 / 36)
    nodes = np.vstack([np.zeros(count), half, -half])
    return nodes @ factor.T, np.concatenate([[1 - 2 * weights.sum()], weights, weights])


def _labels(structure: Structure) -> dict[int, str]:
    """The rows to check: the user's equations, and each inner expectation that one of them leans on."""
    graph, declared, labels = structure.graph, len(structure.variables), {}
    for row, equation in enumerate(structure.equations):
        name = f"Equation {equation.number}" + (f": {equation.tags['name']}" if "name" in equation.tags else "")
        labels[row], open_rows, count = name, [row], 0
        while open_rows:
            for leaf in graph.leaves([structure.dynamic[open_rows.pop()]], Op.ENDOGENOUS):
                index = graph.first[leaf] - declared
                own = len(structure.dynamic) - len(structure.auxiliaries) + index
                if index >= 0 and own not in labels and structure.auxiliaries[index].kind in ("lead", "expectation"):
                    count += 1
                    labels[own] = f"{name}, inner expectation {count}"
                    open_rows.append(own)
    return labels


def _sizes(graph: Graph, residuals: list[Node]) -> list[Node]:
    """The absolute value of the largest term of each, with products multiplied out; zero if there is only one term.

    A log counts as at least 1, since an error in a log is already a relative one.
    """
    size: dict[Node, Node] = {}
    sums: set[Node] = set()
    for node in graph.below(residuals):
        op, a, b = graph.op[node], graph.first[node], graph.second[node]
        if not graph.varies[node]:
            size[node] = graph.unary(Op.ABS, node)
        elif op in (Op.ADD, Op.SUBTRACT, Op.LOG):
            sides = (graph.unary(Op.ABS, node), ONE) if op == Op.LOG else (size[a], size[b])
            size[node] = graph.binary(Op.MAX, *sides)
            sums.add(node)
        elif op in (Op.MULTIPLY, Op.DIVIDE, Op.NEGATE):
            other = size[b] if op == Op.MULTIPLY else graph.unary(Op.ABS, b) if op == Op.DIVIDE else ONE
            size[node] = graph.divide(size[a], other) if op == Op.DIVIDE else graph.multiply(size[a], other)
            sums |= {node} if a in sums or (op == Op.MULTIPLY and b in sums) else set()
        else:
            size[node] = graph.unary(Op.ABS, node)
    return [size[node] if node in sums else graph.constant(0.0) for node in residuals]
