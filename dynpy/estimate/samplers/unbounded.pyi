from numpy import bool_
from numpy.typing import NDArray

from dynpy._arrays import Floats

class Unbounded:
    is_bounded: NDArray[bool_]
    def __init__(self, lower: Floats, upper: Floats) -> None: ...
    def at(self, z: Floats) -> tuple[Floats, Floats, Floats]: ...
    def coordinates(self, values: Floats) -> Floats: ...
