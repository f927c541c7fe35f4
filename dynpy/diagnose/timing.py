"""Single changes of date that give a model one stable solution.

A change of date leaves the steady state alone, and alters one column of P(z), so it multiplies det P(z) by a factor
that the inverse of P(z) gives at once. The model is determinate only if det P(z) does not wind around zero as z goes
round the unit circle (Onatski, 2006). That screens every change for the cost of one; the likeliest are then solved.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dynpy._arrays import Ints
from dynpy.diagnose.expressions import model_entries, values_of
from dynpy.diagnose.linear import ANYWHERE, Budget, Linear, failing_parts, joined, null_spaces
from dynpy.errors import Finding, ModelError, Position
from dynpy.linalg.quadratic import Verdict
from dynpy.model.auxiliaries import Auxiliaries
from dynpy.model.derivatives import gradient
from dynpy.model.graph import ZERO, Node
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.structure import Structure
from dynpy.solve.faults import Unstable
from dynpy.syntax import tree

_MOST_SHOWN = 3
_LIKELY = 0.75
_MUCH_LESS_LIKELY = 2.0
_ANGLES = np.concatenate([[0.0], np.geomspace(1e-7, 0.25, 36), np.linspace(0.3, np.pi, 28)])
"""Half the circle, since the other half mirrors it. Roots crowd near 1."""


class _Mention(NamedTuple):
    """One place where a variable is written. `line` numbers the entries of the model block."""

    variable: int
    lead: int
    at: Position
    line: int
    is_subject: bool
    """Whether it is the only variable on the left side."""


class _Change(NamedTuple):
    """Move these mentions, which are of one variable, by `step` periods."""

    mentions: tuple[int, ...]
    step: int
    likelihood: float


class _Marking(ModelScope):
    """Makes each mention a variable of its own, so that it gets its own derivative."""

    def __init__(self, structure: Structure) -> None:
        early = (s for s in structure.statements if isinstance(s, tree.Command))
        names = {name.name for s in early if s.keyword == "predetermined_variables" for name in s.names}
        auxiliaries = Auxiliaries(structure.graph, len(structure.variables))
        super().__init__(structure.graph, structure.functions, auxiliaries, names, strict=True)
        self.mentions: list[_Mention] = []
        self.line = 0

    def residuals(self, structure: Structure) -> Iterator[Node]:
        for self.line, entry in enumerate(model_entries(structure.statements)):
            if isinstance(entry, tree.Assignment):
                self.define(entry)
            elif isinstance(entry, tree.Equation) and all(tag.name.lower() != "static" for tag in entry.tags):
                before, left = len(self.mentions), self.lower(entry.left)
                if len(self.mentions) == before + 1:
                    self.mentions[-1] = self.mentions[-1]._replace(is_subject=True)
                yield self.graph.subtract(left, self.lower(entry.right) if entry.right else ZERO)

    def _dated(self, name: str, lead: int, at: Position) -> Node:
        graph, node = self.graph, super()._dated(name, lead, at)
        if graph.op[node] != Op.ENDOGENOUS:
            return node
        self.mentions.append(_Mention(graph.first[node], lead, at, self.line, False))
        return graph.leaf(Op.ENDOGENOUS, len(self.mentions) - 1, graph.second[node])


def timing_repairs(fault: Unstable, *, only_likely: bool) -> list[Finding]:
    """None are sought where the equations as written are not the ones that are solved."""
    structure = fault.model.structure
    marked = None if structure.planner or structure.information else _marked(fault)
    if marked is None:
        return []
    mentions, linear, owners = marked
    changes = sorted(_changes(mentions), key=lambda change: -change.likelihood)
    changes = [change for change in changes if change.likelihood > _LIKELY or not only_likely]
    if not changes:
        return []
    changes, budget = _screened(linear, owners, changes, fault.criterium), Budget(linear.size, most=25, least=4)
    found: list[_Change] = []
    for change in changes:
        is_unlikely = found and change.likelihood < found[0].likelihood - _MUCH_LESS_LIKELY
        if is_unlikely or len(found) == _MOST_SHOWN or not budget.spend():
            break
        changed = replace(linear, leads=linear.leads + change.step * np.isin(owners, change.mentions))
        if changed.outcome(fault.criterium).verdict == Verdict.SOLVED:
            found.append(change)
    return [_finding(structure, mentions, change, is_first=not place) for place, change in enumerate(found)]


def _marked(fault: Unstable) -> tuple[list[_Mention], Linear, Ints] | None:
    """The mentions, the model with a term for each, and the mention that each term comes from."""
    structure, steady, graph = fault.model.structure, fault.steady, fault.model.structure.graph
    scope = _Marking(structure)
    try:
        residuals = list(scope.residuals(structure))
    except ModelError:  # the name of a trend
        return None
    if scope.auxiliaries.found or scope.awaited or len(residuals) != len(structure.variables):
        return None
    terms = [
        (row, graph.first[leaf], graph.second[leaf], slope)
        for row, residual in enumerate(residuals)
        for leaf, slope in gradient(graph, residual).items()
        if graph.op[leaf] == Op.ENDOGENOUS
    ]
    rows, owners, leads, slopes = np.array(terms, dtype=int).reshape(-1, 4).T
    variables = np.array([mention.variable for mention in scope.mentions], dtype=int)
    levels = steady.variables[variables]
    leaves = {Op.ENDOGENOUS: levels, Op.STEADY: levels, Op.EXOGENOUS: steady.shocks, Op.PARAMETER: steady.parameters}
    values = values_of(graph, slopes.tolist(), {int(op): array for op, array in leaves.items()})
    linear = Linear(len(residuals), rows, variables[owners], leads, np.array([values[slope] for slope in slopes]))
    return (scope.mentions, linear, owners) if np.isfinite(linear.values).all() else None


def _changes(mentions: list[_Mention]) -> Iterator[_Change]:
    """A change is likely if it takes a variable from a date at which it is seldom written to a usual one."""
    usage = Counter((mention.variable, mention.lead) for mention in mentions)
    in_line = Counter((mention.line, mention.variable, mention.lead) for mention in mentions)
    dates = Counter((mention.line, mention.lead) for mention in mentions)
    for place, (variable, lead, _, line, is_subject) in enumerate(mentions):
        for new in (lead - 1, lead + 1):
            score = math.log((min(usage[variable, new], 2) + 0.5) / (min(usage[variable, lead] - 1, 2) + 0.5))
            score += 0.5 * math.log((dates[line, new] + 0.5) / (dates[line, lead] - 0.5))
            score += (abs(lead) - abs(new)) * (2.5 if is_subject else 1.5 if max(abs(lead), abs(new)) > 1 else 0.5)
            score += (in_line[line, variable, lead] > 1) - 1.5 * (in_line[line, variable, new] > 0)
            yield _Change((place,), new - lead, score)
    for variable in sorted({m.variable for m in mentions if m.is_subject and m.lead == 1}):
        places = tuple(place for place, mention in enumerate(mentions) if mention.variable == variable)
        if len(places) > 1 and not usage[variable, -1] and in_line[_subject_line(mentions, places), variable, 0]:
            yield _Change(places, -1, 10.0)


def _subject_line(mentions: list[_Mention], places: tuple[int, ...]) -> int:
    return next(mentions[place].line for place in places if mentions[place].is_subject and mentions[place].lead == 1)


def _screened(linear: Linear, owners: Ints, changes: list[_Change], criterium: float) -> list[_Change]:
    """Those that could repair the model."""
    left, right = null_spaces(linear.at(ANYWHERE))
    if left.size:
        useful = (np.abs(left[linear.rows, 0]) > 1e-7) & (np.abs(right[linear.columns, 0]) > 1e-7)
        return [change for change in changes if np.isin(change.mentions, owners[useful]).any()]
    if not (failing := failing_parts(linear, criterium)):
        return []
    block, excess = joined(failing), sum(part.outcome.excess for part in failing)
    part = linear.part(*block)
    terms = defaultdict(list)
    for term, owner in enumerate(owners[linear.inside(*block)].tolist()):
        terms[owner].append(term)
    circle = criterium * np.exp(1j * _ANGLES)
    shares = np.array([part.values * part.leverage(z) for z in circle])

    def winding(change: _Change) -> int | None:
        if not (moved := [term for mention in change.mentions for term in terms[mention]]):
            return None
        factor = 1 + (circle**change.step - 1) * shares[:, moved].sum(axis=1)
        turns = np.angle(factor[1:] * factor[:-1].conj()).sum() / np.pi
        return round(turns) if np.isfinite(turns) else None

    return [change for change in changes if winding(change) == excess]


def _finding(structure: Structure, mentions: list[_Mention], change: _Change, *, is_first: bool) -> Finding:
    chosen = [mentions[place] for place in change.mentions]
    mention = next((each for each in chosen if each.is_subject), chosen[0])
    name = structure.variables[mention.variable]
    if len(chosen) > 1:
        how = f"every {name} dated a period earlier, as `predetermined_variables {name};` would have it"
    else:
        old, new = (structure.dated_name(mention.variable, mention.lead + step) for step in (0, change.step))
        how = f"{new} in place of {old}"
    return Finding(f"the model solves with {how}" if is_first else f"or with {how}", mention.at)
