"""An estimated model, and the work behind `Model.estimate`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.api.data import observed_columns, period_labels
from dynpy.api.displayed import Displayed
from dynpy.api.draws import inference_data
from dynpy.api.filters import Filter, with_filter
from dynpy.api.history import History
from dynpy.api.labels import frame, series, whole
from dynpy.api.outlook import OverDraws
from dynpy.api.plots import Plot, Target
from dynpy.commands.estimation.command import calibration_at
from dynpy.commands.estimation.estimated_params import starting_values
from dynpy.commands.estimation.observations import require_observed
from dynpy.commands.estimation.plots import draw_figures, prior_figure
from dynpy.commands.estimation.posing import pose_problem, warn_of_stale_values
from dynpy.errors import DynpyError, EstimationError
from dynpy.estimate import stages
from dynpy.estimate.estimated import Estimated, Role
from dynpy.estimate.posterior import open_posterior
from dynpy.estimate.problem import Problem
from dynpy.estimate.sample import make_sample
from dynpy.estimate.samplers.options import Method, Resume
from dynpy.estimate.sampling import Draws, Sampling
from dynpy.estimate.sequence import Listener, Plan, run_estimation
from dynpy.output.console import Console
from dynpy.solve.kinks import warn_of_kinks

if TYPE_CHECKING:
    import pandas as pd

    from dynpy.api.model import Model


class Fit(Displayed):
    """The result of an estimation. Values are labelled as in `estimated_params`: `rho`, `stderr e`, `corr e, u`."""

    __slots__ = ("_estimate", "_index", "_source")

    def __init__(self, source: Callable[[], Model], estimate: stages.Estimate, index: Any) -> None:
        self._source, self._estimate, self._index = source, estimate, index

    def __repr__(self) -> str:
        draws = self._estimate.draws
        return f"<dynpy.Fit: {len(self._labels)} values, {draws.chains.size if draws else 0} draws>"

    @property
    def mode(self) -> pd.Series:
        """The posterior mode, or the maximum-likelihood estimate."""
        return series(self._estimate.mode.point, self._labels, "mode")

    @property
    def modes(self) -> pd.DataFrame:
        """A row for each distinct mode that the searches found, the highest first, and last its `log posterior`."""
        mode = self._estimate.mode
        rows = [[*found.point, found.value] for found in mode.summits] or [[*mode.point, mode.value]]
        return frame(np.array(rows), range(len(rows)), [*self._labels, "log posterior"])

    @property
    def log_posterior(self) -> float:
        """At the mode. With no priors it is the log likelihood."""
        return self._estimate.mode.value

    @property
    def log_marginal_density(self) -> pd.Series:
        """By `laplace` and by `harmonic_mean`, NaN where one was not computed; and by `hssmc` if that sampled."""
        estimate, draws = self._estimate, self._estimate.draws
        laplace = estimate.mode.laplace if estimate.problem.is_bayesian else np.nan
        found = {"laplace": laplace, "harmonic_mean": draws.harmonic_mean if draws else np.nan}
        if draws and draws.method == Method.SMC:
            found["hssmc"] = draws.tempered_density
        return series(np.array([*found.values()]), [*found], "log marginal density")

    @property
    def draws(self) -> pd.DataFrame:
        """The draws after the burn-in, indexed by `chain` and `draw`."""
        import pandas as pd

        chains = self._draws().chains
        index = pd.MultiIndex.from_product([range(size) for size in chains.shape[:2]], names=["chain", "draw"])
        return frame(chains.pooled, index, self._labels)

    @property
    def acceptance(self) -> pd.Series:
        """The share of proposals that each chain accepted."""
        rates = self._draws().chains.acceptance
        return series(rates, range(len(rates)), "acceptance")

    @property
    def model(self) -> Model:
        """The model at the posterior mean, or at the mode if there are no draws."""
        source, estimate = self._source(), self._estimate
        calibration = calibration_at(estimate)
        values = zip(estimate.problem.estimated, estimate.point, strict=True)
        pinned = {**source._pinned, **{item.label: float(v) for item, v in values if item.role == Role.PARAMETER}}
        return type(source)(source._file, source._prelude, calibration, pinned)

    @property
    def history(self) -> History:
        """The smoother at the values of `model`."""
        return History(self._estimate.problem, self._estimate.evaluated, self._index)

    def summary(self) -> pd.DataFrame:
        """`mode` and `mode_std`; with priors, `prior`, `prior_mean` and `prior_std`; and with draws, `mean`, `std`,
        `hpd_low` and `hpd_high` (90% unless the file says otherwise), `r_hat`, `effective_size` and `tail_size`.
        """
        import pandas as pd

        estimate, columns = self._estimate, dict[str, Any]()
        if estimate.problem.is_bayesian:
            priors = [item.prior for item in estimate.problem.estimated]
            columns["prior"] = [prior.shape.name.lower() for prior in priors]
            columns |= {"prior_mean": [p.mean for p in priors], "prior_std": [p.deviation for p in priors]}
        columns |= {"mode": estimate.mode.point, "mode_std": estimate.mode.deviations}
        if draws := estimate.draws:
            columns |= {"mean": draws.summary.mean, "std": np.sqrt(draws.summary.variance)}
            columns |= {"hpd_low": draws.summary.lower, "hpd_high": draws.summary.upper}
            columns |= {"r_hat": draws.r_hat, "effective_size": draws.effective_size, "tail_size": draws.tail_size}
        return pd.DataFrame(columns, index=self._labels, copy=True)

    def plot(self, path: Target = None) -> Plot:
        """Draw the priors against the posteriors, and the traces; with no draws, the priors and the mode."""
        problem, mode, draws = self._estimate.problem, self._estimate.mode, self._estimate.draws
        if not problem.is_bayesian:
            raise EstimationError("there is no prior or posterior to plot", hint="try fit.history.plot()")
        return Plot(draw_figures(problem, mode, draws) if draws else {"Priors": prior_figure(problem, mode)}, path)

    def to_arviz(self) -> Any:
        """The draws after the burn-in, the sampler's statistics and the data, as ArviZ's `InferenceData`."""
        return inference_data(self._draws().chains, self._estimate.problem.sample)

    def irf(self, shock: str, periods: int = 40, *, draws: int = 1200, coverage: float = 0.9) -> pd.DataFrame:
        """The responses to one standard deviation of `shock`, over that many evenly spaced `draws` at most.

        Columns are "mean", "median", "std", "hpd_low" or "hpd_high", and then the variables.
        """
        return OverDraws(self._estimate, draws, coverage).irf(shock, periods)

    def moments(self, *, draws: int = 1200, coverage: float = 0.9) -> pd.DataFrame:
        """A row for each variable, with the bands of `irf` for its `mean`, `std` and `autocorrelation`."""
        return OverDraws(self._estimate, draws, coverage).moments()

    def variance_decomposition(
        self, *, horizon: int | None = None, draws: int = 1200, coverage: float = 0.9
    ) -> pd.DataFrame:
        """A row for each variable, with the bands of `irf` for each shock's per cent of its (forecast) variance."""
        return OverDraws(self._estimate, draws, coverage).variance_decomposition(horizon)

    def forecast(
        self, periods: int, *, uncertainty: str = "all", draws: int = 1200, coverage: float = 0.9, seed: int | None = 0
    ) -> pd.DataFrame:
        """The periods after the sample, with the columns of `irf`.

        The bands cover the "parameters"; those and future "shocks"; or "all", which adds the last period's state.
        """
        return OverDraws(self._estimate, draws, coverage).forecast(self._index, periods, uncertainty, seed)

    def smoothed(self, *, draws: int = 1200, coverage: float = 0.9, seed: int | None = 0) -> pd.DataFrame:
        """The variables and shocks over the sample, with the columns of `irf`, by one drawn history for each draw."""
        return OverDraws(self._estimate, draws, coverage).smoothed(self._index, seed)

    @property
    def _labels(self) -> list[str]:
        return [item.label for item in self._estimate.problem.estimated]

    def _draws(self) -> Draws:
        if not self._estimate.draws:
            raise EstimationError("this estimation stopped at the mode, so it has no draws")
        return self._estimate.draws


@dataclass(frozen=True)
class FilterOptions:
    presample: int
    prefilter: bool
    loglinear: bool
    lik_init: int
    periods_per_row: int
    filter: Filter = None


def estimate(
    model: Model,
    data: pd.DataFrame,
    options: FilterOptions,
    sampling: Sampling,
    seed: int | None,
    jobs: int | None,
    progress: bool,
) -> Fit:
    problem, start = problem_and_start(model, data, options)
    samples = problem.is_bayesian and (sampling.draws or sampling.resume != Resume.NO)
    plan = Plan(start, sampling if samples else None, np.random.SeedSequence(seed))
    found = run_estimation(problem, plan, jobs, Listener(Console(quiet=not progress).progress))
    return Fit(lambda: model, found, period_labels(data.index, options.periods_per_row))


def problem_and_start(model: Model, data: pd.DataFrame, options: FilterOptions) -> tuple[Problem, Floats]:
    """For what `estimated_params` lists."""
    prelude = model._prelude
    if isinstance(prelude.estimated, DynpyError):
        raise prelude.estimated
    if not prelude.estimated:
        raise EstimationError("there is nothing to estimate", hint="add an estimated_params block to the file")
    problem = _problem(model, data, options, prelude.estimated)
    warn_of_stale_values(problem, prelude.origins)
    return problem, starting_values(problem, use_calibration=prelude.starts_at_calibration)


def log_likelihood(model: Model, data: pd.DataFrame, options: FilterOptions) -> float:
    with open_posterior(_problem(model, data, options), np.zeros(0), 1) as posterior:
        return posterior.at_start


def smooth(model: Model, data: pd.DataFrame, options: FilterOptions) -> History:
    problem = _problem(model, data, options)
    return History(problem, stages.evaluate(problem, np.zeros(0)), period_labels(data.index, options.periods_per_row))


def _problem(model: Model, data: pd.DataFrame, options: FilterOptions, estimated: Iterable[Estimated] = ()) -> Problem:
    if options.lik_init not in (1, 2, 3, 4, 5):
        raise ValueError("lik_init must be 1, 2, 3, 4 or 5")
    if isinstance(blocks := model._prelude.filter_blocks, DynpyError):
        raise blocks
    observed, count = require_observed(model._file), whole(options.periods_per_row, "periods_per_row", 1)
    table = observed_columns(data, observed)
    dates = [str(label) for label in data.index] if count > 1 else None
    sample = make_sample(
        observed, table, dates, take_logs=options.loglinear, prefilter=options.prefilter, periods_per_row=count
    )
    settings = replace(
        model._prelude.settings(),
        presample=whole(options.presample, "presample", 0),
        loglinear=options.loglinear,
        lik_init=options.lik_init,
        heteroskedastic_filter=bool(blocks.spells),
    )
    warn_of_kinks(model._file.model.structure, has_regimes=True)
    settings, seed = with_filter(model._file, settings, options.filter)
    return pose_problem(model._file, model._calibration, settings, sample, estimated, blocks, seed)
