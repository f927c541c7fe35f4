"""An evaluator of the posterior whose likelihood is a Python object's."""

from cpython.exc cimport PyErr_SetInterrupt
from libc.math cimport INFINITY

from dynpy.estimate.evaluator cimport Evaluator
from dynpy.linalg.dense cimport to_array

from dynpy.errors import warn


cdef class DelegatingEvaluator(Evaluator):
    """Set `likelihood` before use. It takes the point, and then what `solution` returns there."""

    cdef public object likelihood
    cdef object failure

    def __call__(self, points):
        values = Evaluator.__call__(self, points)
        if self.failure is not None:
            failure, self.failure = self.failure, None
            raise failure
        return values

    cdef double evaluate(self, const double* values) noexcept nogil:
        cdef double prior = self.prior(values)
        if not prior > -INFINITY:
            return -INFINITY
        with gil:
            return prior + self.delegated(values)

    cdef double delegated(self, const double* values) noexcept:
        """No exception can cross the compiled loops that call this, so each is raised again after them."""
        cdef double value
        try:
            point = to_array(values, self.size, 1).ravel()
            found = self.solution(point)
            value = -INFINITY if found is None else self.likelihood(point, *found)
            return value if value < INFINITY else -INFINITY
        except KeyboardInterrupt:
            PyErr_SetInterrupt()
        except Exception as error:
            self.failure = error
            warn(f"a point was rejected because its likelihood failed: {type(error).__name__} {error}")
        return -INFINITY
