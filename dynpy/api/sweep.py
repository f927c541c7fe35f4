"""A model over a grid of parameter values."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, product
from typing import TYPE_CHECKING, Any

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.api.displayed import Displayed
from dynpy.api.labels import chosen, finite, period_index, whole
from dynpy.api.plots import Plot, Target
from dynpy.errors import ModelError
from dynpy.estimate.workers import on_cluster, open_workers
from dynpy.output.console import Console
from dynpy.output.sweeps import graded_figure, region_figure, spaced
from dynpy.output.tables import Table
from dynpy.simulate.sweep import DETERMINATE, OUTCOMES, Survey, survey
from dynpy.solve.covariance import lower_factor
from dynpy.solve.kinks import warn_of_kinks

if TYPE_CHECKING:
    import pandas as pd

    from dynpy.api.model import Model

_WIDTH = 80
_MOST_NUMBERS = 2 * 10**8
_MOST_POINTS = 10**6
_MOST_SHOWN = 5
_CASES_PER_TASK, _CASES_PER_ROUND = 10, 200
_MARKS = ".ixs-"


class Sweep(Displayed):
    """From `Model.sweep`. Rows are indexed by the parameters' values, and `print` shows a report."""

    __slots__ = ("_grid", "_levels", "_outcomes", "_responses", "_shocks", "_variables")

    def __init__(
        self,
        grid: Mapping[str, Floats],
        variables: Sequence[str],
        shocks: Sequence[str],
        found: tuple[Ints, Floats, Floats],
    ) -> None:
        self._grid, self._variables, self._shocks = grid, variables, shocks
        self._outcomes, self._levels, self._responses = found

    def __repr__(self) -> str:
        return f"<dynpy.Sweep over {', '.join(self._grid)}: {len(self._outcomes)} points>"

    def __str__(self) -> str:
        lines = self._counts() + self._region()
        text = "".join(table.text(_WIDTH) for table in self._tables())
        return "\n".join(part for line in lines for part in textwrap.wrap(line, _WIDTH) or [""]) + f"\n{text}".rstrip()

    @property
    def outcomes(self) -> pd.Series:
        """Each is "determinate", "indeterminate", "explosive", "singular" or "no steady state"."""
        import pandas as pd

        return pd.Series(np.array(OUTCOMES)[self._outcomes], index=self._index(), name="outcome")

    @property
    def steady_state(self) -> pd.DataFrame:
        """NaN where none was found."""
        import pandas as pd

        return pd.DataFrame(self._levels, index=self._index(), columns=list(self._variables), copy=True)

    def irf(self, shock: str) -> pd.DataFrame:
        """As `Solution.irf` gives it, for each point and period. NaN where the model is not determinate."""
        import pandas as pd

        if shock not in self._shocks:
            raise ModelError(f"the sweep has no responses to '{shock}'", hint=f"it has {', '.join(self._shocks)}")
        paths = self._responses[:, self._shocks.index(shock)]
        index = self._index(period_index(paths.shape[1]))
        return pd.DataFrame(paths.reshape(len(index), -1), index=index, columns=list(self._variables), copy=True)

    def plot(self, path: Target = None) -> Plot:
        """Draw the determinacy region of two parameters, or the responses along one."""
        if len(self._grid) > 2:
            raise ModelError("only a sweep over one or two parameters can be drawn")
        if len(self._grid) == 2:
            return Plot({"region": region_figure(self._grid, self._outcomes, OUTCOMES)}, path)
        (name, values), figures = next(iter(self._grid.items())), {}
        for shock, paths in zip(self._shocks, self._responses.swapaxes(0, 1), strict=True):
            moved = np.flatnonzero((np.abs(paths) > 1e-10).any(axis=(0, 1)))
            responses = {self._variables[row]: paths[:, :, row] for row in moved.tolist()}
            figures[shock] = graded_figure(f"Responses to {shock}", name, values, responses)
        return Plot(figures, path)

    def _index(self, *more: Any) -> Any:
        import pandas as pd

        levels = [*(pd.Index(values, name=name) for name, values in self._grid.items()), *more]
        return pd.MultiIndex.from_product(levels) if len(levels) > 1 else levels[0]

    def _counts(self) -> list[str]:
        counts = np.bincount(self._outcomes, minlength=len(OUTCOMES))
        told = ", ".join(f"{count} {name}" for count, name in zip(counts, OUTCOMES, strict=True) if count)
        return [f"{len(self._outcomes)} point(s): {told}."]

    def _region(self) -> list[str]:
        """Stretches along one parameter, or a map of two."""
        if len(self._grid) == 1:
            ((name, values),) = self._grid.items()
            runs = ((kind, list(run)) for kind, run in groupby(range(len(values)), self._outcomes.__getitem__))
            spans = ((kind, " to ".join(dict.fromkeys(f"{values[k]:g}" for k in (r[0], r[-1])))) for kind, r in runs)
            return ["", *(f"{name} = {span}: {OUTCOMES[kind]}" for kind, span in spans)]
        if len(self._grid) > 2:
            return []
        (across, xs), (up, ys) = self._grid.items()
        table = self._outcomes.reshape(len(xs), len(ys))
        columns, rows = spaced(len(xs), 60), spaced(len(ys), 30)
        each = min(3, 60 // len(columns))
        lines = [f"{ys[j]:>10.4g} |" + "".join(_MARKS[table[i, j]].center(each) for i in columns) for j in rows[::-1]]
        ends = f"{xs[0]:.4g}".ljust(max(len(columns) * each - len(last := f"{xs[-1]:.4g}"), 8)) + last * (len(xs) > 1)
        key = ", ".join(f"'{_MARKS[kind]}' {OUTCOMES[kind]}" for kind in np.unique(table))
        return ["", f"{up:>10}", *lines, f"{'+':>12}{'-' * len(columns) * each}", f"{'':12}{ends}  {across}", "", key]

    def _tables(self) -> list[Table]:
        """For one parameter: a few of its determinate values, evenly spaced."""
        solved = np.flatnonzero(self._outcomes == DETERMINATE)
        if len(self._grid) > 1 or not len(solved):
            return []
        ((name, values),), shown = self._grid.items(), solved[spaced(len(solved), _MOST_SHOWN)]
        columns, blocks = [f"{value:g}" for value in values[shown]], [("STEADY STATE", self._levels[shown])]
        for shock, paths in zip(self._shocks, self._responses[shown].swapaxes(0, 1), strict=True):
            peaks = np.take_along_axis(paths, np.abs(paths).argmax(axis=1)[:, None], axis=1)[:, 0]
            blocks.append((f"LARGEST RESPONSE TO {shock}", peaks))
        tables = []
        for title, block in blocks:
            if len(rows := np.flatnonzero((np.abs(block) > 1e-10).any(axis=0))):
                tables.append(
                    Table(title, columns, [self._variables[int(k)] for k in rows], block.T[rows], ".5g", name)
                )
        return tables


def sweep(
    model: Model,
    values: Mapping[str, Iterable[float]],
    variables: Iterable[str] | None,
    shocks: Iterable[str] | None,
    periods: int,
    jobs: int | None,
    scheduler: Any,
    progress: bool,
) -> Sweep:
    names, impulses = chosen(variables, model.variables, "a variable"), chosen(shocks, model.shocks, "a shock")
    grid = {name: np.unique([finite(value, name) for value in given]) for name, given in values.items()}
    count = math.prod(map(len, grid.values()))
    if not grid or not count:
        raise ValueError("give at least one parameter, with at least one value")
    rows, columns = np.array(list(map(model.variables.index, names)), int), list(map(model.shocks.index, impulses))
    if count > _MOST_POINTS or count * len(rows) * len(columns) * whole(periods, "periods", 1) > _MOST_NUMBERS:
        raise ModelError(f"a sweep of {count} points is too large", hint="choose fewer values, variables or shocks")
    compiled, settings = model._file.model, model._prelude.settings()
    warn_of_kinks(compiled.structure)
    plan = Survey(compiled, settings.steady_options(), settings.solve_options(), rows, periods)
    points, parts = list(product(*grid.values())), []
    with (
        on_cluster(scheduler),
        open_workers(compiled, plan.tool, None if jobs is None else whole(jobs, "jobs", 1)) as workers,
        Console(quiet=not progress).progress("Sweeping", count) as advance,
    ):
        size = max(_CASES_PER_ROUND, _CASES_PER_TASK * workers.count)
        for start in range(0, count, size):
            cases = [
                _case(model, dict(zip(grid, point, strict=True)), columns) for point in points[start : start + size]
            ]
            parts += workers.map(
                survey, [cases[k : k + _CASES_PER_TASK] for k in range(0, len(cases), _CASES_PER_TASK)]
            )
            advance(start + len(cases), "")
    outcomes, levels, responses = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return Sweep(grid, names, impulses, (outcomes, levels, responses))


def _case(model: Model, values: dict[str, float], columns: list[int]) -> tuple[Any, Floats]:
    calibration = model.with_parameters(**values)._calibration
    return calibration.point, lower_factor(calibration.shocks.matrix)[:, columns]
