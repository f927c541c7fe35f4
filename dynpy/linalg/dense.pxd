cdef class Arena:
    cdef list arrays
    cdef double* doubles(self, Py_ssize_t count) except NULL
    cdef int* integers(self, Py_ssize_t count) except NULL
    cdef double* copy_doubles(self, values) except NULL
    cdef int* copy_integers(self, values) except NULL


cdef void gemm(
    char transpose_a, char transpose_b, int m, int n, int k,
    double alpha, const double* a, int lda, const double* b, int ldb, double beta, double* c, int ldc,
) noexcept nogil
cdef bint lu_factor(int n, double* a, int* pivots) noexcept nogil
cdef void lu_solve(int n, int columns, const double* lu, const int* pivots, double* b) noexcept nogil
cdef double lu_condition(int n, const double* lu, double norm, double* work, int* iwork) noexcept nogil
cdef bint cholesky(int n, double* a, double tolerance) noexcept nogil
cdef bint whiten(int n, double* factor, double tolerance, double* whitener) noexcept nogil
cdef void flush(Py_ssize_t count, const double* source, double* target) noexcept nogil
cdef double largest(Py_ssize_t count, const double* values) noexcept nogil
cdef double one_norm(int n, const double* a) noexcept nogil
cdef void copy(Py_ssize_t count, const double* source, double* target) noexcept nogil
cdef void clear(Py_ssize_t count, double* target) noexcept nogil
cdef object to_array(const double* values, int rows, int columns)
cdef int from_array(values, Py_ssize_t count, double* target) except -1
