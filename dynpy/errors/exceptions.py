"""What dynpy raises, and what it warns of."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from dynpy.errors.source import Position


class DynpyError(Exception):
    """A fault in the model, the data or the request. `str()` gives the place, the cause and the line."""

    def __init__(self, message: str, position: Position | None = None, *, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self._position = position
        self._hint = hint

    @property
    def file(self) -> str | None:
        return self._position.file.name if self._position else None

    @property
    def line(self) -> int | None:
        return self._position.line if self._position else None

    @property
    def column(self) -> int | None:
        return self._position.column if self._position else None

    def __str__(self) -> str:
        parts = [_headline("error", self.message, self._position)]
        if self._position:
            parts.append(self._position.excerpt())
        if self._hint:
            parts.append(f"  hint: {self._hint}")
        return "\n".join(parts)


class ParseError(DynpyError):
    """The text is not in the language."""


class ModelError(DynpyError):
    """The statements do not make a usable model."""


class UnsupportedError(DynpyError):
    """Valid Dynare or MATLAB that dynpy cannot run, and that could change a number."""


class MatlabError(DynpyError):
    """A MATLAB statement failed."""


class SteadyStateError(DynpyError):
    """No steady state was found."""


class SolutionError(DynpyError):
    """The model has no unique stable solution."""


class DataError(DynpyError):
    """A file cannot be found, read or written."""


class EstimationError(DynpyError):
    """The priors, the likelihood or the sampler cannot do their work."""


class BuildError(DynpyError):
    """Native kernels could not be built."""


class DynpyWarning(UserWarning):
    """Something that the user should know, and that does not stop the run."""


def warn(message: str, position: Position | None = None) -> None:
    """Tell of something that may make a result other than the user meant."""
    warnings.warn(DynpyWarning(_headline("warning", message, position)), stacklevel=2)


def notice(message: str, position: Position | None = None) -> None:
    """Tell of something that was passed over and cannot change a number."""
    warnings.warn(DynpyWarning(_headline("note", message, position)), stacklevel=2)


@contextmanager
def located(position: Position | None) -> Iterator[None]:
    """Give `position` to any error raised inside that has none of its own."""
    try:
        yield
    except DynpyError as error:
        error._position = error._position or position
        raise


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the nearest of `known`, if any is near."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    near = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=0.7)
    return f"did you mean '{by_lower[near[0]]}'?" if near else None


def _headline(kind: str, message: str, position: Position | None) -> str:
    return f"{position}: {kind}: {message}" if position else f"{kind}: {message}"
