"""Why there is no steady state."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.codegen.kernel import Kernel
from dynpy.codegen.program import make_program
from dynpy.diagnose.block_lines import altered, block_entries, wrong_lines
from dynpy.diagnose.expressions import Speller, explain_domain, model_entries, out_of_domain, title, values_of
from dynpy.diagnose.parameters import slipped_values
from dynpy.errors import Diagnosis, Finding, listed
from dynpy.model.graph import Node
from dynpy.model.operations import Op
from dynpy.model.steady_block import SteadyStateBlock
from dynpy.solve.faults import Unsteady
from dynpy.solve.nonlinear import triangular_blocks
from dynpy.solve.searches import BlockRunner
from dynpy.solve.statics import Point, all_levels
from dynpy.syntax import tree


def unsteady(fault: Unsteady) -> Diagnosis:
    structure, block = fault.model.structure, fault.model.structure.steady_state_block
    if not block:
        return _of_solver(fault)
    if not fault.rows:
        return Diagnosis() if block.procedure else _inside_block(fault, block)
    assert fault.reached
    if findings := _outside_domain(fault, fault.reached):
        return Diagnosis(findings + slipped_values(fault, _sources(fault, block)))
    if not block.procedure and not structure.planner:
        findings = wrong_lines(fault)
    return Diagnosis(findings or _shared_local(fault))


def _sources(fault: Unsteady, block: SteadyStateBlock) -> list[Node]:
    return [*(fault.model.structure.static[row] for row in fault.rows), *block.values.values(), *block.searched]


def _of_solver(fault: Unsteady) -> Diagnosis:
    assert fault.reached
    structure, pattern = fault.model.structure, fault.model.static_pattern
    findings = _outside_domain(fault, fault.reached)
    for equations, unknowns in triangular_blocks(pattern.rows, pattern.columns, len(structure.variables)):
        if sorted(equations) == sorted(fault.rows):
            names = listed((structure.variables[index] for index in sorted(unknowns)), 5)
            if len(equations) > 1:
                findings.append(Finding(f"The block that failed has {len(equations)} equations, for {names}."))
            elif np.any((pattern.rows == equations[0]) & (pattern.columns == unknowns[0])):
                findings.append(Finding(f"This equation alone must give {names}, and no value was found to fit it."))
            else:
                findings.append(Finding(f"With dates removed it cannot hold, and no equation is left for {names}."))
    return Diagnosis(findings + slipped_values(fault, structure.static))


def _outside_domain(fault: Unsteady, point: Point) -> list[Finding]:
    """The first of the failing equations that has no value at that point."""
    structure, graph, levels = fault.model.structure, fault.model.structure.graph, all_levels(fault.model, point)
    equations = [structure.static_equations[row] for row in fault.rows]
    sides = [side for equation in equations for side in (equation.left, equation.right)]
    values = values_of(graph, sides, _leaves(point, levels) | {Op.STEADY: levels})
    for place, side in enumerate(sides):
        if (node := out_of_domain(graph, side, values)) is not None:
            text = explain_domain(Speller(graph, structure.symbols, structure.locals), node, values)
            return [Finding(f"in {title(equations[place // 2])}, {text}", equations[place // 2].at)]
    return []


def _leaves(point: Point, levels: Floats) -> dict[int, Floats]:
    return {Op.ENDOGENOUS: levels, Op.EXOGENOUS: point.shocks, Op.PARAMETER: point.parameters}


def _inside_block(fault: Unsteady, block: SteadyStateBlock) -> Diagnosis:
    """The block gave a value that is not finite, or one of its searches failed."""
    structure, graph = fault.model.structure, fault.model.structure.graph
    given = [node for name, node in block.values.items() if name in structure.symbols]
    roots = [*fault.search.conditions, *fault.search.settings[1::3]] if fault.search else given
    leaves = _leaves(fault.guess, fault.guess.variables)
    values = values_of(graph, roots, leaves | {Op.UNKNOWN: _unknowns(fault, block, leaves)})
    nodes = (out_of_domain(graph, root, values) for root in roots)
    findings, node = [], min((node for node in nodes if node is not None), default=None)
    if node is not None:
        lines = (entry for entry in block_entries(structure) if node in graph.below([block.values[entry.name]]))
        line = min(lines, key=lambda entry: block.values[entry.name], default=None)
        text = explain_domain(Speller(graph, structure.symbols, block.values), node, values)
        findings.append(Finding(text, block.places[line.name] if line else None))
    sources = [*roots, *block.searched] if node is None else [node, *block.searched]
    return Diagnosis(findings + slipped_values(fault, sources))


def _unknowns(fault: Unsteady, block: SteadyStateBlock, leaves: dict[int, Floats]) -> Floats:
    """The roots of the searches that succeed. For the others, their starts, or the middles of their brackets."""
    structure, guess, graph = fault.model.structure, fault.guess, fault.model.structure.graph
    slots = [graph.leaf(Op.UNKNOWN, slot) for slot in range(structure.unknown_count)]
    probe, found, done = altered(fault.model), np.full(len(slots), math.nan), 0
    probe.steady_state = Kernel(make_program(structure, "slots", "", slots, str, unknowns=len(slots)))
    for count in range(len(block.searches), 0, -1):
        probe.structure = replace(structure, steady_state_block=replace(block, searches=block.searches[:count]))
        if (values := BlockRunner(probe)(guess.variables, guess.shocks, guess.parameters)) is not None:
            found, done = values, count
            break
    for unknown in (u for top in block.searches[done:] for search in top.flattened() for u in search.unknowns):
        nodes = [unknown.start, unknown.low, unknown.high]
        start, low, high = map(values_of(graph, nodes, leaves | {Op.UNKNOWN: found}).__getitem__, nodes)
        found[unknown.slot] = start if math.isfinite(start) else (low + high) / 2
    return found


def _shared_local(fault: Unsteady) -> list[Finding]:
    """A `#` local that is in every equation that fails, and in few others."""
    structure = fault.model.structure
    used = [set(structure.graph.below([e.left, e.right])) for e in structure.static_equations]

    def suspects(failing: Sequence[int]) -> Iterator[tuple[int, tree.Assignment]]:
        for entry in model_entries(structure.statements):
            if isinstance(entry, tree.Assignment) and structure.graph.operands(node := structure.locals[entry.name]):
                users = {row for row, nodes in enumerate(used) if node in nodes}
                if users.issuperset(failing) and len(users) <= 2 * len(failing):
                    yield len(users), entry

    best = min(suspects(fault.rows), key=lambda pair: pair[0], default=None) if len(fault.rows) > 1 else None
    return [Finding(f"every equation that fails uses the local {best[1].name}", best[1].at)] if best else []
