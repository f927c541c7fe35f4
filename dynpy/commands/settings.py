"""The options in force. As in Dynare, what one command sets holds for those that follow."""

from __future__ import annotations

from dataclasses import dataclass

from dynpy.simulate.filters import BandPass, Filter, HodrickPrescott, OneSidedHodrickPrescott
from dynpy.solve.first_order import SolveOptions
from dynpy.solve.steady_state import SteadyOptions

_UNIT_ROOT_MARGIN = 1e-6


@dataclass
class Settings:
    """Fields have the names of Dynare's options, and its defaults."""

    # Output.
    noprint: bool = False
    nograph: bool = False
    graph_format: tuple[str, ...] = ("png",)
    nocorr: bool = False
    nofunctions: bool = False
    nomoments: bool = False
    nomodelsummary: bool = False
    nodecomposition: bool = False
    dr_display_tol: float = 1e-6
    irf_plot_threshold: float = 1e-10
    # The steady state and the solution.
    tolf: float = 1e-5
    nocheck: bool = False
    order: int = 2
    loglinear: bool = False
    qz_criterium: float | None = None
    # Responses, simulation and moments.
    irf: int = 40
    irf_shocks: tuple[str, ...] = ()
    relative_irf: bool = False
    periods: int = 0
    drop: int = 100
    ar: int = 5
    hp_filter: float = 0.0
    one_sided_hp_filter: float = 0.0
    bandpass_filter: bool = False
    passband: tuple[float, ...] = (6.0, 32.0)
    filtered_theoretical_moments_grid: int = 512
    conditional_variance_decomposition: tuple[int, ...] = ()
    contemporaneous_correlation: bool = False
    # Data and the filter.
    datafile: str = ""
    xls_sheet: str = ""
    xls_range: str = ""
    first_obs: int = 1
    nobs: int | None = None
    presample: int = 0
    prefilter: bool = False
    logdata: bool = False
    lik_init: int = 1
    # The mode.
    mode_file: str = ""
    mode_compute: int = 4
    mode_iterations: int | None = None
    mode_check: bool = False
    cova_compute: bool = True
    prior_trunc: float = 1e-10
    plot_priors: bool = True
    # The chains.
    mh_replic: int = 20000
    mh_nblocks: int = 2
    mh_drop: float = 0.5
    mh_jscale: float = 0.2
    mh_init_scale: float | None = None
    mh_init_scale_factor: float = 2.0
    mh_tune_jscale: float | None = None
    mh_conf_sig: float = 0.9
    mcmc_jumping_covariance: str = "hessian"
    nodiagnostic: bool = False
    geweke_interval: tuple[float, ...] = (0.2, 0.5)
    # After the estimate.
    smoother: bool = False
    filtered_vars: bool = False
    filter_step_ahead: tuple[int, ...] = ()
    forecast: int = 0
    conf_sig: float = 0.9
    sub_draws: int | None = None
    posterior_max_subsample_draws: int = 1200
    consider_only_observed: bool = False
    parameter_set: str = "calibration"

    def steady_options(self) -> SteadyOptions:
        return SteadyOptions(self.tolf, not self.nocheck)

    def solve_options(self, *, stationary: bool = False) -> SolveOptions:
        """A unit root counts as stable, except where the filter must start from the unconditional variance."""
        default = 1 - _UNIT_ROOT_MARGIN if stationary else 1 + _UNIT_ROOT_MARGIN
        return SolveOptions(self.qz_criterium or default, self.loglinear)

    def cycle_filters(self) -> list[Filter]:
        filters: list[Filter] = [HodrickPrescott(self.hp_filter)] if self.hp_filter else []
        filters += [OneSidedHodrickPrescott(self.one_sided_hp_filter)] if self.one_sided_hp_filter else []
        return filters + ([BandPass(*self.passband)] if self.bandpass_filter else [])
