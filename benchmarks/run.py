"""Measure dynpy, beside Dynare on Octave and statsmodels where they are installed, and print Markdown tables.

`python benchmarks/run.py` runs every case, and `python benchmarks/run.py small scaling` only those.
It needs Linux or macOS, and an idle machine.
"""

from __future__ import annotations

import argparse
import compileall
import os
import platform
import warnings
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path

import chains
import evaluations
import races
import whole_runs
from measuring import Row

import dynpy

CASES: dict[str, tuple[str, Callable[[int], Iterator[Row]]]] = {
    "startup": ("Start-up with a warm cache (target: a ratio under 2)", whole_runs.startup),
    "auto": ("Kernels (target: `auto` takes at most 1.2 times the better choice)", whole_runs.auto),
    "scaling": ("Growth with the model (target: 5,000 equations in under 60 s and 4 GB)", whole_runs.scaling),
    "posterior": ("One posterior evaluation (target: under a third of statsmodels' filter)", evaluations.posterior),
    "arithmetic": ("One evaluation's arithmetic, beside BLAS on square matrices", evaluations.arithmetic),
    "gradient": ("The gradient (target: at most three likelihoods)", evaluations.gradient),
    "chains": ("Two chains on two cores (target: 1.8 times the draws of one)", chains.chains),
    "memory": ("Memory as a chain grows", whole_runs.memory),
}


def show(title: str, rows: Iterator[Row]) -> None:
    """Each row is printed as soon as it is measured."""
    print(f"\n## {title}\n", flush=True)
    for number, row in enumerate(rows):
        if not number:
            print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
        print(f"| {' | '.join(row.values())} |", flush=True)


def main() -> None:
    every = [*races.RACES, *CASES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"some of: {' '.join(every)} (default: all)")
    parser.add_argument("--runs", type=int, default=1, help="take the median of this many whole runs (default: 1)")
    given = parser.parse_args()
    names = every if given.cases in ([], ["all"]) else given.cases
    if unknown := [name for name in names if name not in every]:
        parser.error(f"there is no case {unknown[0]}; choose from {' '.join(every)}")
    if given.runs < 1:
        parser.error("--runs must be at least 1")
    warnings.simplefilter("ignore", dynpy.DynpyWarning)  # such short chains do not converge
    compileall.compile_dir(Path(dynpy.__file__).parent, quiet=2)  # as pip does, for a checkout that has no bytecode
    print(
        f"dynpy {dynpy.__version__}, Python {platform.python_version()}, NumPy {version('numpy')}, "
        f"SciPy {version('scipy')}; {platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    )
    if raced := [name for name in names if name in races.RACES]:
        show("Whole runs with an empty kernel cache, beside Dynare", races.compare(raced, given.runs))
    for name in names:
        if name in CASES:
            show(CASES[name][0], CASES[name][1](given.runs))


if __name__ == "__main__":
    main()
