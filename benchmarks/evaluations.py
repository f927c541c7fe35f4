"""The posterior from Python: one evaluation, and its gradient."""

from __future__ import annotations

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd
from measuring import MODELS, Row, call_seconds, duration
from numpy.lib.stride_tricks import as_strided
from scipy.linalg import solve_discrete_lyapunov
from threadpoolctl import threadpool_limits

import dynpy
from dynpy._arrays import Floats, Ints
from dynpy.estimate.evaluators import make_evaluator
from dynpy.estimate.first_point import solve_at
from dynpy.linalg import vectors

DATA = {
    "us_economy.mod": "us_data.csv",
    "frbny2012/recover_smets_wouters.mod": "frbny2012/simulated_smets_wouters.csv",
    "frbny2012/estimate_us.mod": "us_data.csv",
    "frbny2012/recover_financial.mod": "frbny2012/simulated_financial.csv",
    "cmr2006/estimation.mod": "cmr2006/ea_simulated.csv",
    "cmr2006/us_illustration.mod": "us_data.csv",
}
_FILTERED = list(DATA)[:2]
_PRODUCTS = 400


def posterior(runs: int) -> Iterator[Row]:
    """dynpy's time covers the prior, the steady state, the solution and the filter; statsmodels' only its filter."""
    for name in _FILTERED:
        density = _posterior(name)
        calls, size = [partial(density.log_density, _point(density))], len(_filtered(density))
        rival = [_statsmodels_filter(density)] if find_spec("statsmodels") else []
        with threadpool_limits(1, user_api="blas"):
            ours, *theirs = call_seconds(*calls, *rival)
        periods, observed = density._problem.sample.values.shape
        row = {"Model": f"`{name}`", "States, observed, periods": f"{size}, {observed}, {periods}"}
        row |= {"dynpy": duration(ours), "Its memory": _peak_kilobytes(partial(_first_evaluation, density))}
        for seconds in theirs:
            row |= {"statsmodels' filter": duration(seconds), "Ratio": f"{ours / seconds:.2f}"}
            row["statsmodels' memory"] = _peak_kilobytes(partial(_statsmodels_filter, density))
        yield row


def arithmetic(runs: int) -> Iterator[Row]:
    """The count is that of the products, factorisations and solves, taken as dense. The time covers everything."""
    for name in [*_FILTERED, "cmr2006/estimation.mod"]:
        density = _posterior(name)
        size, evaluate = len(density._problem.model.structure.states), partial(density.log_density, _point(density))
        with threadpool_limits(1, user_api="blas"):
            products, *seconds = call_seconds(_products(size), *(_with(bits, evaluate) for bits in vectors.widths()))
        vectors.use(vectors.widths()[0])
        count, peak = vectors.count_operations(evaluate), 2 * size**3 * _PRODUCTS / products
        row = {"Model": f"`{name}`", "Operations": f"{count / 1e6:.2f} million"}
        for bits, taken in zip(vectors.widths(), seconds, strict=True):
            row[f"{bits}-bit loops" if bits else "Plain loops and BLAS"] = duration(taken)
        rates = {"Gflop/s": f"{count / seconds[0] / 1e9:.1f}", "`dgemm`": f"{peak / 1e9:.1f} at size {size}"}
        yield {**row, **rates, "Share": f"{count / seconds[0] / peak:.0%}"}


def gradient(runs: int) -> Iterator[Row]:
    for name in DATA:
        density = _posterior(name)
        with threadpool_limits(1, user_api="blas"):
            error = _largest_error(density)
            one, both = call_seconds(*(partial(f, _point(density)) for f in (density.log_density, density.gradient)))
        times = {"Likelihood": duration(one), "Gradient": duration(both), "Ratio": f"{both / one:.2f}"}
        yield {"Model": f"`{name}`", "Values": str(len(density.names)), **times, "From differences": f"{error:.0e}"}


def _posterior(name: str) -> dynpy.Posterior:
    return dynpy.load(MODELS / name).posterior(pd.read_csv(MODELS / DATA[name]))


def _point(density: dynpy.Posterior) -> Floats:
    """Not the start itself, whose solution the solver already has: each value is up to 1% nearer to zero."""
    return np.asarray(density.start * (1 - 0.01 * np.random.default_rng(0).random(len(density.start))))


def _with(bits: int, call: Callable[[], object]) -> Callable[[], object]:
    def switched() -> object:
        vectors.use(bits)
        return call()

    return switched


def _products(size: int) -> Callable[[], object]:
    """NumPy hands each matrix of a stack to `dgemm`, so Python's own time hardly counts. All of them stay in cache."""
    a, b, c = (
        as_strided(matrix, (_PRODUCTS, size, size), (0, *matrix.strides))
        for matrix in np.random.default_rng(0).normal(size=(3, size, size))
    )
    return partial(np.matmul, a, b, out=c)


def _statsmodels_filter(density: dynpy.Posterior) -> Callable[[], object]:
    """Its compiled filter on the model's own matrices, from a start that it is given. The likelihoods must agree."""
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    problem, point, kept = density._problem, _point(density), _filtered(density)
    solution, noise = solve_at(problem, point)[1], problem.at(point)[1].matrix
    impact, transition, count = solution.impact[kept], np.zeros((len(kept), len(kept))), solution.impact.shape[1]
    transition[:, np.searchsorted(kept, solution.states)] = solution.transition[kept]
    rival = KalmanFilter(len(problem.observed), len(kept), count, loglikelihood_burn=problem.filtering.presample)
    rival.bind(np.ascontiguousarray(problem.sample.values - solution.mean[problem.observed]))
    rival["transition"], rival["selection"] = transition, impact
    rival["design"] = np.eye(len(kept))[np.searchsorted(kept, problem.observed)]
    rival["state_cov"], rival["obs_cov"] = noise[:count, :count], noise[count:, count:]
    variance = solve_discrete_lyapunov(transition, impact @ noise[:count, :count] @ impact.T)
    rival.initialize_known(np.zeros(len(kept)), variance)
    prior = sum(item.prior.log_density(value) for item, value in zip(problem.estimated, point, strict=True))
    if abs(gap := rival.loglike() + prior - density.log_density(point)) > 1e-3:
        raise RuntimeError(f"the log likelihood of statsmodels differs from dynpy's by {gap:g}")
    loglike: Callable[[], object] = rival.loglike
    return loglike


def _first_evaluation(density: dynpy.Posterior) -> None:
    """With the work arrays, which later evaluations use again."""
    make_evaluator(density._problem, density._steady)(_point(density)[None])


def _filtered(density: dynpy.Posterior) -> Ints:
    """The states and the observed variables."""
    return np.union1d(density._problem.model.structure.states, density._problem.observed)


def _peak_kilobytes(call: Callable[[], object]) -> str:
    """The most that Python and NumPy hold during `call()`, beyond what they held before."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1024:.0f} kB"


def _largest_error(density: dynpy.Posterior) -> float:
    """Against differences of fourth order, with each slope taken for a relative change in its value."""
    point = _point(density)
    sizes, f = np.maximum(np.abs(point), 0.01), density.log_density
    differences = np.array(
        [8 * (f(point + h) - f(point - h)) - f(point + 2 * h) + f(point - 2 * h) for h in np.diag(1e-5 * sizes)]
    ) / (12 * 1e-5)
    return float(np.abs(density.gradient(point) * sizes - differences).max() / np.abs(differences).max())
