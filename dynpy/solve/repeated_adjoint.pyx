"""The steps of `repeated` backwards: from a function's slopes by the solution to its slopes by the parameters.

Whatever a search or Newton's method found moves as the implicit function theorem says.
"""

from libc.math cimport INFINITY, fabs, sin

from dynpy.linalg.dense cimport Arena, clear, copy, gemm, largest, lu_factor, lu_solve
from dynpy.linalg.loops cimport add_block
from dynpy.solve.finder cimport Finder

import numpy as np


cdef class Conditions:
    """Those of one search, whose unknowns begin at the slot `first`."""


cdef Conditions linked(Finder finder, moves, Conditions following):
    """Every search at or under `finder`, and after it."""
    if finder is None:
        return following
    cdef Conditions link = Conditions()
    link.pullback, link.first = Pullback(finder.conditions, False, moves, True), finder.search.unknowns[0].slot
    link.following = linked(finder.inner, moves, linked(finder.following, moves, following))
    return link


cdef class SolverAdjoint:
    """Only what the parameters numbered in `moving` reach is differentiated. `moves` marks the parameters reached."""

    def __init__(self, RepeatedSolver solver, moving):
        cdef int k, n = solver.n, declared = solver.declared, count = solver.parameter_count
        self.solver, self.quadratic = solver, QuadraticAdjoint(solver.quadratic)
        moves, variables = np.isin(np.arange(count), list(moving)), np.ones(declared, dtype=bool)
        if solver.block is not None:
            if not solver.block.keeps_roots:
                self.conditions, self.slots = linked(solver.block.first, moves, None), solver.block.sizes[3]
            self.block = Pullback(solver.block.block, False, moves, self.slots > 0)
            moves = self.block.moves[declared:].copy()
        if solver.has_block:
            variables = self.block.moves[:declared]
        else:
            calibrated = [solver.calibrated[k] for k in range(solver.unknowns - declared)]
            moves[calibrated] = False
            self.equations = Pullback(solver.static_residual, False, moves, False)
            self.targets = Pullback(solver.conditions, False, moves, False) if calibrated else None
            moves[calibrated] = True
        self.moves, self.auxiliary = moves, Pullback(solver.auxiliary, variables, moves, False)
        variables = np.concatenate([variables, self.auxiliary.moves])
        self.jacobian = Pullback(solver.dynamic_jacobian, np.tile(variables, 3), moves, variables)
        cdef int size = max(self.slots, 0 if solver.has_block else solver.unknowns)
        cdef Arena arena = Arena()
        self.arena, self.entries = arena, arena.copy_integers([*np.flatnonzero(self.jacobian.moves), -1])
        self.given, self.by_parameters, self.by_levels = arena.doubles(count), arena.doubles(count), arena.doubles(n)
        self.scales, self.multipliers = arena.doubles(max(n, size)), arena.doubles(size)
        self.matrix, self.pivots = arena.doubles(size * size), arena.integers(size)
        self.crossed = arena.doubles(count * self.slots)

    cdef bint run(self) noexcept nogil:
        """Right after the solver has succeeded. False if this point has no exact derivative."""
        cdef int n = self.solver.n, declared = self.solver.declared, count = self.solver.parameter_count
        copy(n * self.quadratic.width, self.solver.quadratic.rule, self.quadratic.rule)
        if self.solver.loglinear:
            self.through_logs()
        if not self.quadratic.run():
            return False
        self.through_jacobian()
        copy(n - declared, self.by_levels + declared, self.auxiliary.weights)
        self.auxiliary.run(self.solver.dated, self.solver.shocks, self.solver.parameters, NULL)
        add(declared, 1.0, self.auxiliary.by_y, self.by_levels)
        add(count, 1.0, self.auxiliary.by_p, self.by_parameters)
        return (self.solver.has_block or self.through_newton()) and (self.block is None or self.through_block())

    cdef void through_logs(self) noexcept nogil:
        """Restate the rule and the slopes in levels, which the solver still has in `dated`."""
        cdef int i, j, n = self.solver.n, ns = self.quadratic.ns
        cdef const int* lagged = self.solver.quadratic.lagged
        cdef double* rule = self.quadratic.rule
        cdef double* by_rule = self.quadratic.by_rule
        cdef double ratio
        for i in range(n):
            self.scales[i] = self.solver.dated[i] if self.solver.loggable[i] else 1.0
        for j in range(self.quadratic.width):
            for i in range(n):
                if self.solver.loggable[i]:
                    self.by_levels[i] -= by_rule[i + j * n] * rule[i + j * n]
                if j < ns and self.solver.loggable[lagged[j]]:
                    self.by_levels[lagged[j]] += by_rule[i + j * n] * rule[i + j * n]
                ratio = (self.scales[lagged[j]] if j < ns else 1.0) / self.scales[i]
                rule[i + j * n] /= ratio
                by_rule[i + j * n] *= ratio
        for i in range(n):
            self.by_levels[i] /= self.scales[i]

    cdef void through_jacobian(self) noexcept nogil:
        cdef int k, place, n = self.solver.n
        cdef const int* entry = self.entries
        for k in range(self.jacobian.outputs):  # the power of two by which the solver scaled each equation
            place = self.solver.dynamic_places[k]
            if fabs(self.solver.quadratic.system[place]) > 1e-200:
                self.scales[place % n] = self.solver.quadratic.system[place] / self.solver.values[k]
        while entry[0] >= 0:
            place = self.solver.dynamic_places[entry[0]]
            self.jacobian.weights[entry[0]] = self.scales[place % n] * self.quadratic.slope(place % n, place // n)
            entry += 1
        self.jacobian.run(self.solver.dated, self.solver.shocks, self.solver.parameters, self.solver.dated)
        for k in range(3):
            add(n, 1.0, self.jacobian.by_y + k * n, self.by_levels)
        add(n, 1.0, self.jacobian.by_s, self.by_levels)
        add(self.solver.parameter_count, 1.0, self.jacobian.by_p, self.by_parameters)

    cdef bint through_newton(self) noexcept nogil:
        """The unknowns are the variables and then the calibrated parameters, whose values go in the solver's `step`."""
        cdef int k, place, n = self.solver.unknowns, declared = self.solver.declared
        cdef const int* calibrated = self.solver.calibrated
        cdef double* found = self.solver.step
        for k in range(n - declared):
            found[k] = self.solver.parameters[calibrated[k]]
        # A unit root makes the Jacobian singular, which is harmless if no parameter moves any equation.
        for k in range(n):
            self.multipliers[k] = 2.0 + sin(k)
        if self.weigh_equations():
            copy(declared, self.by_levels, self.multipliers)
            for k in range(n - declared):
                self.multipliers[declared + k] = self.by_parameters[calibrated[k]]
            self.solver.static_jacobian.run(
                self.solver.dated, self.solver.shocks, self.solver.parameters, found, self.solver.values,
                self.solver.scratch,
            )
            clear(n * n, self.matrix)
            for k in range(self.solver.static_jacobian.size):
                place = self.solver.static_places[k]
                self.matrix[place // n + place % n * n] = self.solver.values[k]
            if not self.solve_multipliers(n):
                return False
            self.weigh_equations()
            add(self.solver.parameter_count, -1.0, self.equations.by_p, self.by_parameters)
            if self.targets is not None:
                add(self.solver.parameter_count, -1.0, self.targets.by_p, self.by_parameters)
        for k in range(n - declared):
            self.by_parameters[calibrated[k]] = 0.0
        clear(declared, self.by_levels)
        return True

    cdef bint weigh_equations(self) noexcept nogil:
        """Differentiate the equations and targets, weighted by `multipliers`. False if every slope is zero."""
        cdef int declared = self.solver.declared, count = self.solver.parameter_count
        copy(declared, self.multipliers, self.equations.weights)
        self.equations.run(self.solver.dated, self.solver.shocks, self.solver.parameters, NULL)
        if self.targets is not None:
            copy(self.targets.outputs, self.multipliers + declared, self.targets.weights)
            self.targets.run(self.solver.dated, self.solver.shocks, self.solver.parameters, self.solver.step)
            if largest(count, self.targets.by_p) != 0:
                return True
        return largest(count, self.equations.by_p) != 0

    cdef bint through_block(self) noexcept nogil:
        cdef int declared = self.solver.declared, count = self.solver.parameter_count
        cdef const double* slots = self.solver.block.shared.slots
        if self.solver.block.was_backed:
            return False
        copy(declared, self.by_levels, self.block.weights)
        copy(count, self.by_parameters, self.block.weights + declared)
        self.block.run(self.solver.guess, self.solver.shocks, self.given, slots)
        copy(count, self.block.by_p, self.by_parameters)
        return self.slots == 0 or self.through_roots()

    cdef bint through_roots(self) noexcept nogil:
        """However the searches nest, their roots solve all their conditions at once."""
        cdef int n = self.slots, count = self.solver.parameter_count
        differentiate(self.conditions, self)
        copy(n, self.block.by_s, self.multipliers)
        if not self.solve_multipliers(n):
            return False
        gemm(b"N", b"N", count, 1, n, -1.0, self.crossed, count, self.multipliers, n, 1.0, self.by_parameters, count)
        return True

    cdef bint solve_multipliers(self, int n) noexcept nogil:
        """`matrix` has a column for each equation. False if it is singular, whatever the units."""
        cdef int i, j
        cdef double top, low = INFINITY
        for j in range(n):
            self.scales[j] = largest(n, self.matrix + j * n)
            for i in range(n):
                self.matrix[i + j * n] /= self.scales[j]
        for i in range(n):
            top = 0.0
            for j in range(n):
                top = max(top, fabs(self.matrix[i + j * n]))
            self.multipliers[i] /= top
            for j in range(n):
                self.matrix[i + j * n] /= top
        if not lu_factor(n, self.matrix, self.pivots):
            return False
        lu_solve(n, 1, self.matrix, self.pivots, self.multipliers)
        for j in range(n):
            self.multipliers[j] /= self.scales[j]
            low = min(low, fabs(self.matrix[j + j * n]))
        return low > 1e-12


cdef void differentiate(Conditions link, SolverAdjoint adjoint) noexcept nogil:
    """For each condition, a column of `matrix` with its slopes by the roots, and of `crossed` by the parameters."""
    cdef int k, n = adjoint.slots, count = adjoint.solver.parameter_count
    if link is None:
        return
    for k in range(link.pullback.outputs):
        link.pullback.weights[k] = 1.0
        link.pullback.run(adjoint.solver.guess, adjoint.solver.shocks, adjoint.given, adjoint.solver.block.shared.slots)
        link.pullback.weights[k] = 0.0
        copy(n, link.pullback.by_s, adjoint.matrix + (link.first + k) * n)
        copy(count, link.pullback.by_p, adjoint.crossed + (link.first + k) * count)
    differentiate(link.following, adjoint)


cdef inline void add(int count, double weight, const double* source, double* target) noexcept nogil:
    add_block(count, 1, weight, source, count, target, count)
