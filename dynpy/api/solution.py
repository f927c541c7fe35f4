"""A solved model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from dynpy._arrays import Complexes, Floats
from dynpy.api import plots
from dynpy.api.displayed import Displayed
from dynpy.api.labels import chosen, finite, frame, period_index, place_of, series, whole
from dynpy.commands.perturbation.rules import rule_coefficients
from dynpy.commands.workspace import Solved
from dynpy.errors import ModelError, SolutionError, UnsupportedError
from dynpy.model.structure import Structure
from dynpy.simulate import moments, paths, risky
from dynpy.simulate.accuracy import equation_errors
from dynpy.simulate.filters import BandPass, Filter, HodrickPrescott
from dynpy.simulate.levels import level_responses
from dynpy.simulate.moments import Moments
from dynpy.simulate.pruned_moments import rule_moments
from dynpy.solve.covariance import lower_factor
from dynpy.solve.expansion import random_shocks
from dynpy.solve.higher_order import HigherOrder

if TYPE_CHECKING:
    import pandas as pd

_BURN_IN = 100


class Solution(Displayed):
    """The perturbation solution of a model, at order 1, 2 or 3. `Model.solve` makes one, and it never changes.

    Methods with `hp_filter` (the smoothing parameter) and `bandpass` (the shortest and longest cycle, in periods)
    describe the filtered variables; give at most one.
    """

    __slots__ = ("_solved", "_structure")

    def __init__(self, structure: Structure, solved: Solved) -> None:
        self._structure, self._solved = structure, solved

    def __repr__(self) -> str:
        structure, higher = self._structure, self._solved.higher
        order = f"order {self.order}{', pruned' * bool(higher and higher.pruned)}"
        return f"<dynpy.Solution: {order}, {len(structure.variables)} variables, {len(structure.states)} states>"

    @property
    def order(self) -> int:
        """It is 1 for a linear model, whatever was asked for."""
        return self._solved.higher.order if self._solved.higher else 1

    @property
    def steady_state(self) -> pd.Series:
        """In levels, even for a log-linear solution."""
        return series(self._solved.steady.variables, self._structure.variables, "steady state")

    @property
    def stochastic_steady_state(self) -> pd.Series:
        """Where the economy settles when shocks are expected and none arrives. At order 1, the steady state.

        NaN for a variable that a unit root moves, and for all if an unpruned rule has no stable point of rest.
        """
        solved = self._solved
        levels = risky.stochastic_steady_state(solved.higher).levels if solved.higher else solved.steady.variables
        return series(levels, self._structure.variables, "stochastic steady state")

    @property
    def parameters(self) -> pd.Series:
        """The values that it was solved for, including those that the steady-state block sets."""
        return series(self._solved.steady.parameters, self._structure.parameters, "value")

    @property
    def eigenvalues(self) -> Complexes:
        """The roots of the linearised system, by modulus."""
        return self._solved.stability.roots.copy()

    @property
    def decision_rule(self) -> pd.DataFrame:
        """Each variable's (column) response to each lagged state and each shock (rows).

        Above order 1 the rows also have a constant `(correction)` for risk, and products such as `k(-1),e`.
        """
        structure = self._structure
        labels, values = rule_coefficients(structure, self._solved.rule, np.arange(len(structure.variables)))
        return frame(values, labels, structure.variables)

    def irf(
        self,
        shock: str,
        periods: int = 40,
        *,
        size: float | None = None,
        levels: bool = False,
        replications: int = 200,
        seed: int | None = 0,
    ) -> pd.DataFrame:
        """Deviations from the path without `shock`, which hits in period 1.

        By default the impulse is one standard deviation, and correlated shocks are orthogonalised in the order of
        their declaration. With `size`, this shock alone moves by that much. With `levels`, the columns are the
        variables of the `trends` block with their trends restored, as relative deviations from the unshocked path.

        Above order 1 a response depends on the state and on the other shocks, so this is the mean over `replications`
        random paths. With `replications=0` it starts at the stochastic steady state, and no other shock arrives.
        """
        solved, index = self._solved, place_of(shock, self._structure.shocks, "a shock")
        if size is not None:
            impulse = finite(size, "size") * np.eye(len(solved.shock_covariance))[index]
        elif solved.shock_covariance[index, index] > 0:
            impulse = lower_factor(solved.shock_covariance)[:, index]
        else:
            raise ModelError(f"the shock '{shock}' has no variance", hint="pass size=, or use Model.with_shocks")
        structure, periods = self._structure, whole(periods, "periods", 1)
        replications = whole(replications, "replications", 0)
        if solved.higher:
            if levels:
                raise UnsupportedError("responses in levels are computed at order 1 only")
            path = self._risky_responses(solved.higher, impulse[:, None], periods, replications, seed)[:, :, 0]
            return frame(path, period_index(periods), structure.variables)
        if levels:
            path = level_responses(structure, solved.steady, solved.solution, impulse, periods)
            return frame(path, period_index(periods), [structure.variables[index] for index in structure.trends])
        path = paths.propagate(solved.solution, solved.solution.impact @ impulse, periods)
        return frame(path, period_index(periods), self._structure.variables)

    def plot(
        self,
        path: plots.Target = None,
        *,
        variables: Iterable[str] | None = None,
        shocks: Iterable[str] | None = None,
        periods: int = 40,
    ) -> plots.Plot:
        """Draw `irf`, by default for every shock that has a variance and every variable that it moves."""
        structure, variances = self._structure, np.diag(self._solved.shock_covariance)
        names = chosen(variables, structure.variables, "a variable")
        moving = chosen(shocks, structure.shocks, "a shock")
        moving = [shock for shock in moving if shocks is not None or variances[structure.shocks.index(shock)] > 0]
        paths = {shock: plots.columns(self.irf(shock, periods)[names]) for shock in moving}
        return plots.Plot(plots.response_figures(paths, structure.symbols.title_of), path)

    def simulate(self, periods: int, *, seed: int | None = 0) -> pd.DataFrame:
        """A path in levels (or logs) from the steady state, under normal shocks. `seed=None` gives a fresh one."""
        random = np.random.default_rng(seed)
        shocks = paths.draw_shocks(self._solved.shock_covariance, whole(periods, "periods", 1), random)
        path = paths.simulate(self._solved.rule, shocks)
        if self._solved.higher and np.isnan(path).any():
            raise SolutionError(f"the simulation {paths.EXPLODES}", hint=paths.PRUNE)
        return frame(path, period_index(periods), self._structure.variables)

    def accuracy(self, periods: int = 1000, *, seed: int | None = 0) -> pd.DataFrame:
        """The `mean` and the `max` absolute error of each equation along a simulation, with expectations integrated.

        Both are shares of `scale`, the mean size of the equation's largest term; where that is NaN, they are in the
        equation's own units. They are NaN if the solution strays to where the equation is not defined.
        """
        solved, periods, random = self._solved, whole(periods, "periods", 1), np.random.default_rng(seed)
        errors = equation_errors(
            self._structure, solved.steady, solved.rule, solved.shock_covariance, periods, _BURN_IN, random
        )
        return frame(errors.columns, errors.labels, ["mean", "max", "scale"])

    def moments(self, *, hp_filter: float | None = None, bandpass: tuple[float, float] | None = None) -> pd.DataFrame:
        """The columns `mean`, `std` and `variance`. They are NaN for a variable that a unit root moves.

        With pruning they are exact, and cannot be filtered. Without it, order 2 corrects the mean alone, and order 3
        is refused. The same holds for `correlations`.
        """
        found = self._moments(0, hp_filter, bandpass)
        values = np.column_stack([found.mean, np.sqrt(found.variance), found.variance])
        return frame(values, list(self._structure.variables), ["mean", "std", "variance"])

    def correlations(
        self, lag: int = 0, *, hp_filter: float | None = None, bandpass: tuple[float, float] | None = None
    ) -> pd.DataFrame:
        """The correlation of each row's variable with each column's, `lag` periods before."""
        found = self._moments(whole(lag, "lag", 0), hp_filter, bandpass)
        return frame(found.correlations[lag], list(self._structure.variables), self._structure.variables)

    def variance_decomposition(
        self, horizon: int | None = None, *, hp_filter: float | None = None, bandpass: tuple[float, float] | None = None
    ) -> pd.DataFrame:
        """Each shock's per cent of the variance or, with `horizon`, of the forecast error (1 is the impact period)."""
        solved, names = self._solved, self._structure.variables
        if solved.higher and (solved.higher.pruned or self.order > 2):
            message = "the variance of a pruned or a third-order solution is not a sum over the shocks"
            raise UnsupportedError(message, hint="solve at order 1")
        if horizon is None:
            variances = self._moments(0, hp_filter, bandpass, decompose=True).by_shock
            assert variances is not None
        elif hp_filter is None and bandpass is None:
            rows, horizons = np.arange(len(names)), [whole(horizon, "horizon", 1)]
            variances = moments.forecast_error_variances(solved.solution, solved.shock_covariance, rows, horizons)[:, 0]
        else:
            raise ValueError("a decomposition at a horizon cannot be filtered")
        random = random_shocks(self._structure)
        return frame(moments.shares(variances[:, random]), list(names), [self._structure.shocks[j] for j in random])

    def _risky_responses(
        self, rule: HigherOrder, impulses: Floats, periods: int, replications: int, seed: int | None
    ) -> Floats:
        rows, covariance = np.arange(len(self._structure.variables)), self._solved.shock_covariance
        if replications:
            random = np.random.default_rng(seed)
            found = risky.generalised_responses(
                rule, covariance, impulses, rows, periods, replications=replications, drop=_BURN_IN, random=random
            )
        else:
            found = risky.responses_at_rest(rule, impulses, rows, periods)
        if np.isnan(found).any():
            raise SolutionError(f"a path behind the responses {paths.EXPLODES}", hint=paths.PRUNE)
        return found

    def _moments(
        self, lags: int, hp_filter: float | None, bandpass: tuple[float, float] | None, *, decompose: bool = False
    ) -> Moments:
        if hp_filter is not None and (bandpass is not None or finite(hp_filter, "hp_filter") <= 0):
            raise ValueError("give a positive hp_filter, or bandpass, but not both")
        chosen: Filter | None = HodrickPrescott(hp_filter) if hp_filter else BandPass(*bandpass) if bandpass else None
        solved, rows = self._solved, np.arange(len(self._structure.variables))
        return rule_moments(solved.rule, solved.shock_covariance, rows, lags, decompose=decompose, cycle_filter=chosen)
