"""The Stein equation Y = Y0 + A Y B, by doubling."""

from dynpy.linalg.dense cimport gemm, one_norm
from dynpy.linalg.loops cimport square


cdef inline bint solve_stein(int m, int n, double* a, double* y, double* b, double* work) noexcept nogil:
    """`y` (m x n) holds Y0 on entry. A and B are destroyed, and `work` is as large as either.

    False unless the product of their spectral radii is below one.
    """
    cdef int _step
    for _step in range(40):
        gemm(b"N", b"N", m, n, n, 1.0, y, m, b, n, 0.0, work, m)
        gemm(b"N", b"N", m, n, m, 1.0, a, m, work, m, 1.0, y, m)
        if one_norm(m, a) * one_norm(n, b) < 1e-7:  # what is left is below its square
            return True
        square(m, a, work)
        square(n, b, work)
    return False
