"""The root of one search in the steady-state block, by Newton's method or inside a bracket, without the GIL."""

from libc.math cimport INFINITY, NAN, fabs, isfinite, pow

from dynpy.linalg.dense cimport Arena, copy, largest, lu_factor, lu_solve

cdef enum:
    CELLS = 32
    EDGE_HALVINGS = 16
    MOST_ITERATIONS = 200
    MOST_HALVINGS = 30

cdef double EPSILON = 2.220446049250313e-16


cdef Finder chain(model, searches, Shared* shared):
    """The finder for the first of `searches`, linked to the others."""
    cdef Finder finder, following = None
    cdef int n
    for search in reversed(searches):
        finder, n = Finder(), len(search.unknowns)
        finder.search, finder.scans, finder.n, finder.shared = search, search.scans, n, shared
        finder.settings, finder.conditions = model.searches[search.unknowns[0].slot]
        finder.inner, finder.following, finder.arena = chain(model, search.inner, shared), following, Arena()
        finder.point, finder.pivots = shared.slots + <int>search.unknowns[0].slot, finder.arena.integers(n)
        finder.given = finder.arena.doubles(n * (8 + n))
        finder.residual = finder.given + 3 * n
        finder.base = finder.residual + n
        finder.step = finder.base + n
        finder.units = finder.step + n
        finder.next_step = finder.units + n
        finder.jacobian = finder.next_step + n
        following = finder
    return following


cdef class Finder:
    """One search. `point` is its unknowns' slots, and `given` holds the start and the two bounds of each."""

    cdef bint find_all(self) noexcept nogil:
        self.failed = not self.find()
        return not self.failed and (self.following is None or self.following.find_all())

    cdef bint find(self) noexcept nogil:
        """On success the last trial was at the root, so the inner searches' slots agree with it."""
        cdef Shared* s = self.shared
        cdef int i
        self.had_value = False
        self.settings.run(s.y, s.x, s.p, s.slots, self.given, s.scratch)
        for i in range(self.n):
            if not self.given[3 * i + 1] < self.given[3 * i + 2]:
                return False
        if not self.scans and self.newton():
            return True
        return self.n == 1 and isfinite(self.given[2] - self.given[1]) and self.scan()

    cdef bint evaluate(self) noexcept nogil:
        """Fill `residual` at `point`, and tell whether it is finite."""
        cdef Shared* s = self.shared
        s.budget -= 1
        if s.budget < 0 or (self.inner is not None and not self.inner.find_all()):
            return False
        self.conditions.run(s.y, s.x, s.p, s.slots, self.residual, s.scratch)
        if not isfinite(largest(self.n, self.residual)):
            return False
        self.had_value = True
        return True

    cdef double at(self, double value) noexcept nogil:
        self.point[0] = value
        return self.residual[0] if self.evaluate() else NAN

    cdef bint scan(self) noexcept nogil:
        """Go up the bracket cell by cell, in equal ratios if it spans orders of magnitude."""
        cdef double low = self.given[1], high = self.given[2], share, a = low, fa = self.at(low), b, fb
        cdef int k
        if fa == 0:
            return True
        for k in range(1, CELLS + 1):
            share = k / <double>CELLS
            b = low * pow(high / low, share) if 0 < 100 * low < high else low + (high - low) * share
            fb = self.at(b)
            if self.in_cell(a, fa, b, fb):
                return True
            a, fa = b, fb
        return False

    cdef bint in_cell(self, double a, double fa, double b, double fb) noexcept nogil:
        """Where the condition is defined at one end only, look for a change of sign towards the edge of its domain."""
        cdef double middle, value
        cdef int _halving
        if fa != fa:
            a, fa, b, fb = b, fb, a, fa
        if fa != fa:
            return False
        for _halving in range(EDGE_HALVINGS):
            if fb == fb:
                break
            middle = 0.5 * (a + b)
            value = self.at(middle)
            if value * fa > 0:
                a, fa = middle, value
            else:
                b, fb = middle, value
        if fa == 0 or fb == 0:
            return self.at(a if fa == 0 else b) == 0
        return fb == fb and (fa > 0) != (fb > 0) and self.refine(a, fa, b, fb)

    cdef bint refine(self, double a, double fa, double b, double fb) noexcept nogil:
        """Inverse quadratic interpolation where it is safe, and else bisection (Chandrupatla 1997).

        A change of sign across a pole or a jump is no root: there the condition does not shrink.
        """
        cdef double size = max(fabs(fa), fabs(fb)), floor = EPSILON * fabs(b - a), t = 0.5, c, fc, x, fx, least, xi, phi
        cdef int _iteration
        for _iteration in range(MOST_ITERATIONS):
            x = a + t * (b - a)
            fx = self.at(x)
            if fx == 0 or fx != fx:
                return fx == 0
            if (fx > 0) == (fa > 0):
                c, fc = a, fa
            else:
                c, fc, b, fb = b, fb, a, fa
            a, fa = x, fx
            least = EPSILON * (2 * fabs(a) + floor) / fabs(b - a)
            if least > 0.5:
                break
            xi, phi, t = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
            if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
                t = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            t = min(max(t, least), 1 - least)
        return fabs(fa) <= 1e-6 * size

    cdef bint newton(self) noexcept nogil:
        """Halve a step until the next would be shorter (Deuflhard 1974), so the conditions' units do not matter."""
        cdef int i, _iteration, _halving, n = self.n
        cdef double start, low, high, length, share, room, move
        for i in range(n):
            start, low, high = self.given[3 * i], self.given[3 * i + 1], self.given[3 * i + 2]
            if not low <= start <= high:
                start = 0.5 * (low + high) if isfinite(high - low) else min(max(1.0, low + 1), high - 1)
            self.point[i], self.units[i] = start, 1e-2 * (fabs(start) if start else 1.0)
        if not self.evaluate():
            return False
        for _iteration in range(MOST_ITERATIONS):
            copy(n, self.point, self.base)
            copy(n, self.residual, self.step)
            if not (self.differentiate() and lu_factor(n, self.jacobian, self.pivots)):
                return False
            lu_solve(n, 1, self.jacobian, self.pivots, self.step)
            length, share = self.length_of(self.step), 1.0
            for _halving in range(MOST_HALVINGS):
                for i in range(n):  # an unknown that would leave its bounds goes only most of the way to them
                    room = self.base[i] - self.given[3 * i + (1 if self.step[i] > 0 else 2)]
                    move = share * self.step[i]
                    self.point[i] = self.base[i] - (0.8 * room if fabs(move) > 0.8 * fabs(room) else move)
                if self.evaluate():
                    if length <= 1e-10:  # the step just taken leaves an error of about its square
                        return True
                    copy(n, self.residual, self.next_step)
                    lu_solve(n, 1, self.jacobian, self.pivots, self.next_step)
                    if self.length_of(self.next_step) < (1 - 0.25 * share) * length:
                        break
                share *= 0.5
            else:  # rounding hides any further gain, or there is no way down
                copy(n, self.base, self.point)
                return length <= 1e-7 and self.evaluate()
        return False

    cdef bint differentiate(self) noexcept nogil:
        """Fill `jacobian` by differences from the residual in `step`, on whichever side is defined."""
        cdef int i, j, n = self.n
        cdef double h
        for j in range(n):
            h = 1e-7 * (fabs(self.base[j]) + self.units[j])
            self.point[j] = self.base[j] + h
            if not self.evaluate():
                self.point[j] = self.base[j] - h
                if not self.evaluate():
                    return False
            for i in range(n):
                self.jacobian[i + j * n] = (self.residual[i] - self.step[i]) / (self.point[j] - self.base[j])
            self.point[j] = self.base[j]
        return True

    cdef double length_of(self, const double* step) noexcept nogil:
        """The Euclidean length, with each unknown relative to its own size."""
        cdef double total = 0.0
        cdef int i
        for i in range(self.n):
            total += pow(step[i] / (fabs(self.base[i]) + self.units[i]), 2)
        return pow(total, 0.5) if total == total else INFINITY
