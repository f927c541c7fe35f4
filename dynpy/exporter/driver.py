"""From an expanded file to the text of a plain Dynare file."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import cache

from dynpy.commands.dispatch import check_statements
from dynpy.commands.modfile import Expanded, ModFile, compile_file
from dynpy.commands.prelude import Prelude, read_prelude
from dynpy.commands.workspace import Workspace
from dynpy.errors import DynpyError, EstimationError, UnsupportedError, warn
from dynpy.estimate.estimated import Role
from dynpy.exporter.calls import has_calls, write_calls
from dynpy.exporter.data import spread_commands, write_data
from dynpy.exporter.declarations import move_declarations
from dynpy.exporter.document import Document, comment
from dynpy.exporter.priors import priors_by_degrees, write_priors
from dynpy.exporter.searches import has_searches, write_searches
from dynpy.exporter.statements import refuse_what_changes_numbers, write_statements
from dynpy.exporter.targets import write_targets
from dynpy.output.console import Console
from dynpy.output.tables import printable
from dynpy.solve.statics import Point
from dynpy.solve.steady_state import find_steady_state
from dynpy.syntax import tree
from dynpy.syntax.files import find_file

_OPTIONS_LINE = re.compile(r"(\s*//\s*--\+\s*options:)([^\n]*?\+--[^\n]*\n)")


def export_file(expanded: Expanded) -> str:
    document = _read(expanded)
    refuse_what_changes_numbers(document)
    _tell_of_steady_state_file(document, expanded)
    move_declarations(document)
    if any(priors_by_degrees(document)) or has_searches(document) or spread_commands(document) or has_calls(document):
        file = _checked(expanded)
        write_statements(document)
        _write_model(document, file)
    else:
        with suppress(UnsupportedError):  # Dynare may well run what dynpy cannot
            _checked(expanded)
        write_statements(document)
    return _with_heading(document, expanded)


def _read(expanded: Expanded) -> Document:
    try:
        return Document(expanded)
    except DynpyError:
        compile_file(expanded, "tape")  # fails alike, but at the place in the user's own file
        raise


def _tell_of_steady_state_file(document: Document, expanded: Expanded) -> None:
    """Dynare looks for it under the export's name, and without it would silently search from `initval`."""
    if document.blocks("steady_state_model"):
        return
    path = expanded.path
    matlab, python = (find_file(f"{path.stem}_steadystate{suffix}", [path.parent]) for suffix in (".m", ".py"))
    if python and (expanded.invocation.allow_python or not matlab):
        hint = "write the steady state in a steady_state_model block"
        raise UnsupportedError(f"Dynare cannot run {python.name}, which sets the steady state", hint=hint)
    if matlab:
        warn(f"the export needs a copy of {matlab.name} under its own name: for NAME.mod, NAME_steadystate.m")


def _checked(expanded: Expanded) -> ModFile:
    file = compile_file(expanded, "tape")
    check_statements(file.items, Workspace(file, Console(quiet=True)))
    return file


def _write_model(document: Document, file: ModFile) -> None:
    model, structure, renamed = file.model, file.model.structure, {}

    @cache
    def prelude() -> Prelude:
        return read_prelude(file)

    def steady_state() -> Point:
        return find_steady_state(model, _start(file, prelude()), prelude().settings().steady_options())

    def degrees_of(shape: tree.Name) -> float:
        if isinstance(estimated := prelude().estimated, DynpyError):
            raise estimated
        at = document.origin(shape.at)
        before = [item for item in estimated if item.at.file is at.file and item.at.offset <= at.offset]
        if not before:
            raise EstimationError("write these degrees of freedom as a number", at)
        return max(before, key=lambda item: item.at.offset).prior.b

    if structure.targets:
        renamed = write_targets(document, structure, steady_state())
    elif structure.unknown_count:
        # A planner's instruments are inputs of the block, so they must have their final values.
        write_searches(document, model, steady_state() if structure.planner else _start(file, prelude()))
    write_data(document, file)
    write_priors(document, structure.symbols, degrees_of)
    write_calls(document, structure.symbols, renamed)


def _start(file: ModFile, prelude: Prelude) -> Point:
    """The calibration, in which an estimated parameter that has no value takes the one that its search starts at."""
    point = prelude.calibration.point
    parameters = point.parameters.copy()
    for item in () if isinstance(prelude.estimated, DynpyError) else prelude.estimated:
        index = file.model.structure.parameters.index(item.names[0]) if item.role == Role.PARAMETER else None
        if index is not None and math.isnan(parameters[index]):
            parameters[index] = item.prior.mean if math.isnan(item.start) else item.start
    return replace(point, parameters=parameters)


def _with_heading(document: Document, expanded: Expanded) -> str:
    """Dynare reads options only from the first line, so that line stays first."""
    text = document.rewritten()
    found = _OPTIONS_LINE.match(text)
    first, text = (found[0], text[found.end() :]) if found else ("", text)
    if not expanded.invocation.strict and "nostrict" not in first:
        first = f"{found[1]} nostrict,{found[2]}" if found else "// --+ options: nostrict +--\n"
    heading = (
        f"dynpy export wrote this from {printable(expanded.path.name)}. The additions that it replaced are comments."
    )
    return first + "".join(f"{line}\n" for line in comment(heading) if document.is_changed) + text
