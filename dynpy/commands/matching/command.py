"""The `method_of_moments` command."""

from __future__ import annotations

from dynpy.commands.estimation.command import first_values
from dynpy.commands.estimation.filter_blocks import FilterBlocks
from dynpy.commands.estimation.posing import warn_of_stale_values
from dynpy.commands.identification.command import own_settings
from dynpy.commands.identification.posing import solver_for
from dynpy.commands.local_options import given
from dynpy.commands.matching.moments import match_moments
from dynpy.commands.matching.options import READERS, SETTINGS, UNUSED
from dynpy.commands.matching.responses import match_responses
from dynpy.commands.workspace import Calibration, Workspace
from dynpy.errors import EstimationError, UnsupportedError, notice
from dynpy.syntax import tree


def method_of_moments(command: tree.Command, workspace: Workspace) -> None:
    """Leaves the model at the estimate."""
    chosen = given(command.options, READERS)
    if not (method := chosen.get("mom_method")):
        raise EstimationError("method_of_moments needs the option mom_method", hint="it is GMM, SMM or irf_matching")
    for option in command.options:
        if option.name.lower() in UNUSED[method]:
            notice(f"the option {option.name} has no effect with mom_method={method}", option.at)
    if not workspace.estimated:
        raise EstimationError("there is nothing to estimate", hint="add an estimated_params block")
    if method != "irf_matching" and (trends := workspace.state(FilterBlocks).slopes):
        message = f"the moments would ignore the observation trend of {', '.join(trends)}"
        raise UnsupportedError(message, hint="match growth rates, or detrend the data and drop observation_trends")
    changes = given(command.options, SETTINGS) | ({"pruning": True} if method == "gmm" else {})
    with own_settings(workspace, command, mode_compute=int(chosen.get("mode_compute", True)), **changes) as settings:
        solver = solver_for(workspace.file, workspace.calibration, settings, workspace.estimated.values())
        warn_of_stale_values(solver.problem, workspace.lineage.origins)
        start = first_values(workspace, solver.problem)[0]
        solver = solver.near(solver(start))
        workspace.folder.withdraw("mom_", "Matched")
        values = (match_responses if method == "irf_matching" else match_moments)(workspace, solver, start, chosen)
    workspace.calibration = Calibration.of(solver(values).steady, solver.problem.at(values)[1])
