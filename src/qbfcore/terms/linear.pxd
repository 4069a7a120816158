cimport cython


@cython.final
@cython.no_gc
@cython.freelist(16)
cdef class Linear:
    cdef readonly dict terms    # weights by atom: the edges of its bits, the lowest first, and its greatest value
    cdef readonly object constant, low, high

    cpdef Linear copy(self)
    cpdef Linear shift(self, amount)
    cdef Linear add_term(self, tuple atom, weight)
    cpdef Linear add(self, Linear other, factor=*)
    cdef Linear scale(self, factor)
    cdef Linear wrapped(self, width)
    cdef tuple sides(self)
    cpdef tuple weighted_bits(self)


cdef Linear number(constant)
cpdef Linear unsigned_word(list bits, greatest=*)
cpdef list constant_bits(value, int width)
