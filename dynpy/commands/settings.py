"""The options in force. As in Dynare, what one command sets holds for those that follow."""

from __future__ import annotations

from dataclasses import dataclass

from dynpy.commands.estimation.settings import EstimationSettings
from dynpy.commands.history.settings import HistorySettings
from dynpy.commands.nonlinear.settings import NonlinearFilterSettings
from dynpy.commands.paths.settings import PathSettings
from dynpy.commands.perturbation.settings import PerturbationSettings
from dynpy.commands.sampling.settings import SamplingSettings
from dynpy.solve.first_order import SolveOptions
from dynpy.solve.statics import SteadyOptions

_UNIT_ROOT_MARGIN = 1e-6


@dataclass
class Settings(
    PerturbationSettings, PathSettings, EstimationSettings, NonlinearFilterSettings, SamplingSettings, HistorySettings
):
    """Fields have the names of Dynare's options, and its defaults."""

    # Output.
    noprint: bool = False
    nograph: bool = False
    graph_format: tuple[str, ...] = ("png",)
    TeX: bool = False
    # The steady state and the solution.
    tolf: float = 1e-5
    nocheck: bool = False
    order: int = 2
    loglinear: bool = False
    qz_criterium: float | None = None

    def steady_options(self) -> SteadyOptions:
        return SteadyOptions(self.tolf, not self.nocheck)

    def solve_options(self, *, stationary: bool = False) -> SolveOptions:
        """A unit root counts as stable, except where the filter must start from the unconditional variance."""
        default = 1 - _UNIT_ROOT_MARGIN if stationary else 1 + _UNIT_ROOT_MARGIN
        return SolveOptions(self.qz_criterium or default, self.loglinear)
