"""Short loops over dense arrays, inlined where they are used."""

from dynpy.linalg.dense cimport flush, gemm
from dynpy.linalg.vectors cimport MOST_ROWS, wide


cdef inline void copy_block(
    int rows, int columns, const double* source, int source_rows, double* target, int target_rows
) noexcept nogil:
    """Copy the top left corner of a matrix that has `source_rows` rows into one that has `target_rows`."""
    cdef Py_ssize_t i, j
    if wide:
        wide.move_block(rows, columns, 1.0, source, source_rows, False, target, target_rows)
        return
    for j in range(columns):
        for i in range(rows):
            target[i + j * target_rows] = source[i + j * source_rows]


cdef inline void transpose(int rows, int columns, const double* source, double* target) noexcept nogil:
    """Neither `vectors` nor OpenBLAS has a small kernel for A' B, so it pays to turn A first."""
    cdef Py_ssize_t i, j
    if wide and min(rows, columns) >= 4:
        wide.transpose(rows, columns, source, target)
        return
    for j in range(columns):
        for i in range(rows):
            target[j + i * columns] = source[i + j * rows]


cdef inline void mirror(int n, double* a, int rows) noexcept nogil:
    """Make the top left n x n corner symmetric, from its upper triangle."""
    cdef Py_ssize_t i, j
    if wide and n >= 4:
        wide.mirror(n, a, rows)
        return
    for j in range(n):
        for i in range(j):
            a[j + i * rows] = a[i + j * rows]


cdef inline void add_upper(int n, int k, double weight, const double* a, const double* b, double* c) noexcept nogil:
    """C (n x n) += weight A B' in the upper triangle. Some of the lower one changes too."""
    cdef int j = 0, end, step = 8 if wide and n <= MOST_ROWS else 32
    while j < n:
        end = min(j + step, n)
        gemm(b"N", b"T", end, end - j, k, weight, a, n, b + j, n, 1.0, c + j * n, n)
        j = end


cdef inline void square(int n, double* a, double* work) noexcept nogil:
    """A = A A"""
    gemm(b"N", b"N", n, n, n, 1.0, a, n, a, n, 0.0, work, n)
    flush(n * n, work, a)


cdef inline void add_identity(int n, double* a, double weight) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        a[i + i * n] += weight


cdef inline double dot(int n, const double* a, const double* b) noexcept nogil:
    cdef double total = a[0] * b[0] if n % 2 else 0.0, odd = 0.0
    cdef Py_ssize_t i
    for i in range(n % 2, n, 2):  # two sums, so that neither waits for the other
        total += a[i] * b[i]
        odd += a[i + 1] * b[i + 1]
    return total + odd


cdef inline void add_block(
    int rows, int columns, double weight, const double* source, int source_rows, double* target, int target_rows
) noexcept nogil:
    """As `copy_block`, but add `weight` times the source."""
    cdef Py_ssize_t i, j
    if wide:
        wide.move_block(rows, columns, weight, source, source_rows, True, target, target_rows)
        return
    for j in range(columns):
        for i in range(rows):
            target[i + j * target_rows] += weight * source[i + j * source_rows]


cdef inline void symmetrize(int n, double* a) noexcept nogil:
    """A = (A + A') / 2"""
    cdef Py_ssize_t i, j
    if wide and n >= 4:
        wide.symmetrize(n, a)
        return
    for j in range(n):
        for i in range(j):
            a[i + j * n] = a[j + i * n] = 0.5 * (a[i + j * n] + a[j + i * n])
