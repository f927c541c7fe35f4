"""`prior_predictive`: where in the prior the model solves, and what it implies there."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from dynpy.commands import options
from dynpy.commands.estimation.dated import keep_dated_sample
from dynpy.commands.estimation.filter_blocks import FilterBlocks
from dynpy.commands.estimation.observations import read_sample
from dynpy.commands.estimation.options import SAMPLE
from dynpy.commands.estimation.posing import pose_problem, warn_of_stale_values, without_data
from dynpy.commands.fields import by_name
from dynpy.commands.local_options import given, only_checked
from dynpy.commands.options import OptionTable, number, whole
from dynpy.commands.posterior import bands, moments, responses
from dynpy.commands.workspace import Workspace
from dynpy.errors import warn
from dynpy.estimate.prior_checks import STATISTICS, Outcome, Survey, check_priors
from dynpy.estimate.problem import Problem
from dynpy.estimate.sample import Sample
from dynpy.output.tables import Table
from dynpy.syntax import tree

_OWN = {"sampling_draws": whole(1)}
OPTIONS: OptionTable = {
    **options.OUTPUT,
    **SAMPLE,
    **{name: options.RESPONSES[name] for name in ("irf", "irf_shocks", "relative_irf", "irf_plot_threshold")},
    **only_checked(_OWN),
    "qz_criterium": number(),
    "prior_trunc": number(0, 0.5, ends=True),
    "mh_conf_sig": number(0, 1),
}
_DRAWS = 1000
_RARE = 0.01
_MOST_NAMED = 5


def prior_problem(workspace: Workspace, sample: Sample | None) -> Problem:
    given = workspace.file, workspace.calibration, workspace.settings
    if sample is None:
        return without_data(*given, workspace.estimated.values())
    return pose_problem(*given, sample, workspace.estimated.values(), workspace.state(FilterBlocks))


def prior_predictive(command: tree.Command, workspace: Workspace) -> None:
    settings, rows = workspace.settings, workspace.chosen_variables(command.names)
    count = given(command.options, _OWN).get("sampling_draws", _DRAWS)
    keep_dated_sample(command, workspace)
    problem = prior_problem(workspace, read_sample(workspace) if settings.datafile else None)
    warn_of_stale_values(problem, workspace.lineage.origins)
    shocks = responses.chosen_shocks(workspace, problem) if settings.irf else []
    random, more = np.random.default_rng(workspace.next_seed()), responses.measure(workspace, shocks, rows)
    with workspace.console.progress("Solving draws from the prior", count) as advance:
        survey = check_priors(problem, count, rows, settings.mh_conf_sig, random, more if shocks else None, advance)
    workspace.folder.withdraw("prior_", "PriorIRF")
    workspace.oo["PriorPredictive"] = fields = _report_outcomes(workspace, problem, survey)
    if not (found := survey.summaries):
        warn("the model has no unique stable solution at any draw from the prior")
        return
    names = [workspace.structure.variables[row] for row in rows]
    own = {statistic: bands.part(found["own"], ..., k) for k, statistic in enumerate(STATISTICS)}
    moments.report_levels(workspace, "prior_moments", "MOMENTS UNDER THE PRIOR", own, names)
    fields["Moments"] = {statistic: bands.series_fields(summary, names) for statistic, summary in own.items()}
    if shocks:
        fields["IRF"] = responses.report_responses(workspace, "Prior", found["responses"], shocks, rows)
    if "statistics" in found:
        fields["Data"] = _report_data(workspace, problem, survey)


def _report_outcomes(workspace: Workspace, problem: Problem, survey: Survey) -> dict[str, Any]:
    shares, labels, count = survey.shares, [item.label for item in problem.estimated], len(survey.points)
    rows = [[100 * share, 100 * np.sqrt(share * (1 - share) / count)] for share in shares.values()]
    title = f"THE MODEL AT {count} DRAWS FROM THE PRIOR (in percent)"
    workspace.report("prior_shares", Table(title, ["share", "s.e."], list(shares), rows, ".1f"))
    columns = [[*point, outcome.value] for point, outcome in zip(survey.points.tolist(), survey.outcomes, strict=True)]
    draws = Table("", [*labels, "outcome"], [str(k + 1) for k in range(count)], columns, corner="draw")
    workspace.report("prior_draws", draws, show=False)
    distances = survey.separation()
    if named := [k for k in np.argsort(-distances)[:_MOST_NAMED] if distances[k] > survey.chance_separation]:
        listed = ", ".join(f"{labels[k]} ({distances[k]:.2f})" for k in named)
        workspace.say(f"The failures go with {listed}, by Kolmogorov-Smirnov distance.")
    numbers = np.array([list(Outcome).index(outcome) + 1 for outcome in survey.outcomes], dtype=float)
    return {"Shares": shares, "draws": survey.points, "outcomes": numbers, "separation": distances}


def _report_data(workspace: Workspace, problem: Problem, survey: Survey) -> dict[str, Any]:
    summary, names = survey.summaries["statistics"], problem.sample.names
    observed, below = survey.observed, survey.summaries["below"].mean
    values = np.dstack([observed, summary.median, summary.lower, summary.upper, below]).reshape(observed.size, -1)
    labels = [f"{name} {statistic}" for name in names for statistic in STATISTICS]
    columns = ["data", "median", "HPD inf", "HPD sup", "share below"]
    workspace.report("prior_data", Table("THE DATA AMONG SAMPLES FROM THE PRIOR", columns, labels, values))
    if rare := [label for label, share in zip(labels, below.flat, strict=True) if abs(share - 0.5) > 0.5 - _RARE]:
        workspace.say(
            textwrap.fill(f"Under {_RARE:.0%} of the prior's samples go as far as the data in: {', '.join(rare)}.", 80)
        )
    return {
        statistic: {
            **bands.series_fields(bands.part(summary, ..., k), names),
            "Observed": by_name(names, observed[:, k]),
            "ShareBelow": by_name(names, below[:, k]),
        }
        for k, statistic in enumerate(STATISTICS)
    }
