from dynpy.codegen.kernel cimport Kernel
from dynpy.estimate.kalman cimport KalmanFilter
from dynpy.linalg.dense cimport Arena
from dynpy.solve.repeated cimport RepeatedSolver


# The members of estimate.estimated.Role.
cdef enum:
    PARAMETER, DEVIATION, CORRELATION


cdef class Evaluator:
    cdef Arena arena
    cdef RepeatedSolver solver
    cdef readonly KalmanFilter filter
    cdef Kernel offsets
    cdef readonly int size
    cdef int noises
    cdef int* kinds
    cdef int* first
    cdef int* second
    cdef int* shapes
    cdef int* rows
    cdef int* fixed
    cdef int* given
    cdef double* offset_values
    cdef double* scratch
    cdef double* priors
    cdef double* lower
    cdef double* upper
    cdef double* calibration
    cdef double* base_covariance
    cdef double* base_correlation
    cdef double* covariance
    cdef double* correlation
    cdef double* factor

    cdef double evaluate(self, const double* values) noexcept nogil
    cdef double prior(self, const double* values) noexcept nogil
    cdef bint fill_offsets(self) noexcept nogil
    cdef bint load(self, const double* values) noexcept nogil
    cdef bint complete_covariance(self) noexcept nogil
