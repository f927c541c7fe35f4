"""Time one evaluation of the log posterior of modfiles/us_economy.mod, as one Metropolis-Hastings draw.

Run `python benchmarks/posterior.py` on an idle machine.
"""

from __future__ import annotations

import time
import warnings
from pathlib import Path
from typing import Literal

import pandas as pd

import dynpy

MODELS = Path(__file__).parents[1] / "modfiles"
DRAWS = 20_000


def seconds_per_draw(kernels: Literal["native", "tape"]) -> float:
    """The difference between a long and a short chain, so that the search for the mode cancels."""
    model, data = dynpy.load(MODELS / "us_economy.mod", kernels=kernels), pd.read_csv(MODELS / "us_data.csv")
    times = []
    for draws in (100, 100 + DRAWS):
        start = time.perf_counter()
        model.estimate(data, draws=draws, chains=1, jump_scale=0.4, presample=4)
        times.append(time.perf_counter() - start)
    return (times[1] - times[0]) / DRAWS


if __name__ == "__main__":
    warnings.simplefilter("ignore", dynpy.DynpyWarning)  # such short chains do not converge
    print(f"native: {1000 * seconds_per_draw('native'):.3f} ms a draw")
    print(f"tape:   {1000 * seconds_per_draw('tape'):.3f} ms a draw")
