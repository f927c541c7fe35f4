"""The Gaussian log likelihood of a linear state-space model (Durbin and Koopman 2012, sections 4.3 and 7.2).

    z[t] = T z[t-1][:ns] + R e[t]                 e ~ N(0, Q); z has m entries, of which ns are states
    y[t] = constant + z[t][observed] + u[t]       u ~ N(0, H); y has p entries, any of which may be NaN
"""

from libc.math cimport INFINITY, fabs, isfinite, log

from dynpy.linalg.dense cimport Arena, cholesky, clear, copy, gemm
from dynpy.linalg.lyapunov cimport doubling

import numpy as np

cdef double LOG_TWO_PI = 1.8378770664093453
cdef double SINGULAR = 1e-12
cdef double CONVERGED = 1e-12
cdef double WIDE_VARIANCE = 10.0


cdef class KalmanFilter:
    """z[1] has mean zero, and its unconditional variance if `stationary`, or else ten times the identity."""

    def __init__(self, data, observed, int m, int ns, int ne, int presample, bint stationary):
        cdef int p = len(observed)
        self.m, self.ns, self.p, self.ne, self.periods = m, ns, p, ne, len(data)
        self.presample, self.stationary = presample, stationary
        self.last_gap = np.flatnonzero(np.isnan(data).any(axis=1)).max(initial=-1)
        cdef Arena arena = Arena()
        self.arena = arena
        self.data, self.observed = arena.copy_doubles(data.T), arena.copy_integers(observed)
        self.transition, self.impact = arena.doubles(m * ns), arena.doubles(m * ne)
        self.shock_covariance, self.error_covariance = arena.doubles(ne * ne), arena.doubles(p * p)
        self.constant, self.present = arena.doubles(p), arena.integers(p)
        self.noise, self.mean, self.variance = arena.doubles(m * m), arena.doubles(m), arena.doubles(m * m)
        self.updated_mean, self.updated_variance = arena.doubles(ns), arena.doubles(ns * ns)
        self.previous, self.power = arena.doubles(ns * ns), arena.doubles(ns * ns)
        self.factor, self.gain, self.error = arena.doubles(p * p), arena.doubles(ns * p), arena.doubles(p)
        self.work = arena.doubles(m * max(ns, ne))

    cdef double log_likelihood(self) noexcept nogil:
        """Minus infinity if there is no stationary start, or a forecast error's variance is singular."""
        cdef int t, i, count = 0
        cdef double total = 0.0, log_determinant = 0.0, squares, product
        cdef const double* row
        cdef bint converged = False
        if not self.start():
            return -INFINITY
        for t in range(self.periods):
            row = self.data + t * self.p
            if not converged:
                count = 0
                for i in range(self.p):
                    if row[i] == row[i]:
                        self.present[count] = i
                        count += 1
                copy(self.ns * self.ns, self.updated_variance, self.previous)
                if not self.update_variance(count):
                    return -INFINITY
                log_determinant, product = 0.0, 1.0
                for i in range(count):
                    product *= self.factor[i + i * count]
                    if i % 8 == 7 or i == count - 1:  # few logs, and no overflow
                        log_determinant += 2.0 * log(product)
                        product = 1.0
                # Once the variance stops moving, and no gap lies ahead, the gain is final.
                converged = t > self.last_gap + 1 and self.has_converged()
                if not converged:
                    self.predict_variance()
            squares = self.advance_mean(row, count)
            if t >= self.presample:
                total -= 0.5 * (count * LOG_TWO_PI + log_determinant + squares)
        return total if isfinite(total) else -INFINITY

    cdef bint start(self) noexcept nogil:
        cdef int i, j, m = self.m, ns = self.ns, ne = self.ne
        # noise (m x m) = R Q R'
        gemm(b"N", b"N", m, ne, ne, 1.0, self.impact, m, self.shock_covariance, ne, 0.0, self.work, m)
        gemm(b"N", b"T", m, m, ne, 1.0, self.work, m, self.impact, m, 0.0, self.noise, m)
        clear(m, self.mean)
        if not self.stationary:
            clear(m * m, self.variance)
            for i in range(m):
                self.variance[i + i * m] = WIDE_VARIANCE
            return True
        for j in range(ns):
            copy(ns, self.transition + j * m, self.power + j * ns)
            copy(ns, self.noise + j * m, self.updated_variance + j * ns)
        if not doubling(ns, self.power, self.updated_variance, self.work):
            return False
        self.predict_variance()
        return True

    cdef bint update_variance(self, int count) noexcept nogil:
        """For the `count` series present: F = L L', K = P[:ns, observed] inverse(L'), and P[:ns, :ns] - K K'."""
        cdef int i, j, k, m = self.m, ns = self.ns
        cdef const double* source
        cdef double* column
        cdef double* earlier
        cdef double weight
        for j in range(count):
            source = self.variance + self.observed[self.present[j]] * m
            for i in range(j, count):
                self.factor[i + j * count] = (
                    source[self.observed[self.present[i]]]
                    + self.error_covariance[self.present[i] + self.present[j] * self.p]
                )
            copy(ns, source, self.gain + j * ns)
        if not cholesky(count, self.factor, SINGULAR):
            return False
        for j in range(count):
            column = self.gain + j * ns
            for k in range(j):
                weight, earlier = self.factor[j + k * count], self.gain + k * ns
                for i in range(ns):
                    column[i] -= weight * earlier[i]
            weight = 1.0 / self.factor[j + j * count]
            for i in range(ns):
                column[i] *= weight
        for j in range(ns):
            for i in range(j, ns):
                self.updated_variance[i + j * ns] = self.updated_variance[j + i * ns] = self.variance[i + j * m]
        gemm(b"N", b"T", ns, ns, count, -1.0, self.gain, ns, self.gain, ns, 1.0, self.updated_variance, ns)
        return True

    cdef void predict_variance(self) noexcept nogil:
        """P (m x m) = T updated_variance T' + R Q R'"""
        cdef int m = self.m, ns = self.ns
        gemm(b"N", b"N", m, ns, ns, 1.0, self.transition, m, self.updated_variance, ns, 0.0, self.work, m)
        copy(m * m, self.noise, self.variance)
        gemm(b"N", b"T", m, m, ns, 1.0, self.work, m, self.transition, m, 1.0, self.variance, m)

    cdef bint has_converged(self) noexcept nogil:
        """Each entry is judged against the forecast variances of its own two states, so units do not matter."""
        cdef int i, j, m = self.m, ns = self.ns
        cdef double change, bound
        for j in range(ns):
            bound = CONVERGED * CONVERGED * fabs(self.variance[j + j * m])
            for i in range(j, ns):
                change = self.updated_variance[i + j * ns] - self.previous[i + j * ns]
                if change * change > bound * fabs(self.variance[i + i * m]):
                    return False
        return True

    cdef double advance_mean(self, const double* row, int count) noexcept nogil:
        """Take in one period's data, and return the sum of the squared standardised forecast errors."""
        cdef int i, j, k, m = self.m, ns = self.ns
        cdef double error, squares = 0.0
        cdef double* state = self.updated_mean
        cdef double* mean = self.mean
        cdef const double* column
        copy(ns, mean, state)
        for j in range(count):
            k = self.present[j]
            error = row[k] - self.constant[k] - mean[self.observed[k]]
            for k in range(j):
                error -= self.factor[j + k * count] * self.error[k]
            error /= self.factor[j + j * count]
            self.error[j] = error
            squares += error * error
            column = self.gain + j * ns
            for i in range(ns):
                state[i] += error * column[i]
        gemm(b"N", b"N", m, 1, ns, 1.0, self.transition, m, state, ns, 0.0, mean, m)
        return squares
