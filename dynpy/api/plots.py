"""What the `plot` methods return, and the figures that they share."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from dynpy._arrays import Floats
from dynpy.errors import DataError, ModelError
from dynpy.output.figures import Figure, Line, Panel
from dynpy.output.folder import write_atomically
from dynpy.output.pages import FORMATS, FileNames, first_pages, pages_of

Target: TypeAlias = str | os.PathLike[str] | None
_NOISE = 1e-10


def plot_path(path: str | os.PathLike[str]) -> Path:
    if (target := Path(path)).suffix[1:].lower() not in FORMATS:
        raise DataError(f"the name of a plot ends in one of .{', .'.join(FORMATS)}, unlike {target.name}")
    return target


class Plot(list[Path]):
    """The files that were written, which are none unless a path was given. A notebook shows the figures themselves.

    Several pages go in several files, each with its figure's key after the path's stem.
    """

    def __init__(self, figures: Mapping[str, Figure], path: Target, what: str = "response") -> None:
        target = None if path is None else plot_path(path)
        self._pages, names = first_pages(pages_of(figures)), FileNames()
        if not self._pages:
            raise ModelError(f"there is no {what} to plot")
        for page in self._pages if target else ():
            assert target
            tag = f"_{page.name}" * (len(self._pages) > 1)
            self.append(target.with_name(names.unique(f"{target.stem}{tag}{target.suffix}")))
            write_atomically(self[-1], page.image(target.suffix[1:].lower()))

    def __repr__(self) -> str:
        return super().__repr__() if self else f"<dynpy plot of {len(self._pages)} page(s); pass a path to save it>"

    def _repr_html_(self) -> str:
        from dynpy.api.display import fragment

        return fragment(charts=[page.svg() for page in self._pages])


def columns(frame: Any) -> dict[str, Floats]:
    return dict(zip(frame.columns, frame.to_numpy().T, strict=True))


def series_panels(paths: Mapping[str, Floats], title: Callable[[str], str], *, from_zero: bool) -> list[Panel]:
    """One for each series that moves, from zero or at all."""
    return [
        Panel(title(name), [Line(np.arange(1.0, len(path) + 1), path)], zero_line=from_zero)
        for name, path in paths.items()
        if (np.abs(path - (0 if from_zero else path[0])) > _NOISE).any()
    ]


def response_figures(paths: Mapping[str, Mapping[str, Floats]], title: Callable[[str], str]) -> dict[str, Figure]:
    """`paths` is by shock and then by variable."""
    return {
        shock: Figure(f"Responses to {title(shock)}", series_panels(own, title, from_zero=True), "period")
        for shock, own in paths.items()
    }
