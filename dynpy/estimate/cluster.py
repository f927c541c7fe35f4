"""Hands tasks to a Dask cluster.

A task names its parcel, which holds the model and the data, by a key. A worker that lacks the parcel says so, and
the task is sent again with it. So a worker may join or die at any time, and none needs the client's disk.
"""

from __future__ import annotations

import pickle
import uuid
import warnings
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from dynpy._version import VERSION
from dynpy.codegen.compiled import CompiledModel
from dynpy.errors import DynpyError, DynpyWarning, EstimationError, notice
from dynpy.estimate import cluster_worker

if TYPE_CHECKING:
    from dynpy.estimate.workers import Leg

_Tool = TypeVar("_Tool")
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_SECONDS_TO_CONNECT = 10
_SECONDS_OF_SILENCE = 10


@contextmanager
def connect(scheduler: Any) -> Iterator[Any]:
    """A client that the caller made stays open."""
    try:
        from distributed import Client
    except ImportError as error:
        hint = 'install it with: pip install "dask[distributed]"'
        raise EstimationError("a cluster needs dask.distributed, which is not installed", hint=hint) from error
    if isinstance(scheduler, Client):
        yield scheduler
        return
    if not isinstance(scheduler, str):
        raise TypeError("scheduler must be an address, such as 'tcp://host:8786', or a distributed.Client")
    try:
        if not scheduler.strip():
            raise ValueError("the address is empty")
        client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        hint = "give the address that `dask scheduler` prints, such as tcp://host:8786"
        raise EstimationError(f"no scheduler answers at {scheduler} ({error})", hint=hint) from error
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=_SECONDS_TO_CONNECT)


def pack(model: CompiledModel, make: Callable[[], object]) -> bytes | None:
    """What a worker needs to make its own tools, unless a steady-state file depends on what cannot be sent."""
    try:
        return zlib.compress(pickle.dumps((model, make)), 1)
    except pickle.PicklingError as error:
        notice(f"this work stays on this machine, since {error}")
        return None


class Cluster(Generic[_Tool]):
    def __init__(self, client: Any, parcel: bytes) -> None:
        self._client, self._parcel, self._key = client, parcel, uuid.uuid4().hex
        self._has_sent = self._has_waited = False

    def __enter__(self) -> Cluster[_Tool]:
        return self

    def __exit__(self, *error: object) -> None:
        if self._has_sent and self._client.status == "running":
            with suppress(Exception):
                self._client.run(cluster_worker.forget, self._key, wait=True, on_error="ignore")

    @property
    def count(self) -> int:
        with _explained():
            return max(1, sum(self._client.nthreads().values()))

    def map(self, work: Callable[[_Tool, _Task], _Result], tasks: Iterable[_Task]) -> list[_Result]:
        orders = [pickle.dumps((work, task)) for task in tasks]
        replies = self._ask(orders, None if self._has_sent else self._parcel)
        self._has_sent = True
        if unserved := [k for k, reply in enumerate(replies) if reply is None]:
            for k, reply in zip(unserved, self._ask([orders[k] for k in unserved], self._parcel), strict=True):
                replies[k] = reply
        results = []
        for reply in replies:
            result, messages = pickle.loads(reply)
            for message in messages:
                warnings.warn(DynpyWarning(message), stacklevel=2)
            if isinstance(result, DynpyError):
                raise result
            results.append(result)
        return results

    def relay(self, work: Leg[_Tool, _Task, _Result], tasks: Iterable[_Task]) -> Generator[_Result, None, None]:
        """In rounds, which cost the scheduler one request each."""
        waiting = list(tasks)
        while waiting:
            replies = self.map(work, waiting)
            waiting = [following for _, following in replies if following is not None]
            yield from (result for result, _ in replies)

    def _ask(self, orders: list[bytes], parcel: bytes | None) -> list[Any]:
        with _explained():
            futures = self._client.map(
                cluster_worker.serve, orders, name=self._key, parcel=parcel, version=VERSION, pure=False
            )
            try:
                self._wait(futures)
                return list(self._client.gather(futures))
            finally:
                for future in futures:
                    future.release()

    def _wait(self, futures: list[Any]) -> None:
        for future in futures:
            while not future.done():
                with suppress(TimeoutError):
                    future.exception(timeout=_SECONDS_OF_SILENCE)
                if not future.done() and not self._has_waited and not self._client.nthreads():
                    self._has_waited = True
                    notice("the cluster has no workers; the run goes on when one joins")


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except DynpyError:
        raise
    except Exception as error:
        said = (str(error).strip().splitlines() or [""])[0]
        hint = f"the scheduler must stay up, and it and every worker need dynpy {VERSION}"
        raise EstimationError(f"the cluster failed ({type(error).__name__}: {said})", hint=hint) from error
