cdef bint doubling(int n, double* a, double* p, double* work) noexcept nogil
