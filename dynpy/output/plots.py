"""Draws figures with matplotlib. It needs no screen, and leaves pyplot's state alone."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from dynpy.output.figures import Figure, Panel

_COLOURS = ("#1f5fa8", "#d1632c", "#3a8f5a", "#8a5aa8")
_GREY = "#8c8c8c"
_PANEL_WIDTH, _PANEL_HEIGHT = 3.3, 2.3
_STYLE = {
    "font.size": 8.5,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "text.parse_math": False,  # a user's long name is text, even with a $ in it
    "text.usetex": False,
}


def draw(figure: Figure, panels: Sequence[Panel], image_format: str) -> bytes:
    """One page of the figure."""
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = -(-len(panels) // columns)
    width, height = max(_PANEL_WIDTH * columns, 5.5), _PANEL_HEIGHT * rows + 1.1
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Canvas(figsize=(width, height))
        # Fixed margins in inches: automatic layout would draw every page twice.
        margins = {"left": 0.7 / width, "right": 1 - 0.25 / width, "bottom": 0.7 / height, "top": 1 - 0.9 / height}
        grid = canvas.add_gridspec(rows, columns, wspace=0.3, hspace=0.5, **margins)
        for index, panel in enumerate(panels):
            axes = canvas.add_subplot(grid[index // columns, index % columns])
            _draw_panel(axes, panel, figure.dates)
            if index >= len(panels) - columns:
                axes.set_xlabel(figure.x_label)
        canvas.suptitle(figure.title, y=1 - 0.15 / height, fontsize=12)
        handles, labels = canvas.axes[0].get_legend_handles_labels()
        if len(labels) > 1:
            canvas.legend(handles, labels, loc="lower center", ncols=min(len(labels), 6), frameon=False)
        buffer = io.BytesIO()
        canvas.savefig(buffer, format=image_format, dpi=110)
    return buffer.getvalue()


def _draw_panel(axes: Axes, panel: Panel, dates: Sequence[str] | None) -> None:
    if panel.zero_line:
        axes.axhline(0, color=_GREY, linewidth=0.6)
    if panel.band:
        axes.fill_between(panel.lines[0].x, *panel.band, color="#c9daee", linewidth=0)
    strong = 0
    for line in panel.lines:
        colour = _GREY if line.faint else _COLOURS[strong % len(_COLOURS)]
        strong += not line.faint
        thickness = 0.6 if len(line.x) > 600 else 1.0 if dates or line.faint else 1.5
        marker = "o" if len(line.x) == 1 else ""
        axes.plot(line.x, line.y, color=colour, linewidth=thickness, marker=marker, label=line.label or None)
    if panel.mark:
        axes.axvline(panel.mark[0], color=_COLOURS[1], linestyle="--", linewidth=1, label=panel.mark[1])
    axes.set_title(textwrap.fill(panel.title, 40, max_lines=2, placeholder=" ..."), y=1.0)
    axes.margins(x=0)
    axes.yaxis.set_major_locator(MaxNLocator(4))
    if dates:
        places = range(0, len(dates), max(1, -(-len(dates) // 4)))
        axes.set_xticks([place + 1 for place in places], [dates[place] for place in places])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=panel.zero_line))
