"""From parameters to the first-order solution without the GIL, for work that solves one model many times.

It only says whether it succeeded. The slower functions beside it say why not.
"""

from libc.math cimport isfinite, log

from dynpy.linalg.dense cimport Arena, clear, copy, from_array, gemm, largest, lu_factor, lu_solve
from dynpy.linalg.quadratic cimport SOLVED

import numpy as np

from dynpy.solve.first_order import quadratic_solver, system_columns
from dynpy.solve.procedures import block_runner
from dynpy.solve.ramsey import needs_search

cdef enum:
    MOST_ITERATIONS = 100
    MOST_HALVINGS = 30


cdef class RepeatedSolver:
    """Only the parameters numbered in `moving` may change between calls.

    Newton's method always starts from `steady`, so a result never depends on earlier calls, and it takes no step if
    nothing has moved the steady state. Doubling likewise starts from the solution at `steady`. The block's searches
    run once, unless a moving parameter reaches them. If a planner's steady state moves, the block gives only the
    parameters that it sets, and Newton's method the variables.
    """

    def __init__(self, model, steady, moving, steady_options, options):
        structure = model.structure
        targets, block = structure.targets, structure.steady_state_block
        self.static_residual, self.dynamic_jacobian = model.static_residual, model.dynamic_jacobian
        self.static_jacobian = model.targets_jacobian if targets else model.static_jacobian
        self.auxiliary = model.auxiliary
        self.block = block_runner(model, steady, moving) if block else None
        calibrated = [structure.parameters.index(unknown.name) for unknown in targets.unknowns] if targets else []
        if targets:
            self.settings, self.conditions = model.searches[0]
        cdef int declared = len(structure.variables), n = len(structure.all_variables)
        self.declared, self.n, self.parameter_count = declared, n, len(structure.parameters)
        cdef int unknowns = declared + len(calibrated), longest = max(n, unknowns)
        self.unknowns, self.has_block = unknowns, block is not None and not needs_search(model, steady, moving)
        self.check_block, self.tolerance = steady_options.check, steady_options.tolerance
        self.loglinear = options.loglinear
        self.quadratic = quadratic_solver(structure, options)
        column_in_system = np.full(model.dynamic_pattern.shape[1], -1)
        columns = system_columns(structure)
        column_in_system[columns] = np.arange(len(columns))
        cdef Arena arena = Arena()
        self.arena = arena
        static, dynamic = model.targets_pattern if targets else model.static_pattern, model.dynamic_pattern
        self.static_places = arena.copy_integers(static.rows + unknowns * static.columns)
        self.dynamic_places = arena.copy_integers(dynamic.rows + n * column_in_system[dynamic.columns])
        self.loggable, self.pivots = arena.copy_integers(structure.loggable), arena.integers(unknowns)
        self.guess = arena.copy_doubles(np.concatenate([steady.variables, steady.parameters[calibrated]]))
        self.shocks, self.calibrated = arena.copy_doubles(steady.shocks), arena.copy_integers(calibrated)
        self.parameters = arena.doubles(self.parameter_count)
        self.levels, self.dated = arena.doubles(longest), arena.doubles(3 * n)
        self.values = arena.doubles(max([len(program.results) for program in model.programs]))
        self.scratch = arena.doubles(max([len(program.steps) for program in model.programs]))
        self.residual, self.step, self.trial = arena.doubles(longest), arena.doubles(longest), arena.doubles(longest)
        self.jacobian, self.factors = arena.doubles(unknowns * unknowns), arena.doubles(unknowns * unknowns)
        from_array(steady.parameters, self.parameter_count, self.parameters)
        if self.solve():
            copy(self.quadratic.nf * self.quadratic.ns, self.quadratic.x, self.quadratic.anchor)

    cdef bint solve(self) noexcept nogil:
        cdef int k, n = self.n
        cdef double* system = self.quadratic.system
        if self.block is not None and not self.has_block:
            if not self.block.run(self.guess, self.shocks, self.parameters, self.values):
                return False
            copy(self.parameter_count, self.values + self.declared, self.parameters)
        if not (self.from_block() if self.has_block else self.by_newton() and self.with_targets()):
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
        if not self.block.run(self.guess, self.shocks, self.parameters, self.values):
            return False
        copy(self.declared, self.values, self.levels)
        copy(self.parameter_count, self.values + self.declared, self.parameters)
        if not isfinite(largest(self.declared, self.levels)):
            return False
        if self.check_block:
            self.misfit(self.levels)
            return largest(self.declared, self.residual) <= self.tolerance
        return True

    cdef double misfit(self, const double* levels) noexcept nogil:
        """Fill `residual`, and return its sum of squares. The calibrated parameters follow the variables."""
        cdef double total = 0.0
        cdef int i, split = self.declared
        if self.unknowns > split:
            for i in range(split, self.unknowns):
                self.parameters[self.calibrated[i - split]] = levels[i]
            self.conditions.run(
                levels, self.shocks, self.parameters, levels + split, self.residual + split, self.scratch
            )
        self.static_residual.run(levels, self.shocks, self.parameters, NULL, self.residual, self.scratch)
        for i in range(self.unknowns):
            total += self.residual[i] * self.residual[i]
        return total

    cdef bint with_targets(self) noexcept nogil:
        """Keep the calibrated parameters that Newton's method found, if they are inside their bounds."""
        cdef int i
        cdef const double* found = self.levels + self.declared
        if self.unknowns > self.declared:
            self.settings.run(self.levels, self.shocks, self.parameters, found, self.values, self.scratch)
        for i in range(self.unknowns - self.declared):
            self.parameters[self.calibrated[i]] = found[i]
            if not self.values[3 * i + 1] <= found[i] <= self.values[3 * i + 2]:
                return False
        return True

    cdef bint by_newton(self) noexcept nogil:
        """Newton's method with step halving, and a damped least-squares step where the plain one fails."""
        cdef int i, k, attempt, _iteration, _halving, n = self.unknowns
        cdef double length, before, after = 0.0
        copy(n, self.guess, self.levels)
        before = self.misfit(self.levels)
        if not isfinite(before):
            return False
        for _iteration in range(MOST_ITERATIONS):
            if largest(n, self.residual) <= 1e-13:
                return True
            self.static_jacobian.run(
                self.levels, self.shocks, self.parameters, self.levels + self.declared, self.values, self.scratch
            )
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
        cdef int i, n = self.unknowns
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
