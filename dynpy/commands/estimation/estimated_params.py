"""`estimated_params`, and the blocks that amend it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.evaluation import evaluate
from dynpy.commands.workspace import Workspace
from dynpy.errors import EstimationError, ModelError, UnsupportedError, did_you_mean, located, warn
from dynpy.estimate.estimated import Estimated, Role
from dynpy.estimate.prior_density import Shape
from dynpy.estimate.priors import BY_DEGREES, SHAPES, Prior, inverse_gamma, make_prior
from dynpy.estimate.problem import Problem
from dynpy.model.symbols import Kind
from dynpy.syntax import tree

_ROLES = {"parameter": Role.PARAMETER, "stderr": Role.DEVIATION, "correlation": Role.CORRELATION}


def estimated_params(block: tree.Block, workspace: Workspace) -> None:
    """A further block adds to the earlier ones, unless it says `overwrite`."""
    if block.options:
        workspace.estimated = {}
    for entry, item in _entries(block, workspace):
        earlier = workspace.estimated.get(_key(item))
        if earlier and earlier.at != item.at:
            raise EstimationError(f"{item.label} is already estimated, at line {earlier.at.line}", entry.at)
        with located(entry.at):
            workspace.estimated[_key(item)] = _specified(item, entry.fields, workspace)


def estimated_params_init(block: tree.Block, workspace: Workspace) -> None:
    workspace.starts_at_calibration |= bool(block.options)
    for item, (start,) in _amendments(block, workspace, "an initial value", 1):
        workspace.estimated[_key(item)] = replace(item, start=start)


def estimated_params_bounds(block: tree.Block, workspace: Workspace) -> None:
    for item, (lower, upper) in _amendments(block, workspace, "a lower and an upper bound", 2):
        workspace.estimated[_key(item)] = _bounded(item, lower, upper)


def estimated_params_remove(block: tree.Block, workspace: Workspace) -> None:
    for item, _ in _amendments(block, workspace, "only a name", 0):
        del workspace.estimated[_key(item)]


def starting_values(problem: Problem, *, use_calibration: bool) -> Floats:
    """The stated initial value; or else the calibration, if that is asked for or there is no prior; or the mean."""
    values = []
    for item, calibrated in zip(problem.estimated, problem.calibrated, strict=True):
        value = item.start
        if math.isnan(value) and (use_calibration or not problem.is_bayesian):
            value = calibrated
            if problem.is_bayesian and not (item.prior.bounds[0] <= value <= item.prior.bounds[1]):
                warn(f"the calibration of {item.label} is outside its prior, so it starts at the prior mean", item.at)
                value = math.nan
        if not math.isfinite(value := item.prior.mean if math.isnan(value) else value):
            raise EstimationError(f"{item.label} has no initial value", item.at)
        values.append(value)
    return np.array(values)


def _key(item: Estimated) -> str:
    return replace(item, names=tuple(sorted(item.names))).label


def _entries(block: tree.Block, workspace: Workspace) -> Iterator[tuple[tree.Estimated, Estimated]]:
    for entry in block.entries:
        assert isinstance(entry, tree.Estimated)
        if entry.names[0].name == "dsge_prior_weight":
            raise UnsupportedError("DSGE-VAR estimation is not supported", entry.at)
        if entry.kind == "parameter" and (shock := entry.names[0].name) in workspace.structure.shocks:
            hint = f"to estimate its standard deviation, write stderr {shock}"
            raise ModelError(f"'{shock}' is an exogenous variable, not a parameter", entry.at, hint=hint)
        allowed = (Kind.PARAMETER,) if entry.kind == "parameter" else (Kind.SHOCK, Kind.VARIABLE)
        kinds = {workspace.structure.symbols.require(name.name, name.at, *allowed).kind for name in entry.names}
        names = tuple(name.name for name in entry.names)
        if len(kinds) > 1 or len(set(names)) < len(names):
            raise ModelError("a correlation is between two different shocks, or two measurement errors", entry.at)
        yield entry, Estimated(_ROLES[entry.kind], names, Kind.VARIABLE in kinds, Prior(), entry.at)


def _amendments(
    block: tree.Block, workspace: Workspace, what: str, count: int
) -> Iterator[tuple[Estimated, list[float]]]:
    for entry, item in _entries(block, workspace):
        if len(entry.fields) != count:
            raise EstimationError(f"a line of {block.keyword} gives {what}", entry.at)
        if _key(item) in workspace.estimated:
            yield workspace.estimated[_key(item)], _numbers(entry.fields, workspace)
        else:
            warn(f"{item.label} is not in an estimated_params block above, so this line has no effect", entry.at)


def _specified(item: Estimated, fields: Sequence[tree.Expression | None], workspace: Workspace) -> Estimated:
    """The fields are [start [, lower, upper]] [, shape, mean, deviation [, third [, fourth [, jump scale]]]]."""
    words = [field.name.lower() if isinstance(field, tree.Name) else "" for field in fields]
    place = next((index for index, word in enumerate(words) if word.endswith("_pdf")), len(fields))
    before, after = fields[:place], fields[place + 1 :]
    if len(before) not in (0, 1, 3):
        message = "before the prior's shape come nothing, an initial value, or an initial value and two bounds"
        raise EstimationError(message, hint="shapes are written as in beta_pdf")
    try:
        start, lower, upper = (_numbers(before, workspace) + [math.nan] * 3)[:3]
    except (ModelError, UnsupportedError):
        if place == len(fields) and f"{words[0]}_pdf" in SHAPES and words[0] not in workspace.structure.symbols:
            raise EstimationError(f"'{words[0]}' is not a prior shape", hint=f"write {words[0]}_pdf") from None
        raise
    item = _bounded(replace(item, start=start), lower, upper)
    if place == len(fields):
        return item
    if words[place] in BY_DEGREES:
        if len(after) != 2:
            raise EstimationError(f"{words[place]} takes two numbers, the second of them the degrees of freedom")
        size, degrees = _numbers(after, workspace)
        return replace(item, prior=inverse_gamma(size, degrees, by_mode=BY_DEGREES[words[place]]))
    if words[place] not in SHAPES:
        raise EstimationError(
            f"'{words[place]}' is not a prior shape", hint=did_you_mean(words[place], {*SHAPES, *BY_DEGREES})
        )
    if not 2 <= len(after) <= 5:
        raise EstimationError("after the prior's shape come its mean and standard deviation, and at most three more")
    mean, deviation, third, fourth, scale = (_numbers(after, workspace) + [math.nan] * 3)[:5]
    shape = Shape(SHAPES[words[place]])
    try:
        return replace(item, prior=make_prior(shape, mean, deviation, third, fourth), jump_scale=scale)
    except EstimationError as error:
        hint = error.hint or f"the numbers after {words[place]} are the mean and the standard deviation of {item.label}"
        raise EstimationError(error.message, hint=hint, code="E503") from None


def _bounded(item: Estimated, lower: float, upper: float) -> Estimated:
    if lower >= upper:
        raise EstimationError(f"the lower bound of {item.label} is not below its upper bound", item.at)
    return replace(
        item, lower=-math.inf if math.isnan(lower) else lower, upper=math.inf if math.isnan(upper) else upper
    )


def _numbers(fields: Sequence[tree.Expression | None], workspace: Workspace) -> list[float]:
    """NaN for an empty field. A NaN that was computed is a fault, and must not pass for one."""
    numbers = []
    for field in fields:
        numbers.append(math.nan if field is None else evaluate(field, workspace))
        is_written = isinstance(field, tree.Name) and field.name.lower() == "nan"
        if field is not None and math.isnan(numbers[-1]) and not is_written:
            raise EstimationError("this has no value", field.at, hint="a parameter in it may not be assigned yet")
    return numbers
