"""What the search for a failure's cause finds."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from dynpy.errors.source import Placed, Position

WIDTH = 80
_PLACE = re.compile(r".*?:\d+:\d+:(?= )")
_LONGEST_PLACE = 28


@dataclass(frozen=True)
class Finding(Placed):
    """One fact about a failure. One that has a place is shown with its line."""

    message: str
    _position: Position | None = None

    def __str__(self) -> str:
        return "\n".join(shown([self]))


@dataclass(frozen=True)
class Diagnosis:
    """A `hint` replaces the error's general one. `explains_all` says that the other errors of the pass only follow."""

    findings: Sequence[Finding] = ()
    hint: str | None = None
    explains_all: bool = False


def shown(findings: Iterable[Finding], after: Position | None = None) -> Iterator[str]:
    """The text of each, with its line of source unless that has just been shown."""
    last = after and (after.file, after.line)
    for finding in findings:
        at = finding._position
        yield folded(f"  {finding.file}:{finding.line}: {finding.message}" if at else f"  {finding.message}")
        if at and (at.file, at.line) != last:
            last = at.file, at.line
            yield at._replace(via=()).excerpt()


def folded(text: str) -> str:
    """Each long line broken at blanks, with what follows indented below it.

    A long path at the start of an error is not counted in full, so that the first line still says something.
    """

    def fold(line: str) -> str:
        indent = " " * (len(line) - len(line.lstrip()) + 2)
        place = _PLACE.match(line)
        spared = max(place.end() - _LONGEST_PLACE, 0) if place else 0
        wrapper = textwrap.TextWrapper(WIDTH, "", indent, break_long_words=False, break_on_hyphens=False)
        return line[:spared] + wrapper.fill(line[spared:])

    return "\n".join(fold(line) if len(line) > WIDTH else line for line in text.split("\n"))


def listed(items: Iterable[str], most: int = 6) -> str:
    """As in `a, b and c`, or `a, b and 7 more`."""
    words = list(items)
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
