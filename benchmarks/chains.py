"""Two chains on two cores, beside one."""

from __future__ import annotations

import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from measuring import MODELS, Row
from threadpoolctl import threadpool_limits

import dynpy
from dynpy.estimate.evaluators import make_evaluator
from dynpy.estimate.samplers import running

_DRAWS = {"random_walk_metropolis_hastings": 30_000, "nuts": 400}
_PAIRS = 5
_BARE_EVALUATIONS = 15_000


def chains(runs: int) -> Iterator[Row]:
    """The two take turns, so that a busy spell slows them alike. NUTS's draws differ in cost, so evaluations count."""
    model, data = dynpy.load(MODELS / "us_economy.mod", kernels="tape"), pd.read_csv(MODELS / "us_data.csv")
    density = model.posterior(data)
    for sampler in _DRAWS:
        pairs, bare = [], []
        for _ in range(_PAIRS * runs):
            pairs.append([_rate(model, data, sampler, count) for count in (1, 2)])
            bare.append(_bare_ratio(density))
        one, two = map(statistics.median, zip(*pairs, strict=True))
        ratios = [both / alone for alone, both in pairs]
        yield {
            "Sampler": f"`{sampler}`",
            "Evaluations a second, one chain": f"{one:,.0f}",
            "Two chains": f"{two:,.0f}",
            "Ratio": f"{statistics.median(ratios):.2f}",
            "Its range": f"{min(ratios):.2f} to {max(ratios):.2f}",
            "With no sampler": f"{statistics.median(bare):.2f}",
        }


def _bare_ratio(density: dynpy.Posterior) -> float:
    """What the machine allows: two threads that only evaluate, over one. Equal chains end with the slower core."""
    evaluators = [make_evaluator(density._problem, density._steady) for _ in range(2)]
    points, seconds = np.tile(0.995 * density.start, (_BARE_EVALUATIONS, 1)), []
    with threadpool_limits(1, user_api="blas"), ThreadPoolExecutor(2) as pool:
        for count in (1, 2):
            start = time.perf_counter()
            list(pool.map(lambda evaluator: evaluator(points), evaluators[:count]))
            seconds.append(time.perf_counter() - start)
    return 2 * seconds[0] / seconds[1]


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
