"""Build the `Structure` from the statements that apply to the whole file, wherever they stand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from dynpy.errors import ModelError, UnsupportedError, notice
from dynpy.model import logs
from dynpy.model import planner as policy
from dynpy.model.auxiliaries import Auxiliaries
from dynpy.model.detrending import Detrending
from dynpy.model.external import FindFunction
from dynpy.model.faults import Unbalanced, Written, with_undeclared
from dynpy.model.functions import Functions
from dynpy.model.graph import ZERO, Graph, Node
from dynpy.model.information import read_information
from dynpy.model.log_ratios import with_log_ratios
from dynpy.model.model_block import is_declared_linear, read_equations, require_linear
from dynpy.model.model_scope import ModelScope
from dynpy.model.operations import Op
from dynpy.model.planner_equations import planner_equations, require_room
from dynpy.model.steady_block import read_steady_state
from dynpy.model.structure import Equation, Structure
from dynpy.model.symbols import KIND_OF_KEYWORD, Kind, SymbolTable
from dynpy.model.trends import read_trends
from dynpy.syntax import tree

_LATER = 1.3
_RESHAPING = frozenset({"pac_target_info"})
"""Unsupported statements that change the model itself, so that no result of the file can be trusted."""


def assemble(items: Sequence[tree.Item], *, strict: bool = True, find: FindFunction = lambda name: None) -> Structure:
    """`strict=False` is Dynare's `nostrict`: unused variables go, and unknown names become shocks."""
    for item in items:
        if isinstance(item, tree.Unsupported) and item.keyword in _RESHAPING:
            raise UnsupportedError(f"'{item.keyword}' is not supported", item.at)
    symbols = _declare(items)
    if command := policy.policy_command(items):
        symbols.declare(tree.Symbol(policy.DISCOUNT, None, (), command.at), Kind.PARAMETER)
    try:
        return _assemble(items, symbols, frozenset(), strict, find)
    except ModelError as error:
        if strict:
            with_undeclared(error, items, symbols)
        raise


def _declare(items: Iterable[tree.Item]) -> SymbolTable:
    symbols = SymbolTable()
    for item in sorted(tree.declarations(items, *KIND_OF_KEYWORD), key=lambda item: item.keyword == "varexo_det"):
        for symbol in item.symbols:
            if symbols.declare(symbol, KIND_OF_KEYWORD[item.keyword]).at != symbol.at:
                notice(f"'{symbol.name}' is declared twice", symbol.at)
    return symbols


def _assemble(
    items: Sequence[tree.Item],
    symbols: SymbolTable,
    dropped: frozenset[str],
    strict: bool,
    find: FindFunction,
    multipliers: int = 0,
) -> Structure:
    """It starts again when the equations show that variables must go, or that `multipliers` must be added."""
    graph, declared, blocks = Graph(), symbols.of(Kind.VARIABLE), tree.blocks(items, "model")
    if not blocks:
        raise ModelError("the file has no model block", declared[0].at if declared else None)
    auxiliaries = Auxiliaries(graph, len(declared))
    functions = Functions(items, symbols, find)
    scope = ModelScope(graph, functions, auxiliaries, _predetermined(items, symbols, dropped), strict=strict)
    detrending = Detrending(items, scope)
    expectations, equations, static_equations = scope.written_out(items, *read_equations(blocks, scope))
    later = _rewritten(static_equations, partial(detrending.stationary, scale=_LATER)) if detrending.trends else []
    if detrending:
        equations, static_equations = (
            _rewritten(each, detrending.stationary) for each in (equations, static_equations)
        )
    if logged := [equation.tags[logs.LINK] for equation in equations if logs.LINK in equation.tags]:
        equations = _rewritten(equations, partial(logs.through_logs, graph, symbols, logged))
    command, written = policy.policy_command(items), len(declared) - multipliers
    if command and (detrending or logged):
        raise UnsupportedError("optimal policy cannot be combined with trend_var, deflators or var(log)", command.at)
    objective = policy.read_objective(items, scope, command) if command else ZERO

    source = Written(items, graph, symbols, scope.locals)
    if unused := [symbol for symbol in declared[:written] if symbol.name not in scope.mentioned]:
        listed = ", ".join(symbol.name for symbol in unused)
        if strict:
            hint = "add its equation, remove the declaration, or run with nostrict"
            raise ModelError(f"no equation uses {listed}", unused[0].at, hint=hint, code="E205")
        notice(f"no equation uses {listed}; dropped, as nostrict asks", unused[0].at)
        names = {symbol.name for symbol in unused}
        return _assemble(items, symbols.without(names), frozenset(names), strict, find)
    planner = None
    if command:
        instruments, commits = policy.read_instruments(command, symbols), policy.COMMITS[command.keyword]
        planner = policy.Planner(objective, commits, instruments, written, len(equations), command.at)
        require_room(planner)
        if commits and not multipliers:
            multipliers = len(equations) + len(auxiliaries.found)
            policy.declare_multipliers(symbols, multipliers, command.at)
            return _assemble(items, symbols, dropped, strict, find, multipliers)
    elif len(equations) != len(declared) or not equations:
        message = f"the model has {len(equations)} equations for {len(declared)} endogenous variables"
        raise ModelError(message, blocks[0].at, code="E204", evidence=Unbalanced(source, equations))

    def residuals(of: Iterable[Equation]) -> list[Node]:
        return with_log_ratios(graph, [graph.subtract(equation.left, equation.right) for equation in of])

    if is_declared_linear(blocks):
        require_linear(source, equations)
    private = with_log_ratios(graph, _without_constants(graph, equations))
    added = planner_equations(items, planner, private, scope) if planner else []
    equations, static_equations = equations + added, static_equations + added
    dynamic = auxiliaries.shorten(private + residuals(added))
    extra = [graph.leaf(Op.ENDOGENOUS, index) for index in range(len(declared), len(dynamic))]
    static = auxiliaries.static([*residuals(static_equations), *extra])
    information = read_information(items, symbols, [(equation.tags, equation.at) for equation in equations])
    if planner and information:
        raise UnsupportedError("optimal policy cannot be combined with information sets", information[0].at)
    block, targets = read_steady_state(items, graph, functions, planner)
    return Structure(
        graph=graph,
        symbols=symbols,
        equations=tuple(equations),
        static_equations=tuple(static_equations),
        auxiliaries=tuple(auxiliaries.found),
        dynamic=tuple(dynamic),
        static=tuple(static[: len(declared)]),
        auxiliary_values=tuple(static[len(declared) :]),
        steady_state_block=block,
        targets=targets,
        functions=functions,
        planner=planner,
        grown=tuple(auxiliaries.static(residuals(later))),
        information=information,
        trends=read_trends(items, scope),
        deterministic=frozenset(s.name for d in tree.declarations(items, "varexo_det") for s in d.symbols),
        dropped=dropped,
        expectations=expectations,
        statements=tuple(items),
        locals=scope.locals,
    )


def _rewritten(equations: Sequence[Equation], change: Callable[[Sequence[Node]], list[Node]]) -> list[Equation]:
    """With both sides of each changed, but for an equation that only defines a log."""
    sides = change([side for equation in equations for side in (equation.left, equation.right)])
    return [
        equation if logs.LINK in equation.tags else replace(equation, left=left, right=right)
        for equation, left, right in zip(equations, sides[::2], sides[1::2], strict=True)
    ]


def _without_constants(graph: Graph, equations: Sequence[Equation]) -> list[Node]:
    """The residuals, with each variable that an equation sets to a number replaced by it elsewhere.

    Dynare does so at every date, and so such a variable is not among the states of its decision rules.
    """
    sides = [side for equation in equations for side in (equation.left, equation.right)]
    known: dict[int, Node] = {}
    definitions: dict[int, Node] = {}
    while True:
        count = len(known)
        for row, equation in enumerate(equations):
            left, right = sides[2 * row : 2 * row + 2]
            variable, number = (right, left) if left in graph.values else (left, right)
            sets = number in graph.values and graph.op[variable] == Op.ENDOGENOUS and graph.second[variable] == 0
            if sets and graph.first[variable] not in known and not equation.tags.keys() & {"mcp", "dynamic"}:
                known[graph.first[variable]], definitions[row] = number, graph.subtract(left, right)
        if len(known) == count:
            pairs = enumerate(zip(sides[::2], sides[1::2], strict=True))
            return [definitions.get(row, graph.subtract(*pair)) for row, pair in pairs]
        sides = graph.substitute(sides, lambda op, index, _: known.get(index) if op == Op.ENDOGENOUS else None)


def _predetermined(items: Iterable[tree.Item], symbols: SymbolTable, dropped: frozenset[str]) -> set[str]:
    return {
        symbols.require(name.name, name.at, Kind.VARIABLE).name
        for item in tree.commands(items, "predetermined_variables")
        for name in item.names
        if name.name not in dropped
    }
