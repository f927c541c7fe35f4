"""Tasks that lead to further tasks, on threads."""

import threading

import pytest

from dynpy.estimate.workers import open_workers


def test_a_slow_series_of_tasks_does_not_hold_up_another():
    released = threading.Event()

    def work(tool, task):
        if task == "slow":
            return (task, released.wait(60)), None
        return task, task + 1 if task < 5 else None

    with open_workers(None, list, 2) as workers:
        results = workers.relay(work, ["slow", 0])
        assert [next(results) for _ in range(6)] == list(range(6))
        released.set()
        assert list(results) == [("slow", True)]


def test_series_take_turns_on_one_thread():
    with open_workers(None, list, 1) as workers:
        results = workers.relay(lambda tool, task: (task, task[0] * 2 if len(task) < 2 else None), "abc")
        assert list(results) == ["a", "b", "c", "aa", "bb", "cc"]


def test_a_failed_task_ends_the_others():
    with open_workers(None, list, 2) as workers, pytest.raises(ZeroDivisionError):
        list(workers.relay(lambda tool, task: (1 / task, task - 1), [3, -1]))
