"""Cython copies a vector that it has made from a Python argument, where a failed allocation would abort."""

from qbfcore.util.literal cimport Ints


cdef inline int take_items(Ints* out, items) except -1:
    cdef int item
    for item in items:
        out.push_back(item)
    return 0
