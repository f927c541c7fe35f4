"""The loops of a simulation: the monomials of many points, and a polynomial map iterated over time."""

from dynpy.linalg.dense cimport gemm
from dynpy.linalg.memory cimport address

import math

import numpy as np


def monomials(points, int degree):
    """For each row of `points`, its products of one up to `degree` entries.

    Those of lower degree come first, and within a degree the non-decreasing tuples are in lexicographic order.
    """
    points = np.ascontiguousarray(points, dtype=float)
    cdef Py_ssize_t k, count = len(points), width = monomial_count(points.shape[1], degree)
    cdef int size = points.shape[1]
    products = np.empty((count, width))
    cdef double* z = <double*>address(points)
    cdef double* out = <double*>address(products)
    with nogil:
        for k in range(count):
            expand(size, degree, z + k * size, out + k * width)
    return products


def iterate(coefficients, int degree, points):
    """Add `coefficients` times the monomials of each period's point to the first entries of the next, in place.

    `points` is periods x paths x entries, and the paths move together.
    """
    coefficients = np.ascontiguousarray(coefficients, dtype=float)
    cdef Py_ssize_t _period, k, periods = len(points), paths = points.shape[1]
    cdef int size = points.shape[2], moved = len(coefficients), width = monomial_count(size, degree)
    if points.dtype != float or not points.flags.carray or moved > size or coefficients.shape[1] != width:
        raise ValueError("the points must be contiguous doubles that fit the coefficients")
    products = np.empty((paths, width))
    cdef double* z = <double*>address(points)
    cdef double* weights = <double*>address(coefficients)
    cdef double* terms = <double*>address(products)
    with nogil:
        for _period in range(periods - 1):
            for k in range(paths):
                expand(size, degree, z + k * size, terms + k * width)
            z += paths * size
            gemm(b"T", b"N", moved, paths, width, 1.0, weights, width, terms, width, 1.0, z, size)


cdef Py_ssize_t monomial_count(int size, int degree) except -1:
    if not 1 <= degree <= 3:
        raise ValueError("the degree is 1, 2 or 3")
    return math.comb(size + degree, degree) - 1


cdef inline void expand(int size, int degree, const double* z, double* out) noexcept nogil:
    """The monomials that start with entry i are that entry times a tail of those of the degree below."""
    cdef double* lower = out
    cdef double factor
    cdef Py_ssize_t i, j, tail
    cdef int power
    for i in range(size):
        out[i] = z[i]
    out += size
    for power in range(2, degree + 1):
        tail = out - lower
        for i in range(size):
            factor = z[i]
            for j in range(tail):
                out[j] = factor * lower[j]
            out += tail
            j = 1 if power == 2 else size - i
            lower += j
            tail -= j
