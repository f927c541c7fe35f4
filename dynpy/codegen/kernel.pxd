ctypedef void (*Function)(
    const double* y, const double* x, const double* p, const double* s, double* out, double* t
) noexcept nogil


cdef class Kernel:
    cdef readonly int size, scratch_size
    cdef readonly tuple input_sizes
    cdef const int[:, ::1] steps
    cdef const int[::1] results
    cdef const double[::1] constants
    cdef Function native
    cdef object owner

    cdef void run(
        self, const double* y, const double* x, const double* p, const double* s, double* out, double* t
    ) noexcept nogil
