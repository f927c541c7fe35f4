"""A change of variables from the real line to each prior's interval, with its Jacobian."""

from libc.math cimport exp

from dynpy.linalg.memory cimport address

import numpy as np

cdef double FARTHEST = 300


cdef class Unbounded:
    """A logistic between two bounds, an exponential beside one, and otherwise nothing. Rows are points."""

    def __init__(self, lower, upper):
        has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
        self.bounds, self.size, self.is_bounded = (lower, upper), len(lower), has_lower | has_upper
        self.sides = has_lower.astype(np.intc) + has_upper
        self.origin = np.where(has_lower, lower, np.where(has_upper, upper, 0.0))
        self.width = np.where(has_lower & has_upper, upper - lower, np.where(has_upper, -1.0, 1.0))

    def __reduce__(self):
        return Unbounded, self.bounds

    def at(self, z):
        """The values, their slopes, and the derivatives of the slopes' logs."""
        z = np.ascontiguousarray(z, dtype=float)
        if z.shape[z.ndim - 1] != self.size:
            raise ValueError(f"a point has {self.size} values")
        found = np.empty((3, *z.shape))
        cdef const double* given = <double*>address(z)
        cdef double* out = <double*>address(found)
        cdef Py_ssize_t k = 0, count = z.size
        while k < count:
            self.place(given + k, out + k, out + count + k, out + 2 * count + k)
            k += self.size
        return tuple(found)

    def coordinates(self, values):
        share = np.maximum((values - np.asarray(self.origin)) / np.asarray(self.width), 1e-100)
        rest = np.maximum(1 - share * (np.asarray(self.sides) == 2), 1e-16)
        return np.where(self.is_bounded, np.log(share / rest), values)

    cdef void place(self, const double* z, double* values, double* slopes, double* bends) noexcept nogil:
        """`at`, for one point."""
        cdef int i
        cdef double grown, rest, reach
        for i in range(self.size):
            if self.sides[i] == 0:
                values[i], slopes[i], bends[i] = z[i], 1.0, 0.0
                continue
            grown = exp(FARTHEST if z[i] > FARTHEST else -FARTHEST if z[i] < -FARTHEST else z[i])
            rest = 1 / (1 + grown) if self.sides[i] == 2 else 1.0
            reach = self.width[i] * grown * rest
            values[i], slopes[i], bends[i] = self.origin[i] + reach, reach * rest, 2 * rest - 1
