"""A dynamic kernel, run in every period of a path."""

from dynpy.codegen.kernel cimport Kernel
from dynpy.linalg.memory cimport address

import numpy as np


def over_periods(Kernel kernel not None, variables, shocks, parameters, steady):
    """The outputs, with a row for each period. `variables` and `shocks` also have a row before and a row after."""
    arrays = [np.ascontiguousarray(values, dtype=float) for values in (variables, shocks, parameters, steady)]
    cdef Py_ssize_t t, periods = len(variables) - 2, n = kernel.input_sizes[0] // 3, m = kernel.input_sizes[1]
    shapes = [(periods + 2, n), (periods + 2, m), kernel.input_sizes[2:3], kernel.input_sizes[3:]]
    if [array.shape for array in arrays] != shapes:
        raise ValueError(f"the kernel takes arrays of shapes {shapes}")
    outputs, scratch = np.empty((periods, kernel.size)), np.empty(kernel.scratch_size)
    cdef const double* y = <double*>address(arrays[0])
    cdef const double* x = <double*>address(arrays[1])
    cdef const double* p = <double*>address(arrays[2])
    cdef const double* s = <double*>address(arrays[3])
    cdef double* out = <double*>address(outputs)
    cdef double* work = <double*>address(scratch)
    with nogil:
        for t in range(periods):
            kernel.run(y + t * n, x + (t + 1) * m, p, s, out + t * kernel.size, work)
    return outputs
