"""The result of `Model.prior_predictive`, and the work behind it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from dynpy.api import fit
from dynpy.api.displayed import Displayed
from dynpy.api.labels import frame, series, whole
from dynpy.api.outlook import banded, checked_share, side_by_side
from dynpy.commands.estimation.posing import warn_of_stale_values, without_data
from dynpy.errors import DynpyError, EstimationError
from dynpy.estimate.prior_checks import STATISTICS, Survey, check_priors
from dynpy.estimate.problem import Problem
from dynpy.estimate.summaries import Summary

if TYPE_CHECKING:
    import pandas as pd

    from dynpy.api.model import Model


class PriorPredictive(Displayed):
    """The model at draws from its priors. Moments and samples come from the determinate draws."""

    __slots__ = ("_problem", "_survey")

    def __init__(self, problem: Problem, survey: Survey) -> None:
        self._problem, self._survey = problem, survey

    def __repr__(self) -> str:
        share = self._survey.shares["determinate"]
        return f"<dynpy.PriorPredictive: {len(self._survey.points)} draws, {share:.1%} determinate>"

    @property
    def shares(self) -> pd.Series:
        """Of the draws, by outcome: `determinate`, `indeterminate`, `explosive`, `no_steady_state` and so on."""
        shares = self._survey.shares
        return series(np.array(list(shares.values())), list(shares), "share")

    @property
    def draws(self) -> pd.DataFrame:
        """The values that were drawn, and their `outcome` in a last column."""
        survey = self._survey
        table = frame(survey.points, range(len(survey.points)), [item.label for item in self._problem.estimated])
        table.insert(table.shape[1], "outcome", [outcome.value for outcome in survey.outcomes], allow_duplicates=True)
        return table

    @property
    def moments(self) -> pd.DataFrame:
        """Bands for each variable's theoretical `mean`, `std` and `autocorrelation`, laid out as `Fit.moments` is."""
        return banded(self._summary("own"), self._problem.model.structure.variables, STATISTICS)

    @property
    def checks(self) -> pd.DataFrame:
        """The same bands for simulated samples of each observed series, with the `data`'s and the `share_below` it."""
        import pandas as pd

        names = self._problem.sample.names
        if not len(self._problem.sample.values):
            raise EstimationError("there are no data to check", hint="pass them to prior_predictive")
        own = side_by_side(
            {"data": self._survey.observed, "share_below": self._summary("below").mean}, names, STATISTICS
        )
        return pd.concat([banded(self._summary("statistics"), names, STATISTICS), own], axis=1)

    def _summary(self, key: str) -> Summary:
        if not self._survey.summaries:
            raise EstimationError("the model has no unique stable solution at any draw from the prior")
        return self._survey.summaries[key]


def prior_predictive(
    model: Model, data: pd.DataFrame | None, options: fit.FilterOptions, draws: int, coverage: float, seed: int | None
) -> PriorPredictive:
    prelude = model._prelude
    if isinstance(prelude.estimated, DynpyError):
        raise prelude.estimated
    if data is None:
        settings = replace(prelude.settings(), loglinear=options.loglinear)
        problem = without_data(model._file, model._calibration, settings, prelude.estimated)
    else:
        problem = fit._problem(model, data, options, prelude.estimated)
    warn_of_stale_values(problem, prelude.origins)
    rows, random = np.arange(len(problem.model.structure.variables)), np.random.default_rng(seed)
    return PriorPredictive(
        problem, check_priors(problem, whole(draws, "draws", 1), rows, checked_share(coverage), random)
    )
