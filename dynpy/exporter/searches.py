"""`solve` blocks, and calibration targets around a steady-state block.

The user's lines stay as they are. Above them goes a macro loop of Newton steps, which finds every root.
"""

from __future__ import annotations

import textwrap
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import warn
from dynpy.exporter.document import Document, Span, assignment, comment
from dynpy.exporter.newton import NewtonStep, find_roots, inside_bracket, newton_step
from dynpy.exporter.printing import Binding, Printer, number
from dynpy.model.graph import Node
from dynpy.model.operations import Op
from dynpy.model.structure import Structure
from dynpy.solve.statics import Point
from dynpy.syntax import tree

_STEPS = 15
_PACE = "min(1, @{k}/6)"
"""The share of each step that is taken. A full first one could leave the domain of a log or a power."""
_METHOD = """
dynpy export: these lines find {names}, for the {source} that is now in comments. They take NEWTON_STEPS steps of
Newton's method from the root that dynpy found, so the root follows the parameters when they are changed or estimated.
If the steps do not converge, as can happen far from these values, the root is NaN and Dynare finds no steady state.
If a bracket holds several roots, they follow this one. They hold a copy of the formulas below: after changing one of
those, export again.
"""
_FIXED = """
dynpy export: the conditions on {names} have a singular Jacobian at the root, so Newton's method cannot follow it. The
root is written as a number. If other parameter values move it, it is NaN and Dynare finds no steady state.
"""


def has_searches(document: Document) -> bool:
    entries = [entry for block in document.blocks("steady_state_model") for entry in block.entries]
    return any(isinstance(statement, tree.Search) for statement in (*document.items, *entries))


def write_searches(document: Document, model: CompiledModel, point: Point) -> None:
    """`point` holds the values at which the roots are found."""
    block, blocks = model.structure.steady_state_block, document.blocks("steady_state_model")
    assert block
    roots, graph = find_roots(model, point), model.structure.graph
    unknowns = sorted((unknown for search in block.all_searches for unknown in search.unknowns), key=lambda u: u.slot)
    names = [document.new_name(unknown.name, "root") for unknown in unknowns]
    lines = ["@#ifndef NEWTON_STEPS", f"@#define NEWTON_STEPS = {_STEPS}", "@#endif"]
    targets = [item for item in document.items if isinstance(item, tree.Search)]
    for search in block.searches:
        step = newton_step(graph, search, point, roots)
        listed = ", ".join(unknown.name for unknown in step.unknowns)
        if step.changes:
            source = "calibration" if targets else "solve block"
            lines += comment(_METHOD.format(names=listed, source=source))
            lines += _iterated(document, model.structure, step, roots, names)
        else:
            warn(f"the root for {listed} is not simple, so the export holds only for these parameters", search.at)
            lines += comment(_FIXED.format(names=listed))
            lines += _fixed(document, model.structure, step, roots, names)
        lines.append("")
    values = (assignment(unknown.name, name) for unknown, name in zip(unknowns, names, strict=True))
    for target in targets:
        lines.append(next(values))
        document.comment_out(document.statement(target.at.offset))
    lines += comment("dynpy export: the block as it was written.")
    document.append(document.statement(blocks[0].at.offset), _indented(lines))
    for written in blocks:
        spans = document.lines(written)
        _take_roots(document, written.entries, spans, values)
        for span in filter(document.is_end, spans[:-1]):
            document.comment_out(span)


def _take_roots(document: Document, entries: Sequence[tree.Entry], spans: list[Span], values: Iterator[str]) -> None:
    """Slots are numbered in the order in which the unknowns are written, which is that of `values`."""
    for entry in entries:
        if isinstance(entry, tree.Search | tree.Equation):
            span = spans[bisect_right(spans, entry.at.offset, key=lambda span: span.start) - 1]
            document.comment_out(span)
        if isinstance(entry, tree.Search):
            document.append(span, [next(values) for _ in entry.unknowns])
            _take_roots(document, entry.entries, spans, values)


def _iterated(
    document: Document, structure: Structure, step: NewtonStep, roots: Floats, names: Sequence[str]
) -> list[str]:
    graph, block = structure.graph, structure.steady_state_block
    assert block
    stems = {unknown.slot: document.new_name(unknown.name, "at") for unknown in step.unknowns}
    pace = graph.leaf(Op.UNKNOWN, len(names))
    pairs = zip(step.unknowns, step.changes, strict=True)
    moved = [inside_bracket(graph, unknown, graph.multiply(pace, change)) for unknown, change in pairs]
    hints = {node: name for name, node in block.values.items()}
    hints |= {node: f"miss{place}" for place, node in enumerate(step.conditions, min(stems) + 1)}
    hints |= {node: f"{unknown.name}_change" for unknown, node in zip(step.unknowns, step.changes, strict=True)}
    in_loop: dict[Node, bool] = {}

    def christen(node: Node, hint: str) -> str:
        in_loop[node] = any(graph.first[leaf] in stems or leaf == pace for leaf in graph.leaves([node], Op.UNKNOWN))
        if not in_loop[node]:
            return document.numbered_name(hint or "part")
        return document.new_name(hint or f"t{min(stems) + 1}_{len(in_loop)}", "at") + "@{k}"

    current = [stems[slot] + "@{k}" if slot in stems else name for slot, name in enumerate(names)] + [_PACE]
    printer = Printer(graph, moved, lambda leaf: _symbol(structure, current, leaf), christen, hints)
    definitions = printer.definitions(moved)
    body = [assignment(name, text) for node, name, text in definitions if in_loop[node]]
    body += [assignment(stem + "@{k+1}", printer[node].text) for stem, node in zip(stems.values(), moved, strict=True)]
    tests = [
        f"(abs({printer[change].text}) <= 1e-7*abs({stem}@{{k}}) + 1e-10)".replace("@{k}", "@{NEWTON_STEPS}")
        for stem, change in zip(stems.values(), step.changes, strict=True)
    ]
    return [
        *(assignment(name, text) for node, name, text in definitions if not in_loop[node]),
        *(assignment(f"{stem}1", number(roots[slot])) for slot, stem in stems.items()),
        "@#for k in 1:NEWTON_STEPS",
        *_indented(body),
        "@#endfor",
        *_guarded(document, tests, {names[slot]: stem + "@{NEWTON_STEPS+1}" for slot, stem in stems.items()}),
    ]


def _fixed(
    document: Document, structure: Structure, step: NewtonStep, roots: Floats, names: Sequence[str]
) -> list[str]:
    stems = {unknown.slot: document.new_name(unknown.name, "at") for unknown in step.unknowns}
    current = [stems.get(slot, name) for slot, name in enumerate(names)]
    printer = Printer(
        structure.graph,
        step.conditions,
        lambda leaf: _symbol(structure, current, leaf),
        lambda *_: document.numbered_name("part"),
    )
    tests = [f"(abs({printer[node].at_least(Binding.SUM)}) <= 1e-10)" for node in step.conditions]
    return [
        *(assignment(stem, number(roots[slot])) for slot, stem in stems.items()),
        *(assignment(name, text) for _, name, text in printer.definitions(step.conditions)),
        *_guarded(document, tests, {names[slot]: stem for slot, stem in stems.items()}),
    ]


def _guarded(document: Document, tests: Sequence[str], values: dict[str, str]) -> list[str]:
    """Dynare checks the model's equations but not a calibration target, so a miss must spoil the steady state."""
    failed, doubt = document.numbered_name("failed"), document.numbered_name("doubt")
    return [
        assignment(failed, f"1 - {' * '.join(tests)}"),
        assignment(doubt, f"(1 - {failed})*log(1 - {failed})", "0, or NaN after a failure"),
        *(assignment(name, f"{value} + {doubt}") for name, value in values.items()),
    ]


def _symbol(structure: Structure, unknowns: Sequence[str], leaf: Node) -> str:
    names: dict[int, Sequence[str]] = {
        Op.ENDOGENOUS: structure.variables,
        Op.EXOGENOUS: structure.shocks,
        Op.PARAMETER: structure.parameters,
        Op.UNKNOWN: unknowns,
    }
    return names[structure.graph.op[leaf]][structure.graph.first[leaf]]


def _indented(lines: Sequence[str]) -> list[str]:
    return [textwrap.indent(line, "    ") for line in lines]
