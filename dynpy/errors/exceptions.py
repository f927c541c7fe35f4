"""What dynpy raises, and what it warns of."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, TypeVar

from dynpy.errors.findings import Diagnosis, Finding, folded, shown
from dynpy.errors.source import Placed, Position

_MOST_SHOWN = 10
_Error = TypeVar("_Error", bound="DynpyError")


class DynpyError(Placed, Exception):
    """A fault in the model, the data or the request. `str()` gives the place, the cause, the line and a fix.

    `code`, `message` and the place cost nothing to read. The search for the cause runs when `findings`, `hint` or
    the text is first asked for, so a failure that is caught and dropped pays nothing for it.
    """

    _general_code: ClassVar[str] = "E000"
    _examiner: ClassVar[Callable[[Any], Diagnosis] | None] = None

    def __init__(
        self,
        message: str,
        position: Position | None = None,
        *,
        hint: str | None = None,
        code: str | None = None,
        evidence: object = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.code = code or self._general_code
        self._position = position
        self._hint = hint
        self._evidence = evidence
        self._diagnosis = Diagnosis()
        self._others: tuple[DynpyError, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the search for the cause found. Each has a `message`, and may have a `file`, `line` and `column`."""
        return tuple(self._diagnosed().findings)

    @property
    def hint(self) -> str | None:
        """What to try."""
        return self._diagnosed().hint or self._hint

    @property
    def errors(self) -> tuple[DynpyError, ...]:
        """This error, and then the others that the same pass over the file found."""
        return (self, *self._others) if self._others and not self._diagnosed().explains_all else (self,)

    def as_dict(self) -> dict[str, Any]:
        """This one error, in the types that JSON has."""

        def placed(item: DynpyError | Finding) -> dict[str, Any]:
            return {"message": item.message, "file": item.file, "line": item.line, "column": item.column}

        return {"code": self.code, **placed(self), "hint": self.hint, "findings": [*map(placed, self.findings)]}

    def __str__(self) -> str:
        return describe(self.errors)

    def __reduce__(self) -> tuple[Any, ...]:
        """The evidence holds compiled kernels, which cannot go to another process."""
        return type(self), self.args, {**vars(self), "_evidence": None}

    def _diagnosed(self) -> Diagnosis:
        evidence, self._evidence = self._evidence, None
        if evidence is not None and DynpyError._examiner:
            self._diagnosis = DynpyError._examiner(evidence)
        return self._diagnosis


class ParseError(DynpyError):
    """The text is not in the language."""

    _general_code = "E100"


class ModelError(DynpyError):
    """The statements do not make a usable model."""

    _general_code = "E200"


class UnsupportedError(DynpyError):
    """Valid Dynare or MATLAB that dynpy cannot run, and that could change a number."""

    _general_code = "E700"


class MatlabError(DynpyError):
    """A MATLAB statement failed."""

    _general_code = "E800"


class SteadyStateError(DynpyError):
    """No steady state was found."""

    _general_code = "E300"


class SolutionError(DynpyError):
    """The model has no unique stable solution."""

    _general_code = "E400"


class DataError(DynpyError):
    """A file cannot be found, read or written."""

    _general_code = "E600"


class EstimationError(DynpyError):
    """The priors, the likelihood or the sampler cannot do their work."""

    _general_code = "E500"


class BuildError(DynpyError):
    """Native kernels could not be built."""

    _general_code = "E900"


class DynpyWarning(UserWarning):
    """Something that the user should know, and that does not stop the run."""


def examine_with(examiner: Callable[[Any], Diagnosis]) -> None:
    """Name the function that turns an error's evidence into a diagnosis. It needs the layers above this one."""
    DynpyError._examiner = examiner


def together(errors: Sequence[_Error]) -> _Error:
    """The first of the errors of one pass, which carries the rest."""
    errors[0]._others = tuple(apart(errors)[1:])
    return errors[0]


def apart(errors: Sequence[DynpyError]) -> list[DynpyError]:
    """These and the errors that they carry, each now by itself."""
    found = [each for error in errors for each in error.errors]
    for error in found:
        error._others = ()
    return found


def describe(errors: Sequence[DynpyError], *, fold: bool = False) -> str:
    """The text of these errors alone. With `fold`, their first lines and hints keep to 80 columns too."""

    def one(error: DynpyError) -> str:
        headline, hint = _headline("error", error.message, error._position), f"  hint: {error.hint}"
        parts = [folded(headline) if fold else headline]
        parts += [error._position.excerpt()] if error._position else []
        parts += shown(error.findings, error._position)
        parts += [folded(hint) if fold else hint] if error.hint else []
        return "\n".join([*parts, f"  more: dynpy explain {error.code}"])

    left = len(errors) - _MOST_SHOWN
    return "\n\n".join([*map(one, errors[:_MOST_SHOWN]), *([f"and {left} more error(s)"] if left > 0 else [])])


def warn(message: str, position: Position | None = None, *, code: str | None = None) -> None:
    """Tell of something that may make a result other than the user meant."""
    more = f"\n  more: dynpy explain {code}" if code else ""
    warnings.warn(DynpyWarning(_headline("warning", message, position) + more), stacklevel=2)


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


@contextmanager
def examined(evidence: object) -> Iterator[None]:
    """Give `evidence` to any error raised inside that has none of its own."""
    try:
        yield
    except DynpyError as error:
        error._evidence = error._evidence or evidence
        raise


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the nearest of `known`, if any is near."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    near = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=0.7)
    # The ratio misses a swap or a doubled letter in a short name.
    near = near or [other for other in by_lower if set(other) == set(name.lower()) and abs(len(other) - len(name)) < 2]
    return f"did you mean '{by_lower[near[0]]}'?" if near else None


def _headline(kind: str, message: str, position: Position | None) -> str:
    return f"{position}: {kind}: {message}" if position else f"{kind}: {message}"
