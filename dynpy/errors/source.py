"""Places in the text that the user wrote."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

_SHOWN_WIDTH = 64


@dataclass(frozen=True, eq=False)
class SourceFile:
    """A decoded file whose lines all end in `\\n`. `name` is the path as messages show it."""

    name: str
    text: str

    def __repr__(self) -> str:
        return f"SourceFile({self.name!r})"


class Position(NamedTuple):
    """A character of a file. `via` says how the macro processor came there, innermost step first."""

    file: SourceFile
    offset: int
    via: tuple[str, ...] = ()

    @property
    def line(self) -> int:
        return self.file.text.count("\n", 0, self.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.file.text.rfind("\n", 0, self.offset)

    def __str__(self) -> str:
        return f"{self.file.name}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line with a caret under the character; a long line is cut around it."""
        before = self.column - 1
        line = self.file.text[self.offset - before :].partition("\n")[0]
        line = "".join(char if char.isprintable() else " " for char in line).rstrip()
        if len(line) > _SHOWN_WIDTH + 6:
            start = max(0, min(before - _SHOWN_WIDTH // 2, len(line) - _SHOWN_WIDTH))
            lead, tail = "..." * (start > 0), "..." * (start + _SHOWN_WIDTH < len(line))
            line, before = lead + line[start : start + _SHOWN_WIDTH] + tail, before - start + len(lead)
        number = str(self.line)
        margin = " " * len(number)
        return "\n".join([f"  {number} | {line}", f"  {margin} | {' ' * before}^", *(f"  {step}" for step in self.via)])


class Placed:
    """Something that may have a place in a file."""

    _position: Position | None

    @property
    def file(self) -> str | None:
        return self._position.file.name if self._position else None

    @property
    def line(self) -> int | None:
        return self._position.line if self._position else None

    @property
    def column(self) -> int | None:
        return self._position.column if self._position else None
