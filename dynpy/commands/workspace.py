"""The state that a file's statements share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy.commands.modfile import ModFile
from dynpy.commands.settings import Settings
from dynpy.errors import Position, notice
from dynpy.model.symbols import Kind
from dynpy.output.console import Console
from dynpy.output.figures import Figure
from dynpy.output.folder import ResultsFolder
from dynpy.output.tables import Table
from dynpy.solve.covariance import Covariance
from dynpy.solve.first_order import FirstOrder, Stability
from dynpy.solve.statics import Point
from dynpy.syntax import tree

if TYPE_CHECKING:
    from dynpy.commands.steady_files import MatlabProcedure
    from dynpy.estimate.estimated import Estimated
    from dynpy.estimate.stages import Estimate
    from dynpy.matlab import Interpreter
    from dynpy.solve.higher_order import HigherOrder, Rule

_State = TypeVar("_State")


@dataclass(frozen=True, eq=False)
class Calibration:
    """The values in force. `point.variables` is the guess of the steady state, or the last one that `steady` found.

    `errors` covers the observed variables.
    """

    point: Point
    shocks: Covariance
    errors: Covariance

    @classmethod
    def of(cls, point: Point, noise: Covariance) -> Calibration:
        """`noise` covers the shocks and then the measurement errors."""
        return cls(point, noise.part(0, len(point.shocks)), noise.part(len(point.shocks)))


@dataclass(frozen=True, eq=False)
class Solved:
    """A solution with what it was found from. `solution` is its first-order part."""

    steady: Point
    solution: FirstOrder
    stability: Stability
    shock_covariance: Floats
    higher: HigherOrder | None = None

    @property
    def rule(self) -> Rule:
        return self.higher or self.solution


@dataclass(frozen=True)
class Origin:
    """The parameters that a value was computed from, directly or not, and where."""

    parameters: frozenset[str]
    at: Position


@dataclass
class Lineage:
    """Remembers which values came from which parameters. Keys are names, or labels such as `stderr e`."""

    origins: dict[str, Origin] = field(default_factory=dict)

    def record(self, name: str, used: Iterable[str], parameters: Sequence[str], at: Position) -> None:
        found: set[str] = set()
        for other in used:
            found |= {other} if other in parameters else set()
            found |= self.origins[other].parameters if other in self.origins else set()
        self.origins[name] = Origin(frozenset(found - {name}), at)


class Workspace:
    """`oo` holds results under Dynare's field names, laid out as `output.matfile` describes."""

    matlab: Interpreter

    def __init__(self, file: ModFile, console: Console, *, seed: int = 0, jobs: int | None = None) -> None:
        self.file, self.console, self.jobs = file, console, jobs
        self.model, self.structure = file.model, file.model.structure
        self.settings = Settings(nograph=not file.invocation.graphs)
        self.folder = ResultsFolder(file.folder, file.name)
        self.saves = False
        sizes = (len(self.structure.variables), len(self.structure.shocks), len(self.structure.parameters))
        self.calibration = Calibration(
            Point(np.zeros(sizes[0]), np.zeros(sizes[1]), np.full(sizes[2], np.nan)),
            Covariance.zero(sizes[1]),
            Covariance.zero(len(file.observed)),
        )
        self.lineage = Lineage()
        self.shadowed: dict[str, Position] = {}
        """Parameters whose name MATLAB code has since given to a variable of its own."""
        self.estimated: dict[str, Estimated] = {}
        self.starts_at_calibration = False
        self.oo: dict[str, Any] = {}
        self.model_extras: dict[str, Any] = {}
        """Fields that commands and MATLAB code have added to `M_`."""
        self.option_extras: dict[str, Any] = {}
        """Fields of `options_` that MATLAB code has set, and that govern nothing."""
        self.procedure: MatlabProcedure | None = None
        """The steady-state code that is now running. Meanwhile `point` is that code's to change."""
        self._states: dict[type, Any] = {}
        self.solved: Solved | None = None
        self.estimate: Estimate | None = None
        self.reseed(seed)

    @property
    def point(self) -> Point:
        return self.calibration.point

    def update(self, **arrays: Floats) -> None:
        """Replace the variables, the shocks or the parameters of `point`."""
        self.calibration = replace(self.calibration, point=replace(self.point, **arrays))

    def state(self, kind: type[_State]) -> _State:
        """What one family of commands keeps between statements. It is made, with no arguments, on first use."""
        if kind not in self._states:
            self._states[kind] = kind()
        found: _State = self._states[kind]
        return found

    def parameter(self, name: str) -> float:
        return float(self.point.parameters[self.structure.symbols.require(name, None, Kind.PARAMETER).index])

    def set_parameter(self, name: str, value: float, at: Position | None) -> None:
        self.put_parameter(name, value, at)
        self.shadowed.pop(name, None)

    def put_parameter(self, name: str, value: float, at: Position | None) -> None:
        """Change the value without it counting as an assignment of the file's."""
        parameters = self.point.parameters.copy()
        parameters[self.structure.symbols.require(name, at, Kind.PARAMETER).index] = value
        self.update(parameters=parameters)

    def reseed(self, seed: int | None) -> None:
        self.seed, self._seeds = seed, np.random.SeedSequence(seed)
        self.generator = np.random.default_rng(self._seeds)
        """The stream of MATLAB's `rand` and `randn`."""

    def next_seed(self) -> np.random.SeedSequence:
        """A stream for one command, independent of every other command's."""
        return self._seeds.spawn(1)[0]

    def chosen_variables(self, names: Sequence[tree.Name]) -> Ints:
        """The variables listed after a command, once each; with no list, all that were declared."""
        rows = []
        for name in names:
            if name.name in self.structure.dropped:
                notice(f"'{name.name}' is left out, since no equation uses it", name.at)
            else:
                rows.append(self.structure.symbols.require(name.name, name.at, Kind.VARIABLE).index)
        return np.array(list(dict.fromkeys(rows or range(self.structure.written_count))), dtype=int)

    def title_of(self, name: str) -> str:
        return self.structure.symbols.title_of(name)

    def report(self, key: str, table: Table, *, show: bool = True) -> None:
        """Keep a table for its CSV file, and print it unless `noprint` is in force."""
        self.folder.add_table(key, table)
        if show:
            self.show(table)

    def show(self, table: Table) -> None:
        if not self.settings.noprint:
            self.console.table(table)

    def say(self, text: str) -> None:
        if not self.settings.noprint:
            self.console.line(text)

    @property
    def draws_plots(self) -> bool:
        """For their own files or, if the report was asked for, for that alone."""
        return self.saves and (bool(self._plot_formats) or bool(self.file.invocation.report))

    @property
    def _plot_formats(self) -> tuple[str, ...]:
        return () if self.settings.nograph else self.settings.graph_format

    def plot(self, key: str, figure: Figure) -> None:
        self.folder.add_figure(key, figure, self._plot_formats)

    def export(self, series: dict[str, Floats]) -> None:
        """Make results visible to the file's MATLAB code under their own names, as Dynare does."""
        if self.file.has_matlab:
            for name, values in series.items():
                self.matlab.set(name, values)
