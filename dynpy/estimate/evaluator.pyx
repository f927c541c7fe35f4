"""One evaluation of the log posterior, from the estimated values to the number, without the GIL."""

from libc.math cimport INFINITY, isfinite, sqrt

from dynpy.estimate.prior_density cimport log_density
from dynpy.linalg.dense cimport Arena, cholesky, copy, largest, to_array

import numpy as np


cdef class Evaluator:
    """Owns its work arrays, so each thread needs its own. A value that the model cannot take gives minus infinity.

    Shocks and measurement errors form one vector of noises, with a block-diagonal covariance matrix.
    """

    def __init__(self, RepeatedSolver solver, KalmanFilter kalman, offsets, rows, calibration, noise, targets, priors):
        """`rows` gives the variable in each row of the filter, and `targets` the role and indices of each value."""
        self.solver, self.filter, self.size, self.noises = solver, kalman, len(priors), len(noise.matrix)
        cdef Arena arena = Arena()
        self.arena = arena
        self.kinds = arena.copy_integers([target[0] for target in targets])
        self.first = arena.copy_integers([target[1] for target in targets])
        self.second = arena.copy_integers([target[2] for target in targets])
        self.shapes = arena.copy_integers([prior.shape for prior in priors])
        self.priors = arena.copy_doubles(np.array([(p.a, p.b, p.low, p.high, p.constant) for p in priors]).T)
        self.lower = arena.copy_doubles([prior.bounds[0] for prior in priors])
        self.upper = arena.copy_doubles([prior.bounds[1] for prior in priors])
        self.rows, self.calibration = arena.copy_integers(rows), arena.copy_doubles(calibration)
        self.base_covariance = arena.copy_doubles(noise.matrix)
        self.base_correlation, self.fixed = arena.copy_doubles(noise.correlation), arena.copy_integers(noise.fixed)
        self.covariance, self.correlation = arena.doubles(noise.matrix.size), arena.doubles(noise.matrix.size)
        self.factor = arena.doubles(noise.matrix.size)
        self.offsets, self.given = offsets.kernel, arena.copy_integers(offsets.given)
        self.offset_values, self.scratch = arena.doubles(self.offsets.size), arena.doubles(self.offsets.scratch_size)

    def __call__(self, points):
        """The log posterior at each row of `points`."""
        cdef const double[:, ::1] given = np.ascontiguousarray(points, dtype=float)
        if given.shape[1] != self.size:
            raise ValueError(f"a point has {self.size} values")
        results = np.empty(given.shape[0])
        cdef double[::1] out = results
        cdef Py_ssize_t k
        with nogil:
            for k in range(given.shape[0]):
                out[k] = self.evaluate(&given[k, 0])
        return results

    @property
    def has_exact_gradient(self):
        """Whether `gradient` costs a few evaluations, and not two for each value."""
        return False

    def gradient(self, point):
        """The log posterior at `point`, and its gradient by differences: one-sided beside a rejected point."""
        point = np.asarray(point, dtype=float)
        value = float(self(np.atleast_2d(point))[0])
        if not isfinite(value):
            return value, np.zeros(self.size)
        steps = 1e-6 * (np.abs(point) + 1e-2)
        sides = self(np.vstack([point + np.diag(steps), point - np.diag(steps)])).reshape(2, -1)
        known = np.isfinite(sides)
        up, down = np.where(known, sides, value)
        return value, (up - down) / (steps * np.maximum(known.sum(axis=0), 1))

    def solution(self, point):
        """The steady state, the rule [G H], the noises' covariance and the parameters at `point`, or else None."""
        cdef const double[::1] given = np.ascontiguousarray(point, dtype=float)
        if given.shape[0] != self.size:
            raise ValueError(f"a point has {self.size} values")
        if not (self.load(&given[0]) and self.solver.solve()):
            return None
        return (
            to_array(self.solver.levels, self.solver.n, 1).ravel(),
            to_array(self.solver.quadratic.rule, self.solver.n, self.filter.x.ns + self.filter.ne),
            to_array(self.covariance, self.noises, self.noises),
            to_array(self.solver.parameters, self.solver.parameter_count, 1).ravel(),
        )

    cdef double evaluate(self, const double* values) noexcept nogil:
        cdef int i, j, n = self.solver.n, m = self.filter.first.m, ne = self.filter.ne
        cdef int ns = self.filter.x.ns, p = self.filter.x.p
        cdef const double* rule = self.solver.quadratic.rule
        cdef double prior = self.prior(values)
        if not (prior > -INFINITY and self.load(values) and self.solver.solve() and self.fill_offsets()):
            return -INFINITY
        for j in range(ns):
            for i in range(m):
                self.filter.first.transition[i + j * m] = rule[self.rows[i] + j * n]
        for j in range(ne):
            for i in range(m):
                self.filter.impact[i + j * m] = rule[self.rows[i] + (ns + j) * n]
            copy(ne, self.covariance + j * self.noises, self.filter.shock_covariance + j * ne)
        for j in range(p):
            copy(p, self.covariance + ne + (ne + j) * self.noises, self.filter.first.error_covariance + j * p)
            self.filter.constant[j] = self.solver.levels[self.rows[self.filter.first.observed[j]]]
        return prior + self.filter.log_likelihood()

    cdef bint fill_offsets(self) noexcept nogil:
        """The slopes of the observation trends, and the initial states as deviations."""
        cdef int i, p = self.filter.x.p
        cdef double* values = self.offset_values
        self.offsets.run(NULL, NULL, self.solver.parameters, NULL, values, self.scratch)
        copy(p, values, self.filter.slope)
        for i in range(self.filter.x.ns):
            self.filter.initial_state[i] = values[p + i] - self.solver.levels[self.rows[i]] if self.given[i] else 0.0
        return isfinite(largest(self.offsets.size, values))

    cdef double prior(self, const double* values) noexcept nogil:
        cdef double total = 0.0
        cdef const double* row
        cdef int k
        for k in range(self.size):
            if not self.lower[k] <= values[k] <= self.upper[k]:
                return -INFINITY
            row = self.priors + 5 * k
            total += log_density(self.shapes[k], row[0], row[1], row[2], row[3], row[4], values[k])
        return total

    cdef bint load(self, const double* values) noexcept nogil:
        """Put the estimated values over the calibration."""
        cdef int k, i, j, size = self.noises
        copy(self.solver.parameter_count, self.calibration, self.solver.parameters)
        copy(size * size, self.base_covariance, self.covariance)
        copy(size * size, self.base_correlation, self.correlation)
        for k in range(self.size):
            i, j = self.first[k], self.second[k]
            if self.kinds[k] == PARAMETER:
                self.solver.parameters[i] = values[k]
            elif self.kinds[k] == DEVIATION:
                self.covariance[i + i * size] = values[k] * values[k]
            else:
                self.correlation[i + j * size] = self.correlation[j + i * size] = values[k]
        return self.complete_covariance()

    cdef bint complete_covariance(self) noexcept nogil:
        """Turn correlations into covariances, and tell whether the matrix is positive semidefinite."""
        cdef int i, j, size = self.noises
        cdef bint diagonal = True
        cdef double* matrix = self.covariance
        for j in range(size):
            for i in range(j):
                if not self.fixed[i + j * size]:
                    matrix[i + j * size] = matrix[j + i * size] = (
                        self.correlation[i + j * size] * sqrt(matrix[i + i * size] * matrix[j + j * size])
                    )
                diagonal = diagonal and matrix[i + j * size] == 0
        if diagonal:
            return True
        copy(size * size, matrix, self.factor)
        for i in range(size):
            self.factor[i + i * size] = matrix[i + i * size] * (1 + 1e-10) + 1e-300
        return cholesky(size, self.factor, 0.0)
