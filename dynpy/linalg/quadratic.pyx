"""The stable solution of A s[t-1] + B y[t] + C f[t+1] + D e[t] = 0.

s holds the ns entries of y that appear lagged, and f the nf that appear led. The solution is
y[t] = G s[t-1] + H e[t]. All the work is in X, the rows of G for f, since with S selecting s from y,

    [G H] = -inverse(B + C X S) [A D].

Two methods find X. The generalised Schur form (Klein 2000) always gives a verdict. Structure-preserving doubling
(Chu, Fan and Lin 2005) is several times faster, and counts only if its answer is shown to be the one stable solution.
"""

from libc.math cimport fabs, frexp, hypot, isfinite, ldexp
from scipy.linalg.cython_lapack cimport dgeqrf, dgges, dormqr, dtgsen

from dynpy.linalg.dense cimport (
    Arena, clear, copy, flush, gemm, largest, lu_condition, lu_factor, lu_solve, one_norm, to_array,
)
from dynpy.linalg.loops cimport add_identity, square

import numpy as np

cdef enum:
    MOST_DOUBLINGS = 26

cdef double RANK_TOLERANCE = 1e-13
cdef double ZERO_ROOT = 1e-11


cdef class QuadraticSolver:
    """For n equations and ne shocks. A root counts as stable when its modulus is below `criterium`.

    Each entry of `late` lists some shocks, the equations that hold only on average over them, and as many variables
    that they do not move on impact.
    """

    def __init__(self, int n, lagged, led, int ne, double criterium, late=()):
        cdef int ns = len(lagged), nf = len(led), size = ns + nf
        if max(n * (0.0 + size + n + ne), 1.0 * size * size) >= 2.0**31:
            raise MemoryError("the matrices are too large for LAPACK")
        static = np.setdiff1d(np.arange(n), np.concatenate([lagged, led]))
        place = np.full(n, -1)
        place[lagged] = np.arange(ns)
        self.n, self.ns, self.nf, self.ne, self.nstatic, self.criterium = n, ns, nf, ne, len(static), criterium
        self.lwork = 64 * (n + size + 16)
        cdef Arena arena = Arena()
        self.arena = arena
        self.lagged, self.led = arena.copy_integers(lagged), arena.copy_integers(led)
        self.static, self.place_in_lagged = arena.copy_integers(static), arena.copy_integers(place)
        self.pivots, self.iwork, self.selected = arena.integers(n), arena.integers(n + size + 6), arena.integers(size)
        # Each group is written as its two counts and its three lists, and a zero ends them.
        self.late = arena.copy_integers([k for s, e, v in late for k in (len(s), len(e), *s, *e, *v)])
        self.system = arena.doubles(n * (ns + n + nf + ne))
        self.a = self.system
        self.b = self.a + n * ns
        self.c = self.b + n * n
        self.d = self.c + n * nf
        self.rule, self.x = arena.doubles(n * (ns + ne)), arena.doubles(nf * ns)
        self.lu, self.work = arena.doubles(n * n), arena.doubles(self.lwork)
        self.anchor, self.reduced = arena.doubles(nf * ns), arena.doubles(n * (size + n))
        self.backward, self.forward = arena.doubles(ns * size), arena.doubles(nf * size)
        self.bridge, self.product = arena.doubles(nf * size), arena.doubles(n * size)
        self.spare = arena.doubles(n * size)
        self.left, self.right = arena.doubles(size * size), arena.doubles(size * size)
        self.z = arena.doubles(size * size)
        self.alpha, self.imaginary, self.beta = arena.doubles(size), arena.doubles(size), arena.doubles(size)

    def __call__(self, system, bint try_doubling=False):
        """Solve for the matrix [A B C D], and return the verdict and [G H]."""
        if system.shape != (self.n, self.ns + self.n + self.nf + self.ne):
            raise ValueError("the system has the wrong shape")
        cdef const double[::1, :] given = np.asfortranarray(system, dtype=float)
        cdef Verdict verdict
        copy(system.size, &given[0, 0], self.system)
        with nogil:
            verdict = self.solve(try_doubling)
        return verdict, to_array(self.rule, self.n, self.ns + self.ne)

    def roots(self):
        """The generalised eigenvalues that the last Schur form found."""
        cdef int size = self.ns + self.nf
        top = (to_array(self.alpha, size, 1) + 1j * to_array(self.imaginary, size, 1)).ravel()
        bottom = to_array(self.beta, size, 1).ravel()
        return np.divide(top, bottom, out=np.full(size, np.inf, dtype=complex), where=bottom != 0)

    cdef Verdict solve(self, bint try_doubling) noexcept nogil:
        """Reads `system`, whose rows it rescales, and fills `rule`."""
        if not self.equilibrate():
            return NOT_FINITE
        if try_doubling and self.by_doubling():
            return self.restrict_impact()
        cdef Verdict verdict = self.by_qz()
        if verdict != SOLVED:
            return verdict
        if not self.factor_closed_loop() > 1e-18:
            return SINGULAR
        self.fill_rule()
        return self.restrict_impact() if isfinite(largest(self.n * (self.ns + self.ne), self.rule)) else SINGULAR

    cdef Verdict restrict_impact(self) noexcept nogil:
        """Solve for H again, with each equation that misses a shock replaced by one that holds a variable still.

        G does not change: by the next period every shock has been seen.
        """
        cdef int i, j, shocks, count, n = self.n
        cdef const int* group = self.late
        cdef const int* equations
        cdef double* column
        while group[0]:
            shocks, count, equations = group[0], group[1], group + 2 + group[0]
            self.close_loop()
            for i in range(count):
                for j in range(n):
                    self.lu[equations[i] + j * n] = j == equations[count + i]
            if not self.factor_lu() > 1e-14:
                return UNINFORMED
            for j in range(shocks):
                column = self.rule + (self.ns + group[2 + j]) * n
                for i in range(n):
                    column[i] = -self.d[i + group[2 + j] * n]
                for i in range(count):
                    column[equations[i]] = 0.0
                lu_solve(n, 1, self.lu, self.pivots, column)
                for i in range(count):
                    column[equations[count + i]] = 0.0
            group = equations + 2 * count
        return SOLVED

    cdef bint equilibrate(self) noexcept nogil:
        """Scale each equation by a power of two, so that its largest coefficient on a variable is near one."""
        cdef Py_ssize_t i, j, n = self.n, width = self.ns + n + self.nf
        cdef int exponent
        cdef double* scale = self.work
        if not isfinite(largest(n * (width + self.ne), self.system)):
            return False
        clear(n, scale)
        for j in range(width):
            for i in range(n):
                scale[i] = max(scale[i], fabs(self.system[i + j * n]))
        for i in range(n):
            frexp(scale[i], &exponent)
            scale[i] = ldexp(1.0, -max(exponent, -900))
        for j in range(width + self.ne):
            for i in range(n):
                self.system[i + j * n] *= scale[i]
        return True

    cdef double factor_closed_loop(self) noexcept nogil:
        self.close_loop()
        return self.factor_lu()

    cdef void close_loop(self) noexcept nogil:
        """lu = B + C X S"""
        cdef int i, j, n = self.n
        copy(n * n, self.b, self.lu)
        gemm(b"N", b"N", n, self.ns, self.nf, 1.0, self.c, n, self.x, self.nf, 0.0, self.product, n)
        for j in range(self.ns):
            for i in range(n):
                self.lu[i + self.lagged[j] * n] += self.product[i + j * n]

    cdef double factor_lu(self) noexcept nogil:
        """Factor `lu` in place, and return the ratio of its smallest pivot to its largest."""
        cdef int i, n = self.n
        cdef double low = 1e300, high = 0.0
        if not lu_factor(n, self.lu, self.pivots):
            return 0.0
        for i in range(n):
            low, high = min(low, fabs(self.lu[i + i * n])), max(high, fabs(self.lu[i + i * n]))
        return low / high

    cdef void fill_rule(self) noexcept nogil:
        cdef int i, split = self.n * self.ns
        for i in range(split):
            self.rule[i] = -self.a[i]
        for i in range(self.n * self.ne):
            self.rule[split + i] = -self.d[i]
        lu_solve(self.n, self.ns + self.ne, self.lu, self.pivots, self.rule)

    cdef bint start_doubling(self) noexcept nogil:
        """With g[t] = f[t] - X s[t-1] for the X in `x`, solve the system for today's values:

            s[t] = E s[t-1] + Y g[t+1]      `backward` is [E Y]
            g[t] = W s[t-1] + F g[t+1]      `forward` is [W F]
        """
        cdef int i, j, n = self.n, ns = self.ns, nf = self.nf
        if not self.factor_closed_loop() > 1e-10:
            return False
        copy(n * ns, self.a, self.reduced)
        copy(n * nf, self.c, self.reduced + n * ns)
        lu_solve(n, ns + nf, self.lu, self.pivots, self.reduced)
        for j in range(ns + nf):
            for i in range(ns):
                self.backward[i + j * ns] = -self.reduced[self.lagged[i] + j * n]
            for i in range(nf):
                self.forward[i + j * nf] = -self.reduced[self.led[i] + j * n]
        for i in range(nf * ns):
            self.forward[i] -= self.x[i]
        return True

    cdef bint by_doubling(self) noexcept nogil:
        """A start far from X loses digits, which a second run from the first one's answer regains."""
        cdef int i
        copy(self.nf * self.ns, self.anchor, self.x)
        if not self.start_doubling():
            # B alone is often singular. Almost any other start works, so take a fixed, irregular one.
            for i in range(self.nf * self.ns):
                self.x[i] = ((i * 37 + 11) % 101) / 101.0 - 0.45
            if not self.start_doubling():
                return False
        if not self.double_up():
            return False
        return self.confirms() or (self.start_doubling() and self.double_up() and self.confirms())

    cdef bint double_up(self) noexcept nogil:
        """Each step joins two spans of time into one, by solving for the values between them."""
        cdef Py_ssize_t i
        cdef int _step, ns = self.ns, nf = self.nf, size = ns + nf
        cdef double* y = self.backward + ns * ns
        cdef double* f = self.forward + nf * ns
        cdef double change, start = largest(nf * ns, self.x)
        for _step in range(MOST_DOUBLINGS):
            # bridge (nf x size) = inverse(I - W Y) [W E, F]
            gemm(b"N", b"N", nf, nf, ns, -1.0, self.forward, nf, y, ns, 0.0, self.lu, nf)
            add_identity(nf, self.lu, 1.0)
            if not lu_factor(nf, self.lu, self.pivots):
                return False
            gemm(b"N", b"N", nf, ns, ns, 1.0, self.forward, nf, self.backward, ns, 0.0, self.bridge, nf)
            copy(nf * nf, f, self.bridge + nf * ns)
            lu_solve(nf, size, self.lu, self.pivots, self.bridge)
            # [W F] = [W 0] + F bridge
            gemm(b"N", b"N", nf, size, nf, 1.0, f, nf, self.bridge, nf, 0.0, self.product, nf)
            change = largest(nf * ns, self.product)
            for i in range(nf * ns):
                self.forward[i] += self.product[i]
            flush(nf * nf, self.product + nf * ns, f)
            if not isfinite(change):
                return False
            if change <= 1e-15 * max(start, largest(nf * ns, self.forward)):
                for i in range(nf * ns):
                    self.x[i] += self.forward[i]
                return True
            # [E Y] = [0 Y] + E ([E 0] + Y bridge)
            copy(ns * ns, self.backward, self.product)
            clear(ns * nf, self.product + ns * ns)
            gemm(b"N", b"N", ns, size, nf, 1.0, y, ns, self.bridge, nf, 1.0, self.product, ns)
            gemm(b"N", b"N", ns, size, ns, 1.0, self.backward, ns, self.product, ns, 0.0, self.spare, ns)
            flush(ns * ns, self.spare, self.backward)
            for i in range(ns * nf):
                y[i] += self.spare[ns * ns + i]
        return False

    cdef bint confirms(self) noexcept nogil:
        """Fill `rule`, and check that X solves the system and that the roots split where they must.

        The system's roots are the eigenvalues of S G, and the reciprocals of those of the rows for f of
        inverse(B + C X S) C.
        """
        cdef int i, j, n = self.n, ns = self.ns, nf = self.nf
        cdef double tolerance = 1e-11 * (1.0 + largest(nf * ns, self.x))
        if not self.factor_closed_loop() > 1e-10:
            return False
        self.fill_rule()
        for j in range(ns):
            for i in range(nf):
                if not fabs(self.rule[self.led[i] + j * n] - self.x[i + j * nf]) <= tolerance:
                    return False
            for i in range(ns):
                self.backward[i + j * ns] = self.rule[self.lagged[i] + j * n] / self.criterium
        copy(n * nf, self.c, self.reduced)
        lu_solve(n, nf, self.lu, self.pivots, self.reduced)
        for j in range(nf):
            for i in range(nf):
                self.forward[i + j * nf] = self.reduced[self.led[i] + j * n] * self.criterium
        return contracts(ns, self.backward, self.spare) and contracts(nf, self.forward, self.spare)

    cdef bint build_pencil(self) noexcept nogil:
        """Write the system as right z[t+1] = left z[t], for z[t] = (s[t-1], f[t]).

        A QR rotation first confines the variables that are in neither s nor f to the top equations.
        """
        cdef int i, j, info, place, n = self.n, ns = self.ns, nf = self.nf, top = self.nstatic
        cdef int size = ns + nf, width = ns + n + nf, rows = n - top, link = rows, lwork = self.lwork - n
        cdef double* a = self.reduced + top
        cdef double* b = a + n * ns
        cdef double* c = b + n * n
        copy(n * width, self.system, self.reduced)
        if top:
            for j in range(top):
                copy(n, self.b + self.static[j] * n, self.lu + j * n)
            dgeqrf(&n, &top, self.lu, &n, self.work, self.work + n, &lwork, &info)
            for j in range(top):
                if not fabs(self.lu[j + j * n]) > 1e-14 * largest(n, self.b + self.static[j] * n):
                    return False
            dormqr(b"L", b"T", &n, &width, &top, self.lu, &n, self.work, self.reduced, &n, self.work + n, &lwork, &info)
        clear(size * size, self.left)
        clear(size * size, self.right)
        for j in range(ns):
            for i in range(rows):
                self.left[i + j * size] = -a[i + j * n]
                self.right[i + j * size] = b[i + self.lagged[j] * n]
        for j in range(nf):
            copy(rows, c + j * n, self.right + (ns + j) * size)
            place = self.place_in_lagged[self.led[j]]
            if place < 0:
                for i in range(rows):
                    self.left[i + (ns + j) * size] = -b[i + self.led[j] * n]
            else:  # the variable is in both s and f, and one more row says that its two copies agree
                self.right[link + place * size] = self.left[link + (ns + j) * size] = 1.0
                link += 1
        return True

    cdef Verdict by_qz(self) noexcept nogil:
        """With the stable roots first, X = Z21 inverse(Z11)."""
        cdef int i, j, info = 0, count = 0, zero = 0, one = 1, ns = self.ns, nf = self.nf, size = ns + nf
        cdef int liwork = size + 6
        cdef double modulus, norm
        cdef double unused[2]
        cdef bint no = False, yes = True
        self.explosive = -1
        if not self.build_pencil():
            return SINGULAR
        if size:
            dgges(
                b"N", b"V", b"N", NULL, &size, self.left, &size, self.right, &size, &count,
                self.alpha, self.imaginary, self.beta, unused, &one, self.z, &size,
                self.work, &self.lwork, <bint*>self.selected, &info,
            )
        if info:
            return SINGULAR
        count = 0
        for i in range(size):
            modulus = hypot(self.alpha[i], self.imaginary[i])
            if modulus < ZERO_ROOT and fabs(self.beta[i]) < ZERO_ROOT:
                return SINGULAR
            self.selected[i] = modulus < self.criterium * fabs(self.beta[i])
            count += self.selected[i]
        self.explosive = size - count
        if count != ns:
            return NO_STABLE_SOLUTION if count < ns else MANY_SOLUTIONS
        if ns == 0 or nf == 0:
            return SOLVED
        dtgsen(
            &zero, &no, &yes, <bint*>self.selected, &size, self.left, &size, self.right, &size,
            self.alpha, self.imaginary, self.beta, unused, &one, self.z, &size, &count, unused, unused, unused,
            self.work, &self.lwork, self.iwork, &liwork, &info,
        )
        if info:
            return RANK_FAILURE
        # Z11' X' = Z21'
        for j in range(ns):
            for i in range(ns):
                self.lu[j + i * ns] = self.z[i + j * size]
            for i in range(nf):
                self.product[j + i * ns] = self.z[ns + i + j * size]
        norm = one_norm(ns, self.lu)
        if not lu_factor(ns, self.lu, self.pivots):
            return RANK_FAILURE
        # Z is orthogonal, so it is the size of inverse(Z11), and not its condition, that shows lost rank.
        if not norm * lu_condition(ns, self.lu, norm, self.work, self.iwork) > RANK_TOLERANCE:
            return RANK_FAILURE
        lu_solve(ns, nf, self.lu, self.pivots, self.product)
        for j in range(ns):
            for i in range(nf):
                self.x[i + j * nf] = self.product[j + i * ns]
        return SOLVED


cdef bint contracts(int n, double* a, double* work) noexcept nogil:
    """Whether some power of A has a norm below one, which proves every eigenvalue is. Both arrays are destroyed."""
    cdef int _step
    cdef double norm
    for _step in range(MOST_DOUBLINGS):
        norm = one_norm(n, a)
        if norm < 0.9:
            return True
        if not norm < 1e12:
            return False
        square(n, a, work)
    return False
