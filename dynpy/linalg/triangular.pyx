"""Substitution for a Sylvester equation in triangular Kronecker factors, after Kamenik (2005)."""

from scipy.linalg.cython_blas cimport zgemv

from dynpy.linalg.memory cimport address

import numpy as np

ctypedef double complex Complex


cdef struct Factor:
    # An upper triangular matrix, stored by columns.
    int size
    Complex* entries


def substitute(first, rest, values):
    """Y such that Y + Y (first x rest x ... x rest) = values, where each factor multiplies one axis from the right.

    `first` and `rest` are upper triangular.
    """
    first, rest = np.asfortranarray(first, dtype=complex), np.asfortranarray(rest, dtype=complex)
    solved = np.array(values, dtype=complex, order="C")
    cdef int depth = solved.ndim - 1
    if solved.shape != (len(first),) + (len(rest),) * depth or first.shape[1] != len(first):
        raise ValueError("the factors do not fit the axes")
    if rest.shape[1] != len(rest) or solved.size >= 2**31:
        raise ValueError("the factors must be square, and the unknowns fewer than 2^31")
    if not solved.size:
        return solved
    product = np.empty_like(solved)
    work = np.empty(sum([solved[(0,) * level].size for level in range(depth + 1)]), dtype=complex)
    cdef Factor outer = Factor(len(first), <Complex*>address(first))
    cdef Factor inner = Factor(len(rest), <Complex*>address(rest))
    cdef int block = solved.size // len(first)
    cdef Complex* y = <Complex*>address(solved)
    cdef Complex* out = <Complex*>address(product)
    cdef Complex* scratch = <Complex*>address(work)
    with nogil:
        along_axis(outer, inner, depth, block, 1.0, y, out, scratch)
    return solved


cdef void along_axis(
    Factor factor, Factor rest, int depth, int block, Complex scale, Complex* y, Complex* product, Complex* work
) noexcept nogil:
    """Solve Y + scale Y K = F in place, and leave Y K in `product`. K is `factor` and then `depth` times `rest`.

    Y has one slice of `block` numbers for each column of `factor`. `work` keeps each solved slice times the later
    factors, since the slices after it need that.
    """
    cdef Complex one = 1.0, zero = 0.0, earlier
    cdef Complex* column
    cdef int i, j, step = 1
    for j in range(factor.size):
        column = factor.entries + j * factor.size
        if depth == 0:
            earlier = 0.0
            for i in range(j):
                earlier = earlier + y[i] * column[i]
            y[j] = (y[j] - scale * earlier) / (one + scale * column[j])
            product[j] = earlier + y[j] * column[j]
            continue
        if j:
            zgemv(b"N", &block, &j, &one, work, &block, column, &step, &zero, product + j * block, &step)
        for i in range(j * block, (j + 1) * block):
            if j:
                y[i] = y[i] - scale * product[i]
            else:
                product[i] = 0.0
        along_axis(
            rest, rest, depth - 1, block // rest.size, scale * column[j],
            y + j * block, work + j * block, work + factor.size * block,
        )
        for i in range(j * block, (j + 1) * block):
            product[i] = product[i] + column[j] * work[i]
