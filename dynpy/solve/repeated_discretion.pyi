from dynpy.codegen.compiled import CompiledModel
from dynpy.solve.first_order import SolveOptions
from dynpy.solve.repeated import RepeatedSolver
from dynpy.solve.statics import Point, SteadyOptions

class DiscretionSolver(RepeatedSolver):
    def __init__(
        self, model: CompiledModel, steady: Point, steady_options: SteadyOptions, options: SolveOptions
    ) -> None: ...
