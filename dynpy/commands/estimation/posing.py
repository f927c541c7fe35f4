"""From a file, its settings and a sample to an estimation problem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from dynpy.commands.estimation.filter_blocks import FilterBlocks, Spell
from dynpy.commands.estimation.observations import read_sample
from dynpy.commands.modfile import ModFile
from dynpy.commands.nonlinear.choosing import particle_filter, regime_filter
from dynpy.commands.settings import Settings
from dynpy.commands.workspace import Calibration, Origin, Workspace
from dynpy.errors import EstimationError, UnsupportedError, notice, warn
from dynpy.estimate.estimated import Estimated, in_dynare_order
from dynpy.estimate.filtering import Filtering, Offsets, Volatility
from dynpy.estimate.prior_density import Shape
from dynpy.estimate.problem import Problem
from dynpy.estimate.sample import Sample
from dynpy.estimate.start import Start
from dynpy.model.operations import Op
from dynpy.model.structure import Structure


def problem_in_force(workspace: Workspace, estimated: Iterable[Estimated], *, at_order: bool = False) -> Problem:
    """At order 1, unless it is `at_order`: the one in force."""
    sample, blocks, seed = read_sample(workspace), workspace.state(FilterBlocks), workspace.seed
    if at_order and seed is None:
        seed = int(workspace.next_seed().generate_state(1)[0])
    if not at_order and workspace.estimate and workspace.estimate.problem.has_particles:
        notice("this uses the first-order model and its Kalman smoother, though the estimate is the particle filter's")
    file, settings = workspace.file, workspace.settings
    return pose_problem(file, workspace.calibration, settings, sample, estimated, blocks, seed if at_order else None)


def pose_problem(
    file: ModFile,
    calibration: Calibration,
    settings: Settings,
    sample: Sample,
    estimated: Iterable[Estimated] = (),
    blocks: FilterBlocks | None = None,
    particle_seed: int | None = None,
) -> Problem:
    """With no `particle_seed` the problem is of order 1, whatever the settings say."""
    items = in_dynare_order(replace(item, prior=item.prior.truncated(settings.prior_trunc)) for item in estimated)
    bare = [item for item in items if item.prior.shape == Shape.FLAT]
    if bare and len(bare) < len(items):
        hint = "give every value a prior, or none for maximum likelihood"
        raise EstimationError(f"{bare[0].label} has no prior, though others have", bare[0].at, hint=hint)
    structure, blocks = file.model.structure, blocks or FilterBlocks()
    is_diffuse = settings.diffuse_filter or settings.kalman_algo > 2
    start = Start.DIFFUSE if is_diffuse else Start(settings.lik_init)
    particles = None if particle_seed is None else particle_filter(structure, settings, particle_seed)
    regimes, smoother = (regime_filter(file, settings, start, use) for use in ("likelihood", "smoother"))
    if particles and regimes:
        raise UnsupportedError(f"OccBin works at order 1 only, not at order {particles.order}", hint="write order=1")
    if particles:
        start, smoother = Start.DIFFUSE if particles.start == 3 else Start.STATIONARY, None
    if settings.conditional_likelihood:
        if particles or regimes or smoother:
            raise UnsupportedError("conditional_likelihood works at order 1 only, and without OccBin")
        start = Start.WIDE  # unit roots are allowed
    filtering = Filtering(
        _offsets(structure, sample, blocks, in_logs=settings.loglinear),
        start,
        settings.presample * sample.periods_per_row,
        settings.kalman_algo in (2, 4),
        _volatility(structure, sample, blocks.spells, is_asked=settings.heteroskedastic_filter),
        knows_start=settings.conditional_likelihood,
    )
    return Problem(
        file.model,
        calibration.point,
        calibration.shocks.beside(calibration.errors),
        sample,
        items,
        replace(settings, nocheck=settings.nocheck or settings.diffuse_filter).steady_options(),
        settings.solve_options(stationary=filtering.start == Start.STATIONARY),
        filtering,
        particles or regimes,
        smoother,
    )


def without_data(
    file: ModFile,
    calibration: Calibration,
    settings: Settings,
    estimated: Iterable[Estimated],
    blocks: FilterBlocks | None = None,
) -> Problem:
    """There is no filter to start, so a unit root counts as stable."""
    sample = Sample(file.observed, np.zeros((0, len(file.observed))), np.zeros(len(file.observed)), 0)
    settings = replace(settings, heteroskedastic_filter=False)
    problem = pose_problem(file, calibration, settings, sample, estimated, blocks)
    return replace(problem, solve_options=settings.solve_options())


def _offsets(structure: Structure, sample: Sample, blocks: FilterBlocks, *, in_logs: bool) -> Offsets:
    slopes, levels = {name: slope.node for name, slope in blocks.slopes.items()}, {}
    for place, level in blocks.initial.items():
        is_log = in_logs and structure.loggable[structure.states[place]]
        levels[place] = structure.graph.unary(Op.LOG, level.node) if is_log else level.node
    return Offsets(structure, list(map(slopes.get, sample.names)), list(map(levels.get, range(len(structure.states)))))


def _volatility(structure: Structure, sample: Sample, spells: Sequence[Spell], *, is_asked: bool) -> Volatility | None:
    if spells and not is_asked:
        notice("heteroskedastic_shocks has no effect without the option heteroskedastic_filter", spells[0].at)
    if is_asked and not spells:
        raise EstimationError("the option heteroskedastic_filter needs a heteroskedastic_shocks block above it")
    if not is_asked:
        return None
    shape = len(sample.values), len(structure.shocks)
    volatility = Volatility(np.ones(shape), np.full(shape, np.nan))
    rows = (sample.first + np.arange(len(sample.values))) // sample.periods_per_row + 1
    for spell in spells:
        within = (spell.first <= rows) & (rows <= spell.last)
        (volatility.scales if spell.is_scale else volatility.deviations)[within, spell.shock] = spell.size
        if within[0]:
            notice("in the first period lik_init sets the variance, and the shocks keep their usual sizes", spell.at)
    return volatility


def warn_of_stale_values(problem: Problem, origins: Mapping[str, Origin]) -> None:
    """Dynare runs each assignment once, so a value computed from an estimated parameter does not follow it."""
    structure, estimated = problem.model.structure, {item.label for item in problem.estimated}
    matters = used_parameters(structure, problem) - set(structure.computed_parameters)
    for name, origin in origins.items():
        sources = ", ".join(sorted(origin.parameters & estimated))
        if sources and name not in estimated and (name in matters or " " in name):
            remedy = "estimate it directly" if " " in name else "make it a # local, or set it in the steady-state block"
            warn(
                f"{name} was computed once from {sources}, and stays fixed while that is estimated; {remedy}", origin.at
            )


def used_parameters(structure: Structure, problem: Problem) -> set[str]:
    """Those that a model's equations and steady state read, or the problem's observation trends and initial state."""
    block, targets = structure.steady_state_block, structure.targets
    nodes = [*structure.dynamic, *structure.static, *(targets.conditions if targets else ())]
    nodes += [*block.values.values(), *block.searched] if block else []
    return {
        owner.parameters[owner.graph.first[leaf]]
        for owner, roots in ((structure, nodes), (problem.model.structure, problem.filtering.offsets.nodes))
        for leaf in owner.graph.leaves(roots, Op.PARAMETER)
    }
