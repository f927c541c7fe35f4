# The functions that C's library lacks. The tape and every native kernel use this one copy, so they agree to the bit.

from libc.math cimport erfc, exp


cdef inline double scale(double a, double b) noexcept nogil:
    return 0.0 if a == 0.0 else a * b


cdef inline double maximum(double a, double b) noexcept nogil:
    return a if a > b or a != a else b


cdef inline double minimum(double a, double b) noexcept nogil:
    return a if a < b or a != a else b


cdef inline double sign(double a) noexcept nogil:
    return 1.0 if a > 0.0 else -1.0 if a < 0.0 else a


cdef inline double normcdf(double a) noexcept nogil:
    return 0.5 * erfc(-a * 0.7071067811865476)


cdef inline double normpdf(double a) noexcept nogil:
    return 0.3989422804014327 * exp(-0.5 * a * a)
