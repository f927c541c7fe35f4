from dynpy.codegen.kernel cimport Kernel
from dynpy.linalg.dense cimport Arena


cdef struct Shared:
    # What the kernels of every search read, and the trials that are left.
    const double* y
    const double* x
    const double* p
    double* slots
    double* scratch
    long budget


cdef class Finder:
    cdef Arena arena
    cdef Shared* shared
    cdef Kernel settings, conditions
    cdef readonly Finder inner, following
    cdef readonly object search
    cdef readonly bint failed, had_value
    cdef bint scans
    cdef int n
    cdef int* pivots
    cdef double* point
    cdef double* given
    cdef double* residual
    cdef double* base
    cdef double* step
    cdef double* next_step
    cdef double* units
    cdef double* jacobian

    cdef bint find_all(self) noexcept nogil
    cdef bint find(self) noexcept nogil
    cdef bint evaluate(self) noexcept nogil
    cdef double at(self, double value) noexcept nogil
    cdef bint scan(self) noexcept nogil
    cdef bint in_cell(self, double a, double fa, double b, double fb) noexcept nogil
    cdef bint refine(self, double a, double fa, double b, double fb) noexcept nogil
    cdef bint newton(self) noexcept nogil
    cdef bint differentiate(self) noexcept nogil
    cdef double length_of(self, const double* step) noexcept nogil


cdef Finder chain(model, searches, Shared* shared)
