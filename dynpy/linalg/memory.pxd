"""From a NumPy array to its memory."""


cdef inline void* address(array) except? NULL:
    """The array must be contiguous, and must outlive the pointer."""
    return <void*><size_t>array.ctypes.data
