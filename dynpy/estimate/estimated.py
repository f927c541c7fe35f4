"""What is estimated: parameters, standard deviations and correlations."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from dynpy.errors import Position
from dynpy.estimate.priors import Prior


class Role(IntEnum):
    """`evaluator.pyx` lists the same members."""

    PARAMETER = 0
    DEVIATION = 1
    CORRELATION = 2


@dataclass(frozen=True)
class Estimated:
    """One estimated value. `names` holds a parameter, or one or two shocks or observed variables.

    `lower` and `upper` limit the search for the mode, but not the sampler. NaN stands for "not given".
    """

    role: Role
    names: tuple[str, ...]
    is_error: bool
    """Whether this belongs to a measurement error."""
    prior: Prior
    at: Position
    start: float = math.nan
    lower: float = -math.inf
    upper: float = math.inf
    jump_scale: float = math.nan

    @property
    def label(self) -> str:
        """As it is written in `estimated_params`: `rho`, `stderr e` or `corr e, u`."""
        return ("", "stderr ", "corr ")[self.role] + ", ".join(self.names)

    @property
    def group(self) -> str:
        """The field of Dynare's results that holds it."""
        if self.role == Role.PARAMETER:
            return "parameters"
        return ("measurement_errors" if self.is_error else "shocks") + ("", "_std", "_corr")[self.role]


def in_dynare_order(estimated: Iterable[Estimated]) -> tuple[Estimated, ...]:
    """Standard deviations, correlations and then parameters, with shocks before measurement errors."""
    return tuple(sorted(estimated, key=lambda e: (e.role == Role.PARAMETER, e.role, e.is_error)))
