from dynpy.linalg.dense cimport Arena


cdef class KalmanFilter:
    cdef Arena arena
    cdef int m, ns, p, ne, periods, presample, last_gap
    cdef bint stationary
    cdef double* data
    cdef int* observed
    # The caller fills these five.
    cdef double* transition
    cdef double* impact
    cdef double* shock_covariance
    cdef double* error_covariance
    cdef double* constant
    cdef int* present
    cdef double* noise
    cdef double* mean
    cdef double* variance
    cdef double* updated_mean
    cdef double* updated_variance
    cdef double* previous
    cdef double* factor
    cdef double* gain
    cdef double* error
    cdef double* work
    cdef double* power

    cdef double log_likelihood(self) noexcept nogil
    cdef bint start(self) noexcept nogil
    cdef bint update_variance(self, int count) noexcept nogil
    cdef void predict_variance(self) noexcept nogil
    cdef bint has_converged(self) noexcept nogil
    cdef double advance_mean(self, const double* row, int count) noexcept nogil
