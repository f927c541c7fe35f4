"""The equations of the `model` blocks as they are written, and the blocks' options."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from dynpy.errors import ModelError, UnsupportedError, did_you_mean, notice, together
from dynpy.model.derivatives import is_linear
from dynpy.model.faults import Nonlinear, Written
from dynpy.model.graph import ZERO
from dynpy.model.model_scope import ModelScope
from dynpy.model.structure import Equation
from dynpy.syntax import tree

_ALGORITHM_OPTIONS = frozenset(
    {"use_dll", "block", "bytecode", "cutoff", "mfs", "static_mfs", "parallel_local_files", "balanced_growth_test_tol"}
    | {"differentiate_forward_vars", "no_static"}
)


def require_linear(source: Written, equations: Sequence[Equation]) -> None:
    errors = [
        ModelError(
            f"the model is declared linear, but equation {equation.number} is not",
            equation.at,
            hint="a coefficient can hold parameters and steady_state(x), but no variable; or drop 'linear'",
            code="E203",
            evidence=Nonlinear(source, equation),
        )
        for equation in equations
        if not is_linear(source.graph, source.graph.subtract(equation.left, equation.right))
    ]
    if errors:
        raise together(errors)


def is_declared_linear(blocks: Iterable[tree.Block]) -> bool:
    linear = False
    for option in (option for block in blocks for option in block.options):
        name = option.name.lower()
        if name == "linear":
            linear = True
        elif name in _ALGORITHM_OPTIONS:
            notice(f"model({name}) only chooses one of Dynare's algorithms, and has no effect", option.at)
        else:
            hint = did_you_mean(name, {"linear", *_ALGORITHM_OPTIONS})
            raise UnsupportedError(f"model({option.name}) is not supported", option.at, hint=hint)
    return linear


def read_equations(blocks: Sequence[tree.Block], scope: ModelScope) -> tuple[list[Equation], list[Equation]]:
    """The dynamic equations, and the static ones: the same, but for each [dynamic] its [static] partner."""
    dynamic: list[Equation] = []
    partners: list[Equation] = []
    errors: dict[str, ModelError] = {}
    for entry in (entry for block in blocks for entry in block.entries):
        try:
            if isinstance(entry, tree.Assignment):
                scope.define(entry)
                continue
            assert isinstance(entry, tree.Equation)
            left, right = scope.lower(entry.left), scope.lower(entry.right) if entry.right else ZERO
        except ModelError as error:
            errors.setdefault(error.message, error)
            if isinstance(entry, tree.Assignment) and entry.name not in scope.symbols:
                scope.locals.setdefault(entry.name, ZERO)  # so that its uses are not errors too
            continue
        tags = {_tag_name(tag): str(tag.value or "") for tag in entry.tags}
        (partners if "static" in tags else dynamic).append(Equation(len(dynamic) + 1, left, right, tags, entry.at))
    if errors:
        raise together(list(errors.values()))
    replaced = [equation for equation in dynamic if "dynamic" in equation.tags]
    if len(replaced) != len(partners):
        message = f"{len(partners)} equations are tagged [static] and {len(replaced)} [dynamic]; they must pair up"
        raise ModelError(message, (partners or replaced)[-1].at)
    static = list(dynamic)
    for old, new in zip(replaced, partners, strict=True):
        static[old.number - 1] = Equation(old.number, new.left, new.right, new.tags, new.at)
    return dynamic, static


def _tag_name(tag: tree.Option) -> str:
    return tag.name.lower() if tag.name.lower() in ("name", "static", "dynamic") else tag.name
