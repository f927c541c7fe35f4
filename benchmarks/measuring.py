"""The time and the peak memory of whole processes, and the time of short calls."""

from __future__ import annotations

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TypeAlias

Row: TypeAlias = dict[str, str]
"""A line of a table, by the headings of its columns."""

MODELS = Path(__file__).parents[1] / "modfiles"
COUNTRIES = Path(__file__).with_name("countries.mod")
DYNPY = (sys.executable, "-m", "dynpy", "m.mod", "nograph")
MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10
"""In the units of `ru_maxrss`."""

# A child's peak memory starts from its parent's, so the parent must be a small process.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{time.perf_counter() - start} {usage.ru_maxrss}")
sys.exit(bool(status))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str = ""


def measure(command: Sequence[str], folder: Path, cache: str = "cache") -> Cost:
    """The kernel cache is the subfolder `cache`."""
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *command],
        cwd=folder,
        env=os.environ | {"DYNPY_CACHE_DIR": str(folder / cache)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stdout[-800:]}{done.stderr[-800:]}")
    output, _, figures = done.stdout.rstrip().rpartition("\n")
    seconds, peak = figures.split()
    return Cost(float(seconds), int(peak) / MEGABYTE, output)


def median(costs: Iterable[Cost]) -> Cost:
    seconds, megabytes, _ = zip(*costs, strict=True)
    return Cost(statistics.median(seconds), statistics.median(megabytes))


@contextmanager
def folder_with(model: Path, command: str = "", countries: int = 0) -> Iterator[Path]:
    """A new folder with the model as `m.mod`. A `command` replaces the file from its first computation on."""
    text = model.read_text(encoding="utf-8")
    if command:
        text = re.split(r"(?m)^(?:stoch_simul|estimation|discretionary_policy)\b", text)[0] + command
    with tempfile.TemporaryDirectory() as name:
        Path(name, "m.mod").write_text(f"@#define N = {countries}\n" * bool(countries) + f"{text}\n", encoding="utf-8")
        for path in (MODELS / "us_data.csv", *MODELS.glob("*.inc")):
            shutil.copy(path, name)
        yield Path(name)


def call_seconds(*calls: Callable[[], object]) -> list[float]:
    """The least processor time that each takes. They take turns, so that a busy spell slows them alike."""
    rounds = [[timeit.timeit(call, timer=time.process_time, number=3) / 3 for call in calls] for _ in range(30)]
    return [min(times) for times in zip(*rounds, strict=True)]


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.1 else f"{seconds:.3g} s"
