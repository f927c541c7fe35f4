"""Where the filter and the smoother start: the variance of z[1] before any data, for each choice of `lik_init`.

    z[t] = T z[t-1][:ns] + w[t]       w ~ N(0, W); z has m entries, of which ns are states
    y[t] = z[t][observed] + u[t]      u ~ N(0, H)

The variance is P + k A A' as k grows without bound. A has `rank` columns, and none unless DIFFUSE. Its scale
only adds a constant to the log likelihood, and is Dynare's: that of an orthonormal basis among the states.
"""

from libc.math cimport fabs, hypot, isfinite
from scipy.linalg.cython_lapack cimport dgees, dtrsen

from dynpy.linalg.dense cimport Arena, clear, copy, flush, from_array, gemm, largest, lu_factor, lu_solve, to_array
from dynpy.linalg.loops cimport add_identity, copy_block, mirror
from dynpy.linalg.lyapunov cimport doubling

cdef enum:
    MOST_DOUBLINGS = 50

cdef double WIDE_VARIANCE = 10.0
cdef double NO_LOADING = 1e-7


cdef class FirstVariance:
    """A root counts as a unit root, whatever its angle, when its modulus is above `unit_modulus`."""

    def __init__(self, Start kind, int m, int ns, observed, double unit_modulus):
        cdef int p = len(observed), size = m + p
        self.kind, self.m, self.ns, self.p, self.unit_modulus = kind, m, ns, p, unit_modulus
        self.lwork = 64 * (m + 1)
        cdef Arena arena = Arena()
        self.arena = arena
        self.observed, self.integers = arena.copy_integers(observed), arena.integers(size)
        self.transition, self.noise = arena.doubles(m * ns), arena.doubles(m * m)
        self.error_covariance = arena.doubles(p * p)
        self.variance, self.diffuse = arena.doubles(m * m), arena.doubles(m * ns)
        self.among_states, self.power = arena.doubles(ns * ns), arena.doubles(ns * ns)
        self.basis = arena.doubles(ns * ns)
        self.work = arena.doubles(self.lwork + (8 if kind == RICCATI else 2) * size * size)

    def __call__(self, transition, noise, error_covariance):
        """P and A for T, W and H, or None if there is no such start."""
        cdef int m = self.m, p = self.p
        if (transition.shape, noise.shape, error_covariance.shape) != ((m, self.ns), (m, m), (p, p)):
            raise ValueError("a matrix has the wrong shape")
        from_array(transition, m * self.ns, self.transition)
        from_array(noise, m * m, self.noise)
        from_array(error_covariance, p * p, self.error_covariance)
        if not self.compute():
            return None
        return to_array(self.variance, m, m), to_array(self.diffuse, m, self.rank)

    cdef bint compute(self) noexcept nogil:
        cdef int m = self.m, ns = self.ns
        self.rank = 0
        if self.kind == WIDE:
            clear(m * m, self.variance)
            add_identity(m, self.variance, WIDE_VARIANCE)
            return True
        copy_block(ns, ns, self.transition, m, self.power, ns)
        copy_block(ns, ns, self.noise, m, self.among_states, ns)
        if self.kind != STATIONARY and not self.split_off_unit_roots():
            return False
        if not doubling(ns, self.power, self.among_states, self.work):
            return False
        if self.kind == RICCATI and not self.settle():
            return False
        self.predict()
        if self.kind == MIXED:
            self.widen()
        return True

    cdef void predict(self) noexcept nogil:
        """P (m x m) = T among_states T' + W"""
        cdef int m = self.m, ns = self.ns
        gemm(b"N", b"N", m, ns, ns, 1.0, self.transition, m, self.among_states, ns, 0.0, self.work, m)
        copy(m * m, self.noise, self.variance)
        gemm(b"N", b"T", m, m, ns, 1.0, self.work, m, self.transition, m, 1.0, self.variance, m)

    cdef bint split_off_unit_roots(self) noexcept nogil:
        """Find U, the orthonormal `basis` of the states' unit-root subspace, and A = T U.

        What is left of the states once U is projected out is stationary: leave its law in `power` and `among_states`.
        """
        cdef int i, info = 0, count = 0, one = 1, unused_size, m = self.m, ns = self.ns
        cdef double unused
        cdef double* schur = self.work + self.lwork
        cdef double* real = schur + ns * ns
        cdef double* imaginary = real + ns
        if ns == 0:
            return True
        copy(ns * ns, self.power, schur)
        dgees(
            b"V", b"N", NULL, &ns, schur, &ns, &count, real, imaginary, self.basis, &ns,
            self.work, &self.lwork, <bint*>self.integers, &info,
        )
        if info:
            return False
        for i in range(ns):
            self.integers[i] = hypot(real[i], imaginary[i]) > self.unit_modulus
        dtrsen(
            b"N", b"V", <bint*>self.integers, &ns, schur, &ns, self.basis, &ns, real, imaginary, &count,
            &unused, &unused, self.work, &self.lwork, &unused_size, &one, &info,
        )
        if info or count == 0:
            return info == 0
        self.rank = count
        gemm(b"N", b"N", m, count, ns, 1.0, self.transition, m, self.basis, ns, 0.0, self.diffuse, m)
        cdef double* projector = schur
        gemm(b"N", b"T", ns, ns, count, -1.0, self.basis, ns, self.basis, ns, 0.0, projector, ns)
        add_identity(ns, projector, 1.0)
        gemm(b"N", b"N", ns, ns, ns, 1.0, projector, ns, self.noise, m, 0.0, self.power, ns)
        gemm(b"N", b"N", ns, ns, ns, 1.0, self.power, ns, projector, ns, 0.0, self.among_states, ns)
        gemm(b"N", b"N", ns, ns, ns, 1.0, projector, ns, self.transition, m, 0.0, self.power, ns)
        return True

    cdef void widen(self) noexcept nogil:
        """Give each entry that a unit root moves the wide variance, and no covariances."""
        cdef int i, j, k, m = self.m
        for i in range(m):
            for k in range(self.rank):
                if fabs(self.diffuse[i + k * m]) > NO_LOADING:
                    for j in range(m):
                        self.variance[i + j * m] = self.variance[j + i * m] = 0.0
                    self.variance[i + i * m] = WIDE_VARIANCE
        self.rank = 0

    cdef bint settle(self) noexcept nogil:
        """Move S, in `among_states`, to the fixed point of the filter's Riccati equation.

        One period takes S + D to S + E + J D inverse(I + G D) J', where S + E follows S, J is the closed loop and G
        the information in y. Doubling (Anderson 1978) joins two such maps into one.
        """
        cdef int i, j, _step, m = self.m, ns = self.ns, p = self.p, size = (m + p) * (m + p)
        cdef double* factor = self.work + size
        cdef double* rows = factor + size
        cdef double* solved = rows + size
        cdef double* information = solved + 2 * size
        cdef double* moved = information + size
        cdef double* spare = moved + size
        cdef double* closed = self.power
        cdef double* state = self.among_states
        cdef bint settled
        gemm(b"N", b"T", ns, ns, self.rank, WIDE_VARIANCE, self.basis, ns, self.basis, ns, 1.0, state, ns)
        self.rank = 0
        self.predict()
        # rows (p x 2 ns) = [T[observed], P[observed, :ns]], and solved = inverse(F) rows
        for i in range(p):
            for j in range(p):
                factor[i + j * p] = (
                    self.variance[self.observed[i] + self.observed[j] * m] + self.error_covariance[i + j * p]
                )
            for j in range(ns):
                rows[i + j * p] = self.transition[self.observed[i] + j * m]
                rows[i + (ns + j) * p] = self.variance[self.observed[i] + j * m]
        if not lu_factor(p, factor, self.integers):
            return False
        copy(2 * p * ns, rows, solved)
        lu_solve(p, 2 * ns, factor, self.integers, solved)
        gemm(b"T", b"N", ns, ns, p, 1.0, rows, p, solved, p, 0.0, information, ns)
        copy_block(ns, ns, self.transition, m, closed, ns)
        gemm(b"T", b"N", ns, ns, p, -1.0, rows + p * ns, p, solved, p, 1.0, closed, ns)
        for j in range(ns):
            for i in range(ns):
                moved[i + j * ns] = self.variance[i + j * m] - state[i + j * ns]
        gemm(b"T", b"N", ns, ns, p, -1.0, rows + p * ns, p, solved + p * ns, p, 1.0, moved, ns)
        for _step in range(MOST_DOUBLINGS):
            # solved (ns x 2 ns) = inverse(I + E G) [J E]
            gemm(b"N", b"N", ns, ns, ns, 1.0, moved, ns, information, ns, 0.0, factor, ns)
            add_identity(ns, factor, 1.0)
            if not lu_factor(ns, factor, self.integers):
                return False
            copy(ns * ns, closed, solved)
            copy(ns * ns, moved, solved + ns * ns)
            lu_solve(ns, 2 * ns, factor, self.integers, solved)
            # E += J solved[E] J', G += J' G solved[J], and J = J solved[J]
            gemm(b"N", b"N", ns, ns, ns, 1.0, closed, ns, solved + ns * ns, ns, 0.0, rows, ns)
            gemm(b"N", b"T", ns, ns, ns, 1.0, rows, ns, closed, ns, 0.0, spare, ns)
            settled = True
            for i in range(ns):
                settled &= fabs(spare[i + i * ns]) <= 1e-8 * self.variance[i + i * m] + 1e-16 * largest(ns * ns, state)
            for i in range(ns * ns):
                moved[i] += spare[i]
            if settled or not isfinite(largest(ns * ns, moved)):
                break
            gemm(b"N", b"N", ns, ns, ns, 1.0, information, ns, solved, ns, 0.0, rows, ns)
            gemm(b"T", b"N", ns, ns, ns, 1.0, closed, ns, rows, ns, 1.0, information, ns)
            gemm(b"N", b"N", ns, ns, ns, 1.0, closed, ns, solved, ns, 0.0, rows, ns)
            flush(ns * ns, rows, closed)
        for i in range(ns * ns):
            state[i] += moved[i]
        mirror(ns, state, ns)
        return settled
