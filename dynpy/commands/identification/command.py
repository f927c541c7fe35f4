"""The `identification` command. As in Dynare, its options last for this command alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands import options
from dynpy.commands.estimation.estimated_params import starting_values
from dynpy.commands.estimation.filter_blocks import FilterBlocks
from dynpy.commands.estimation.posing import warn_of_stale_values
from dynpy.commands.estimation.smoothing import parameter_set
from dynpy.commands.identification import results
from dynpy.commands.identification.posing import calibrated_values, everything, prior_values, solver_for
from dynpy.commands.local_options import given, only_checked
from dynpy.commands.options import Fate, OptionTable, Reader, Sets, fated, flag, number, one_of, whole
from dynpy.commands.settings import Settings
from dynpy.commands.workspace import Workspace
from dynpy.errors import EstimationError, UnsupportedError
from dynpy.estimate.identification import Request, analyse, over_prior
from dynpy.estimate.problem import Problem
from dynpy.estimate.signatures import TESTS
from dynpy.syntax import tree

_SETS = "calibration prior_mean prior_median prior_mode posterior_mode posterior_mean posterior_median mle_mode"
_SWITCHES = {test: f"no_identification_{test.replace('_', '')}" for test in TESTS}


def _no_sample_file(value: tree.OptionValue) -> bool:
    if value != "0":
        raise UnsupportedError("a sample from the sensitivity toolbox cannot be used", hint="use prior_mc")
    return False


_SETTINGS: dict[str, Reader] = {
    "order": lambda value: int(one_of("1", "2", "3")(value)),
    "diffuse_filter": flag,
    "prior_trunc": number(0, 0.5, ends=True),
}
_READERS: dict[str, Reader] = {
    **_SETTINGS,
    "parameter_set": one_of(*_SETS.split()),
    "prior_mc": whole(1),
    "prior_range": flag,
    "advanced": flag,
    "max_dim_cova_group": whole(1),
    "gsa_sample_file": _no_sample_file,
    "tol_rank": number(),
    "periods": whole(2),
    "replic": whole(1),
    "ar": whole(),
    "useautocorr": flag,
    **dict.fromkeys([*_SWITCHES.values(), "no_identification_strength"], flag),
}
DISPLAY: dict[str, Reader] = {
    name: entry for name, entry in options.OUTPUT.items() if not isinstance(entry, Fate | Sets)
}
OPTIONS: OptionTable = {
    **options.OUTPUT,
    **only_checked(_READERS | DISPLAY),
    **fated(
        Fate.ALGORITHM,
        """
        analytic_derivation analytic_derivation_mode checks_via_subsets grid_nbr kalman_algo lik_init load_ident_files
        max_dim_subsets_groups normalize_jacobians schur_vec_tol tol_deriv tol_sv
        """,
    ),
}


@contextmanager
def own_settings(workspace: Workspace, command: tree.Command, **changes: Any) -> Iterator[Settings]:
    """Meanwhile the defaults are in force with these changes, except for the output and the steady state."""
    outer = workspace.settings
    kept = {name: getattr(outer, name) for name in (*DISPLAY, "tolf", "nocheck")}
    workspace.settings = replace(Settings(order=1), **(kept | given(command.options, DISPLAY) | changes))
    try:
        yield workspace.settings
    finally:
        workspace.settings = outer


def identification(command: tree.Command, workspace: Workspace) -> None:
    chosen, outer = given(command.options, _READERS), workspace.settings
    request = Request(
        tuple(test for test, switch in _SWITCHES.items() if not chosen.get(switch)),
        chosen.get("ar", 1),
        chosen.get("useautocorr", False),
        chosen.get("tol_rank", Request.tolerance),
        None if chosen.get("no_identification_strength") else chosen.get("periods", Request.periods),
        chosen.get("replic", Request.replications),
    )
    if not request.tests and request.periods is None:
        raise EstimationError("every test of identification is switched off")
    if request.periods is not None and request.lags >= request.periods:
        raise EstimationError(f"ar={request.lags} needs more than {request.periods} periods")
    inherited = {"loglinear": outer.loglinear and chosen.get("order", 1) == 1, "diffuse_filter": outer.diffuse_filter}
    with own_settings(workspace, command, pruning=True, **(inherited | given(command.options, _SETTINGS))) as settings:
        estimated = workspace.estimated.values() or everything(workspace.file, workspace.calibration)
        solver = solver_for(workspace.file, workspace.calibration, settings, estimated, workspace.state(FilterBlocks))
        problem, draws = solver.problem, chosen.get("prior_mc", 1)
        if draws > 1 and not problem.is_bayesian:
            raise EstimationError("prior_mc needs priors", hint="give them in estimated_params")
        warn_of_stale_values(problem, workspace.lineage.origins)
        values, where = _point(workspace, problem, chosen)
        random = np.random.default_rng(workspace.next_seed())
        analysis = analyse(solver, values, request, random)
        results.report_point(workspace, analysis, where)
        if analysis.strength and request.periods:
            results.report_strength(workspace, analysis, analysis.strength, request.periods)
        if chosen.get("advanced") and request.tests:
            results.report_collinearity(workspace, analysis, chosen.get("max_dim_cova_group", 2))
        if draws > 1 and request.tests:
            found = over_prior(solver, draws, request, random, uniform=chosen.get("prior_range", False))
            results.report_draws(workspace, analysis, found, draws)


def _point(workspace: Workspace, problem: Problem, chosen: Mapping[str, Any]) -> tuple[Floats, str]:
    """With no priors, the prior mean gives way to the initial values."""
    name = chosen.get("parameter_set", "prior_mean")
    if name == "calibration" or (name.startswith("prior") and not workspace.estimated):
        return calibrated_values(problem), "calibration"
    if not name.startswith("prior"):
        return parameter_set(workspace, problem, name), name.replace("_", " ")
    if not problem.is_bayesian:
        return starting_values(problem, use_calibration=True), "initial values"
    return prior_values(problem, name), name.replace("_", " ")
