cimport cython

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.terms.linear cimport Linear
from qbfcore.util.budget cimport Budget


@cython.final
cdef class Algebra:
    cdef readonly Aig aig
    cdef Budget budget
    cdef readonly object gates    # its `Arithmetic`

    cdef list bits(self, Linear form, int width)
    cpdef list magnitude(self, Linear form)
    cdef Linear within(self, Linear form, low, high)
    cdef Linear product(self, Linear left, Linear right, width)
    cdef tuple divide(self, Linear dividend, Linear divisor)
    cdef tuple divide_bits(self, list dividend, list divisor)
    cdef Linear select(self, Edge condition, Linear then, Linear otherwise)
    cdef Edge is_natural(self, Linear form) except -1
    cdef Edge is_zero(self, Linear form, tuple unknown, width) except -1
    cpdef Edge is_value(self, tuple sort, list code) except -1


cdef Linear in_lowest_terms(Linear form)
