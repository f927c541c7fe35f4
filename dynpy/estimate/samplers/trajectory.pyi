from collections.abc import Callable

from numpy.random import Generator

from dynpy._arrays import Floats
from dynpy.estimate.samplers.unbounded import Unbounded

class Trajectory:
    steps: int
    acceptance: float
    diverged: bool
    at_edge: bool
    def __init__(
        self,
        gradient: Callable[[Floats], tuple[float, Floats]],
        space: Unbounded,
        factor: Floats,
        step: float,
        divergence: float,
        generator: Generator,
    ) -> None: ...
    def begin(self, z: Floats, momentum: Floats) -> bool: ...
    def resume(self, z: Floats, momentum: Floats, density: float, gradient: Floats) -> None: ...
    def run(self, most: int) -> int: ...
    def chosen(self) -> tuple[Floats, Floats, float, Floats, float]: ...
