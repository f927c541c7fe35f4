"""The discrete Lyapunov equation P = A P A' + W, by doubling (Smith 1968)."""

from dynpy.linalg.dense cimport Arena, gemm, largest, one_norm, to_array
from dynpy.linalg.loops cimport square, symmetrize

cdef enum:
    MOST_DOUBLINGS = 60


cdef bint doubling(int n, double* a, double* p, double* work) noexcept nogil:
    """`p` holds W on entry and P on return. `a` is destroyed, and `work` holds n x n numbers.

    After k steps P sums the first 2^k terms of A^j W A'^j. False unless the powers of A vanish.
    """
    cdef int _step
    for _step in range(MOST_DOUBLINGS):
        # P += (A P) A'
        gemm(b"N", b"N", n, n, n, 1.0, a, n, p, n, 0.0, work, n)
        gemm(b"N", b"T", n, n, n, 1.0, work, n, a, n, 1.0, p, n)
        square(n, a, work)
        if one_norm(n, a) < 1e-10:
            symmetrize(n, p)
            return largest(n * n, p) < 1e300
    return False


def solve_lyapunov(a, w):
    """P, or None if A is not stable."""
    cdef int n = len(a)
    if a.shape != (n, n) or w.shape != (n, n):
        raise ValueError("both matrices must be square and of one size")
    cdef Arena arena = Arena()
    cdef double* power = arena.copy_doubles(a)
    cdef double* p = arena.copy_doubles(w)
    cdef double* work = arena.doubles(n * n)
    cdef bint solved
    with nogil:
        solved = doubling(n, power, p, work)
    return to_array(p, n, n) if solved else None
