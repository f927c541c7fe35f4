"""Values of one parameter at which a broken model works."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dynpy._arrays import Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.diagnose.expressions import model_entries
from dynpy.diagnose.linear import Budget, Linear, linearise
from dynpy.errors import Finding, Position
from dynpy.linalg.quadratic import Verdict
from dynpy.model.graph import Node
from dynpy.model.operations import Op
from dynpy.model.structure import Structure
from dynpy.solve.faults import Unstable, Unsteady
from dynpy.solve.nonlinear import newton
from dynpy.solve.searches import BlockRunner
from dynpy.solve.statics import Point, SteadyOptions, static_residuals, static_system
from dynpy.syntax import tree

_MOST_SHOWN = 2
_MOST_PROBED = 200
_STEP = 1e-6
_SHARE = re.compile(r"bet+a?|al+(ph|pp?h|f)a|delta|\w*share\w*", re.IGNORECASE)
"""Names that by custom stand for a number between 0 and 1."""
_SLIPS = (0.1, -1.0, 0.01, 10.0)
"""Factors that undo a misplaced point, a lost sign, or per cent for a fraction."""


def steady_with(model: CompiledModel, point: Point, index: int, value: float) -> Point | None:
    """The steady state near `point` once a parameter has that value. The user's own steady-state code is not run."""
    structure, parameters, split = model.structure, point.parameters.copy(), len(point.variables)
    parameters[index] = value
    block, point = structure.steady_state_block, replace(point, parameters=parameters)
    if block and not block.procedure:
        if (values := BlockRunner(model)(point.variables, point.shocks, parameters)) is None:
            return None
        point = Point(values[:split], point.shocks, values[split:])
    if np.abs(static_residuals(model, point)).max() <= (SteadyOptions.tolerance if block else 1e-12):
        return point
    if structure.targets or (block and not structure.planner):
        return None
    attempt = newton(static_system(model, point, SteadyOptions.tolerance), point.variables, 12)
    return replace(point, variables=attempt.point) if attempt.solved else None


def determinate_values(
    fault: Unstable, linear: Linear, equations: Ints, variables: Ints, roots: Sequence[complex]
) -> list[Finding]:
    """The failing block has those equations and variables.

    A root crosses the unit circle at z where det P(z) = 0. One Newton step on that estimates each parameter's
    boundary, exactly for a single coefficient; the nearest boundaries are then found by solving the model.
    """
    model, steady, structure = fault.model, fault.steady, fault.model.structure
    budget = Budget(linear.size, most=100, least=10)

    def solves(index: int, trial: float) -> bool:
        moved = steady_with(model, steady, index, trial) if budget.spend() else None
        return bool(moved and linearise(model, moved).outcome(fault.criterium).verdict == Verdict.SOLVED)

    free = _free(structure, structure.dynamic)[:_MOST_PROBED]
    for index, value in ((index, float(steady.parameters[index])) for index in free):
        if _SHARE.fullmatch(name := structure.parameters[index]) and not 0 <= value <= 1:
            for trial in (value * factor for factor in _SLIPS if 0 < value * factor < 1):
                if solves(index, trial):
                    message = f"the model solves if {name} is {trial:.6g}, and not {value:.6g}"
                    return [Finding(message, _assigned_at(structure, index, steady))]
    part, terms = linear.part(equations, variables), linear.inside(equations, variables)
    crossings = [fault.criterium * z for z in dict.fromkeys([1.0, -1.0, *(root / abs(root) for root in roots)])]
    weights = np.array([part.leverage(z) for z in crossings])
    pull = _STEP * part.leverage(roots[0] * (1 + _STEP)) / (abs(math.log(abs(roots[0]))) + _STEP) if roots else None
    estimates, mentions = [], _mentions(structure)
    for index in free:
        value = float(steady.parameters[index])
        if moved := steady_with(model, steady, index, value + (step := _STEP * (abs(value) + 0.1))):
            change = (linearise(model, moved).values - linear.values) / step
            # A coefficient that is written once, as in a policy rule, is likelier to be wrong than a deep parameter.
            depth = min(mentions[structure.parameters[index]], 4) ** 1.5 / (abs(value) + 0.5)
            depth *= 1 if np.allclose(moved.variables, steady.variables, rtol=1e-10, atol=1e-12) else 4
            for distance in (-1 / (weights @ change[terms])).real:
                if abs(distance) < 20 * (abs(value) + 0.5):
                    is_unrelated = pull is not None and abs(pull @ change[terms] * distance) < 1e-2  # to that root
                    estimates.append(
                        (_remoteness(distance, depth) * (10 if is_unrelated else 1), index, distance, depth)
                    )
    found: dict[int, tuple[float, float]] = {}
    for _, index, distance, depth in sorted(estimates):
        value = float(steady.parameters[index])
        if index not in found and (edge := _boundary(partial(solves, index), value, distance)) is not None:
            found[index] = _remoteness(edge - value, depth), edge
        if len(found) > _MOST_SHOWN:
            break
    ranked = sorted(found, key=found.__getitem__)[:_MOST_SHOWN]
    return [
        Finding(
            f"the model solves once {structure.parameters[index]} "
            f"{'rises' if found[index][1] > steady.parameters[index] else 'falls'} "
            f"from {steady.parameters[index]:.6g} to {found[index][1]:.6g}",
            _assigned_at(structure, index, steady),
        )
        for index in ranked
        if found[index][0] <= 3 * found[ranked[0]][0]
    ]


def _remoteness(distance: float, depth: float) -> float:
    return (abs(distance) + 0.3) * depth


def _mentions(structure: Structure) -> Counter[str]:
    """How often each name is written in the model block. One that is not there counts as a deep one."""
    counts = Counter(dict.fromkeys(structure.parameters, 0))
    for entry in model_entries(structure.statements):
        sides = (entry.left, entry.right) if isinstance(entry, tree.Equation) else (getattr(entry, "value", None),)
        counts.update(node.name for side in sides if side for node in tree.names_in(side))
    return Counter({name: count or 4 for name, count in counts.items()})


def _boundary(solves: Callable[[float], bool], value: float, distance: float) -> float | None:
    """The nearest value of about three digits that solves, beyond `value` in the direction of `distance`."""
    unit = math.copysign(10.0 ** math.floor(math.log10(max(abs(value + distance), 0.01)) - 2), distance)
    first, estimate = math.floor(value / unit), math.ceil((value + distance) / unit)
    trials = dict.fromkeys([estimate, estimate + 1, *(math.ceil((value + k * distance) / unit) for k in (1.3, 2.5))])
    good = next((k for k in trials if (k * unit > 0 or value <= 0) and solves(k * unit)), None)
    if good is None:
        return None
    bad, middle = first, good - 1
    while good - bad > 1:
        good, bad = (middle, bad) if solves(middle * unit) else (good, middle)
        middle = (good + bad) // 2
    return good * unit


def slipped_values(fault: Unsteady, roots: Sequence[Node]) -> list[Finding]:
    """Parameters in `roots` whose value is out by a sign or a power of ten, if that is all that stops the model."""
    model, guess, structure = fault.model, fault.guess, fault.model.structure
    if not structure.steady_state_block:
        guess = replace(guess, variables=np.where(guess.variables == 0, 0.5, guess.variables))
    budget, found = Budget(len(guess.variables), most=60, least=4), dict[int, float]()
    values = [(index, float(guess.parameters[index])) for index in _free(structure, roots)]
    trials = [(index, value, value * factor) for factor in _SLIPS for index, value in values if value]
    # Most parameters lie between 0 and 1, so a change that brings one there comes first.
    for index, value, trial in sorted(trials, key=lambda t: (0 < t[1] <= 1, not 0 < t[2] <= 1)):
        if len(found) == _MOST_SHOWN or (found and (0 < value <= 1 or not 0 < trial <= 1)):
            break
        if index not in found and (trial > 0 or value < 0) and budget.spend():
            found |= {index: trial} if steady_with(model, guess, index, trial) else {}
    return [
        Finding(
            f"there is a steady state if {structure.parameters[index]} is {trial:.6g}, "
            f"and not {guess.parameters[index]:.6g}",
            _assigned_at(structure, index, guess),
        )
        for index, trial in found.items()
    ]


def _free(structure: Structure, roots: Sequence[Node]) -> list[int]:
    """The parameters that the roots read, directly or through one that the steady-state block computes."""
    graph, block, computed = structure.graph, structure.steady_state_block, structure.computed_parameters
    through = [*block.values.values(), *block.searched] if block and roots is structure.dynamic else []
    used = sorted(graph.first[leaf] for leaf in graph.leaves([*roots, *through], Op.PARAMETER))
    return [index for index in used if structure.parameters[index] not in computed or (block and block.procedure)]


def _assigned_at(structure: Structure, index: int, point: Point) -> Position | None:
    """Its only assignment; or, if that plainly gave another value than it has now, the line that estimates it."""
    name = structure.parameters[index]
    items = [item for item in structure.statements if isinstance(item, tree.Assignment) and item.name == name]
    fitting = [
        item for item in items if not isinstance(item.value, tree.Number) or item.value.value == point.parameters[index]
    ]
    if fitting:
        return fitting[0].at if len(fitting) == 1 else None
    blocks = (item for item in structure.statements if isinstance(item, tree.Block))
    entries = [e for block in blocks if block.keyword.startswith("estimated_params") for e in block.entries]
    places = [e.at for e in entries if isinstance(e, tree.Estimated) and e.names[0].name == name]
    return places[0] if len(places) == 1 else None
