"""The piecewise Kalman filter (Giovannini, Pfeiffer and Ratto 2021).

Each period's update is on z = (yesterday's states, today's shocks, today's measurement errors), one series at a time.
So it yields at once what the search for the regimes needs. It is repeated until those regimes are the ones it assumed.
"""

from libc.math cimport INFINITY, M_PI, isnan, log

from dynpy.linalg.dense cimport Arena, clear, copy, from_array, gemm, largest
from dynpy.linalg.loops cimport copy_block, symmetrize
from dynpy.solve.regime_search cimport CYCLE, UNSETTLED, RegimeSearch

import numpy as np

# Beside the failures of the search.
cdef enum:
    SINGULAR = -6

cdef enum:
    LONGEST_FIRST_SPELL = 40
    OWN = -1  # in place of a first guess: the plan that the update assumed

cdef double NO_VARIANCE = 1e-12
cdef double NOT_DIFFUSE = 1e-9


cdef class PiecewiseFilter:
    """`observed` gives each series' place in the order of the `search`.

    If it `inverts`, the states are known exactly, and this is the inversion filter.
    """

    cdef Arena arena
    cdef RegimeSearch search
    cdef int ns, ne, p, w, updates
    cdef bint inverts, is_diffuse
    cdef double density
    cdef int* observed
    cdef int* tried
    cdef double* state
    cdef double* variance
    cdef double* diffuse
    cdef double* z
    cdef double* v
    cdef double* v_diffuse
    cdef double* loading
    cdef double* cross
    cdef double* cross_diffuse
    cdef double* product
    cdef const double* row
    cdef const double* shocks
    cdef const double* errors
    cdef const double* units

    def __init__(self, RegimeSearch search not None, observed, int updates, bint inverts):
        cdef Arena arena = Arena()
        cdef int ns = search.ns, w = ns + search.ne + len(observed)
        self.arena, self.search, self.updates, self.inverts = arena, search, updates, inverts
        self.ns, self.ne, self.p, self.w = ns, search.ne, len(observed), w
        self.observed, self.tried = arena.copy_integers(observed), arena.integers(updates + 1)
        self.state, self.variance, self.diffuse = arena.doubles(ns), arena.doubles(ns * ns), arena.doubles(ns * ns)
        self.z, self.v, self.v_diffuse = arena.doubles(w), arena.doubles(w * w), arena.doubles(w * w)
        self.loading, self.cross, self.cross_diffuse = arena.doubles(w), arena.doubles(w), arena.doubles(w)
        self.product = arena.doubles(ns * w)

    def __call__(self, data, shocks, errors, units, state, variance, diffuse):
        """Each period's log density, plan, margin to a bound, and z. A negative plan is a failure, and ends the filter.

        `shocks` has a covariance for each period. A series' variance counts as none when it is tiny beside its `units`.
        The last three describe the states in period 0, whose variance is infinite along `diffuse`.
        """
        cdef int t, ns = self.ns, plan = 0, periods = len(data)
        given = data, shocks, errors, units, state, variance, diffuse
        shapes = (periods, self.p), (periods, self.ne, self.ne), (self.p, self.p), (self.p,), (ns,), (ns, ns), (ns, ns)
        if tuple([array.shape for array in given]) != shapes:
            raise ValueError(f"the filter takes arrays of shapes {shapes}")
        cdef Arena held = Arena()
        cdef const double* rows = held.copy_doubles(data.T)
        cdef const double* covariances = held.copy_doubles(shocks.T)
        self.errors, self.units = held.copy_doubles(errors), held.copy_doubles(units)
        from_array(state, ns, self.state)
        from_array(variance, ns * ns, self.variance)
        from_array(diffuse, ns * ns, self.diffuse)
        updated = np.zeros((periods, self.w))
        found = np.full(periods, -np.inf), np.zeros(periods, dtype=np.intc), np.full(periods, np.inf), updated
        cdef double[:, ::1] z = updated
        cdef double[::1] densities = found[0], margins = found[2]
        cdef int[::1] plans = found[1]
        with nogil:
            for t in range(periods):
                self.row, self.shocks = rows + t * self.p, covariances + t * self.ne * self.ne
                self.is_diffuse = largest(ns * ns, self.diffuse) > NOT_DIFFUSE
                plans[t] = plan = self.find_plan(self.search.following(plan))
                if plan < 0:
                    break
                densities[t], margins[t] = self.density, self.search.margin
                copy(self.w, self.z, &z[t, 0])
                self.advance(plan)
        return found

    cdef int find_plan(self, int expected) noexcept nogil:
        """Update first under what was `expected` yesterday. Failing that, under no spell, and then ever longer ones."""
        cdef int _length, regime, guess, found, failure = self.iterate(expected, expected)
        cdef int spells[4]
        if failure >= 0:
            return failure
        found = self.iterate(0, expected) if expected else failure
        if found >= 0:
            return found
        failure = found if failure == SINGULAR else failure
        spells[1] = spells[2] = spells[3] = 0
        for _length in range(min(LONGEST_FIRST_SPELL, self.search.longest)):
            for regime in range(1, 1 << self.search.constraints):
                spells[regime] = self.search.preceded(spells[regime], regime)
                guess = self.update_near(spells[regime])
                if guess >= 0 and self.search.settle(expected, self.z) == guess:
                    return guess
        # Last, any plan that bears itself out, though a simulation's search would end at another.
        found = self.iterate(expected, OWN)
        found = self.iterate(0, OWN) if found < 0 else found
        if found < 0 and failure == CYCLE and self.search.accept_cycles:
            found = self.least_wrong(expected)
        return found if found >= 0 else failure

    cdef int least_wrong(self, int expected) noexcept nogil:
        """Of updates that each call for another plan, take the one that misses its own plan's conditions least."""
        cdef int _k, plan = expected, best = CYCLE
        cdef double least = INFINITY
        for _k in range(self.updates + 1):
            plan = self.update_near(plan)
            if plan < 0 or self.search.corrected(plan, self.z) < 0:
                break
            if self.search.miss < least:
                best, least = plan, self.search.miss
            plan = self.search.settle(expected, self.z)
        if best < 0 or not self.update(best):
            return CYCLE
        self.search.corrected(best, self.z)  # for its margin
        return best

    cdef int iterate(self, int plan, int expected) noexcept nogil:
        """The search starts from `expected`, as a simulation's does: of several solutions, both then find the same."""
        cdef int k, j, revised
        for k in range(self.updates + 1):
            plan = self.update_near(plan)
            if plan < 0:
                return plan
            revised = self.search.settle(plan if expected == OWN else expected, self.z)
            if revised == plan or revised < 0:
                return revised
            self.tried[k] = plan
            for j in range(k):
                if self.tried[j] == revised:
                    return CYCLE
            plan = revised
        return UNSETTLED if self.update(plan) else SINGULAR

    cdef int update_near(self, int plan) noexcept nogil:
        """Update under `plan` and return it. If it fixes a series that is seen to move, change today's regime first."""
        cdef int regime, other
        if plan < 0 or self.update(plan):
            return plan
        for regime in range((1 << self.search.constraints) - 1, -1, -1):
            if regime != self.search.today(plan) and not regime & ~self.search.today(plan):
                other = self.search.preceded(self.search.following(plan), regime)
                if other >= 0 and self.update(other):
                    return other
        return SINGULAR

    cdef bint update(self, int plan) noexcept nogil:
        """Find z, its variance and the data's density under `plan`. False if some series has no variance left."""
        cdef int i, j, k, ns = self.ns, ne = self.ne, w = self.w, n = self.search.n
        cdef const double* rule = self.search.rule(plan)
        cdef double* v = self.v
        cdef double* cross = self.cross
        cdef double* gain
        cdef double surprise, f, wide = 0.0
        clear(w, self.z)
        copy(ns, self.state, self.z)
        clear(w * w, v)
        copy_block(ns, ns, self.variance, ns, v, w)
        copy_block(ne, ne, self.shocks, ne, v + ns * (w + 1), w)
        copy_block(self.p, self.p, self.errors, self.p, v + (ns + ne) * (w + 1), w)
        if self.is_diffuse:
            clear(w * w, self.v_diffuse)
            copy_block(ns, ns, self.diffuse, ns, self.v_diffuse, w)
        self.density = 0.0
        for k in range(self.p):
            if isnan(self.row[k]):
                continue
            surprise = self.row[k] - rule[self.observed[k] + n * (ns + ne)]
            for j in range(w):
                self.loading[j] = rule[self.observed[k] + n * j] if j < ns + ne else <double>(j == ns + ne + k)
                surprise -= self.loading[j] * self.z[j]
            f = spread(w, v, self.loading, cross)
            if self.is_diffuse:
                wide = spread(w, self.v_diffuse, self.loading, self.cross_diffuse)
            if wide > NOT_DIFFUSE:  # Durbin and Koopman 2012, section 6.4
                gain = self.cross_diffuse
                for j in range(w):
                    self.z[j] += gain[j] * surprise / wide
                    for i in range(w):
                        v[i + j * w] += (gain[i] * gain[j] * f / wide - gain[i] * cross[j] - cross[i] * gain[j]) / wide
                        self.v_diffuse[i + j * w] -= gain[i] * gain[j] / wide
                self.density -= 0.5 * log(2 * M_PI * wide)
                continue
            if not NO_VARIANCE * self.units[k] < f < INFINITY:
                return False
            self.density -= 0.5 * (log(2 * M_PI * f) + surprise * surprise / f)
            surprise, f = surprise / f, 1 / f
            for j in range(w):
                self.z[j] += cross[j] * surprise
                for i in range(w):
                    v[i + j * w] -= cross[i] * cross[j] * f
        return True

    cdef void advance(self, int plan) noexcept nogil:
        """From the updated z to today's states."""
        cdef int ns = self.ns, k = ns + self.ne, n = self.search.n
        cdef const double* rule = self.search.rule(plan)
        copy(ns, rule + n * k, self.state)
        gemm(b"N", b"N", ns, 1, k, 1.0, rule, n, self.z, k, 1.0, self.state, ns)
        if not self.inverts:
            carry(ns, k, rule, n, self.v, self.w, self.product, self.variance)
        if self.is_diffuse:
            carry(ns, k, rule, n, self.v_diffuse, self.w, self.product, self.diffuse)


cdef inline double spread(int w, const double* v, const double* loading, double* cross) noexcept nogil:
    """cross = V loading. Returns loading' V loading."""
    cdef int i, j
    cdef double total = 0.0
    clear(w, cross)
    for j in range(w):
        if loading[j] != 0:
            for i in range(w):
                cross[i] += v[i + j * w] * loading[j]
    for j in range(w):
        total += loading[j] * cross[j]
    return total


cdef void carry(
    int ns, int k, const double* rule, int n, const double* v, int w, double* product, double* out
) noexcept nogil:
    """out = M V M', exactly symmetric, where M is the first `ns` rows and `k` columns of the rule."""
    gemm(b"N", b"N", ns, k, k, 1.0, rule, n, v, w, 0.0, product, ns)
    gemm(b"N", b"T", ns, ns, k, 1.0, product, ns, rule, n, 0.0, out, ns)
    symmetrize(ns, out)
