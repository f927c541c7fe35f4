from collections.abc import Sequence

from dynpy._arrays import Floats, Ints
from dynpy.estimate.kalman import KalmanFilter
from dynpy.estimate.priors import Prior
from dynpy.solve.covariance import Covariance
from dynpy.solve.repeated import RepeatedSolver

class Evaluator:
    size: int
    def __init__(
        self,
        solver: RepeatedSolver,
        kalman: KalmanFilter,
        rows: Ints,
        calibration: Floats,
        noise: Covariance,
        targets: Sequence[tuple[int, int, int]],
        priors: Sequence[Prior],
    ) -> None: ...
    def __call__(self, points: Floats) -> Floats: ...
    def solution(self, point: Floats) -> tuple[Floats, Floats, Floats] | None: ...
