"""A smoothed history, with its decompositions and counterfactuals."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from dynpy._arrays import Floats
from dynpy.api import outlook, plots
from dynpy.api.displayed import Displayed
from dynpy.api.labels import chosen, frame, place_of, whole
from dynpy.commands.history import scenario
from dynpy.commands.history.forecasts import band
from dynpy.commands.history.parts import AGGREGATES, TYPES, check_groups, shock_parts
from dynpy.commands.history.record import Record
from dynpy.errors import DataError
from dynpy.estimate import stages
from dynpy.estimate.data_dates import date_labels, number_labels
from dynpy.estimate.problem import Problem
from dynpy.estimate.uncertainty import smoothed_variances
from dynpy.output.figures import Bars, Figure, Line, Panel
from dynpy.simulate.decomposition import by_shock

if TYPE_CHECKING:
    import pandas as pd

    from dynpy.api.model import Model


class History(Displayed):
    """What the smoother infers from a sample. Rows have the data's labels, and variables are in levels (or logs)."""

    __slots__ = ("_index", "_record")

    def __init__(self, problem: Problem, evaluated: stages.Evaluated, index: Any) -> None:
        if problem.has_particles:
            problem.require_linear("a smoothed history")
        self._record, self._index = Record(problem, evaluated, problem.sample.dates or _dates(index)), index

    def __repr__(self) -> str:
        return f"<dynpy.History: {len(self._index)} periods>"

    @property
    def variables(self) -> pd.DataFrame:
        """Given the whole sample."""
        return frame(self._record.levels, self._index, self._record.structure.variables)

    @property
    def updated(self) -> pd.DataFrame:
        """The variables given the data up to each period."""
        record = self._record
        levels = record.evaluated.smoothed.updated[0] + record.evaluated.solution.mean + record.added
        return frame(levels, self._index, record.structure.variables)

    @property
    def shocks(self) -> pd.DataFrame:
        return frame(self._record.evaluated.smoothed.shocks[0], self._index, self._record.structure.shocks)

    @property
    def binding(self) -> pd.DataFrame:
        """Whether each of the `occbin_constraints` binds. Without any, it has no column."""
        choice, smoothed = self._record.problem.regime_smoother, self._record.evaluated.smoothed
        regimes = getattr(smoothed, "regimes", [np.zeros((len(self._index), 1, 0))])[0]
        names = [constraint.name for constraint in choice.constraints] if choice else []
        return frame(np.array([binds[0] for binds in regimes], dtype=float), self._index, names).astype(bool)

    @property
    def measurement_errors(self) -> pd.DataFrame:
        return frame(self._record.evaluated.smoothed.errors[0], self._index, self._record.problem.sample.names)

    @property
    def std(self) -> pd.DataFrame:
        """The standard deviation of each of `variables`, given the whole sample and the parameters."""
        record = self._record
        record.problem.require_linear("the smoother's standard deviation")
        variances = np.einsum("iit->ti", smoothed_variances(record.evaluated.systems(record.problem)))
        return frame(np.sqrt(np.maximum(variances, 0)), self._index, record.structure.variables)

    def simulate(self, draws: int = 1000, *, seed: int | None = 0) -> pd.DataFrame:
        """Histories drawn given the data: the variables and then the shocks, indexed by `draw` and the period."""
        import pandas as pd

        record, random = self._record, np.random.default_rng(seed)
        batches = stages.repeat_point(record.problem, record.evaluated, whole(draws, "draws", 1))
        values = np.concatenate([outlook.drawn_series(systems, random) for systems in batches])
        labels = self._index if isinstance(self._index, pd.Index) else pd.Index(self._index)
        index = pd.MultiIndex.from_product([range(len(values)), labels.to_flat_index()], names=["draw", labels.name])
        return frame(np.vstack(list(values)), index, (*record.structure.variables, *record.structure.shocks))

    def forecast(self, periods: int, *, coverage: float = 0.9) -> pd.DataFrame:
        """From the last smoothed period. Columns are "mean", "std", "hpd_low" or "hpd_high", and then the variables.

        The bands cover the shocks to come, and neither the parameters nor that period's state.
        """
        record, names = self._record, self._record.structure.variables
        mean, variance = (part[:, : len(names)] for part in record.forecast(whole(periods, "periods", 1)))
        low, high = band(mean, variance, outlook.checked_share(coverage))
        parts = {"mean": mean, "std": np.sqrt(variance), "hpd_low": low, "hpd_high": high}
        return outlook.side_by_side(parts, outlook.index_after(self._index, periods), names)

    def decomposition(
        self,
        variable: str,
        *,
        groups: Mapping[str, Iterable[str]] | None = None,
        type: str = "qoq",
        aggregate: str | None = None,
    ) -> pd.DataFrame:
        """What each shock, or each of `groups`, and the initial state added to a deviation from the steady state.

        `type` is "qoq", "yoy" for a year that ends in every period, or "aoa" for calendar years. `aggregate` makes
        a year from its periods: "sum" (the default for "yoy"), "mean", "last" (for "aoa") or "annual_growth".
        """
        record, structure = self._record, self._record.structure
        row = place_of(variable, structure.variables, "a variable")
        _require_choice(type, "type", TYPES)
        _require_choice(aggregate or AGGREGATES[0], "aggregate", AGGREGATES)
        parts = shock_parts(record, by_shock(record.past)).of(np.array([row]))
        if not isinstance(groups, Mapping | None):
            raise TypeError("groups must be a dict from each group's name to its shocks")
        if groups is not None:
            members = {label: _shocks(names, "each group", structure.shocks) for label, names in groups.items()}
            check_groups(members)
            parts = parts.grouped(members)
        parts = parts.annual(type, aggregate)
        index = [int(year) for year in parts.labels] if parts.step > 1 else self._index[parts.start :]
        return frame(parts.values[0].T, index, parts.columns)

    def plot(
        self,
        path: plots.Target = None,
        *,
        variables: Iterable[str] | None = None,
        groups: Mapping[str, Iterable[str]] | None = None,
    ) -> plots.Plot:
        """Draw the smoothed shocks or, given `variables`, the `decomposition` of each."""
        structure, dates = self._record.structure, [str(label).removesuffix(" 00:00:00") for label in self._index]
        title, figures = structure.symbols.title_of, {}
        if variables is None:
            if groups is not None:
                raise ValueError("groups apply to a decomposition: give variables too")
            panels = plots.series_panels(plots.columns(self.shocks), title, from_zero=True)
            return plots.Plot({"shocks": Figure("Smoothed shocks", panels, dates=dates)}, path, "shock")
        for name in chosen(variables, structure.variables, "a variable"):
            *parts, (label, total) = plots.columns(self.decomposition(name, groups=groups)).items()
            bars = Bars([title(cause) for cause, _ in parts], np.array([part for _, part in parts]))
            panel = Panel("", [Line(np.arange(1.0, len(total) + 1), total, label)], bars=bars)
            figures[name] = Figure(f"Shock decomposition: {title(name)}", [panel], dates=dates)
        return plots.Plot(figures, path, "variable")

    def counterfactual(
        self,
        model: Model | None = None,
        *,
        other: History | None = None,
        take: Iterable[str] = (),
        move: str = "innovations",
        zero: Iterable[str] = (),
        paths: pd.DataFrame | None = None,
        adjust: Iterable[str] = (),
        first_period: Any = None,
        last_period: Any = None,
        start: str = "smoothed",
    ) -> pd.DataFrame:
        """This history replayed, in `model` if one is given. Columns are "actual" or "counterfactual", then names.

        The shocks in `take` come from `other`: their "innovations", or the "levels" of their processes. Those in
        `zero` are zero. `paths` gives values for shocks, and for variables, each held by its shock in `adjust`.
        The periods are row labels. `start` is the state before the first: "smoothed" or "steady".
        """
        import pandas as pd

        from dynpy.api.model import Model

        if not isinstance(model, Model | None) or not isinstance(other, History | None):
            raise TypeError("model must be a dynpy.Model, and other a dynpy.History")
        _require_choice(move, "move", scenario.MOVES)
        _require_choice(start, "start", scenario.STARTS)
        record = self._record
        regime = scenario.Regime(record.structure, record.past.solution)
        if model is not None:
            regime = scenario.solve_regime(record, model._file.model, model._steady_state())
        first = 0 if first_period is None else self._place(first_period)
        last = len(self._index) - 1 if last_period is None else self._place(last_period)
        periods, shocks = scenario.replayed_periods(first, last), regime.structure.shocks
        taken = _shocks(take, "take", shocks)
        if bool(taken) != (other is not None):
            raise ValueError("other and take must be given together")
        plan = scenario.Scenario(
            periods,
            regime,
            scenario.Donor.of(other._record) if other else None,
            taken,
            _shocks(zero, "zero", (*shocks, *record.structure.shocks)),
            {} if paths is None else self._changes(paths, periods, (*regime.structure.variables, *shocks)),
            _shocks(adjust, "adjust", shocks),
            start,
            move,
        )
        sides = {"actual": scenario.actual_series(record, periods), "counterfactual": scenario.replay(record, plan)}
        index = self._index[first : last + 1]
        return pd.concat({side: pd.DataFrame(found, index=index, copy=True) for side, found in sides.items()}, axis=1)

    def _place(self, label: Any) -> int:
        import pandas as pd

        index = pd.Index(self._index)
        with suppress(KeyError, TypeError):
            if len(found := np.atleast_1d(np.arange(len(index))[index.get_loc(label)])) == 1:
                return int(found[0])
        raise DataError(
            f"{label!r} does not label one row of the data", hint=f"they run from {index[0]} to {index[-1]}"
        )

    def _changes(self, paths: pd.DataFrame, periods: range, names: Sequence[str]) -> dict[str, scenario.Change]:
        import pandas as pd

        if not isinstance(paths, pd.DataFrame):
            raise TypeError("paths must be a pandas DataFrame")
        places, values = [self._place(label) for label in paths.index], paths.to_numpy(dtype=float, na_value=np.nan)
        if len(set(places)) < len(places) or not paths.columns.is_unique or np.isinf(values).any():
            raise ValueError("paths must have no row or column twice, and no infinite value")
        if not set(places) <= set(periods):
            raise ValueError("paths has a row outside the periods that are replayed")
        full: Floats = np.full((len(periods), values.shape[1]), np.nan)
        full[[place - periods[0] for place in places]] = values
        return {
            names[place_of(name, names, "a variable or a shock")]: scenario.Change(np.zeros(len(periods)), path)
            for name, path in zip(paths.columns, full.T, strict=True)
        }


def _dates(index: Any) -> Sequence[str] | None:
    """The row labels as a data file's dates, if they are dates."""
    with suppress(DataError):
        if all(isinstance(label, Real) for label in index):
            return number_labels([float(label) for label in index], str)
        cells = [str(label) for label in index]
        return number_labels(list(map(float, cells)), str) if "".join(cells).isdecimal() else date_labels(cells, str)
    return None


def _shocks(names: Iterable[str], what: str, known: Sequence[str]) -> list[str]:
    if isinstance(names, str):
        raise TypeError(f"{what} is a list of shocks, not a single string")
    return [known[place_of(name, known, "a shock")] for name in names]


def _require_choice(value: object, name: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
