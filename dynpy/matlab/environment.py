"""What the host lends to MATLAB code, and the state that all of its workspaces share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from dynpy.errors import Position, notice
from dynpy.matlab.tree import Program
from dynpy.syntax.files import find_file


class View(Protocol):
    """A variable that the host owns, such as `M_`."""

    def read(self) -> object:
        """The plain value. Of a mapping, only the fields that the code names are looked up and converted."""

    def write(self, fields: tuple[str, ...], value: object, position: Position) -> None:
        """Take the whole new value of the field at the path `fields`, which is empty for the variable itself."""


@dataclass
class Environment:
    folders: list[Path]
    write: Callable[[str], None]
    functions: Mapping[str, Callable[..., object]]
    views: Mapping[str, View]
    scripts: dict[Path, Program] = field(default_factory=dict)
    shows_warnings: bool = True
    _has_skipped: bool = False
    _listings: dict[Path, dict[str, Path]] = field(default_factory=dict)

    def find(self, name: str, suffixes: Sequence[str]) -> Path | None:
        return find_file(name, self.folders, suffixes)

    def code_file(self, name: str) -> Path | None:
        """The file `name.m`, in exactly this letter case. It hides a library function of that name."""
        for folder in self.folders:
            if folder not in self._listings:
                self._listings[folder] = {path.stem: path for path in folder.glob("*.m")}
            if name in self._listings[folder]:
                return self._listings[folder][name]
        return None

    def skip(self, name: str, position: Position) -> None:
        """Tell of the first call that is passed over."""
        if not self._has_skipped:
            self._has_skipped = True
            notice(f"'{name}' is skipped, as are all MATLAB calls that only draw, time or log", position)
