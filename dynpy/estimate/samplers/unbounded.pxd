cdef class Unbounded:
    cdef readonly object is_bounded
    cdef tuple bounds
    cdef const double[::1] origin, width
    cdef const int[::1] sides
    cdef int size

    cdef void place(self, const double* z, double* values, double* slopes, double* bends) noexcept nogil
