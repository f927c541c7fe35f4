from dynpy._arrays import Floats
from dynpy.estimate.evaluator import Evaluator

def walk(
    posterior: Evaluator,
    start: Floats,
    density: float,
    jumps: Floats,
    log_uniforms: Floats,
    draws: Floats,
    densities: Floats,
) -> int: ...
