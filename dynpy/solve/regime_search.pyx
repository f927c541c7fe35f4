"""OccBin's guess-and-verify search without the GIL, for the filters, which repeat it many times in each period.

A plan is the sequence of regimes that agents foresee. It is numbered once, as a regime followed by an earlier plan,
so that equal plans have equal numbers and share their rules. In plan 0 nothing ever binds.
"""

from libc.math cimport INFINITY, isfinite
from libc.stdlib cimport free, realloc

from dynpy.linalg.dense cimport copy, from_array, gemm, largest, lu_factor, lu_solve, to_array

import numpy as np

# A plan's links: the plans that put each of four regimes before it (0 if not yet made), and then these.
cdef enum:
    REGIME = 4
    NEXT = 5
    LENGTH = 6
    LINKS = 7

cdef enum:
    MOST_NUMBERS = 67108864


cdef class RegimeSearch:
    """Variables are taken in `order`: the `ns` states, and then the others that are tested, up to `tested`.

    A rule is [G H c], and gives the deviations from z = (yesterday's states, today's shocks, 1).
    """

    def __init__(self, Kernel tests not None, order, int ns, int tested, int ne, options):
        cdef Arena arena = Arena()
        self.arena, self.tests, self.constraints = arena, tests, tests.size // 4
        self.n, self.ns, self.ne, self.tested, self.width = len(order), ns, ne, tested, ns + ne + 1
        self.iterations, self.myopic = options.iterations, options.most_ahead is not None
        self.longest = options.most_ahead if self.myopic else max(1000, 2 * options.ahead)
        self.ahead = min(options.ahead, self.longest)
        self.one_at_a_time, self.accept_cycles = options.one_at_a_time, options.accept_cycles
        self.order, self.pivots = arena.copy_integers(order), arena.integers(self.n)
        self.regimes, self.tried = arena.integers(self.longest), arena.integers(self.iterations)
        self.misses, self.mean = arena.doubles(self.iterations), arena.doubles(self.n)
        self.systems = arena.doubles((1 << self.constraints) * self.n * (2 * self.n + self.width))
        self.parameters, self.levels = arena.doubles(tests.input_sizes[2]), arena.doubles(3 * self.n)
        self.matrix, self.now = arena.doubles(self.n * self.n), arena.doubles(self.n)
        self.before, self.verdicts = arena.doubles(self.width), arena.doubles(tests.size)
        self.scratch = arena.doubles(tests.scratch_size)
        if not self.grow():
            raise MemoryError

    def __dealloc__(self):
        free(self.links)
        free(self.rules)

    def load(self, reference, systems, mean, parameters):
        """Forget all plans. `reference` is the rule of plan 0, and each regime's system is [today, lead, known].

        They stand for today y[t] + lead y[t+1] + known z = 0. `mean` is in the variables' own order.
        """
        cdef int k
        from_array(reference, self.n * self.width, self.rules)
        from_array(np.hstack(systems), (1 << self.constraints) * self.n * (2 * self.n + self.width), self.systems)
        from_array(mean, self.n, self.mean)
        from_array(np.tile(mean, 3), 3 * self.n, self.levels)
        from_array(parameters, self.tests.input_sizes[2], self.parameters)
        self.count = 1
        for k in range(LINKS):
            self.links[k] = 0

    def rule_of(self, int plan):
        return to_array(self.rule(self.checked(plan)), self.n, self.width)

    def after(self, int plan):
        """The same plan, a period later."""
        return self.following(self.checked(plan))

    def binds(self, int plan):
        """Periods x constraints, up to the first period from which nothing binds."""
        plan = self.checked(plan)
        regimes = [self.today(plan)]
        while plan:
            plan = self.following(plan)
            regimes.append(self.today(plan))
        return (np.array(regimes)[:, None] >> np.arange(self.constraints) & 1).astype(bool)

    def settled(self, int guess, const double[::1] z):
        """The plan that bears itself out after the states and shocks that `z` starts with; negative if none does."""
        if z.shape[0] < self.width - 1:
            raise ValueError("z must hold the states and the shocks")
        return self.settle(self.checked(guess), &z[0])

    def checked(self, int plan):
        if not 0 <= plan < self.count:
            raise IndexError(f"there is no plan {plan}")
        return plan

    cdef double* rule(self, int plan) noexcept nogil:
        """Valid until another plan is made."""
        return self.rules + <Py_ssize_t>plan * self.n * self.width

    cdef int today(self, int plan) noexcept nogil:
        return self.links[LINKS * plan + REGIME]

    cdef int following(self, int plan) noexcept nogil:
        return self.links[LINKS * plan + NEXT]

    cdef bint grow(self) noexcept nogil:
        cdef Py_ssize_t room = 2 * self.room + 16, each = self.n * self.width
        if self.room * each > MOST_NUMBERS:
            return False
        cdef void* moved = realloc(self.links, room * LINKS * sizeof(int))
        if moved == NULL:
            return False
        self.links = <int*>moved
        moved = realloc(self.rules, room * each * sizeof(double))
        if moved == NULL:
            return False
        self.rules, self.room = <double*>moved, room
        return True

    cdef int preceded(self, int plan, int regime) noexcept nogil:
        """The plan that has `regime` today and `plan` from tomorrow."""
        cdef int k, n = self.n, made = self.count
        if plan < 0 or (plan == 0 and regime == 0):
            return plan
        if self.links[LINKS * plan + regime]:
            return self.links[LINKS * plan + regime]
        if (made + 1.0) * n * self.width > MOST_NUMBERS or (made == self.room and not self.grow()):
            return ENDLESS
        cdef const double* today = self.systems + regime * n * (2 * n + self.width)
        cdef const double* later = self.rule(plan)
        cdef double* rule = self.rule(made)
        cdef int last = n * (self.width - 1)
        copy(n * n, today, self.matrix)
        gemm(b"N", b"N", n, self.ns, n, 1.0, today + n * n, n, later, n, 1.0, self.matrix, n)
        for k in range(n * self.width):
            rule[k] = -today[2 * n * n + k]
        gemm(b"N", b"N", n, 1, n, -1.0, today + n * n, n, later + last, n, 1.0, rule + last, n)
        if not lu_factor(n, self.matrix, self.pivots):
            return UNDETERMINED
        lu_solve(n, self.width, self.matrix, self.pivots, rule)
        if not isfinite(largest(n * self.width, rule)):
            return UNDETERMINED
        cdef int* links = self.links + LINKS * made
        links[0] = links[1] = links[2] = links[3] = 0
        links[REGIME], links[NEXT], links[LENGTH] = regime, plan, self.links[LINKS * plan + LENGTH] + 1
        self.links[LINKS * plan + regime] = made
        self.count += 1
        return made

    cdef int settle(self, int plan, const double* z) noexcept nogil:
        cdef int k, j, i, best, revised
        for k in range(self.iterations):
            revised = self.corrected(plan, z)
            if revised == plan or revised < 0:
                return revised
            self.tried[k], self.misses[k] = plan, self.miss
            for j in range(k):
                if self.tried[j] == revised:
                    best = j
                    for i in range(j, k + 1):
                        best = i if self.misses[i] < self.misses[best] else best
                    return self.tried[best] if self.accept_cycles else CYCLE
            plan = revised
        return UNSETTLED

    cdef int corrected(self, int plan, const double* z) noexcept nogil:
        """Follow `plan`, and switch each constraint wherever its condition fails.

        `miss` is then the largest violation, and `margin` how far today is from binding a slack constraint.
        """
        cdef int t, i, j, k, regime, binds, at = plan, n = self.n, m = self.tested
        cdef int periods = min(max(self.ahead, 2 * self.links[LINKS * plan + LENGTH]), self.longest)
        cdef int relaxed[2]
        cdef const double* rule
        cdef double* now = self.now
        cdef double weight
        relaxed[0] = relaxed[1] = -1
        self.miss, self.margin = 0.0, INFINITY
        copy(self.width - 1, z, self.before)
        for t in range(periods):
            rule, regime = self.rule(at), self.today(at)
            for i in range(m):
                now[i] = rule[i + n * (self.width - 1)]
            for j in range(self.ns if t else self.width - 1):
                weight = self.before[j]
                for i in range(m):
                    now[i] += weight * rule[i + n * j]
            copy(self.ns, now, self.before)
            for i in range(m):
                self.levels[n + self.order[i]] = self.mean[self.order[i]] + now[i]
            self.tests.run(self.levels, NULL, self.parameters, self.mean, self.verdicts, self.scratch)
            for k in range(self.constraints):
                binds = regime >> k & 1
                weight = self.verdicts[4 * k + 2 + binds]
                if not isfinite(weight):
                    return UNTESTABLE
                if t == 0 and not binds:
                    self.margin = min(self.margin, weight)
                if self.verdicts[4 * k + binds] != 0:
                    self.miss = max(self.miss, weight)
                    if binds and self.one_at_a_time:
                        relaxed[k] = t
                    else:
                        regime ^= 1 << k
            self.regimes[t], at = regime, self.following(at)
        for k in range(self.constraints):
            if relaxed[k] >= 0:
                self.regimes[relaxed[k]] ^= 1 << k
        if periods == self.longest and self.regimes[periods - 1] and not self.myopic:
            return ENDLESS
        at = 0
        for t in range(periods - 1, -1, -1):
            if at or self.regimes[t]:
                at = self.preceded(at, self.regimes[t])
        return at
