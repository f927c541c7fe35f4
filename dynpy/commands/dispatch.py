"""Which code runs each statement."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from dynpy.commands import calibration, check, estimation_options, steady, stoch_simul
from dynpy.commands.host import warn_of_shadows
from dynpy.commands.options import Fate, OptionTable, apply_options, check_options
from dynpy.commands.workspace import Workspace
from dynpy.errors import ParseError, UnsupportedError, located, notice
from dynpy.syntax import tree

_ONLY_REPORT = frozenset(
    """
    compilation_setup model_diagnostics model_info print_bytecode_dynamic_model print_bytecode_static_model rplot
    write_latex_dynamic_model write_latex_original_model write_latex_static_model write_latex_steady_state_model
    """.split()
)
"""Unsupported statements that cannot change a number."""


@dataclass(frozen=True)
class _Handler:
    run: Callable[[Any, Workspace], None]
    options: OptionTable = field(default_factory=dict)
    takes_names: bool = False


def _later(module: str, function: str) -> Callable[[Any, Workspace], None]:
    """A handler whose module is imported only by the files that need it."""
    return lambda statement, workspace: getattr(import_module(f"dynpy.commands.{module}"), function)(
        statement, workspace
    )


_HANDLERS = {
    "initval": _Handler(calibration.initval, calibration.INITVAL_OPTIONS),
    "shocks": _Handler(calibration.shocks, calibration.SHOCKS_OPTIONS),
    "resid": _Handler(steady.resid, steady.RESID_OPTIONS),
    "steady": _Handler(steady.steady, steady.STEADY_OPTIONS),
    "check": _Handler(check.check, check.OPTIONS),
    "stoch_simul": _Handler(stoch_simul.stoch_simul, stoch_simul.OPTIONS, takes_names=True),
    "estimated_params": _Handler(_later("estimated_params", "estimated_params"), {"overwrite": Fate.ALREADY_SO}),
    "estimated_params_init": _Handler(
        _later("estimated_params", "estimated_params_init"), {"use_calibration": Fate.ALREADY_SO}
    ),
    "estimated_params_bounds": _Handler(_later("estimated_params", "estimated_params_bounds")),
    "calib_smoother": _Handler(
        _later("smoothing", "calib_smoother"), estimation_options.CALIB_SMOOTHER, takes_names=True
    ),
    "estimation": _Handler(_later("estimation", "estimation"), estimation_options.ESTIMATION, takes_names=True),
}
"""Declarations, the model, its steady-state block and `varobs` have no handler: they apply to the whole file."""


def check_statements(items: Iterable[tree.Item], workspace: Workspace) -> None:
    """Find mistakes in any command before the first one runs."""
    for item in items:
        if isinstance(item, tree.Command | tree.Block) and (handler := _HANDLERS.get(item.keyword)):
            check_options(item.keyword, item.options, handler.options)
            if isinstance(item, tree.Command) and item.names:
                if not handler.takes_names:
                    raise ParseError(f"a ';' is missing after {item.keyword}", item.at)
                workspace.chosen_variables(item.names)


def execute(statement: tree.Statement, workspace: Workspace) -> None:
    with located(statement.at):
        if isinstance(statement, tree.Assignment):
            calibration.assign(statement, workspace)
        elif isinstance(statement, tree.Unsupported):
            if not is_harmless(statement):
                raise UnsupportedError(f"'{statement.keyword}' is not supported")
            notice(f"{statement.keyword} {Fate.NOT_PRODUCED.value}", statement.at)
        elif not isinstance(statement, tree.Declaration) and (handler := _HANDLERS.get(statement.keyword)):
            apply_options(statement.options, handler.options, workspace.settings)
            if isinstance(statement, tree.Command):
                warn_of_shadows(workspace)
            handler.run(statement, workspace)


def is_harmless(statement: tree.Unsupported) -> bool:
    return statement.keyword in _ONLY_REPORT
