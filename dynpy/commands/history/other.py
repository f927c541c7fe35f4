"""The other economy of a counterfactual: a .mod file that is run quietly, or saved results."""

from __future__ import annotations

import time
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from dynpy.codegen.compiled import CompiledModel
from dynpy.commands.history.record import Calendar
from dynpy.commands.history.scenario import Donor
from dynpy.commands.history.smoothed import last_record
from dynpy.commands.invocation import Invocation
from dynpy.commands.modfile import compile_file, expand_file
from dynpy.commands.runner import run_file
from dynpy.commands.workspace import Workspace
from dynpy.errors import DataError, DynpyWarning
from dynpy.output.console import Console
from dynpy.output.matfile import read_results_file
from dynpy.solve.statics import Point
from dynpy.syntax.files import find_file


@dataclass(frozen=True, eq=False)
class Economy:
    """`donor` is None if nothing was smoothed. Saved results have no `model`, which comes with its values."""

    name: str
    parameters: Mapping[str, float]
    donor: Donor | None
    model: tuple[CompiledModel, Point] | None = None


@dataclass
class Others:
    """Those that have been read. A run that `is_other` itself passes over its counterfactuals."""

    read: dict[tuple[Path, tuple[str, ...]], Economy] = field(default_factory=dict)
    is_other: bool = False


def other_economy(workspace: Workspace, name: str, words: Sequence[str]) -> Economy:
    if not (path := find_file(name, [workspace.file.folder], ("", ".mod", ".mat"))):
        raise DataError(f"the other economy '{name}' was not found in {workspace.file.folder}")
    read, key = workspace.state(Others).read, (path.resolve(), tuple(words))
    is_saved = path.suffix.lower() == ".mat"
    if is_saved and words:
        raise DataError("other_options are for a .mod file, and not for saved results")
    if key not in read:
        read[key] = _saved(path) if is_saved else _run(workspace, path, words)
    return read[key]


def _run(parent: Workspace, path: Path, words: Sequence[str]) -> Economy:
    own, console = parent.file.invocation, Console(quiet=True)
    invocation = Invocation(include_paths=own.include_paths, strict=own.strict, graphs=False).with_words(words)
    with parent.console.progress(f"Running {path.name}", None), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"(.*: )?note: ", DynpyWarning)
        file = compile_file(expand_file(path, invocation, console), "tape")
        workspace = Workspace(file, console, seed=parent.seed or 0, jobs=parent.jobs)
        workspace.state(Others).is_other = True
        run_file(workspace, time.perf_counter())
    record = last_record(workspace)
    point = record.evaluated.steady if record else workspace.point
    parameters = dict(zip(workspace.structure.parameters, point.parameters.tolist(), strict=True))
    return Economy(path.name, parameters, Donor.of(record) if record else None, (file.model, point))


def _saved(path: Path) -> Economy:
    """After a posterior smoother, the shocks are the means of the draws."""
    model, results = read_results_file(path)
    try:
        names = [str(name).strip() for name in np.ravel(model["param_names"])]
        parameters = dict(zip(names, np.ravel(model["params"]).tolist(), strict=True))
        stored = results.get("SmoothedShocks", {})
        stored = stored["Mean"] if isinstance(stored.get("Mean"), dict) else stored
        shocks = {name: np.ravel(values).astype(float) for name, values in stored.items()}
    except (AttributeError, KeyError, TypeError, ValueError):
        raise DataError(f"the parameters and smoothed shocks in {path.name} cannot be read") from None
    donor = Donor(shocks, Calendar(None, 0, min(map(len, shocks.values())))) if shocks else None
    return Economy(path.name, parameters, donor)
