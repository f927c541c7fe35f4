from collections.abc import Collection

from dynpy.codegen.compiled import CompiledModel
from dynpy.solve.first_order import SolveOptions
from dynpy.solve.statics import Point, SteadyOptions

class RepeatedSolver:
    def __init__(
        self,
        model: CompiledModel,
        steady: Point,
        moving: Collection[int],
        steady_options: SteadyOptions,
        options: SolveOptions,
    ) -> None: ...
