"""What a run of a whole file leaves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from dynpy.api import plots
from dynpy.api.displayed import Displayed
from dynpy.api.labels import chosen, frame, period_index, place_of, series
from dynpy.commands.modfile import ModFile
from dynpy.commands.workspace import Workspace
from dynpy.errors import ModelError
from dynpy.output.figures import Figure

if TYPE_CHECKING:
    import pandas as pd

    from dynpy.api.fit import Fit
    from dynpy.api.history import History
    from dynpy.api.model import Model
    from dynpy.api.solution import Solution
    from dynpy.estimate.sample import Sample


class Results(Displayed):
    """From `dynpy.run` or `dynpy.read_results`. Where several commands gave a result, this is the last one's."""

    __slots__ = ("_model", "_results", "_workspace")

    def __init__(self, model: Mapping[str, Any], results: Mapping[str, Any], workspace: Workspace | None) -> None:
        self._model, self._results, self._workspace = model, results, workspace

    def __repr__(self) -> str:
        return f"<dynpy.Results of {self._model.get('fname')}>"

    @property
    def M_(self) -> Mapping[str, Any]:
        """Dynare's description of the model, read-only. Vectors are one-dimensional, and cell arrays are tuples."""
        return _Struct(self._model)

    @property
    def oo_(self) -> Mapping[str, Any]:
        """The results under Dynare's field names, laid out as `M_` is."""
        return _Struct(self._results)

    @property
    def parameters(self) -> pd.Series:
        return series(np.ravel(self._model["params"]), self._names("param"), "value")

    @property
    def steady_state(self) -> pd.Series:
        """The last one that any command found, in levels; with no such command, the initial values."""
        found = self._results.get("last_steady_state", self._results["steady_state"])
        return series(np.ravel(found), self._names("endo"), "steady state")

    def irf(self, shock: str) -> pd.DataFrame:
        """The responses to `shock` that `stoch_simul` computed.

        As in `oo_.irfs`, each column is from the last command that listed its variable. `solution.irf` has every
        variable at the last command's calibration.
        """
        place_of(shock, self._names("exo"), "a shock")
        stored = self._results.get("irfs", {})
        paths = {
            name: np.ravel(stored[f"{name}_{shock}"]) for name in self._names("endo") if f"{name}_{shock}" in stored
        }
        if not paths:
            raise ModelError(f"the run computed no responses to {shock}")
        values = np.full((max(map(len, paths.values())), len(paths)), np.nan)
        for column, path in enumerate(paths.values()):
            values[: len(path), column] = path
        return frame(values, period_index(len(values)), list(paths))

    def plot(
        self, path: plots.Target = None, *, variables: Iterable[str] | None = None, shocks: Iterable[str] | None = None
    ) -> plots.Plot:
        """Draw the responses that `stoch_simul` computed or, if there are none, the simulated path."""
        names, stored = chosen(variables, self._names("endo"), "a variable"), self._results.get("irfs", {})
        title = self._workspace.structure.symbols.title_of if self._workspace else str
        paths = {
            shock: {name: np.ravel(stored[key]) for name in names if (key := f"{name}_{shock}") in stored}
            for shock in chosen(shocks, self._names("exo"), "a shock")
        }
        figures = plots.response_figures(paths, title)
        if not stored and np.size(simulated := self._results.get("endo_simul", ())):
            levels = dict(zip(self._names("endo"), np.atleast_2d(simulated), strict=False))
            panels = plots.series_panels({name: levels[name] for name in names}, title, from_zero=False)
            figures = {"path": Figure("Simulated path", panels, "column of oo_.endo_simul")}
        return plots.Plot(figures, path, "response or path")

    @property
    def solution(self) -> Solution | None:
        """From the last `stoch_simul`. None if there was none, or if these results were read from a file."""
        from dynpy.api.solution import Solution

        workspace = self._workspace
        return Solution(workspace.structure, workspace.solved) if workspace and workspace.solved else None

    @property
    def fit(self) -> Fit | None:
        """From the last `estimation`. None if there was none, or if these results were read from a file."""
        if not (self._workspace and self._workspace.estimate):
            return None
        from dynpy.api.fit import Fit

        estimate = self._workspace.estimate
        return Fit(partial(model_of, self._workspace.file), estimate, _row_labels(estimate.problem.sample))

    @property
    def history(self) -> History | None:
        """From the last run of the smoother. None if there was none, or if these results were read from a file."""
        from dynpy.api.history import History
        from dynpy.commands.history.smoothed import last_record

        record = last_record(self._workspace) if self._workspace else None
        return History(record.problem, record.evaluated, _row_labels(record.problem.sample)) if record else None

    def _names(self, kind: str) -> list[str]:
        names = [str(name).strip() for name in np.atleast_1d(self._model[f"{kind}_names"]).ravel()]
        return names[: int(self._model["orig_endo_nbr"])] if kind == "endo" else names


def model_of(file: ModFile) -> Model:
    from dynpy.api.model import Model
    from dynpy.commands.prelude import read_prelude

    prelude = read_prelude(file)
    return Model(file, prelude, prelude.calibration, {})


def _row_labels(sample: Sample) -> list[Any]:
    return list(sample.dates or range(sample.first + 1, sample.first + len(sample.values) + 1))


class _Struct(Mapping[str, Any]):
    __slots__ = ("_fields",)

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = fields

    def __getitem__(self, name: str) -> Any:
        return _read_only(self._fields[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return f"<struct with fields {', '.join(self._fields)}>"


def _read_only(value: Any) -> Any:
    """The same value whether it was just computed or has been through a MATLAB file."""
    if isinstance(value, Mapping):
        return _Struct(value)
    if isinstance(value, list | tuple):
        return tuple(map(_read_only, value))
    if not isinstance(value, np.ndarray):
        return value
    if value.size == 1:
        return value.item()
    view = value.ravel() if value.ndim == 2 and 1 in value.shape else value.view()
    view.flags.writeable = False
    return view
