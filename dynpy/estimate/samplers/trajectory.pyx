"""One trajectory of `nuts`. It holds the GIL between gradients, so it is compiled to let chains run side by side."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, exp, fabs, isfinite, log, log1p

from dynpy.estimate.samplers.unbounded cimport Unbounded
from dynpy.linalg.dense cimport copy, from_array, largest
from dynpy.linalg.loops cimport dot

import numpy as np


cdef class Numbers:
    cdef double* numbers

    def __cinit__(self, size_t count):
        self.numbers = <double*>PyMem_Malloc(count * sizeof(double))
        if self.numbers == NULL:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.numbers)


cdef class Phase(Numbers):
    """`height` is the log density of the coordinates `z`, and `density` that of the values.

    `gradient` is that of the height, and `force` the same once whitened.
    """

    cdef double* z
    cdef double* gradient
    cdef double* force
    cdef double* momentum
    cdef double density, height


cdef class Tree(Numbers):
    """A stretch, from `near` to `far` in the order in which it was made. Its numbers are the sum of its momenta."""

    cdef Phase near, far, chosen
    cdef double log_weight


cdef class Trajectory:
    """`gradient` gives the log density at some values, and its slopes. `factor` whitens the coordinates.

    A step diverges if it gains more energy than `divergence`. `acceptance` is summed over the `steps`.
    """

    cdef object gradient, generator
    cdef Unbounded space
    cdef const double[:, ::1] factor
    cdef double[::1] values, slopes, bends, total
    cdef int size
    cdef double step, divergence, first_energy
    cdef Tree whole
    cdef readonly long steps
    cdef readonly double acceptance
    cdef readonly bint diverged, at_edge

    def __init__(self, gradient, Unbounded space not None, factor, double step, double divergence, generator):
        if factor.shape != (space.size, space.size):
            raise ValueError(f"a point has {space.size} values")
        self.gradient, self.generator, self.space, self.size = gradient, generator, space, space.size
        self.factor, self.step, self.divergence = np.ascontiguousarray(factor, dtype=float), step, divergence
        self.values, self.slopes, self.bends, self.total = np.zeros((4, self.size))

    def begin(self, z, momentum):
        """False if there is no gradient at `z`."""
        cdef Phase start = self.phase_at(z, momentum)
        self.evaluate(start)
        self.plant(start)
        return start.height > -INFINITY

    def resume(self, z, momentum, double density, gradient):
        """Begin where an earlier trajectory ended, as its `chosen` gave it."""
        cdef Phase start = self.phase_at(z, momentum)
        from_array(gradient, self.size, start.gradient)
        self.space.place(start.z, &self.values[0], &self.slopes[0], &self.bends[0])
        self.complete(start, density)
        self.plant(start)

    def run(self, int most):
        """Double the trajectory, either way, until it turns, and return how often.

        A new half is favoured, which moves the chain further.
        """
        cdef Tree half
        cdef bint forwards = True
        cdef int depth
        if self.whole is None:
            raise ValueError("the trajectory has no start")
        for depth in range(most):
            if (self.generator.random() < 0.5) != forwards:
                self.whole.near, self.whole.far, forwards = self.whole.far, self.whole.near, not forwards
            half = self.grow(self.whole.far, self.step if forwards else -self.step, depth)
            if half is None:
                return depth
            if self.happens(half.log_weight - self.whole.log_weight):
                self.whole.chosen = half.chosen
            if self.turns(self.whole, half):
                return depth + 1
            self.extend(self.whole, half)
        return most

    def chosen(self):
        """The draw: its coordinates, values, log density, gradient and energy."""
        if self.whole is None:
            raise ValueError("the trajectory has no start")
        cdef Phase phase = self.whole.chosen
        z, gradient = np.array(<double[:self.size]>phase.z), np.array(<double[:self.size]>phase.gradient)
        return z, self.space.at(z)[0], phase.density, gradient, self.energy(phase)

    cdef Phase new_phase(self):
        cdef Phase phase = Phase(4 * self.size)
        phase.z, phase.gradient = phase.numbers, phase.numbers + self.size
        phase.force, phase.momentum = phase.numbers + 2 * self.size, phase.numbers + 3 * self.size
        return phase

    cdef Phase phase_at(self, z, momentum):
        cdef Phase phase = self.new_phase()
        from_array(z, self.size, phase.z)
        from_array(momentum, self.size, phase.momentum)
        return phase

    cdef int plant(self, Phase start) except -1:
        self.whole, self.first_energy = self.leaf(start, 0.0), self.energy(start)
        return 0

    cdef Tree leaf(self, Phase phase, double log_weight):
        cdef Tree tree = Tree(self.size)
        tree.near = tree.far = tree.chosen = phase
        tree.log_weight = log_weight
        copy(self.size, phase.momentum, tree.numbers)
        return tree

    cdef Tree grow(self, Phase edge, double step, int depth):
        """None if it turns on itself, diverges or leaves the model's domain."""
        if depth == 0:
            return self.leap(edge, step)
        cdef Tree first = self.grow(edge, step, depth - 1)
        cdef Tree second = None if first is None else self.grow(first.far, step, depth - 1)
        if second is None or self.turns(first, second):
            return None
        self.extend(first, second)
        if self.happens(second.log_weight - first.log_weight):
            first.chosen = second.chosen
        return first

    cdef Tree leap(self, Phase edge, double step):
        cdef Phase phase = self.new_phase()
        cdef int i
        for i in range(self.size):
            phase.momentum[i] = edge.momentum[i] + step / 2 * edge.force[i]
        for i in range(self.size):
            phase.z[i] = edge.z[i] + step * dot(self.size, &self.factor[i, 0], phase.momentum)
        self.evaluate(phase)
        self.steps += 1
        if not phase.height > -INFINITY:
            self.at_edge = True
            return None
        for i in range(self.size):
            phase.momentum[i] += step / 2 * phase.force[i]
        cdef double log_weight = self.first_energy - self.energy(phase)
        if not log_weight > -self.divergence:
            self.diverged = True
            return None
        self.acceptance += exp(min(log_weight, 0.0))
        return self.leaf(phase, log_weight)

    cdef int evaluate(self, Phase phase) except -1:
        cdef int i
        self.space.place(phase.z, &self.values[0], &self.slopes[0], &self.bends[0])
        density, found = self.gradient(self.values.base)
        cdef const double[::1] by_values = found
        if by_values.shape[0] != self.size:
            raise ValueError(f"a gradient has {self.size} values")
        for i in range(self.size):
            phase.gradient[i] = by_values[i] * self.slopes[i] + self.bends[i]
        self.complete(phase, density)
        return 0

    cdef void complete(self, Phase phase, double density) noexcept:
        """Given its `gradient`, and with `slopes` at its `z`."""
        cdef int i, j
        phase.density = phase.height = density
        for i in range(self.size):
            phase.height += log(fabs(self.slopes[i]))
            phase.force[i] = 0.0
        for i in range(self.size):
            for j in range(self.size):
                phase.force[j] += phase.gradient[i] * self.factor[i, j]
        if not isfinite(largest(self.size, phase.gradient)):
            phase.height = -INFINITY

    cdef double energy(self, Phase phase) noexcept:
        return dot(self.size, phase.momentum, phase.momentum) / 2 - phase.height

    cdef bint happens(self, double log_chance) except -1:
        return -self.generator.standard_exponential() < log_chance

    cdef void extend(self, Tree first, Tree second) noexcept:
        cdef double a = first.log_weight, b = second.log_weight
        cdef int i
        first.far, first.log_weight = second.far, max(a, b) + log1p(exp(-fabs(a - b)))
        for i in range(self.size):
            first.numbers[i] += second.numbers[i]

    cdef bint turns(self, Tree first, Tree second) noexcept:
        """Over both halves, and over each with the next point of the other, lest a whole orbit pass unseen."""
        if self.faces_back(first.near, second.far, first.numbers, second.numbers):
            return True
        return second.near is not second.far and (
            self.faces_back(first.near, second.near, first.numbers, second.near.momentum)
            or self.faces_back(first.far, second.far, second.numbers, first.far.momentum)
        )

    cdef bint faces_back(self, Phase one, Phase other, const double* momenta, const double* more) noexcept:
        """Whether either end of a stretch moves against the sum of its momenta."""
        cdef int i
        cdef double* total = &self.total[0]
        for i in range(self.size):
            total[i] = momenta[i] + more[i]
        return dot(self.size, one.momentum, total) <= 0 or dot(self.size, other.momentum, total) <= 0
