"""The function forms of commands.

A form that is handed `M_`, `options_` and `oo_` works on those, and leaves the real ones as they were. The forms of
Dynare 4 take none, and act as the command does. Structs are told apart by their fields, so any order will do.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from dynpy.commands.dispatch import execute
from dynpy.commands.host.arguments import names_in, shocks_in
from dynpy.commands.host.model_view import ModelView, require_symmetry
from dynpy.commands.host.option_view import OptionView
from dynpy.commands.host.result_view import ResultView, remember_returned
from dynpy.commands.host.statements import failure_code
from dynpy.commands.host.structs import StructView, copied
from dynpy.commands.paths.scenario import Scenario
from dynpy.commands.perturbation.stoch_simul import solve_model
from dynpy.commands.rule_fields import decision_rule_fields
from dynpy.commands.steady import solve_steady_state
from dynpy.commands.workspace import Workspace
from dynpy.errors import MatlabError, SolutionError, SteadyStateError, UnsupportedError
from dynpy.matlab.plain import from_view
from dynpy.matlab.registry import Call
from dynpy.model.planner import DISCOUNT
from dynpy.solve.first_order import attempt_first_order
from dynpy.solve.statics import all_levels, static_residuals
from dynpy.solve.steady_from_block import through_block
from dynpy.syntax import tree

_TELLTALES: dict[str, type[StructView]] = {"param_names": ModelView, "order": OptionView, "steady_state": ResultView}
_FAIL_IN_DYNARE_TOO = (3, 4, 5)


class _CatchableError(SolutionError, MatlabError):
    """A failure of the Blanchard-Kahn conditions in a function, which `try` catches as it does in Dynare."""


def stoch_simul(workspace: Workspace, call: Call, *arguments: Any) -> tuple[Any, ...]:
    """`[info, oo_, options_, M_] = stoch_simul(M_, options_, oo_, var_list)`. Under `noprint` a failure sets `info`."""
    names = [name for value in arguments if not isinstance(value, Mapping) for name in names_in(value)]
    with lent(workspace, call, arguments):
        is_read = call.outputs > 0 and workspace.settings.noprint
        info = _attempt(workspace, lambda: _run(workspace, call, names), tolerant=is_read)
        return (info, *structs_named(workspace, ("oo_", "options_", "M_")[: max(call.outputs - 1, 0)]))


discretionary_policy = ramsey_policy = stoch_simul


def resol(workspace: Workspace, call: Call, only_roots: Any, *arguments: Any) -> tuple[Any, ...]:
    """`[dr, info, M_, oo_] = resol(0, M_, options_, oo_)`; with five outputs `options_` comes before `oo_`.

    Dynare 6 has `[dr, info, params] = resol(0, M_, options_, dr, steady_state, exo, exo_det)`.
    """
    is_new = len(arguments) == 6
    with lent(workspace, call, arguments[:2] if is_new else arguments):
        if workspace.settings.loglinear:
            raise UnsupportedError("resol is not supported under loglinear", hint="call stoch_simul")
        if is_new:
            _start_from(workspace, call, arguments[3], arguments[4 : 6 if workspace.structure.deterministic else 5])
        elif arguments and not isinstance(arguments[0], Mapping):
            raise UnsupportedError("this form of resol is not supported", hint="write resol(0, M_, options_, oo_)")

        def solve() -> None:
            if np.any(only_roots):
                workspace.settings.order = 1
            workspace.solved = solved = solve_model(workspace)
            workspace.oo["dr"] = decision_rule_fields(workspace.structure, solved.rule)
            workspace.oo["dr"]["eigval"] = solved.stability.roots

        order = workspace.settings.order
        info = _attempt(workspace, solve, tolerant=call.outputs > 1)
        workspace.settings.order, rule = order, workspace.oo.get("dr", {})
        if is_new:
            return rule, info, workspace.point.parameters
        others = ("M_", "options_", "oo_") if call.outputs == 5 else ("M_", "oo_")
        return (rule, info, *structs_named(workspace, others[: max(call.outputs - 2, 0)]))


def check(workspace: Workspace, call: Call, *arguments: Any) -> tuple[Any, ...]:
    """`[eigenvalues, result, info] = check(M_, options_, oo_)`."""
    with lent(workspace, call, arguments):
        _run(workspace, call)
        stability, _ = attempt_first_order(
            workspace.model, solve_steady_state(workspace), workspace.settings.solve_options()
        )
        return (stability.roots, stability.solved, 0.0)[: max(call.outputs, 1)]


def steady(workspace: Workspace, call: Call) -> None:
    _run(workspace, call)


def steady_(workspace: Workspace, call: Call, *arguments: Any) -> tuple[Any, ...]:
    """`[ys, params, info] = steady_(M_, options_, oo_)`."""
    with lent(workspace, call, arguments):
        return _steady_state(workspace, call)


def evaluate_steady_state(workspace: Workspace, call: Call, guess: Any, *arguments: Any) -> tuple[Any, ...]:
    """`[ys, params, info] = evaluate_steady_state(guess, M_, options_, oo_, check)`.

    Dynare 6 has `evaluate_steady_state(guess, exo, M_, options_, check)`.
    """
    if len(arguments) != 4:
        raise MatlabError("evaluate_steady_state takes five arguments")
    with lent(workspace, call, arguments):
        _start_from(workspace, call, guess, () if isinstance(arguments[0], Mapping) else arguments[:1])
        workspace.settings.nocheck = not np.any(arguments[3])
        return _steady_state(workspace, call)


def resid(workspace: Workspace, call: Call, *arguments: Any) -> Any:
    """It prints the residuals, or else returns them."""
    if call.outputs:
        return static_residuals(workspace.model, through_block(workspace.model, workspace.point))
    _run(workspace, call)
    return None


def perfect_foresight_setup(workspace: Workspace, call: Call, *arguments: Any) -> Any:
    """Without arguments, or as in Dynare 6: `oo_ = perfect_foresight_setup(M_, options_, oo_)`."""
    with lent(workspace, call, arguments):
        _run(workspace, call)
        return structs_named(workspace, ("oo_",)) if arguments else None


perfect_foresight_solver = simul = perfect_foresight_setup


def perfect_foresight_solver_core(workspace: Workspace, call: Call, *arguments: Any) -> tuple[Any, ...]:
    """`[oo_, error] = perfect_foresight_solver_core(M_, options_, oo_)`. A failure shows only in the status.

    Dynare 6 has `[y, success, error] = perfect_foresight_solver_core(y, exo, steady_state, exo_steady, M_, options_)`.
    """
    if len(arguments) not in (3, 6):
        raise MatlabError("perfect_foresight_solver_core takes three arguments, or six")
    with lent(workspace, call, arguments):
        if len(arguments) == 6:
            _start_from(workspace, call, arguments[2], ())
            ResultView(workspace).assign(("exo_steady_state",), arguments[3], call.position)
            workspace.oo |= {"endo_simul": arguments[0], "exo_simul": arguments[1]}
        workspace.settings.noprint = True
        try:
            _run(workspace, call._replace(name="perfect_foresight_solver"))
        except SolutionError:
            workspace.oo["deterministic_simulation"] = {"status": False, "error": np.nan}
        report = workspace.oo["deterministic_simulation"]
        found = (
            (workspace.oo["endo_simul"], report["status"])
            if len(arguments) == 6
            else structs_named(workspace, ("oo_",))
        )
        return (*found, report["error"])


def evaluate_planner_objective(workspace: Workspace, call: Call, *arguments: Any) -> Any:
    with lent(workspace, call, arguments):
        _run(workspace, call)
        return workspace.oo["planner_objective_value"]


def _run(workspace: Workspace, call: Call, names: Sequence[str] = ()) -> None:
    """As the command of the same name, with the options in force."""
    require_symmetry(workspace)
    options: tuple[tree.Option, ...] = ()
    if call.name == "discretionary_policy":
        discount = tree.Formula(tree.Name(DISCOUNT, call.position))
        options = (tree.Option("planner_discount", discount, call.position),)
    listed = tuple(tree.Name(name, call.position) for name in names)
    execute(tree.Command(call.name, options, listed, call.position), workspace)


def _attempt(workspace: Workspace, work: Callable[[], object], *, tolerant: bool) -> float:
    """Dynare's `info`. A failure that the code would not see is an error."""
    try:
        work()
    except (SteadyStateError, SolutionError) as error:
        code = failure_code(workspace, error) if tolerant or isinstance(error, SolutionError) else None
        if tolerant and code:
            return code
        if code in _FAIL_IN_DYNARE_TOO:
            raise _CatchableError(error.message, hint=error._hint) from None
        raise
    return 0.0


def _steady_state(workspace: Workspace, call: Call) -> tuple[Any, ...]:
    def find() -> None:
        workspace.update(variables=solve_steady_state(workspace).variables)

    info = _attempt(workspace, find, tolerant=call.outputs > 2)
    return all_levels(workspace.model, workspace.point), workspace.point.parameters, info


def _start_from(workspace: Workspace, call: Call, guess: Any, shocks: Sequence[Any]) -> None:
    ResultView(workspace).assign(("steady_state",), guess, call.position)
    if shocks:
        workspace.update(shocks=shocks_in(shocks, workspace.structure))


def structs_named(workspace: Workspace, names: Sequence[str]) -> tuple[Any, ...]:
    if "oo_" in names:
        remember_returned(workspace)
    views = {view.name: view for view in _TELLTALES.values()}
    return tuple(from_view(views[name](workspace).read()) for name in names)


@contextmanager
def lent(workspace: Workspace, call: Call, arguments: Sequence[Any]) -> Iterator[None]:
    """Make the structs among the arguments the ones in force, and afterwards put the real ones back."""
    structs = [value for value in arguments if isinstance(value, Mapping)]
    if not structs:
        yield
        return
    scenario = workspace.state(Scenario)
    before = {name: getattr(workspace, name) for name in ("calibration", "settings", "solved", *_MAPPINGS)}
    paths, origins, shadowed = dict(vars(scenario)), dict(workspace.lineage.origins), workspace.shadowed
    vars(workspace).update({name: copied(before[name]) for name in _MAPPINGS}, settings=replace(workspace.settings))
    workspace.shadowed = {}
    try:
        for field, view in _TELLTALES.items():
            given = [struct for struct in structs if field in struct]
            structs = [struct for struct in structs if field not in struct]
            for struct in given:
                view(workspace).assign((), struct, call.position)
        if structs:
            raise MatlabError(f"{call.name} is given a struct that is none of M_, options_ and oo_")
        yield
    finally:
        vars(workspace).update(before, shadowed=shadowed)
        vars(scenario).update(paths)
        workspace.lineage.origins = origins


_MAPPINGS = ("oo", "model_extras", "option_extras")
