"""The exact gradient of the log posterior: one evaluation, and one pass back through its stages, without the GIL."""

from libc.math cimport INFINITY, copysign, isfinite, sqrt

from dynpy.codegen.pullback cimport Pullback
from dynpy.estimate.evaluator cimport DEVIATION, PARAMETER, Evaluator
from dynpy.estimate.kalman_adjoint cimport ReversibleFilter
from dynpy.estimate.prior_density cimport log_density_slope
from dynpy.estimate.start cimport DIFFUSE, STATIONARY, WIDE
from dynpy.linalg.dense cimport clear, copy, largest
from dynpy.linalg.loops cimport copy_block
from dynpy.solve.repeated_adjoint cimport SolverAdjoint

import numpy as np


cdef class AdjointEvaluator(Evaluator):
    """Its filter must be a `ReversibleFilter`. Nothing is differentiated until a gradient is asked for.

    `differenced` counts the gradients that fell back on differences, at points where some stage has no derivative.
    """

    cdef ReversibleFilter reversible
    cdef SolverAdjoint adjoint
    cdef Pullback by_offsets
    cdef double* by_covariance
    cdef readonly long differenced

    @property
    def has_exact_gradient(self):
        is_plain = type(self) is AdjointEvaluator and self.filter.first.kind in (STATIONARY, WIDE, DIFFUSE)
        return is_plain and (self.solver.block is None or self.solver.block.has_formulas)

    def gradient(self, point):
        """The log posterior at `point`, and its gradient: zero where the model rejects the point."""
        cdef const double[::1] given = np.ascontiguousarray(point, dtype=float)
        if given.shape[0] != self.size:
            raise ValueError(f"a point has {self.size} values")
        slopes = np.zeros(self.size)
        cdef double[::1] out = slopes
        cdef double value
        cdef bint is_exact
        if self.has_exact_gradient:
            if self.adjoint is None:
                self.prepare()
            with nogil:
                self.reversible.set_recording(True)
                value = self.evaluate(&given[0])
                is_exact = value == -INFINITY or self.reverse(&given[0], &out[0])
                self.reversible.set_recording(False)
            if is_exact:
                return value, slopes
        self.differenced += 1
        return Evaluator.gradient(self, point)

    cdef int prepare(self) except -1:
        moving = [self.first[k] for k in range(self.size) if self.kinds[k] == PARAMETER]
        cdef SolverAdjoint adjoint = SolverAdjoint(self.solver, moving)
        self.reversible = <ReversibleFilter?>self.filter
        self.reversible.make_room()
        self.by_offsets = Pullback(self.offsets, False, adjoint.moves, False)
        self.by_covariance = self.arena.doubles(self.noises * self.noises)
        self.adjoint = adjoint
        return 0

    cdef bint reverse(self, const double* values, double* slopes) noexcept nogil:
        cdef int k
        cdef const double* row
        copy(self.solver.parameter_count, self.calibration, self.adjoint.given)
        for k in range(self.size):
            if self.kinds[k] == PARAMETER:
                self.adjoint.given[self.first[k]] = values[k]
        if not self.reversible.reverse():
            return False
        self.leave_filter()
        if not self.adjoint.run():
            return False
        for k in range(self.size):
            row = self.priors + 5 * k
            slopes[k] = log_density_slope(self.shapes[k], row[0], row[1], row[2], row[3], values[k])
            if self.kinds[k] == PARAMETER:
                slopes[k] += self.adjoint.by_parameters[self.first[k]]
            elif self.kinds[k] == DEVIATION:
                slopes[k] += self.by_deviation(self.first[k], values[k])
            else:
                slopes[k] += self.by_pair(self.first[k], self.second[k]) * self.deviation(self.first[k])
        return isfinite(largest(self.size, slopes))

    cdef void leave_filter(self) noexcept nogil:
        """From the slopes by the filter's inputs to those by the solver's results and the noises' covariance."""
        cdef int i, j, row, n = self.solver.n, m = self.filter.x.m, ns = self.filter.x.ns, p = self.filter.x.p
        cdef int ne = self.filter.ne, size = self.noises
        cdef double* by_rule = self.adjoint.quadratic.by_rule
        cdef double* by_levels = self.adjoint.by_levels
        clear(n * (ns + ne), by_rule)
        clear(n, by_levels)
        for i in range(m):
            row = self.rows[self.filter.rows[i]]
            for j in range(ns):
                by_rule[row + j * n] += self.reversible.by.transition[i + j * m]
            for j in range(ne):
                by_rule[row + (ns + j) * n] += self.reversible.by_impact[i + j * m]
            if i >= ns:
                by_levels[row] += self.reversible.by_constant[i - ns]
            elif self.given[i]:
                by_levels[row] -= self.reversible.by.state[i]
        copy(p, self.reversible.by_slope, self.by_offsets.weights)
        copy(ns, self.reversible.by.state, self.by_offsets.weights + p)
        self.by_offsets.run(NULL, NULL, self.solver.parameters, NULL)
        copy(self.solver.parameter_count, self.by_offsets.by_p, self.adjoint.by_parameters)
        copy_block(ne, ne, self.reversible.by_shock_covariance, ne, self.by_covariance, size)
        copy_block(p, p, self.reversible.by_error_covariance, p, self.by_covariance + ne + ne * size, size)

    cdef double by_deviation(self, int i, double value) noexcept nogil:
        cdef int j, size = self.noises
        cdef double total = 0.0
        for j in range(size):
            if j != i:
                total += self.by_pair(i, j) * self.correlation[i + j * size]
        return 2 * value * self.by_covariance[i + i * size] + copysign(1.0, value) * total

    cdef double by_pair(self, int i, int j) noexcept nogil:
        """The slope by the product of noise i's standard deviation and its correlation with noise j."""
        cdef int size = self.noises
        if self.fixed[i + j * size]:
            return 0.0
        return (self.by_covariance[i + j * size] + self.by_covariance[j + i * size]) * self.deviation(j)

    cdef double deviation(self, int i) noexcept nogil:
        return sqrt(self.covariance[i + i * self.noises])
