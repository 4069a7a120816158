cpdef last_code(tuple sort)
cpdef int width_of(tuple sort) except -1
cpdef tuple bounds_of(tuple sort)
cpdef tuple bit_names(name, tuple sort)


cdef inline power(exponent):
    """Of two, and exact: a shift of C integers would overflow."""
    return 1 << exponent
