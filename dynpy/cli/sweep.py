"""`dynpy sweep FILE.mod --vary NAME=FROM:TO:COUNT`."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Sequence

import dynpy
from dynpy.api.plots import plot_path
from dynpy.cli.arguments import FILE_OPTIONS, make_parser, names, parse

_USUAL_COUNT, _MOST = 21, 10**6


def main(arguments: Sequence[str]) -> int:
    description = "Solve a model at first order over a grid of parameter values."
    parser = make_parser("sweep", description, FILE_OPTIONS)
    parser.add_argument("file", help="the .mod file")
    purpose = f"NAME=FROM:TO:COUNT (by default {_USUAL_COUNT} values) or NAME=A,B,C; once for each parameter"
    parser.add_argument("--vary", metavar="VALUES", type=_axis, action="append", required=True, help=purpose)
    parser.add_argument("--variables", metavar="X,Y", type=names, help="default: all")
    parser.add_argument("--shocks", metavar="E,U", type=names, help="default: all, or none for several parameters")
    parser.add_argument("--periods", metavar="N", type=int, default=40, help="the horizon (default: 40)")
    parser.add_argument("--plot", metavar="FILE", help="draw the sweep in a .png, .pdf, .svg or .eps file")
    parser.add_argument("--jobs", type=int, metavar="N", help="the most cores to use (default: all)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="solve on the workers of this Dask scheduler")
    given = parse(parser, arguments)
    if given.periods < 1 or (given.jobs is not None and given.jobs < 1):
        parser.error("--periods and --jobs must be at least 1")
    if given.plot and len(given.vary) > 2:
        parser.error("only a sweep over one or two parameters can be drawn")
    if len(values := dict(given.vary)) < len(given.vary):
        parser.error("--vary names a parameter twice")
    plot = plot_path(given.plot) if given.plot else None
    found = dynpy.load(given.file, options=given.options, allow_python=given.allow_python).sweep(
        values,
        variables=given.variables,
        shocks=given.shocks or (None if len(values) == 1 else ()),
        periods=given.periods,
        jobs=given.jobs,
        scheduler=given.scheduler,
        progress=True,
    )
    sys.stdout.write(f"{found}\n")
    for file in found.plot(plot) if plot else ():
        sys.stdout.write(f"Plot: {file}\n")
    return 0


def _axis(text: str) -> tuple[str, list[float]]:
    name, _, given = text.partition("=")
    try:
        if ":" in given:
            first, last, *rest = given.split(":", 2)
            low, high, count = float(first), float(last), int(rest[0]) if rest else _USUAL_COUNT
            steps = range(count if 2 <= count <= _MOST else 0)
            values = [float(f"{(low * (count - 1 - k) + high * k) / (count - 1):.14g}") for k in steps]
        else:
            values = [float(word) for word in given.split(",")]
    except ValueError:
        values = []
    if not (values and all(map(math.isfinite, values))):
        raise argparse.ArgumentTypeError(f"write rho=0:0.9:10 for ten values, or rho=0.5,0.9, and not {text}")
    return name.strip(), values
