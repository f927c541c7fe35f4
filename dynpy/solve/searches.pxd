from dynpy.codegen.kernel cimport Kernel
from dynpy.linalg.dense cimport Arena
from dynpy.solve.finder cimport Finder, Shared


cdef class BlockRunner:
    cdef Arena arena
    cdef Shared shared
    cdef Kernel block
    cdef Finder first
    cdef bint keeps_roots, has_roots
    # Whether the last answer came from a steady-state file, and not from the formulas.
    cdef bint was_backed
    cdef tuple sizes

    cdef bint run(self, const double* y, const double* x, const double* p, double* out) noexcept nogil
