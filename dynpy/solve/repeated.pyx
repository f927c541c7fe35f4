"""From parameters to the first-order solution without the GIL, for work that solves one model many times.

It only says whether it succeeded. The slower functions beside it say why not.
"""

from libc.math cimport isfinite, log

from dynpy.linalg.dense cimport Arena, clear, copy, gemm, largest, lu_factor, lu_solve
from dynpy.linalg.quadratic cimport SOLVED, QuadraticSolver

import numpy as np

from dynpy.solve.first_order import system_columns

cdef enum:
    MOST_ITERATIONS = 100
    MOST_HALVINGS = 30


cdef class RepeatedSolver:
    """Newton's method always starts from `guess`, so a result never depends on earlier calls."""

    def __init__(self, model, guess, shocks, steady_options, options):
        structure = model.structure
        self.static_residual, self.static_jacobian = model.static_residual, model.static_jacobian
        self.dynamic_jacobian, self.block, self.auxiliary = model.dynamic_jacobian, model.steady_state, model.auxiliary
        cdef int declared = len(structure.variables), n = len(structure.all_variables)
        self.declared, self.n, self.parameter_count = declared, n, len(structure.parameters)
        self.has_block = structure.steady_state_block is not None
        self.check_block, self.tolerance = steady_options.check, steady_options.tolerance
        self.loglinear = options.loglinear
        self.quadratic = QuadraticSolver(n, structure.states, structure.forward, len(shocks), options.qz_criterium)
        column_in_system = np.full(model.dynamic_pattern.shape[1], -1)
        columns = system_columns(structure)
        column_in_system[columns] = np.arange(len(columns))
        cdef Arena arena = Arena()
        self.arena = arena
        static, dynamic = model.static_pattern, model.dynamic_pattern
        self.static_places = arena.copy_integers(static.rows + declared * static.columns)
        self.dynamic_places = arena.copy_integers(dynamic.rows + n * column_in_system[dynamic.columns])
        self.loggable, self.pivots = arena.copy_integers(structure.loggable), arena.integers(declared)
        self.guess, self.shocks = arena.copy_doubles(guess), arena.copy_doubles(shocks)
        self.parameters = arena.doubles(self.parameter_count)
        self.levels, self.dated = arena.doubles(n), arena.doubles(3 * n)
        self.values = arena.doubles(max([len(program.results) for program in model.programs]))
        self.scratch = arena.doubles(max([len(program.steps) for program in model.programs]))
        self.residual, self.step, self.trial = arena.doubles(n), arena.doubles(n), arena.doubles(n)
        self.jacobian, self.factors = arena.doubles(declared * declared), arena.doubles(declared * declared)

    cdef bint solve(self) noexcept nogil:
        cdef int k, n = self.n
        cdef double* system = self.quadratic.system
        if not (self.from_block() if self.has_block else self.by_newton()):
            return False
        self.auxiliary.run(self.levels, self.shocks, self.parameters, NULL, self.levels + self.declared, self.scratch)
        for k in range(3):
            copy(n, self.levels, self.dated + k * n)
        self.dynamic_jacobian.run(self.dated, self.shocks, self.parameters, self.levels, self.values, self.scratch)
        clear(self.quadratic.d + n * self.quadratic.ne - system, system)
        for k in range(self.dynamic_jacobian.size):
            system[self.dynamic_places[k]] = self.values[k]
        if self.quadratic.solve(True) != SOLVED:
            return False
        return self.take_logs() if self.loglinear else True

    cdef bint from_block(self) noexcept nogil:
        self.block.run(self.guess, self.shocks, self.parameters, NULL, self.values, self.scratch)
        copy(self.declared, self.values, self.levels)
        copy(self.parameter_count, self.values + self.declared, self.parameters)
        if not isfinite(largest(self.declared, self.levels)):
            return False
        if self.check_block:
            self.misfit(self.levels)
            return largest(self.declared, self.residual) <= self.tolerance
        return True

    cdef double misfit(self, const double* levels) noexcept nogil:
        """Fill `residual`, and return its sum of squares."""
        cdef double total = 0.0
        cdef int i
        self.static_residual.run(levels, self.shocks, self.parameters, NULL, self.residual, self.scratch)
        for i in range(self.declared):
            total += self.residual[i] * self.residual[i]
        return total

    cdef bint by_newton(self) noexcept nogil:
        """Newton's method with step halving, and a damped least-squares step where the plain one fails."""
        cdef int i, k, attempt, _iteration, _halving, n = self.declared
        cdef double length, before, after = 0.0
        copy(n, self.guess, self.levels)
        before = self.misfit(self.levels)
        if not isfinite(before):
            return False
        for _iteration in range(MOST_ITERATIONS):
            if largest(n, self.residual) <= 1e-13:
                return True
            self.static_jacobian.run(self.levels, self.shocks, self.parameters, NULL, self.values, self.scratch)
            clear(n * n, self.jacobian)
            for k in range(self.static_jacobian.size):
                self.jacobian[self.static_places[k]] = self.values[k]
            for attempt in range(2):
                after = before
                if self.direction(attempt == 1):
                    if largest(n, self.step) <= 1e-13 * largest(n, self.levels):
                        break
                    length = 1.0
                    for _halving in range(MOST_HALVINGS):
                        for i in range(n):
                            self.trial[i] = self.levels[i] - length * self.step[i]
                        after = self.misfit(self.trial)
                        if after < before:
                            break
                        length *= 0.5
                    if after < before:
                        break
                    self.misfit(self.levels)
            if not after < before:
                break
            copy(n, self.trial, self.levels)
            before = after
        # A small residual where progress has stopped is rounding. The looser `tolerance` is for closed forms.
        return largest(n, self.residual) <= min(self.tolerance, 1e-9 * (1.0 + largest(n, self.levels)))

    cdef bint direction(self, bint damped) noexcept nogil:
        """step = inverse(J) r or, if damped, inverse(J'J + mu I) J' r."""
        cdef int i, n = self.declared
        cdef double damping
        if damped:
            gemm(b"T", b"N", n, n, n, 1.0, self.jacobian, n, self.jacobian, n, 0.0, self.factors, n)
            gemm(b"T", b"N", n, 1, n, 1.0, self.jacobian, n, self.residual, n, 0.0, self.step, n)
            damping = 1e-12 * largest(n * n, self.factors)
            for i in range(n):
                self.factors[i + i * n] += damping
        else:
            copy(n * n, self.jacobian, self.factors)
            copy(n, self.residual, self.step)
        if not lu_factor(n, self.factors, self.pivots):
            return False
        lu_solve(n, 1, self.factors, self.pivots, self.step)
        return largest(n, self.step) < 1e8 * (1.0 + largest(n, self.levels))

    cdef bint take_logs(self) noexcept nogil:
        """Restate the rule in deviations of logs, and `levels` in logs."""
        cdef int i, j, n = self.n, ns = self.quadratic.ns
        cdef double* rule = self.quadratic.rule
        cdef double* scale = self.trial
        for i in range(n):
            scale[i] = self.levels[i] if self.loggable[i] else 1.0
            if not scale[i] > 0:
                return False
            if self.loggable[i]:
                self.levels[i] = log(scale[i])
        for j in range(ns + self.quadratic.ne):
            for i in range(n):
                rule[i + j * n] *= (scale[self.quadratic.lagged[j]] if j < ns else 1.0) / scale[i]
        return True
