from dynpy._arrays import Floats, Ints

class KalmanFilter:
    def __init__(
        self, data: Floats, observed: Ints, m: int, ns: int, ne: int, presample: int, stationary: bool
    ) -> None: ...
