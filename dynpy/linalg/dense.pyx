"""Dense building blocks without the GIL. Every matrix is stored by columns, and any size may be zero.

Small matrices go to the loops of `vectors`, if the processor can run them. The rest go to BLAS or to plain loops.
"""

from libc.math cimport NAN, fabs, sqrt
from libc.string cimport memcpy, memset
from scipy.linalg.cython_blas cimport dgemm
from scipy.linalg.cython_lapack cimport dgecon, dgetrf, dgetrs

from dynpy.linalg.vectors cimport MOST_ROWS, Product, tally, wide

import numpy as np

# Up to SMALL rows, LAPACK's LU spends most of its time on packing, and plain loops that skip zeros are faster.
cdef enum:
    SMALL = 96
    PANEL = 16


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
    cdef Product product
    if m == 0 or n == 0:
        return
    tally(2, m, n, k)
    if wide and transpose_a == b"N" and m <= MOST_ROWS and k <= 4 * MOST_ROWS:
        product.k, product.lda, product.ldc, product.alpha, product.beta = k, lda, ldc, alpha, beta
        product.down, product.across = 1 if transpose_b == b"N" else ldb, ldb if transpose_b == b"N" else 1
        wide.multiply(&product, m, n, a, b, c)
        return
    lda, ldb = max(lda, 1), max(ldb, 1)
    dgemm(&transpose_a, &transpose_b, &m, &n, &k, &alpha, <double*>a, &lda, <double*>b, &ldb, &beta, c, &ldc)


cdef bint lu_factor(int n, double* a, int* pivots) noexcept nogil:
    """In LAPACK's layout. False if a pivot is exactly zero."""
    cdef Py_ssize_t i, j, k, best
    cdef int info = 0
    cdef double top, weight
    cdef double* column
    cdef double* other
    tally(2.0 / 3, n, n, n)
    if wide and n <= MOST_ROWS and wide.lu_factor(n, a, pivots):
        return True
    if n > SMALL:
        dgetrf(&n, &n, a, &n, pivots, &info)
        return info == 0
    for k in range(n):
        column = a + k * n
        best, top = k, fabs(column[k])
        for i in range(k + 1, n):
            if fabs(column[i]) > top:
                best, top = i, fabs(column[i])
        pivots[k] = best + 1
        if top == 0:
            info = 1
            continue
        if best != k:
            for j in range(n):
                a[k + j * n], a[best + j * n] = a[best + j * n], a[k + j * n]
        weight = 1.0 / column[k]
        for i in range(k + 1, n):
            column[i] *= weight
        for j in range(k + 1, n):
            other = a + j * n
            weight = other[k]
            if weight != 0:
                for i in range(k + 1, n):
                    other[i] -= weight * column[i]
    return info == 0


cdef void lu_solve(int n, int columns, const double* lu, const int* pivots, double* b) noexcept nogil:
    """B (n x columns) = inverse(A) B."""
    cdef int info = 0
    if n == 0 or columns == 0:
        return
    tally(2, n, n, columns)
    if wide and n <= MOST_ROWS:
        wide.lu_solve(n, columns, lu, pivots, b)
    elif n <= SMALL and columns > 2:
        solve_by_panels(n, columns, lu, pivots, b)
    else:
        dgetrs(b"N", &n, &columns, <double*>lu, &n, <int*>pivots, b, &n, &info)


cdef void solve_by_panels(int n, int columns, const double* lu, const int* pivots, double* b) noexcept nogil:
    """Substitute in PANEL columns at a time, held by rows, and visit only the factors' nonzero entries."""
    cdef double panel[SMALL * PANEL]
    cdef unsigned char nonzero[SMALL * SMALL]
    cdef int order[SMALL]
    cdef int starts[2 * SMALL + 1]
    cdef Py_ssize_t i, j, k, width, count = 0, first = 0
    for i in range(n):
        order[i] = i
    for i in range(n):
        order[i], order[pivots[i] - 1] = order[pivots[i] - 1], order[i]
        starts[2 * i] = count
        for k in range(i):
            nonzero[count] = k
            count += lu[i + k * n] != 0
        starts[2 * i + 1] = count
        for k in range(n - 1, i, -1):
            nonzero[count] = k
            count += lu[i + k * n] != 0
    starts[2 * n] = count
    while first < columns:
        width = min(<Py_ssize_t>PANEL, columns - first)
        if width < PANEL:
            clear(n * PANEL, panel)
        for j in range(width):
            for i in range(n):
                panel[i * PANEL + j] = b[order[i] + (first + j) * n]
        for i in range(n):
            eliminate(panel, i, lu + i, n, nonzero + starts[2 * i], nonzero + starts[2 * i + 1], 1.0)
        for i in range(n - 1, -1, -1):
            eliminate(panel, i, lu + i, n, nonzero + starts[2 * i + 1], nonzero + starts[2 * i + 2], 1 / lu[i + i * n])
        for j in range(width):
            for i in range(n):
                b[i + (first + j) * n] = panel[i * PANEL + j]
        first += PANEL


cdef inline void eliminate(
    double* panel, int i, const double* weights, int n, const unsigned char* k, const unsigned char* end, double scale
) noexcept nogil:
    """Take weights[k n] times row k from row i, for each k listed, and scale the rest. The row stays in registers."""
    cdef double row[PANEL]
    cdef const double* other
    cdef double weight
    cdef Py_ssize_t j
    for j in range(PANEL):
        row[j] = panel[i * PANEL + j]
    while k != end:
        weight, other = weights[k[0] * n], panel + k[0] * PANEL
        for j in range(PANEL):
            row[j] -= weight * other[j]
        k += 1
    for j in range(PANEL):
        panel[i * PANEL + j] = scale * row[j]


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
    cdef Py_ssize_t i, j, k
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


cdef bint whiten(int n, double* factor, double tolerance, double* whitener) noexcept nogil:
    """For F = L L', fill `whitener` with inverse(L). False as `cholesky` is.

    F's lower triangle is read and destroyed, and its diagonal becomes L's.
    """
    cdef Py_ssize_t i, j, k
    cdef double total, reciprocal
    tally(2.0 / 3, n, n, n)
    if wide and n <= MOST_ROWS and wide.whiten(n, factor, tolerance, whitener):
        return True
    if not cholesky(n, factor, tolerance):
        return False
    for i in range(n):
        whitener[i + i * n] = reciprocal = 1.0 / factor[i + i * n]
        for j in range(i):
            total = 0.0
            for k in range(j, i):
                total -= factor[i + k * n] * whitener[k + j * n]
            whitener[i + j * n], whitener[j + i * n] = total * reciprocal, 0.0
    return True


cdef void flush(Py_ssize_t count, const double* source, double* target) noexcept nogil:
    """Copy, perhaps in place, with zero for what has all but vanished.

    High powers of a stable matrix would reach the subnormals, which are slow.
    """
    cdef double least = 1e-70
    cdef Py_ssize_t i
    if wide:
        wide.flush(count, source, target, least)
        return
    for i in range(count):
        target[i] = 0.0 if fabs(source[i]) < least else source[i]


cdef double largest(Py_ssize_t count, const double* values) noexcept nogil:
    """The largest absolute value, or NaN if there is a NaN."""
    cdef double top = 0.0, size
    cdef Py_ssize_t i
    if wide:
        return wide.largest(count, values)
    for i in range(count):
        size = fabs(values[i])
        if not size <= top:
            if size != size:
                return NAN
            top = size
    return top


cdef double one_norm(int n, const double* a) noexcept nogil:
    """The largest absolute column sum of a square matrix, or NaN."""
    cdef double top = 0.0, total, odd
    cdef Py_ssize_t i, j
    if wide:
        return wide.one_norm(n, a)
    for j in range(n):
        total, odd = fabs(a[j * n]) if n % 2 else 0.0, 0.0
        for i in range(n % 2, n, 2):  # two sums, so that neither waits for the other
            total += fabs(a[i + j * n])
            odd += fabs(a[i + 1 + j * n])
        total += odd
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


cdef int from_array(values, Py_ssize_t count, double* target) except -1:
    cdef const double[::1] flat = np.append(np.ravel(values, order="F"), 0.0)
    if flat.shape[0] != count + 1:
        raise ValueError(f"expected {count} numbers")
    copy(count, &flat[0], target)
    return 0
