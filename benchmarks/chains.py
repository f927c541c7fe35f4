"""Two chains on two cores, beside one."""

from __future__ import annotations

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import pandas as pd
from measuring import MODELS, Row

import dynpy
from dynpy.estimate.samplers import running

_DRAWS = {"random_walk_metropolis_hastings": 30_000, "nuts": 200}
_PAIRS = 5


def chains(runs: int) -> Iterator[Row]:
    """The two take turns, so that a busy spell slows them alike. NUTS's draws differ in cost, so evaluations count."""
    model, data = dynpy.load(MODELS / "us_economy.mod", kernels="tape"), pd.read_csv(MODELS / "us_data.csv")
    for sampler in _DRAWS:
        pairs = [[_rate(model, data, sampler, count) for count in (1, 2)] for _ in range(_PAIRS * runs)]
        one, two = map(statistics.median, zip(*pairs, strict=True))
        ratios = [both / alone for alone, both in pairs]
        yield {
            "Sampler": f"`{sampler}`",
            "Evaluations a second, one chain": f"{one:,.0f}",
            "Two chains": f"{two:,.0f}",
            "Ratio": f"{statistics.median(ratios):.2f}",
            "Its range": f"{min(ratios):.2f} to {max(ratios):.2f}",
        }


def _rate(model: dynpy.Model, data: pd.DataFrame, sampler: str, count: int) -> float:
    """From the chains' first step until the last draw is on the disk."""
    with tempfile.TemporaryDirectory() as store, _timed_chains() as rates:
        model.estimate(data, sampler=sampler, draws=_DRAWS[sampler], chains=count, jobs=2, presample=4, store=store)
    return rates[0]


@contextmanager
def _timed_chains() -> Iterator[list[float]]:
    rates, plain = list[float](), running.run_chains

    def timed(posterior: Any, method: Any, record: Any, advance: Any) -> None:
        start = time.perf_counter()
        plain(posterior, method, record, advance)
        record.save()
        rates.append(sum(state["evaluations"] for state in record.states) / (time.perf_counter() - start))

    with patch.object(running, "run_chains", timed):
        yield rates
