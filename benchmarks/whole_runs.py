"""Whole runs of dynpy, against each other and against Python's own start."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import COUNTRIES, DYNPY, MODELS, Cost, Row, duration, folder_with, measure, median

_TASKS = {
    "An RBC model": (MODELS / "rbc.mod", ""),
    "The mode and 2 x 20,000 draws": (
        MODELS / "us_economy.mod",
        "estimation(order=1, datafile='us_data.csv', presample=4, mh_replic=20000, mh_nblocks=2, mh_jscale=0.4);",
    ),
}
_CHOICES = [("empty", "tape"), ("empty", "auto"), ("warm", "native"), ("warm", "auto")]
_TINY = """
var y; varexo e; parameters mu rho;
model(linear); y = mu + rho*(y(-1) - mu) + e; end;
steady_state_model; y = mu; end;
varobs y;
estimated_params; stderr e, gamma_pdf, 1, 0.4; mu, normal_pdf, 0, 1; rho, beta_pdf, 0.5, 0.2; end;
estimation(datafile='d.csv', mh_replic={}, mh_nblocks=1);
"""


def startup(runs: int) -> Iterator[Row]:
    with folder_with(MODELS / "rbc.mod") as folder:
        commands = DYNPY, (sys.executable, "-c", "import numpy, scipy.linalg")
        rounds = [[measure(command, folder) for command in commands] for _ in range(5 * runs)]
    ours, base = map(median, zip(*rounds, strict=True))
    yield {
        "`dynpy rbc.mod nograph`": duration(ours.seconds),
        "Memory": f"{ours.megabytes:.0f} MB",
        "`import numpy, scipy.linalg`": duration(base.seconds),
        "Ratio": f"{ours.seconds / base.seconds:.2f}",
    }


def auto(runs: int) -> Iterator[Row]:
    for task, (model, command) in _TASKS.items():
        rounds = [_by_kernels(model, command) for _ in range(runs)]
        seconds = {key: median(costs[key] for costs in rounds).seconds for key in rounds[0]}
        for cache in ("empty", "warm"):
            tape, native, chosen = seconds["empty", "tape"], seconds[cache, "native"], seconds[cache, "auto"]
            times = {"`tape`": duration(tape), "`native`": duration(native), "`auto`": duration(chosen)}
            yield {"Task": task, "Cache": cache, **times, "Ratio": f"{chosen / min(tape, native):.2f}"}


def _by_kernels(model: Path, command: str) -> dict[tuple[str, str], Cost]:
    """The warm cache is the one that the first native run filled. The others take turns, more often if short."""
    with folder_with(model, command) as folder:

        def once(state: str, choice: str) -> Cost:
            return measure([*DYNPY, "--kernels", choice], folder, "native" if state == "warm" else choice)

        built = once("empty", "native")
        turns = [[once(*key) for key in _CHOICES]]
        turns += [[once(*key) for key in _CHOICES] for _ in range(14 if turns[0][0].seconds < 2 else 2)]
    return {("empty", "native"): built, **dict(zip(_CHOICES, map(median, zip(*turns, strict=True)), strict=True))}


def scaling(runs: int) -> Iterator[Row]:
    """Linear growth keeps the figures for each equation level."""
    for countries in (5, 50, 500):
        equations = 10 * countries + 1
        with folder_with(COUNTRIES, countries=countries) as folder:
            stages = json.loads(
                measure([sys.executable, str(COUNTRIES.with_name("stages.py")), "m.mod"], folder).output
            )
            whole = median(measure(DYNPY, folder) for _ in range(runs))
        yield {
            "Equations": f"{equations:,}",
            **{f"{stage}, each": duration(seconds / equations) for stage, seconds in stages["seconds"].items()},
            "Their memory, each": f"{1024 * stages['megabytes'] / equations:.0f} kB",
            "Whole run at order 1": duration(whole.seconds),
            "Its memory": f"{whole.megabytes:.0f} MB",
        }


def memory(runs: int) -> Iterator[Row]:
    for draws in (100_000, 1_000_000):
        with folder_with(MODELS / "rbc.mod") as folder:
            np.savetxt(folder / "d.csv", np.random.default_rng(0).standard_normal(12), header="y", comments="")
            (folder / "m.mod").write_text(_TINY.format(draws))
            cost = median(measure([*DYNPY, "--kernels", "tape"], folder) for _ in range(runs))
        yield {"Stored draws": f"{draws:,}", "Memory": f"{cost.megabytes:.0f} MB"}
