"""Dense building blocks without the GIL. Every matrix is stored by columns, and any size may be zero."""

from libc.math cimport NAN, fabs, sqrt
from libc.string cimport memcpy, memset
from scipy.linalg.cython_blas cimport dgemm
from scipy.linalg.cython_lapack cimport dgecon, dgetrf, dgetrs

import numpy as np


cdef class Arena:
    """Owns the work arrays of one solver, which are zero at first and live as long as it does."""

    def __cinit__(self):
        self.arrays = []

    cdef double* doubles(self, Py_ssize_t count) except NULL:
        cdef double[::1] view = np.zeros(count + 1)
        self.arrays.append(view)
        return &view[0]

    cdef int* integers(self, Py_ssize_t count) except NULL:
        cdef int[::1] view = np.zeros(count + 1, dtype=np.intc)
        self.arrays.append(view)
        return &view[0]

    cdef double* copy_doubles(self, values) except NULL:
        cdef double[::1] view = np.append(np.ravel(values, order="F"), 0).astype(float)
        self.arrays.append(view)
        return &view[0]

    cdef int* copy_integers(self, values) except NULL:
        cdef int[::1] view = np.append(np.ravel(values, order="F"), 0).astype(np.intc)
        self.arrays.append(view)
        return &view[0]


cdef void gemm(
    char transpose_a, char transpose_b, int m, int n, int k,
    double alpha, const double* a, int lda, const double* b, int ldb, double beta, double* c, int ldc,
) noexcept nogil:
    """C (m x n) = alpha op(A) op(B) + beta C, where op(A) is m x k."""
    if m == 0 or n == 0:
        return
    lda, ldb = max(lda, 1), max(ldb, 1)
    dgemm(&transpose_a, &transpose_b, &m, &n, &k, &alpha, <double*>a, &lda, <double*>b, &ldb, &beta, c, &ldc)


cdef bint lu_factor(int n, double* a, int* pivots) noexcept nogil:
    """False if a pivot is exactly zero."""
    cdef int info = 0
    if n:
        dgetrf(&n, &n, a, &n, pivots, &info)
    return info == 0


cdef void lu_solve(int n, int columns, const double* lu, const int* pivots, double* b) noexcept nogil:
    """B (n x columns) = inverse(A) B."""
    cdef int info = 0
    if n and columns:
        dgetrs(b"N", &n, &columns, <double*>lu, &n, <int*>pivots, b, &n, &info)


cdef double lu_condition(int n, const double* lu, double norm, double* work, int* iwork) noexcept nogil:
    """The reciprocal condition number, given the one-norm before factoring. `work` holds 4n numbers."""
    cdef int info = 0
    cdef double reciprocal = 1.0
    if n:
        dgecon(b"1", &n, <double*>lu, &n, &norm, &reciprocal, work, iwork, &info)
    return reciprocal


cdef bint cholesky(int n, double* a, double tolerance) noexcept nogil:
    """Overwrite the lower triangle with L, where A = L L'.

    False if a pivot is not above `tolerance` times its diagonal entry, a test that units do not affect.
    """
    cdef int i, j, k
    cdef double pivot, entry
    for j in range(n):
        pivot = a[j + j * n]
        for k in range(j):
            pivot -= a[j + k * n] * a[j + k * n]
        if not (pivot > tolerance * a[j + j * n] and pivot > 0):
            return False
        pivot = sqrt(pivot)
        a[j + j * n] = pivot
        pivot = 1.0 / pivot
        for i in range(j + 1, n):
            entry = a[i + j * n]
            for k in range(j):
                entry -= a[i + k * n] * a[j + k * n]
            a[i + j * n] = entry * pivot
    return True


cdef double largest(Py_ssize_t count, const double* values) noexcept nogil:
    """The largest absolute value, or NaN if there is a NaN."""
    cdef double top = 0.0, size
    cdef Py_ssize_t i
    for i in range(count):
        size = fabs(values[i])
        if not size <= top:
            if size != size:
                return NAN
            top = size
    return top


cdef double one_norm(int n, const double* a) noexcept nogil:
    """The largest absolute column sum of a square matrix, or NaN."""
    cdef double top = 0.0, total
    cdef int i, j
    for j in range(n):
        total = 0.0
        for i in range(n):
            total += fabs(a[i + j * n])
        if total != total:
            return NAN
        top = max(top, total)
    return top


cdef void copy(Py_ssize_t count, const double* source, double* target) noexcept nogil:
    memcpy(target, source, count * sizeof(double))


cdef void clear(Py_ssize_t count, double* target) noexcept nogil:
    memset(target, 0, count * sizeof(double))


cdef object to_array(const double* values, int rows, int columns):
    cdef double[::1] flat = np.empty(<Py_ssize_t>rows * columns)
    copy(flat.shape[0], values, &flat[0])
    return np.asarray(flat).reshape((rows, columns), order="F")
