"""Source positions, errors and warnings."""

from dynpy.errors.exceptions import (
    BuildError,
    DataError,
    DynpyError,
    DynpyWarning,
    EstimationError,
    MatlabError,
    ModelError,
    ParseError,
    SolutionError,
    SteadyStateError,
    UnsupportedError,
    did_you_mean,
    located,
    notice,
    warn,
)
from dynpy.errors.source import Position, SourceFile

__all__ = [
    "BuildError",
    "DataError",
    "DynpyError",
    "DynpyWarning",
    "EstimationError",
    "MatlabError",
    "ModelError",
    "ParseError",
    "Position",
    "SolutionError",
    "SourceFile",
    "SteadyStateError",
    "UnsupportedError",
    "did_you_mean",
    "located",
    "notice",
    "warn",
]
