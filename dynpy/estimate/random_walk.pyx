"""The inner loop of random-walk Metropolis-Hastings."""

from dynpy.estimate.evaluator cimport Evaluator
from dynpy.linalg.dense cimport copy


def walk(
    Evaluator posterior,
    const double[::1] start,
    double density,
    const double[:, ::1] jumps,
    const double[::1] log_uniforms,
    double[:, ::1] draws,
    double[::1] densities,
):
    """Fill `draws` and `densities` with one step for each row of `jumps`, and return how many were accepted."""
    cdef Py_ssize_t k, steps = jumps.shape[0], accepted = 0
    cdef int i, size = posterior.size
    cdef const double* current = &start[0]
    cdef double proposed
    if not steps == log_uniforms.shape[0] == draws.shape[0] == densities.shape[0]:
        raise ValueError("the arrays must have one row for each step")
    if not size == start.shape[0] == jumps.shape[1] == draws.shape[1]:
        raise ValueError(f"a point has {size} values")
    with nogil:
        for k in range(steps):
            for i in range(size):
                draws[k, i] = current[i] + jumps[k, i]
            proposed = posterior.evaluate(&draws[k, 0])
            if log_uniforms[k] < proposed - density:
                density = proposed
                accepted += 1
            else:
                copy(size, current, &draws[k, 0])
            current = &draws[k, 0]
            densities[k] = density
    return accepted
