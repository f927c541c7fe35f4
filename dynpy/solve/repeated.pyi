from dynpy._arrays import Floats
from dynpy.codegen.compiled import CompiledModel
from dynpy.solve.first_order import SolveOptions
from dynpy.solve.steady_state import SteadyOptions

class RepeatedSolver:
    def __init__(
        self, model: CompiledModel, guess: Floats, shocks: Floats, steady_options: SteadyOptions, options: SolveOptions
    ) -> None: ...
