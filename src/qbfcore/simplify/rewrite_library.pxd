cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge

cdef enum:
    ALL_ROWS = 0xFFFF    # a function of four variables is a truth table of 16 rows

cdef struct Recipe:
    unsigned short first, second    # the functions that it joins
    unsigned char step              # UNKNOWN until it has been worked out
    unsigned char variable
    unsigned char gates


@cython.final
cdef class RewriteLibrary:
    cdef vector[Recipe] recipes     # by function; only for those that are false in row 0

    cdef int cost(self, unsigned function) noexcept nogil
    cdef Edge build(self, Aig aig, unsigned function, const Edge* leaves) except -1 nogil


cdef inline unsigned column(int variable) noexcept nogil:
    return (0xFF00F0F0CCCCAAAAULL >> 16 * variable) & ALL_ROWS


cdef inline unsigned cofactor(unsigned function, int variable, bint value) noexcept nogil:
    function &= column(variable) if value else ~column(variable)
    return function | (function >> (1 << variable) if value else function << (1 << variable))
