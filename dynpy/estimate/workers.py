"""Where tasks run: on this machine's cores, or on a cluster while one is in use."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeAlias, TypeVar

from dynpy.codegen.compiled import CompiledModel

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Tool = TypeVar("_Tool")
_Tool_co = TypeVar("_Tool_co", covariant=True)
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

Leg: TypeAlias = Callable[[_Tool, _Task], tuple[_Result, _Task | None]]

_CLIENT: ContextVar[Any] = ContextVar("client", default=None)


class Workers(Protocol[_Tool_co]):
    @property
    def count(self) -> int:
        """How many tasks can run at once."""

    def map(self, work: Callable[[_Tool_co, _Task], _Result], tasks: Iterable[_Task]) -> list[_Result]:
        """`work(tool, task)` for each task, in order.

        `work` must be a module's function that depends on its arguments alone, changes no task, and ends within
        seconds. Tasks and results must survive pickling.
        """

    def relay(self, work: Leg[_Tool_co, _Task, _Result], tasks: Iterable[_Task]) -> Generator[_Result, None, None]:
        """As `map`, where `work` also gives the task that follows, or None. Results come as they are ready."""


class Toolbox(Generic[_Tool]):
    """Lends each thread a tool of its own, such as an evaluator with its work arrays."""

    def __init__(self, make: Callable[[], _Tool]) -> None:
        self._make, self._idle, self._making = make, list[_Tool](), Lock()

    def run(self, work: Callable[[_Tool, _Task], _Result], task: _Task) -> _Result:
        with self._making:
            tool = self._idle.pop() if self._idle else self._make()
        result = work(tool, task)
        self._idle.append(tool)
        return result


class _Threads(Generic[_Tool]):
    def __init__(self, tools: Toolbox[_Tool], pool: Executor, count: int) -> None:
        self._tools, self._pool, self.count = tools, pool, count

    def map(self, work: Callable[[_Tool, _Task], _Result], tasks: Iterable[_Task]) -> list[_Result]:
        return list(self._pool.map(lambda task: self._tools.run(work, task), tasks))

    def relay(self, work: Leg[_Tool, _Task, _Result], tasks: Iterable[_Task]) -> Generator[_Result, None, None]:
        """No thread waits for another. The task that follows is under way before the caller gets the result."""
        from concurrent.futures import FIRST_COMPLETED, wait

        running = [self._pool.submit(self._tools.run, work, task) for task in tasks]
        try:
            while running:
                wait(running, return_when=FIRST_COMPLETED)
                running.remove(ended := next(future for future in running if future.done()))
                result, following = ended.result()
                if following is not None:
                    running.append(self._pool.submit(self._tools.run, work, following))
                yield result
        finally:
            for future in running:
                future.cancel()


@contextmanager
def on_cluster(scheduler: Any) -> Iterator[None]:
    """Send tasks meanwhile to a Dask scheduler, given by its address or as a client. None changes nothing."""
    if scheduler is None:
        yield
        return
    from dynpy.estimate.cluster import connect

    with connect(scheduler) as client:
        token = _CLIENT.set(client)
        try:
            yield
        finally:
            _CLIENT.reset(token)


@contextmanager
def open_workers(model: CompiledModel, make: Callable[[], _Tool], jobs: int | None) -> Iterator[Workers[_Tool]]:
    """`make` gives a tool that works on `model`, and must survive pickling. `jobs` limits this machine's cores.

    BLAS keeps to one thread meanwhile: the matrices are small, and the cores go to whole tasks.
    """
    from concurrent.futures import ThreadPoolExecutor

    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, user_api="blas"):
        if (client := _CLIENT.get()) is not None:
            from dynpy.estimate.cluster import Cluster, pack

            if parcel := pack(model, make):
                with Cluster[_Tool](client, parcel) as cluster:
                    yield cluster
                return
        jobs = jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()) or 1
        with ThreadPoolExecutor(jobs) as pool:
            yield _Threads(Toolbox(make), pool, jobs)
