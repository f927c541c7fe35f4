"""Calibration targets in a file with no steady-state block: each freed parameter becomes a constant variable."""

from __future__ import annotations

from collections.abc import Mapping

from dynpy.exporter.document import Document, assignment, comment
from dynpy.exporter.printing import number
from dynpy.exporter.spelling import Place, Spelling
from dynpy.model.structure import Structure
from dynpy.solve.statics import Point
from dynpy.syntax import tree

_SOLVING = ("steady", "check", "stoch_simul", "estimation", "calib_smoother", "shock_decomposition", "osr")
_FROM_INITVAL = ("perfect_foresight_setup", "perfect_foresight_with_expectation_errors_setup", "simul", "extended_path")


def write_targets(document: Document, structure: Structure, steady: Point) -> dict[str, str]:
    """`steady` meets the targets. The result gives the variable that stands for each parameter."""
    targets = [item for item in document.items if isinstance(item, tree.Search)]
    renamed = {target.unknowns[0].name: document.new_name(target.unknowns[0].name, "calibrated") for target in targets}
    blocks, scope = document.blocks("model"), Spelling(document.items, structure.symbols, Place.MODEL, renamed)
    equations = []
    for target, (name, variable) in zip(targets, renamed.items(), strict=True):
        unchecked = ", whose bracket is not checked" * (target.unknowns[0].low is not None)
        message = f"in the equations, {name} becomes the variable {variable}{unchecked}"
        document.tell(f"{message}; the parameter takes its value after each steady", target.at)
        document.comment_out(document.statement(target.at.offset))
        condition = target.entries[0]
        assert isinstance(condition, tree.Equation) and condition.right
        left, right = (scope.inline(node)[node].text for node in map(scope.lower, (condition.left, condition.right)))
        equations += [f"[static] {assignment(left, right)}", f"[dynamic] {variable} = steady_state({variable});"]
    document.insert(blocks[0].at.offset, [f"var {' '.join(renamed.values())};"])
    document.insert(document.lines(blocks[-1])[-1].start, [*comment("dynpy export: the targets."), *equations])
    for block in blocks:  # Dynare would solve the static equations as linear ones
        if block.options:
            document.set_options(block, ["linear"])
    _write_starts(document, structure, steady, renamed)
    for command in document.commands("steady"):
        lines = [
            f"set_param_value('{name}', oo_.steady_state(strcmp(M_.endo_names, '{variable}')));"
            for name, variable in renamed.items()
        ]
        document.append(document.statement(command.at.offset), lines)
    return renamed


def _write_starts(document: Document, structure: Structure, steady: Point, renamed: Mapping[str, str]) -> None:
    """Dynare's solver starts at dynpy's answer, unless a simulation takes the initial values as they stand."""
    commands = document.commands(*_SOLVING, *_FROM_INITVAL)
    first = commands[0].at.offset if commands else len(document.text)
    if commands and commands[0].keyword in _FROM_INITVAL:
        lines = [assignment(variable, name) for name, variable in renamed.items()]
        own = lines
    else:
        values = dict(zip(structure.parameters, steady.parameters, strict=True))
        own = [assignment(variable, number(values[name])) for name, variable in renamed.items()]
        lines = [*comment("dynpy export: the steady state that dynpy found."), *own]
        declared = {symbol.name for declaration in tree.declarations(document.items) for symbol in declaration.symbols}
        levels = zip(structure.variables, steady.variables, strict=True)
        lines += [assignment(name, number(level)) for name, level in levels if name in declared]
    blocks = document.blocks("initval")
    earlier = [block for block in blocks if block.at.offset < first]
    for block in blocks:
        document.insert(document.lines(block)[-1].start, lines if earlier and block is earlier[-1] else own)
    if not earlier:
        ends = [block.at.offset for block in document.blocks("endval", "histval")]
        document.insert(min([first, *ends]), ["", "initval;", *lines, "end;"])
