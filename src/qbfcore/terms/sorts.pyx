"""The values that a word can have, and their codes in bits.

A sort is ("integer", low, high), ("bitvec", width, signed) or ("choice", values): plain data, as pickles hold it. The
codes run from 0 to `last_code`. A later one never matters to the outcome, and is read as the last.
"""

MOST_BITS = 65_536
MOST_PARTIAL_PRODUCTS = 2**20    # about ten million gates


cpdef last_code(tuple sort):
    if sort[0] == "integer":
        return sort[2] - sort[1]
    return power(sort[1]) - 1 if sort[0] == "bitvec" else len(sort[1]) - 1


cpdef int width_of(tuple sort) except -1:
    return sort[1] if sort[0] == "bitvec" else max(last_code(sort).bit_length(), 1)


cpdef tuple bounds_of(tuple sort):
    """The least and the greatest value. Those of a choice are positions."""
    if sort[0] == "integer":
        return sort[1], sort[2]
    low = -power(sort[1] - 1) if sort[0] == "bitvec" and sort[2] else 0
    return low, low + last_code(sort)


cpdef tuple bit_names(name, tuple sort):
    cdef int at
    return tuple([f"{name}[{at}]" for at in range(width_of(sort))])
